//! The proof of atan2 or hypot: each octant of the plane, cut into wedges by the ratio of its sides.

use super::super::datum::last_place;
use super::super::shape::Shape;
use super::classes::{self, Class, Walker};
use super::cover::{Cell, Cover};
use super::graded::{Fact, Graded, Pass, Side, Stop};
use super::rules::number;
use super::term::{Term, Wedge};
use super::{Bounds, Limit, larger};
use crate::bound::arithmetic::{Extended, Interval, Model};
use crate::bound::{Obstacle, Truth, Unproved};
use crate::real::Ball;
use crate::routine::{Op, Program, Type, Value};

/// The most comparisons that are followed both ways for one wedge.
const MOST_OPEN: usize = 4;
/// The most classes of positive numbers.
const MOST_PIECES: usize = 8;

/// How the two magnitudes compare.
#[derive(Clone, Copy, PartialEq)]
enum Sides {
    /// The argument at this place has the greater.
    Apart(usize),
    Equal,
    /// The other is zero.
    Alone(usize),
}

#[derive(Clone, Copy)]
struct Case {
    is_negative: [bool; 2],
    sides: Sides,
    low: Class,
    high: Class,
}

struct Proof<'a> {
    program: &'a Program,
    shape: Shape,
    ty: Type,
    /// For atan2, atan(t)/t and π/2.
    angle: Option<(&'a Truth, Model)>,
}

/// The positive floats, cut wherever the program compares something with a constant. Any cut is sound.
fn pieces(program: &Program, ty: Type) -> Vec<Class> {
    let start = |step: &crate::routine::Step| {
        let [a, b] = step.operands[..] else { return None };
        let is_side = |value: Value| matches!(program[value].op, Op::Min | Op::Max);
        let (edge, is_below) = match (number(program, a), number(program, b)) {
            (Some(edge), _) if is_side(b) => (edge, step.op == Op::Less),
            (_, Some(edge)) if is_side(a) => (edge, step.op == Op::LessEqual),
            _ => return None,
        };
        step.op.is_comparison().then(|| ty.ordinal(edge) + i64::from(is_below))
    };
    classes::pieces(ty, program.steps().iter().filter_map(start).take(2 * MOST_PIECES))
}

/// `truth` is that of atan(t)/t for atan2, and there is none for hypot.
pub(super) fn prove(
    program: &Program,
    truth: Option<&Truth>,
    limit: Limit,
) -> Result<Bounds, Unproved> {
    let ty = program.argument_type();
    let quarter = Model::of_ball(&Ball::pi(128).scaled(-1)).ok_or(Obstacle::Truth)?;
    let proof = Proof {
        program,
        shape: Shape::new(program),
        ty,
        angle: truth.map(|truth| (truth, quarter)),
    };
    let (pieces, mut cases) = (pieces(program, ty), Vec::new());
    for (n, &high) in pieces.iter().enumerate() {
        for is_negative in [[false, false], [false, true], [true, false], [true, true]] {
            let case = |sides, low| Case { is_negative, sides, low, high };
            for place in 0..2 {
                cases.extend(
                    pieces[..=n].iter().map(|&low| (case(Sides::Apart(place), low), [0.0, 1.0])),
                );
                cases.extend(truth.is_none().then(|| (case(Sides::Alone(place), high), [0.0; 2])));
            }
            cases.push((case(Sides::Equal, high), [1.0; 2]));
        }
    }
    // A design that is too rough shows it soonest on everyday numbers.
    let is_everyday = |[low, high]: Class| low <= 1.0 && 1.0 <= high;
    cases.sort_by_key(|(case, cell)| {
        !(is_everyday(case.low) && is_everyday(case.high) && cell[0] < cell[1])
    });
    let cover = Cover {
        ty: Type::F64,
        by_bits: false,
        origin: 0.0,
        chosen: limit.measure as usize,
        limit: limit.size,
        slack: 1.06,
        bounds: &|case, cell| proof.bounds(case, cell),
    };
    let bounds = cover.run(&cases)?;
    proof.check_specials(&pieces).ok_or(Obstacle::Special)?;
    Ok(bounds)
}

