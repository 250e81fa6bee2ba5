//! Why a polynomial cannot reach an accuracy, read from the models of the function.
//!
//! These are explanations, found by sampling. No figure that is called proved comes from here.

use crate::approximation::{Measure, Problem};
use crate::prove::{Cover, Patch, Prover, Target};
use crate::real::{Ball, Exact, Mag, Real, Rounding};

/// Under relative error, a function that spans more bits than this is better reduced first.
const WIDE: i64 = 24;
/// So is one that turns more often than this.
const MANY_TURNS: usize = 12;
/// A patch this many bits shorter than the interval marks a singularity near by.
const NARROW: i64 = 10;
/// How near a place is looked at. An inner one is known to about 40 bits, and an end exactly.
const INNER_DEPTH: i64 = 18;
const END_DEPTH: i64 = 90;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cause {
    /// No function without a jump of its own has an error below `floor`.
    Jump {
        place: String,
        size: Mag,
        floor: Mag,
    },
    /// The function goes as the distance from each place to this power.
    Root {
        places: Vec<String>,
        power: f64,
        at_ends: bool,
    },
    Kink(String),
    /// The powers of ten between the least value and the greatest.
    Range(i64),
    NearPole(String),
    Turns(usize),
}

fn roughly(size: Mag) -> String {
    Real::from(size).to_exact().round_to_digits(2, Rounding::Nearest).to_string()
}

/// The jump between two patches that forces the largest error.
pub(super) fn jump(target: &Target, cover: &Cover) -> Option<Cause> {
    let between = |pair: &[Patch]| {
        let [(before, left), (after, right)] =
            [pair[0].enclose(&Ball::from(1)), pair[1].enclose(&Ball::from(-1))];
        let size = (after - before).mig().sub_down(cover.tolerance().scaled(8));
        (size / (Mag::ONE / left.mig() + Mag::ONE / right.mig()), size, pair[0].x(1.0))
    };
    let jumps = cover.patches.windows(2).filter(|_| target.function.is_in_parts()).map(between);
    let (floor, size, at) =
        jumps.filter(|jump| !jump.0.is_zero()).reduce(|a, b| if b.0 > a.0 { b } else { a })?;
    let factor = crate::real::horner(&target.factor.to_balls(64), &at.clone().into());
    Some(Cause::Jump { place: target.place(&at), size: size * factor.mag(), floor })
}

/// The power of h by which a combination of the values at `x` + k h goes, as h falls from
/// `depth` bits below the width of the interval.
fn order(target: &Target, x: &Real, depth: i64, stencil: &[(i64, i64)]) -> Option<f64> {
    let bits = target.bits + 256;
    let size = |shift: i64| {
        let step = Exact::power_of_two(target.centre_and_radius(64).1.mag().exponent() - shift);
        let term = |&(k, factor): &(i64, i64)| {
            target.function.value_at(&(x.to_exact() + &step * Exact::from(k)), bits)
                * Ball::from(factor)
        };
        Some(stencil.iter().map(term).sum::<Ball>())
            .filter(|sum| !sum.contains_zero())
            .map(|sum| sum.mag().log2())
    };
    Some((size(depth)? - size(depth + 8)?) / 8.0)
}

/// Branch points and kinks. They lie at the ends, at joins, or where the patches are shortest.
fn singularity(target: &Target, cover: &Cover) -> Option<Cause> {
    let (patches, width) = (&cover.patches, target.centre_and_radius(64).1.mag());
    let ends = [&target.start, &target.end].map(|end| end.ball(target.bits + 256).mid().clone());
    let is_marked = |pair: &&[Patch]| {
        pair[1].start().symbolic().is_some_and(|x| target.function.is_singular_at(x))
            || pair[1].radius.mag() < width.scaled(-36)
    };
    let is_inner = |x: &Real| ends.iter().all(|end| (end - x).mig() > width.scaled(-14));
    let mut inner: Vec<Real> =
        patches.windows(2).filter(is_marked).map(|pair| pair[1].x(-1.0)).filter(is_inner).collect();
    inner.dedup_by(|a, b| (&*a - &*b).mag() < width.scaled(-30));
    inner.truncate(8);
    // The first stencil cancels a line on one side, and the second one line through both sides.
    let one_sided = |x: &Real, side: i64| {
        order(
            target,
            x,
            if is_inner(x) { INNER_DEPTH } else { END_DEPTH },
            &[(4 * side, 1), (2 * side, -3), (side, 2)],
        )
    };
    let sides = [(&ends[0], 1), (&ends[1], -1)]
        .into_iter()
        .chain(inner.iter().flat_map(|x| [(x, 1), (x, -1)]));
    let roots: Vec<(&Real, f64)> = sides
        .filter_map(|(x, side)| Some((x, one_sided(x, side).filter(|power| *power < 1.9)?)))
        .collect();
    if let Some(power) = roots.iter().map(|root| root.1).reduce(f64::min) {
        let worst = || roots.iter().filter(|root| root.1 < power + 0.05).map(|root| root.0);
        let mut places: Vec<String> = worst().map(|x| target.place(x)).collect();
        places.dedup();
        return Some(Cause::Root { places, power, at_ends: !worst().any(is_inner) });
    }
    let is_kink = |x: &&Real| {
        order(target, x, INNER_DEPTH, &[(2, 1), (1, -1), (-1, -1), (-2, 1)])
            .is_some_and(|power| power < 1.5)
    };
    let join =
        || target.parts(64).ok()?.get(1).map(|part| part.low.ball(target.bits).mid().clone());
    Some(Cause::Kink(target.place(&inner.iter().find(is_kink).cloned().or_else(join)?)))
}

