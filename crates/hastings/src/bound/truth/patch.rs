//! Taylor models of a formula in ball arithmetic, each made once and read for many cells.
//!
//! The patches of one level have the radius 2^level, and are centred on its multiples. So they
//! overlap by half, and a cell that is no wider than that radius lies wholly in the nearest.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use crate::bound::arithmetic::{Constant, Extended, Model};
use crate::expr::Expr;
use crate::real::{self, Ball, Exact, Mag, Sides, Span, Tracked};

/// The most levels that are tried for a cell. A pole may be as near as the next argument.
const MOST_LEVELS: i64 = 58;
/// The most that are tried for one argument, which a ball can serve instead.
const MOST_LEVELS_FOR_A_POINT: i64 = 14;
/// The levels at which a patch about zero is looked for, widest first.
const ZERO_LEVELS: [i64; 12] = [1, 0, -1, -2, -3, -5, -8, -12, -18, -28, -45, -80];
/// Working precisions, for a formula whose terms cancel more and more.
const PRECISIONS: [u32; 4] = [128, 320, 1280, 4800];
/// From here on, a function's asymptotic form is used if it has one.
const LARGE: f64 = 8.0;
/// Reading a patch loses under 2 to minus this power of each term. It only steers the choice of one.
const READING_BITS: i64 = 86;

/// f(centre + 2^level u) = Σ c(k) u^k + h u^n, for u in [-1, 1].
struct Patch {
    /// Each c(k), with a bound on its error.
    terms: Vec<(Constant, Extended)>,
    /// A bound on |h|.
    tail: Extended,
}

impl Patch {
    /// The values over `u`, and the share of their uncertainty that a narrower patch would lessen.
    fn over(&self, u: &Model, bits: i64) -> (Model, Extended) {
        let reach = u.mag();
        let (mut power, mut error, mut total) = (Extended::ONE, Extended::ZERO, Extended::ZERO);
        let mut sizes = Vec::with_capacity(self.terms.len());
        for (term, radius) in &self.terms {
            sizes.push(term.size().mul_up(power));
            total = total.add_up(sizes[sizes.len() - 1]);
            error = error.add_up(radius.mul_up(power));
            power = power.mul_up(reach);
        }
        error = error.add_up(self.tail.mul_up(power));
        // The last terms of a short step are too small to be worth the work.
        let negligible = total.scaled(-(bits + 16).min(READING_BITS + 4));
        while let Some(size) = sizes.pop_if(|size| *size <= negligible) {
            error = error.add_up(size);
        }
        let kept = self.terms[..sizes.len()].iter().rev();
        let sum = kept.fold(Model::ZERO, |sum, &(term, _)| sum.mul(u).add(&term.into()));
        (sum.widened(error), error.add_up(total.scaled(-READING_BITS)))
    }
}

/// Patches by level and multiple. There is none where the formula has no model that is sharp enough.
type Known = HashMap<(i64, i64), Option<Arc<Patch>>>;

pub(super) struct Patches {
    formula: Expr,
    /// The same function, in a form whose models stay sharp for large arguments.
    asymptotic: Option<Expr>,
    bits: i64,
    floor: i64,
    known: RwLock<Known>,
    zero_level: OnceLock<Option<i64>>,
}

impl Patches {
    pub fn new(formula: Expr, asymptotic: Option<Expr>, bits: u32, floor: i64) -> Self {
        Self {
            formula,
            asymptotic,
            bits: bits.into(),
            floor,
            known: RwLock::default(),
            zero_level: OnceLock::new(),
        }
    }

    /// The form of the function that is the sharper near `x`.
    pub fn formula_at(&self, x: f64) -> &Expr {
        self.asymptotic.as_ref().filter(|_| x >= LARGE).unwrap_or(&self.formula)
    }

    fn allowed(&self, size: Extended) -> Extended {
        size.scaled(-self.bits).max(Extended::power_of_two(self.floor))
    }

    pub fn is_sharp(&self, value: &Model) -> bool {
        value.uncertainty() <= self.allowed(value.mag())
    }

