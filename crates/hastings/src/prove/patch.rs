//! The finished models of a function, which fitting, proving and plotting all read.

use super::local::Local;
use super::stretch::Stretch;
use super::target::Target;
use super::wave::Wave;
use crate::expr::{Point, centre_and_radius};
use crate::real::{Ball, Mag, Real, horner};

/// The function and its weight on one stretch, in the variable t of x = centre + radius t.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    low: Point,
    high: Point,
    pub centre: Real,
    pub radius: Real,
    pub function: Local,
    pub weight: Option<Local>,
    /// A change in the function that is too small to matter.
    pub negligible: Mag,
    /// The error is the difference times `times` and over `over`.
    pub(super) times: Option<Wave>,
    pub(super) over: Option<Wave>,
    /// The centre and radius, if the whole interval is taken as [-1, 1].
    pub position: (f64, f64),
}

impl Patch {
    pub(super) fn new(
        stretch: &Stretch,
        mut function: Local,
        mut weight: Option<Local>,
        tolerance: Mag,
        relative: bool,
    ) -> Self {
        let unit = if relative {
            function.mig()
        } else {
            weight.as_ref().map_or(Mag::ONE, |weight| Mag::ONE / weight.mag())
        };
        let allowed = if unit.is_finite() { tolerance * unit } else { function.mag() };
        function.trim(allowed);
        if let Some(weight) = &mut weight {
            weight.trim(weight.slack.scaled(1));
        }
        let (centre, radius) = stretch.centre_and_radius();
        Self {
            low: stretch.low.point.clone(),
            high: stretch.high.point.clone(),
            centre: centre.mid().clone(),
            radius: radius.mid().clone(),
            negligible: allowed.scaled(-2),
            times: weight.as_ref().map(Wave::new),
            over: relative.then(|| Wave::new(&function)),
            function,
            weight,
            position: (0.0, 1.0),
        }
    }

    pub fn centre_and_radius(&self, bits: u32) -> (Ball, Ball) {
        centre_and_radius(&self.low, &self.high, bits.max(self.centre.bits()))
    }

    pub fn start(&self) -> &Point {
        &self.low
    }

    pub fn x(&self, t: f64) -> Real {
        &self.centre + &self.radius * Real::from_f64(t)
    }

    /// What the difference from the function is multiplied by to give the error: a number near 1,
    /// and a power of two.
    pub fn weight_at(&self, t: f64) -> (f64, i64) {
        match (&self.times, &self.over) {
            (Some(times), _) => (times.at(t), times.exponent),
            (_, Some(over)) => (1.0 / over.at(t), -over.exponent),
            _ => (1.0, 0),
        }
    }

    pub fn largest_weight(&self) -> Mag {
        match &self.weight {
            Some(weight) => weight.mag(),
            None if self.over.is_some() => Mag::ONE / self.function.mig(),
            None => Mag::ONE,
        }
    }

    /// The approximate function at `x`, and what the difference is multiplied by to give the error.
    pub fn at(&self, x: &Real) -> (Real, Real) {
        // A patch may be a single point, whose value belongs to neither side of a jump.
        let t = if self.radius.is_zero() { Real::ZERO } else { (x - &self.centre) / &self.radius };
        let value = self.function.at(&t);
        let weight = match &self.weight {
            Some(weight) => weight.at(&t),
            None if self.over.is_some() => Real::from(1) / &value,
            None => Real::from(1),
        };
        (value, weight)
    }

    /// Enclosures of the same two at a place `t` in [-1, 1].
    pub fn enclose(&self, t: &Ball) -> (Ball, Ball) {
        let at = |local: &Local| horner(&local.terms, t).widened(local.slack);
        let value = at(&self.function);
        let weight = match &self.weight {
            Some(weight) => at(weight),
            None if self.over.is_some() => Ball::from(1) / &value,
            None => Ball::from(1),
        };
        (value, weight)
    }

    /// The degree that the function or its weight needs here.
    pub fn degree(&self) -> usize {
        self.function.terms.len().max(self.weight.as_ref().map_or(0, |weight| weight.terms.len()))
            - 1
    }
}

/// Patches that join up to cover the interval of a [`Target`].
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub patches: Vec<Patch>,
    /// The size of the weighted function.
    pub scale: Mag,
    /// The models are good to this many bits of `scale`.
    pub accuracy: u32,
    /// A place where a vanishingly short stretch could not be enclosed, and was sampled instead.
    pub gap: Option<Real>,
}

impl Cover {
    pub(super) fn from_patches(
        target: &Target,
        mut patches: Vec<Patch>,
        scale: Mag,
        accuracy: u32,
        gap: Option<Real>,
    ) -> Self {
        let (centre, radius) = target.centre_and_radius(64);
        for patch in &mut patches {
            patch.position = (
                ((&patch.centre - centre.mid()) / radius.mid()).to_f64(),
                (&patch.radius / radius.mid()).to_f64(),
            );
        }
        Self { patches, scale, accuracy, gap }
    }

    /// About the uncertainty that the models put into the error.
    pub fn tolerance(&self) -> Mag {
        self.scale.scaled(-i64::from(self.accuracy))
    }

    /// The patch that holds `x`, or the nearest.
    pub fn patch_at(&self, x: &Real) -> &Patch {
        let index = self.patches.partition_point(|patch| patch.centre < *x);
        match self.patches.get(index) {
            Some(above) if index == 0 || &above.centre - x <= above.radius => above,
            _ => &self.patches[index - 1],
        }
    }

    /// See [`Patch::at`].
    pub fn at(&self, x: &Real) -> (Real, Real) {
        self.patch_at(x).at(x)
    }
}