/// Under relative error, the range of a function that spans very many powers of ten.
fn range(target: &Target, cover: &Cover) -> Option<Cause> {
    let sizes = || cover.patches.iter().map(|patch| patch.function.terms[0].mag().exponent());
    let bits = sizes().max()? - sizes().min()?;
    (target.measure == Measure::Relative && bits > WIDE).then_some(Cause::Range(bits * 3 / 10))
}

fn turns(cover: &Cover) -> Option<Cause> {
    let samples = |patch: &Patch| {
        (0..16)
            .map(|k| patch.function.at(&Real::from_f64(f64::from(k) / 8.0 - 1.0)))
            .collect::<Vec<_>>()
    };
    let values: Vec<Real> = cover.patches.iter().flat_map(samples).collect();
    let steps = values
        .windows(2)
        .map(|pair| &pair[1] - &pair[0])
        .filter(|step| step.mag() > cover.tolerance().scaled(8));
    let rising: Vec<bool> = steps.map(|step| step.is_positive()).collect();
    let count = rising.windows(2).filter(|pair| pair[0] != pair[1]).count();
    (count > MANY_TURNS).then_some(Cause::Turns(count))
}

impl Cause {
    /// What most hinders an error of `limit`, if anything stands out.
    pub fn of(problem: &Problem, limit: &Exact) -> Option<Self> {
        let mut prover = Prover::new(problem, &Exact::ZERO, None).ok()?;
        let (target, cover) = prover.cover(48, 0).ok()?;
        let is_too_high = |jump: &Self| matches!(jump, Self::Jump { floor, .. } if *floor >= Real::from_exact(limit, 64).mag());
        let near_pole = || {
            let shortest =
                cover.patches.iter().reduce(|a, b| if b.radius < a.radius { b } else { a })?;
            let is_narrow =
                shortest.radius.mag().scaled(NARROW) < target.centre_and_radius(64).1.mag();
            is_narrow
                .then(|| Self::NearPole(format!("x = {}", target.argument(&shortest.centre, 3))))
        };
        (jump(target, cover).filter(is_too_high))
            .or_else(|| singularity(target, cover))
            .or_else(|| range(target, cover))
            .or_else(|| turns(cover))
            .or_else(near_pole)
    }

    /// What is so of the function, to follow its name.
    pub fn reason(&self) -> String {
        match self {
            Self::Jump { place, size, floor } => {
                format!(
                    "jumps by {} at {place}, which leaves any one piece an error of {}",
                    roughly(*size),
                    roughly(*floor)
                )
            }
            Self::Root { places, power, at_ends } => {
                let kind = match (power, at_ends) {
                    (0.47..0.53, true) => "square-root end",
                    (0.47..0.53, false) => "square-root point",
                    _ => "branch point",
                };
                let (article, plural) = if places.len() == 1 { ("a ", "") } else { ("", "s") };
                let what = if *power < 1.05 { "slope" } else { "curvature" };
                format!(
                    "has {article}{kind}{plural} at {}, where its {what} is infinite",
                    places.join(" and ")
                )
            }
            Self::Kink(place) => format!("has a kink or a join at {place}"),
            Self::Range(decades) => {
                format!("spans about {decades} powers of ten here, so it needs range reduction")
            }
            Self::NearPole(place) => {
                format!("changes very fast near {place}, as it does beside a pole")
            }
            Self::Turns(count) => {
                format!("turns about {count} times here, so it needs range reduction")
            }
        }
    }

    pub fn cure(&self) -> &'static str {
        match self {
            Self::Jump { .. } => {
                "give each part a piece of its own with --pieces. A piece includes its start, so write the condition with < or >="
            }
            Self::Root { .. } => {
                "a rational function can follow that: add --rational=auto. Or use --pieces, or take the root out, as in acos(x)/sqrt(1-x) on 0:1"
            }
            Self::Kink(_) => "use --pieces, which puts a break there; or add --rational=auto",
            Self::Range(_) | Self::Turns(_) => {
                "use `hastings build`, which reduces the argument and fits only what is left"
            }
            Self::NearPole(_) => "add --rational=auto; or use --pieces, or `hastings build`",
        }
    }
}