    /// The formula over `x`, from the widest patch that is sharp there, or else from the narrowest.
    /// The choice depends on `x` alone, and not on which patches have been made.
    pub fn over(&self, x: &Model) -> Option<Model> {
        let (centre, scale) = x.centre();
        let radius = x.sub(&Model::from(centre.high).scaled(scale)).mag();
        let zero_level = self
            .zero_level
            .get_or_init(|| ZERO_LEVELS.into_iter().find(|&level| self.patch(level, 0).is_some()));
        let zero = zero_level.filter(|&level| x.mag() <= Extended::power_of_two(level));
        let top = if centre.high == 0.0 {
            None
        } else {
            Some(scale + i64::from(libm::ilogb(centre.high)) - 1)
        };
        let levels = top.into_iter().flat_map(|top| {
            let bottom = match radius.log2_floor() {
                Some(power) if power > top - 60 => (power + 1).max(top - MOST_LEVELS),
                _ => top - MOST_LEVELS_FOR_A_POINT,
            };
            (bottom..=top).rev()
        });
        let nearest =
            |level: i64| (level, libm::scalbn(centre.high, (scale - level) as i32).round() as i64);
        let mut best = None;
        for (level, multiple) in zero.map(|level| (level, 0)).into_iter().chain(levels.map(nearest))
        {
            let Some(patch) = self.patch(level, multiple) else { continue };
            let u = x.clone().scaled(-level).sub(&Model::integer(multiple.into()));
            if u.mag() > Extended::ONE {
                continue;
            }
            let (values, error) = patch.over(&u, self.bits);
            if error <= self.allowed(values.mag()).scaled(4) {
                return Some(values);
            }
            best = Some(values);
        }
        // A point that no patch knows well is left to a ball.
        best.filter(|_| radius.log2_floor().zip(top).is_some_and(|(power, top)| power > top - 60))
    }

    /// How many have been made or tried.
    pub fn count(&self) -> u64 {
        self.known.read().unwrap_or_else(PoisonError::into_inner).len() as u64
    }

    fn patch(&self, level: i64, multiple: i64) -> Option<Arc<Patch>> {
        let key = (level, multiple);
        if let Some(known) = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.clone();
        }
        let patch = self.make(level, multiple).map(Arc::new);
        self.known.write().unwrap_or_else(PoisonError::into_inner).insert(key, patch.clone());
        patch
    }

    fn make(&self, level: i64, multiple: i64) -> Option<Patch> {
        // Three bits a term asks for a radius of an eighth of the distance to the nearest pole.
        let length = self.bits as usize / 3 + 4;
        let formula = self.formula_at(libm::scalbn(multiple as f64, level as i32));
        let mut last_rounding = Mag::INFINITY;
        for bits in PRECISIONS {
            let ball = |n: i64| Ball::from(n).with_bits(bits).scaled(level);
            // Zeros cancel only where they are known exactly, and it is at zero that formulas have them.
            let centre = match multiple {
                0 => Tracked::new(Exact::ZERO.into(), bits),
                _ => ball(multiple).into(),
            };
            let x = real::Model::line(
                centre,
                ball(1).into(),
                length + if multiple == 0 { 4 } else { 0 },
            );
            let allowed = |model: &real::Model| {
                let leading =
                    model.terms.iter().map(|term| term.ball.mid().mag()).fold(Mag::ZERO, Mag::max);
                leading.scaled(-self.bits).max(Mag::power_of_two(self.floor))
            };
            let smooth = formula.model(&x, Sides::Both);
            let is_promising = |model: &real::Model| {
                model.tail <= allowed(model) || model.tail <= model.rounding().scaled(8)
            };
            let model = match smooth {
                Some(model) if is_promising(&model) => model,
                _ => {
                    let range =
                        Span { low: ball(multiple - 1).lower(), high: ball(multiple + 1).upper() };
                    formula.rough_model(&x, &range)?
                }
            };
            if model.tail + model.rounding() <= allowed(&model) {
                let terms = model.terms.iter().map(|term| Constant::near(&term.ball));
                return Some(Patch {
                    terms: terms.collect::<Option<_>>()?,
                    tail: Extended::above(model.tail)?,
                });
            }
            // More digits help only where rounding is to blame, and has been seen to shrink.
            let rounding = model.rounding();
            let is_blamed =
                model.tail <= rounding.scaled(8) && rounding < last_rounding.scaled(-32);
            let is_flattened = model.terms[1..].iter().all(|term| term.ball.is_zero());
            if !is_blamed || is_flattened {
                return None;
            }
            last_rounding = rounding;
        }
        None
    }
}
