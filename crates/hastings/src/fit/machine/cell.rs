//! With the exponent of each coefficient chosen, the machine numbers are the points of a lattice
//! inside a box. That is a cell.

use super::closest::{Point, Region};
use super::lattice::{Lattice, combination};
use super::relaxation::Budget;
use super::terms::{Linear, Node, Term, Zero};
use crate::real::{Exact, Integer, Real, Rounding};

/// A step that moves the error by less than 2^-this of itself is made larger.
const FINEST_STEP: i64 = 50;
/// No coefficient moves by more than 2^this steps, nor the error by 2^this of itself in a step.
const WIDEST: i64 = 180;

/// For each term, the power of the radix that bounds its coefficient; `None` if it is held.
pub(super) type Exponents = Vec<Option<i64>>;

/// What a cell is made from.
pub(super) struct Setting<'a> {
    pub terms: &'a [Term],
    pub zeros: &'a [Zero],
    /// The binary exponent of what a coefficient of 1 in each term adds to the error.
    pub effects: &'a [i64],
    /// The coefficients around which the error is taken to be linear.
    pub centre: &'a [Exact],
    /// The coefficients of the terms that are held.
    pub held: &'a [Exact],
    pub bits: u32,
    /// The binary exponent of the error to be beaten. Levels are in units of 2^this.
    pub scale: i64,
}

/// The values `base + step m` of one coefficient, for whole `m` with `|m| <= reach`.
struct Axis {
    term: usize,
    base: Exact,
    step: Exact,
    reach: Exact,
    /// The `m` nearest the centre.
    start: Integer,
}

/// Turns linear quantities into rows of integers.
struct Frame {
    axes: Vec<Axis>,
    /// The coefficients with each `m` at its start.
    anchor: Vec<Exact>,
    centre: Vec<Real>,
    /// The anchor less the centre.
    offsets: Vec<Real>,
    steps: Vec<Real>,
    fraction_bits: i64,
}

pub(super) struct Cell {
    terms: Vec<Term>,
    scale: i64,
    frame: Frame,
    /// The `m` of each reduced basis vector, and then of the origin.
    basis: Vec<Vec<Integer>>,
    pub region: Region,
}

impl Term {
    /// The bound that goes with an exponent, and the spacing of the format just below it.
    pub(super) fn reach_and_step(&self, exponent: i64) -> (Exact, Exact) {
        let format = self.format.expect("only a free term has an exponent");
        let power = |at| format.floating().map_or(Exact::power_of_two(at), |kind| kind.power(at));
        let reach = power(exponent);
        (format.largest().into_iter().fold(reach, Exact::min), format.ulp(&power(exponent - 1)))
    }

    /// The least exponent that bounds `size`; with room to spare if that costs no precision.
    pub(super) fn exponent_for(&self, size: &Exact) -> Option<i64> {
        let format = self.format?;
        let size = format.largest().into_iter().fold(size.abs(), Exact::min);
        Some(match format.floating() {
            Some(kind) => kind.leading(&size).map_or(kind.least, |at| at.max(kind.least)) + 1,
            None => (size + format.ulp(&Exact::ZERO)).log2_floor()? + 12,
        })
    }
}

impl Axis {
    fn new(setting: &Setting, term: usize, exponent: i64) -> Option<Self> {
        let (reach, unit) = setting.terms[term].reach_and_step(exponent);
        let effect = unit.log2_floor()? + setting.effects[term] - setting.scale;
        if effect > WIDEST {
            return None;
        }
        let step = unit.scaled((-FINEST_STEP - effect).max(0));
        let nearest = setting.centre[term].clone().clamp(-&reach, reach.clone());
        // Whole steps from zero make it likeliest that a zero of the function can be kept.
        let grain = if setting.zeros.is_empty() { &unit } else { &step };
        let nearest = nearest.round_to_multiple(grain, Rounding::Nearest);
        let (mut start, mut reach) = ((&nearest / &step).floor(), (reach / &step).floor());
        if reach > Exact::power_of_two(WIDEST) {
            (start, reach) = (Exact::ZERO, Exact::power_of_two(WIDEST));
        }
        let (base, start) = (nearest - &step * &start, Integer::nearest_exact(&start));
        (!reach.is_zero()).then_some(Self { term, base, step, reach, start })
    }
}

