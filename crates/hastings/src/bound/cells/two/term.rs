//! Real numbers of the form h^k t^j M(t) over a wedge of the plane, and their arithmetic.

use super::super::datum::half_place;
use super::roundoff;
use crate::bound::arithmetic::{Extended, Interval, Model};
use crate::routine::Type;

/// Slack of under 2 to minus this power of a term goes into its model.
const NEGLIGIBLE: i64 = 28;

/// A number within `slack` of h^k t^j M(t).
#[derive(Clone)]
pub(super) struct Term {
    /// k and j.
    pub grade: [i32; 2],
    pub model: Model,
    pub slack: Extended,
}

impl From<f64> for Term {
    fn from(x: f64) -> Self {
        Self::new([0, 0], x.into())
    }
}

impl Term {
    pub fn new(grade: [i32; 2], model: Model) -> Self {
        Self { grade, model, slack: Extended::ZERO }
    }

    pub fn neg(&self) -> Self {
        Self { model: self.model.neg(), ..*self }
    }

    /// The product with 2^`shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        Self { model: self.model.clone().scaled(shift), slack: self.slack.scaled(shift), ..*self }
    }

    /// The sign of M, if it has one.
    pub fn is_negative(&self) -> Option<bool> {
        let [low, high] = self.model.bounds();
        (low > Extended::ZERO || high < Extended::ZERO).then_some(high < Extended::ZERO)
    }
}

/// Some points whose greater magnitude is h, and whose lesser is h t.
pub(super) struct Wedge {
    pub t: Model,
    /// The ranges of h, of h t and of t, which are all positive.
    pub high: Interval,
    pub low: Interval,
    pub ratio: Interval,
}

fn power(x: Interval, n: i32) -> Interval {
    let x = if n < 0 { x.inverse().expect("it is positive") } else { x };
    (0..n.abs()).fold(Interval::ONE, |product, _| product * x)
}

impl Wedge {
    /// The range of h^k t^j, which is also h^(k - j) (h t)^j.
    fn scale(&self, [k, j]: [i32; 2]) -> Interval {
        let scale = power(self.high, k) * power(self.ratio, j);
        if j == 0 { scale } else { scale.narrowed(power(self.high, k - j) * power(self.low, j)) }
    }

    pub fn range(&self, term: &Term) -> Interval {
        let [low, high] = term.model.bounds();
        Interval { low, high } * self.scale(term.grade) + Interval::within(term.slack)
    }

    /// An upper bound on the magnitude.
    pub fn size(&self, term: &Term) -> Extended {
        term.model.mag().mul_up(self.scale(term.grade).high).add_up(term.slack)
    }

    /// The model of a term, with its slack.
    fn whole(&self, term: &Term) -> Model {
        term.model.clone().widened(term.slack.div_up(self.scale(term.grade).low))
    }

    /// The same number, with no slack if that makes no difference.
    fn settled(&self, term: Term) -> Term {
        let least = || term.model.mag().mul_down(self.scale(term.grade).low).scaled(-NEGLIGIBLE);
        if term.slack == Extended::ZERO || term.slack > least() {
            term
        } else {
            Term::new(term.grade, self.whole(&term))
        }
    }

    pub fn add(&self, a: &Term, b: &Term) -> Term {
        let is_empty = |term: &Term| term.model.mag() == Extended::ZERO;
        if a.grade[0] != b.grade[0] || is_empty(a) || is_empty(b) {
            // The two do not scale alike, so one can only be slack.
            let keeps_a = is_empty(b) || !is_empty(a) && self.size(a) >= self.size(b);
            let (kept, other) = if keeps_a { (a, b) } else { (b, a) };
            return self
                .settled(Term { slack: kept.slack.add_up(self.size(other)), ..kept.clone() });
        }
        let j = a.grade[1].min(b.grade[1]);
        let lowered = |term: &Term| {
            (j..term.grade[1]).fold(term.model.clone(), |model, _| model.mul(&self.t))
        };
        let model = lowered(a).add(&lowered(b));
        self.settled(Term { grade: [a.grade[0], j], model, slack: a.slack.add_up(b.slack) })
    }

    pub fn mul(&self, a: &Term, b: &Term) -> Term {
        let carried = |a: &Term, b: &Term| {
            if a.slack == Extended::ZERO { a.slack } else { a.slack.mul_up(self.size(b)) }
        };
        self.settled(Term {
            grade: [0, 1].map(|n| a.grade[n] + b.grade[n]),
            model: a.model.mul(&b.model),
            slack: carried(a, b).add_up(carried(b, a)),
        })
    }

    /// The quotient, unless the divisor may be zero.
    pub fn div(&self, a: &Term, b: &Term) -> Option<Term> {
        let divisor = Term::new(b.grade, self.whole(b));
        let least = Some(self.range(&divisor).mig()).filter(|&least| least > Extended::ZERO)?;
        Some(self.settled(Term {
            grade: [0, 1].map(|n| a.grade[n] - b.grade[n]),
            model: a.model.div(&divisor.model)?,
            slack: a.slack.div_up(least),
        }))
    }

    /// The root of a number that is sure to be positive.
    pub fn sqrt(&self, a: &Term) -> Option<Term> {
        let model = self.whole(a);
        let has_root = a.grade.iter().all(|n| n % 2 == 0) && model.bounds()[0] > Extended::ZERO;
        has_root.then(|| Some(Term::new(a.grade.map(|n| n / 2), model.sqrt()?)))?
    }

    /// What rounding a number may add to it, times 2^`doublings`. Zero is a float, so that is never
    /// more than the number itself.
    pub fn rounding(&self, ty: Type, exact: &Term, doublings: u32, may_underflow: bool) -> Term {
        let (size, doublings) = (self.size(exact), i64::from(doublings));
        if exact.grade == [0, 0] && size <= ty.largest().into() {
            let error = half_place(ty, size.to_f64()).scaled(doublings).min(size);
            return Term::new([0, 0], Model::ZERO.widened(error));
        }
        let share = roundoff(ty).scaled(doublings);
        let underflows = may_underflow && self.range(exact).mig() < ty.least_normal().into();
        let lost = if underflows {
            half_place(ty, 0.0).scaled(doublings).min(size)
        } else {
            Extended::ZERO
        };
        Term {
            grade: exact.grade,
            model: Model::ZERO.widened(exact.model.mag().mul_up(share)),
            slack: exact.slack.mul_up(share).add_up(lost),
        }
    }
}