impl Proof<'_> {
    /// Where an argument is zero, infinite or NaN, the value is the same throughout a class, but for
    /// hypot(x, 0), which is a case of its own.
    fn check_specials(&self, pieces: &[Class]) -> Option<()> {
        let (ty, walker, all) = (self.ty, Walker::new(self.program), classes::all(pieces));
        for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let is_ordinary = [a, b].map(classes::is_ordinary);
            let right = match self.angle {
                _ if is_ordinary == [true; 2] => continue,
                Some(_) => libm::atan2(a[0], b[0]),
                None if is_ordinary.contains(&true) && (a[0] == 0.0 || b[0] == 0.0) => continue,
                None => libm::hypot(a[0], b[0]),
            };
            let second = [(Value(1), classes::any(ty, b))];
            let results = walker.paths(&classes::any(ty, a), &second, |walk| {
                walk.datum(self.program.results()[0])
            })?;
            results.iter().all(|result| classes::is_exactly(result, ty, right)).then_some(())?;
        }
        Some(())
    }

    fn bounds(&self, case: &Case, cell: Cell) -> Option<Bounds> {
        let [mut low, mut high] = [case.low, case.high].map(|[low, high]| Interval::new(low, high));
        let (t, mut ratio) = (Model::line(cell[0], cell[1]), Interval::ONE);
        if let Sides::Apart(_) = case.sides {
            let Some(common) = Interval::new(cell[0], cell[1]).meet(low * high.inverse()?) else {
                // No pair of these classes has such a ratio.
                return Some([Extended::ZERO; 3]);
            };
            ratio = common;
            high = high.narrowed(low * ratio.inverse()?);
            low = low.narrowed(high * ratio);
        }
        // Near zero, a factor of t is kept apart, so that errors stay in proportion to it.
        let is_small = cell[0] == 0.0 && cell[1] > 0.0;
        let tangent =
            if is_small { Term::new([0, 1], 1.0.into()) } else { Term::new([0, 0], t.clone()) };
        let wedge = Wedge { t, high, low, ratio };
        let argument = |place: usize| {
            let is_negative = case.is_negative[place];
            let (is_high, size) = match case.sides {
                Sides::Alone(other) if other != place => {
                    return Fact::Known(self.ty.nearest(if is_negative { -0.0 } else { 0.0 }));
                }
                Sides::Apart(other) if other != place => {
                    (false, Term { grade: [1, tangent.grade[1]], ..tangent.clone() })
                }
                _ => (true, Term::new([1, 0], 1.0.into())),
            };
            let side = Side { is_high, is_negative, shift: 0 };
            Graded::new(self.ty, if is_negative { size.neg() } else { size }, Some(side)).into()
        };
        let mut open = vec![vec![(Value(0), argument(0)), (Value(1), argument(1))]];
        let mut results = Vec::new();
        while let Some(given) = open.pop() {
            match Pass::new(self.program, &self.shape, &wedge, &given)
                .result(self.program.results()[0])
            {
                Ok(result) => results.push(result),
                Err(Stop::Open(step)) if given.len() < 2 + MOST_OPEN => {
                    open.extend(
                        [0, 1].map(|bit| [&given[..], &[(step, Fact::Known(bit))]].concat()),
                    );
                }
                Err(_) => return None,
            }
        }
        let truth = self.truth(case, &wedge, &tangent)?;
        let judge = |all, result: &std::rc::Rc<Graded>| {
            Some(larger(all, self.judge(case, &wedge, result, &truth)?))
        };
        results.iter().try_fold([Extended::ZERO; 3], judge)
    }

    fn truth(&self, case: &Case, wedge: &Wedge, tangent: &Term) -> Option<Term> {
        let Some((truth, quarter)) = &self.angle else {
            // hypot = h √(1 + t²)
            return Some(Term::new([1, 0], wedge.t.mul(&wedge.t).add(&1.0.into()).sqrt()?));
        };
        // The first argument is y. The angle is atan t from the nearest axis.
        let mut angle = wedge.mul(tangent, &Term::new([0, 0], truth.model(&wedge.t)?));
        let quarter = Term::new([0, 0], quarter.clone());
        if case.sides == Sides::Apart(0) {
            angle = wedge.add(&quarter, &angle.neg());
        }
        if case.is_negative[1] {
            angle = wedge.add(&quarter.scaled(1), &angle.neg());
        }
        Some(if case.is_negative[0] { angle.neg() } else { angle })
    }

    fn judge(&self, case: &Case, wedge: &Wedge, result: &Graded, truth: &Term) -> Option<Bounds> {
        let (ty, digits) = (self.ty, i64::from(self.ty.fraction_bits()) + 1);
        let least = wedge.range(truth).mig().max(ty.least_normal().into());
        let place = last_place(ty, 1.0) + least.log2_floor()?;
        let errors = |term: &Term| {
            let error = wedge.add(term, &truth.neg());
            let sharp = error.model.polynomial_mag().add_up(error.model.uncertainty());
            let absolute = wedge.size(&Term { model: Model::ZERO.widened(sharp), ..error });
            let mut bounds = [absolute, absolute.scaled(-place), absolute.div_up(least)];
            // Where both scale alike, their ratio does not. A last place is over 2^-digits of a number.
            if error.grade == truth.grade
                && truth.slack == Extended::ZERO
                && truth.model.mig() > Extended::ZERO
            {
                let share = sharp.div_up(truth.model.mig());
                bounds[1] = bounds[1].min(share.scaled(digits).add_up(error.slack.scaled(-place)));
                bounds[2] = bounds[2].min(share.add_up(error.slack.div_up(least)));
            }
            bounds
        };
        let [absolute, mut ulps, share] = errors(&result.term);
        let before = result.unrounded.as_ref().map(errors);
        // Within one place of the true value, the last rounding adds at most half of that place. One
        // before it, to the full digits, adds at most a quarter of the place of a subnormal number.
        if let Some([_, places, share]) = before.filter(|before| before[1] < Extended::ONE) {
            let mut after = places.add_up(0.5.into());
            if result.is_rounded_twice {
                after = after.max(share.scaled(digits - 1).add_up(0.75.into()));
            }
            ulps = ulps.min(after);
        }
        // hypot(x, 0) is |x| itself: a float is the nearest to all within a quarter place of it.
        let is_exact =
            result.side.is_some_and(|side| side.is_high && !side.is_negative && side.shift == 0)
                || before.is_some_and(|before| before[1] < 0.25.into());
        if let Sides::Alone(_) = case.sides {
            return is_exact.then_some([Extended::ZERO; 3]);
        } else if result.may_overflow && self.angle.is_some() {
            return None;
        }
        let largest = wedge.size(truth).min(ty.largest().into()).max(least).log2_floor()?;
        let absolute = absolute.min(ulps.scaled(last_place(ty, 1.0) + largest));
        Some([absolute, ulps, share.min(ulps.scaled(1 - digits))])
    }
}