impl Frame {
    fn new(setting: &Setting, exponents: &Exponents) -> Option<Self> {
        let axis = |(term, exponent): (_, &Option<i64>)| Axis::new(setting, term, (*exponent)?);
        let axes: Vec<_> = exponents.iter().enumerate().filter_map(axis).collect();
        let mut anchor = setting.held.to_vec();
        for axis in &axes {
            anchor[axis.term] = &axis.base + &axis.step * axis.start.to_exact();
        }
        let real = |value: &Exact| Real::from_exact(value, setting.bits);
        Some(Self {
            centre: setting.centre.iter().map(real).collect(),
            offsets: anchor.iter().zip(setting.centre).map(|(a, b)| real(&(a - b))).collect(),
            steps: axes.iter().map(|axis| real(&axis.step)).collect(),
            fraction_bits: axes.iter().filter_map(|axis| axis.reach.log2_floor()).max()? + 40,
            axes,
            anchor,
        })
    }

    /// In fixed point: what a step along each axis adds to a quantity, and its value at the anchor.
    fn entries(&self, quantity: &Linear, scale: i64) -> Vec<Integer> {
        let whole = |value: Real| Integer::nearest_real(&value.scaled(self.fraction_bits - scale));
        let shift: Real = quantity.gradient.iter().zip(&self.offsets).map(|(a, b)| a * b).sum();
        let steps = self.axes.iter().zip(&self.steps);
        let slopes = steps.map(|(axis, step)| &quantity.gradient[axis.term] * step);
        slopes.chain([shift + &quantity.value]).map(whole).collect()
    }

    fn coefficients(&self, counts: impl Iterator<Item = Exact>) -> Vec<Exact> {
        let mut coefficients = self.anchor.clone();
        for (axis, count) in self.axes.iter().zip(counts) {
            coefficients[axis.term] = &axis.base + &axis.step * count;
        }
        coefficients
    }

    fn unit(&self) -> f64 {
        libm::ldexp(1.0, -self.fraction_bits as i32)
    }

    /// The lattice whose columns are the `m`, the given quantities, and the misses at the zeros.
    fn lattice(
        &self,
        setting: &Setting,
        quantities: Vec<Vec<Integer>>,
        weight: f64,
    ) -> Option<Lattice> {
        let rank = self.axes.len();
        let mut rows = vec![Vec::new(); rank + 1];
        let mut push =
            |column: Vec<Integer>| rows.iter_mut().zip(column).for_each(|(r, c)| r.push(c));
        let mut scales = Vec::new();
        for (index, axis) in self.axes.iter().enumerate() {
            let unit = (0..rank).map(|row| Integer::nearest(f64::from(row == index)));
            push(unit.chain([axis.start.clone()]).collect());
            scales.push(0.5 / axis.reach.to_f64());
        }
        scales.resize(rank + quantities.len(), weight * self.unit());
        quantities.into_iter().for_each(&mut push);
        for zero in setting.zeros {
            let shares =
                self.axes.iter().map(|axis| zero.share(&setting.terms[axis.term]) * &axis.step);
            let column: Vec<_> = shares.chain([zero.miss(setting.terms, &self.anchor)]).collect();
            let common =
                column.iter().fold(Exact::ONE, |by, entry| (entry * &by).denominator() * by);
            push(column.iter().map(|entry| Integer::nearest_exact(&(entry * &common))).collect());
        }
        let origin = rows.pop()?;
        let lattice = Lattice::new(rows, origin, scales);
        setting.zeros.iter().try_fold(lattice, |lattice, _| lattice.without_last_column())
    }
}

impl Cell {
    /// A reduced cell that minimises the error at `nodes`, with any denominator kept within the
    /// fraction `trust` of the centre's. `None` if it has no freedom or cannot keep the zeros.
    pub fn new(
        setting: &Setting,
        exponents: &Exponents,
        nodes: &[Node],
        trust: f64,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (terms, scale, frame) = (setting.terms, setting.scale, Frame::new(setting, exponents)?);
        let rank = frame.axes.len();
        budget.spend(rank * (rank + 30) * nodes.len() * 40);
        let error = |node: &Node| frame.entries(&node.linear_error(terms, &frame.centre), scale);
        let errors: Vec<_> = nodes.iter().map(error).collect();
        // A few nodes a coefficient are enough to measure lengths.
        let stride = (nodes.len() / (2 * rank + 4)).max(1);
        let mut columns: Vec<_> = errors.iter().step_by(stride).cloned().collect();
        let weight = (rank as f64 / columns.len() as f64).sqrt();
        let drift = |node: &Node| node.drift(terms, &frame.centre);
        let trust_scale = libm::log2(trust) as i64;
        let drifts = nodes.iter().step_by(stride).filter_map(drift);
        let drifts: Vec<_> = drifts.map(|drift| frame.entries(&drift, trust_scale)).collect();
        columns.extend(drifts.iter().step_by(2).cloned());
        let mut lattice = frame.lattice(setting, columns, weight)?;
        let region = Region::new(lattice.reduce(budget)?);
        let basis = lattice.rows().iter().map(|row| row[..rank].to_vec()).collect();
        let mut cell = Self { terms: terms.to_vec(), scale, frame, basis, region };
        for entries in &errors {
            cell.region.minimise(&cell.values(entries));
        }
        for values in drifts.iter().map(|entries| cell.values(entries)).collect::<Vec<_>>() {
            let origin = values[values.len() - 1];
            cell.region.confine(&values, -1.0 - origin, 1.0 - origin);
        }
        for (index, axis) in cell.frame.axes.iter().enumerate() {
            let (values, low, high) = cell.range(index, &-&axis.reach, &axis.reach);
            cell.region.confine(&values, low - 0.25, high + 0.25);
        }
        Some(cell)
    }

    pub fn add(&mut self, node: &Node) {
        let error = node.linear_error(&self.terms, &self.frame.centre);
        self.region.minimise(&self.values(&self.frame.entries(&error, self.scale)));
    }

    /// What each reduced basis vector adds to a quantity, and then its value at the origin.
    fn values(&self, entries: &[Integer]) -> Vec<f64> {
        let mut sums = vec![Integer::default(); self.basis.len()];
        let origin = sums.len() - 1;
        for (axis, entry) in self.frame.axes.iter().zip(entries) {
            sums[origin].add_product(&-axis.start.clone(), entry);
        }
        sums[origin].add_product(&Integer::nearest(1.0), &entries[entries.len() - 1]);
        for (sum, row) in sums.iter_mut().zip(&self.basis) {
            row.iter().zip(entries).for_each(|(multiple, entry)| sum.add_product(multiple, entry));
        }
        sums.iter().map(|sum| sum.to_f64() * self.frame.unit()).collect()
    }

    /// The constraint that the `m` of an axis lie between `low` and `high`.
    fn range(&self, axis: usize, low: &Exact, high: &Exact) -> (Vec<f64>, f64, f64) {
        let origin = self.basis[self.basis.len() - 1][axis].to_exact();
        let values = self.basis.iter().map(|row| row[axis].to_f64()).collect();
        (values, (low - &origin).to_f64(), (high - &origin).to_f64())
    }

    /// The machine numbers at a point of the lattice.
    pub fn coefficients(&self, point: &Point) -> Vec<Exact> {
        let counts = combination(&point.multiples, &self.basis);
        let exact = self.frame.coefficients(counts.iter().map(Integer::to_exact));
        self.terms.iter().zip(&exact).map(|(term, value)| term.nearest(value)).collect()
    }

    /// The machine numbers that rounding in the reduced basis gives (Babai's method).
    pub fn rounded(&self) -> Vec<Exact> {
        let multiples = (1..=self.basis.len()).map(|row| f64::from(row == self.basis.len()));
        self.coefficients(&Point { multiples: multiples.collect(), level: f64::INFINITY })
    }

    /// The least level, and its real coefficients, with that of `term` between `low` and `high`.
    pub fn relaxed(
        &mut self,
        (term, low, high): (usize, &Exact, &Exact),
        cutoff: f64,
        budget: &mut Budget,
    ) -> Option<(f64, Vec<Exact>)> {
        let index = self.frame.axes.iter().position(|axis| axis.term == term)?;
        let axis = &self.frame.axes[index];
        let count = |value: &Exact| (value - &axis.base) / &axis.step;
        let (values, low, high) = self.range(index, &count(low), &count(high));
        let point = self.region.relaxed_within((&values, low, high), cutoff, budget)?;
        let count = |axis: usize| {
            let parts = self.basis.iter().zip(&point.multiples);
            Exact::from_f64(parts.map(|(row, multiple)| row[axis].to_f64() * multiple).sum())
        };
        let counts = (0..self.frame.axes.len()).map(|axis| count(axis).unwrap_or_default());
        Some((point.level, self.frame.coefficients(counts)))
    }

    /// For each term: the least-squares coefficient, drawn towards zero as far as the error
    /// allows; and how far from it a coefficient with about that error may be.
    pub fn centres_and_spreads(&self) -> Vec<(Exact, Exact)> {
        let exact = |value| Exact::from_f64(value).unwrap_or_default();
        let mut all: Vec<_> =
            self.frame.anchor.iter().map(|held| (held.clone(), Exact::ZERO)).collect();
        for (index, axis) in self.frame.axes.iter().enumerate() {
            let values: Vec<_> = self.basis.iter().map(|row| row[index].to_f64()).collect();
            let (centre, spread) = self.region.centre_and_spread(&values);
            all[axis.term] = (&axis.base + &axis.step * exact(centre), &axis.step * exact(spread));
        }
        all
    }
}
