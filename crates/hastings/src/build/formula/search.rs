//! Weighing the designs for a formula, and proving the cheapest.

use std::rc::Rc;

use super::{Request, Role};
use crate::bound::{Accuracy, Goal, Hints, Obstacle, Proof, Prover, Truth, Unproved};
use crate::build::parts::{self, Allowed, Cache, Care, Kit, Plan, Settings, Style, Subject};
use crate::build::scheme::Scheme;
use crate::build::{Method, functions};
use crate::routine::{Builder, Op, Program, Type, Value};
use crate::watch::Stage;

/// The factor between the tolerances at which a plan is tried.
const STRIDE: f64 = 2.5;
/// A plan is given up after so many different designs of it have failed.
const MOST_FAILURES: usize = 5;
/// The most designs that pass their estimate and then fail their proof.
const MOST_PROOFS: usize = 10;
/// What an operation in `f64` costs in an `f32` routine, whose vectors hold half as many.
const WIDE_COST: f64 = 1.1;

/// A program that is yet to be proved.
#[derive(Clone)]
pub(super) struct Design {
    pub program: Program,
    pub hints: Hints,
    pub summary: String,
    pub cost: f64,
}

impl Design {
    fn goal(&self, goal: &Goal) -> Goal {
        Goal { hints: self.hints.clone(), ..goal.clone() }
    }
}

/// The designs of one plan, with one type, care and style, from the loosest tolerance down.
struct Family {
    plan: Plan,
    settings: Settings,
    style: Style,
    /// The tolerances that are left, loosest last.
    tolerances: Vec<f64>,
    /// The tolerance that the request itself sets. Designs that are looser are expected to fail.
    share: f64,
    failures: usize,
    last: Option<Program>,
    /// The cheapest design that has passed its estimate, and is yet to fail its proof.
    hopeful: Option<Design>,
}

pub(super) struct Search<'a> {
    request: &'a Request,
    subject: Subject,
    cache: Cache,
    prover: Prover<'a>,
    goal: Goal,
    /// The type of the results, which is wider than that of the arguments if they are yet to be rounded.
    result: Type,
    plans: Vec<Plan>,
    families: Vec<Family>,
    /// Why the design that came nearest failed.
    pub obstacle: Option<Unproved>,
}

impl<'a> Search<'a> {
    pub fn new(
        request: &'a Request,
        truth: &'a Rc<Truth>,
        accuracy: &Accuracy,
        types: &[Type],
        result: Type,
    ) -> Self {
        let (ty, size) = (request.ty, accuracy.size().to_f64());
        let roundoff = libm::ldexp(0.5, -(result.fraction_bits() as i32));
        // A zone may use up most of the error, but not so much that a tight bound reads as loose.
        let allowed = match accuracy {
            _ if result != ty => Allowed { absolute: 0.0, relative: 0.0 },
            // An argument that is held where the function levels off must give the limit itself.
            Accuracy::Ulps(_) if request.lanes => Allowed { absolute: 0.0, relative: 0.0 },
            Accuracy::Absolute(_) => Allowed { absolute: 0.8 * size, relative: 0.0 },
            Accuracy::Relative(_) => Allowed { absolute: 0.0, relative: 0.8 * size },
            Accuracy::Ulps(_) => Allowed { absolute: 0.0, relative: 0.5 * size * roundoff },
        };
        let subject = Subject::new(truth.clone(), ty, request.range, allowed, &request.exact);
        let goal = Goal {
            within: request.within,
            contracts: request.contracts,
            is_unrounded: result != ty,
            ..Goal::within(accuracy.clone())
        };
        let prover = Prover::new(truth, ty, request.range);
        let mut search = Self {
            request,
            subject,
            cache: Cache::default(),
            prover,
            goal,
            result,
            plans: Vec::new(),
            families: Vec::new(),
            obstacle: None,
        };
        // As a share of the result, and how far above that a kernel's own tolerance may be.
        let (share, headroom) = match accuracy {
            Accuracy::Absolute(_) => (size / search.subject.whole.size(), 100.0),
            Accuracy::Relative(_) => (size, 1.0),
            Accuracy::Ulps(_) => (size * roundoff, 2.0),
        };
        search.plans = search.plans();
        search.families = search.families(types, share, headroom);
        search
    }

    fn plans(&self) -> Vec<Plan> {
        let (request, mut plans) = (self.request, functions::plans(&self.subject));
        if plans.is_empty() {
            plans = parts::composed_plans(&self.subject);
        }
        if request.lanes && request.fma {
            plans = functions::vector::plans(&self.subject, plans);
        }
        if request.ledger.is_none() {
            plans.extend(parts::general_plans(&self.subject));
        }
        plans.retain(|plan| {
            request.design.as_ref().is_none_or(|name| *name == plan.name)
                && request.method.is_none_or(|method| method == plan.method)
                && !(request.simd && plan.method == Method::Table)
        });
        plans
    }

    fn families(&self, types: &[Type], share: f64, headroom: f64) -> Vec<Family> {
        let (request, mut families) = (self.request, Vec::new());
        let scheme = match request.role {
            _ if request.latency => Scheme::Estrin,
            Role::Quick if !request.simd => Scheme::Mixed,
            _ => Scheme::Horner,
        };
        let allows_tables =
            !request.simd && request.method.is_none_or(|method| method == Method::Table);
        for (plan, &ty) in
            self.plans.iter().flat_map(|plan| types.iter().map(move |ty| (plan.clone(), ty)))
        {
            let Some(target) = self.subject.target(&plan) else { continue };
            let roundoff = libm::ldexp(0.5, -(ty.fraction_bits() as i32));
            // The last rounding takes its part of the error first.
            let last = libm::ldexp(0.25, -(self.result.fraction_bits() as i32));
            let rest =
                (share - if target.is_absolute { 0.0 } else { last }).max(share / 8.0).min(0.5);
            let ladder = |top: f64, bottom: f64| {
                std::iter::successors(Some(top), move |t| Some(t / STRIDE).filter(|&t| t >= bottom))
            };
            let mut tolerances: Vec<f64> = match plan.is_slow {
                true => [0.85, 0.4, 0.12].map(|part| part * rest).into(),
                false => ladder(
                    (share * if plan.is_general { 1.0 } else { headroom }).min(0.5),
                    (rest / 4096.0).max(roundoff / 4096.0).min(rest / 8.0),
                )
                .collect(),
            };
            tolerances.reverse();
            let styles =
                [false, true].into_iter().filter(|&saturates| !saturates || target.can_saturate());
            for (saturates, &care) in
                styles.flat_map(|saturates| plan.cares.iter().map(move |care| (saturates, care)))
            {
                // Care is of no use where rounding is a small part of the error, unless a formula cancels.
                let may_cancel = plan.name.starts_with("composed");
                if care > Care::Plain && share > roundoff * if may_cancel { 1e6 } else { 64.0 } {
                    continue;
                }
                families.push(Family {
                    plan: plan.clone(),
                    settings: Settings {
                        ty,
                        fma: request.fma,
                        scheme,
                        care,
                        tolerance: 0.0,
                        budget: f64::INFINITY,
                        allows_tables,
                        tables: request.tables(ty),
                    },
                    style: Style { saturates, guards_tiny: false, is_outermost: true },
                    tolerances: tolerances.clone(),
                    share,
                    failures: 0,
                    last: None,
                    hopeful: None,
                });
            }
        }
        families.sort_by_key(|family| {
            (family.plan.is_slow, family.plan.method == Method::Rational, family.settings.care)
        });
        families
    }

    /// The names of the plans that apply.
    pub fn names(&self) -> Vec<String> {
        self.plans.iter().map(|plan| plan.name.clone()).collect()
    }

    /// The cheapest design that is proved and that `accepts` takes. Asked again, it gives the next.
    pub fn cheapest(
        &mut self,
        mut accepts: impl FnMut(&Design) -> bool,
    ) -> Option<(Design, Proof)> {
        for _ in 0..MOST_PROOFS {
            let stage = Stage::begin("designing");
            for n in 0..self.families.len() {
                stage.report(n as u64, self.families.len() as u64);
                let costs =
                    self.families.iter().filter_map(|family| Some(family.hopeful.as_ref()?.cost));
                self.advance(n, costs.fold(f64::INFINITY, f64::min), &mut accepts);
            }
            drop(stage);
            let cost = |family: &Family| {
                family.hopeful.as_ref().map_or(f64::INFINITY, |design| design.cost)
            };
            let family = self.families.iter_mut().min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
            let design = family.hopeful.take()?;
            let goal = design.goal(&self.goal);
            match super::ledger::proof(self.request, &mut self.prover, &design.program, &goal) {
                Ok(proof) => return Some((design, proof)),
                Err(unproved) => {
                    family.learn(&unproved);
                    self.obstacle = Some(unproved);
                }
            }
        }
        None
    }

    /// Goes down a family until a design passes its estimate, or costs more than `budget`.
    fn advance(&mut self, n: usize, budget: f64, accepts: &mut impl FnMut(&Design) -> bool) {
        while let Family { hopeful: None, failures: ..MOST_FAILURES, tolerances, .. } =
            &self.families[n]
            && let Some(&tolerance) = tolerances.last()
        {
            let family = &self.families[n];
            let design = self.write(family, Settings { tolerance, budget, ..family.settings });
            let family = &mut self.families[n];
            // A design that is out of the running now may come back if a proof fails.
            let Some(design) = design.filter(|design| design.cost < budget) else { return };
            family.settings.tolerance = tolerance;
            family.tolerances.pop();
            if family.last.as_ref() == Some(&design.program) {
                continue;
            }
            family.last = Some(design.program.clone());
            let estimate = self.prover.estimate(&design.program, &design.goal(&self.goal));
            match estimate {
                Ok(_) if accepts(&design) => family.hopeful = Some(design),
                Ok(_) => family.failures += 1,
                Err(unproved) => {
                    family.learn(&unproved);
                    self.obstacle.get_or_insert(unproved);
                }
            }
        }
    }

    fn write(&self, family: &Family, settings: Settings) -> Option<Design> {
        let request = self.request;
        let (b, argument) = Builder::new(request.ty);
        let kit = Kit::new(&b, settings, &self.cache);
        let mut x = b.name("wide", b.convert(settings.ty, argument));
        if request.clamp {
            x = b.name("clamped", held(&kit, x, request.range));
        }
        let mut y = kit.design(&self.subject, &family.plan, family.style, x)?;
        if let Some([low, high]) = request.within {
            // A limit that no value comes near needs no step.
            let ([least, most], margin) =
                (self.subject.whole.values, self.subject.whole.size() / 4.0);
            let range = [
                if least - margin < low { low } else { f64::NEG_INFINITY },
                if most + margin > high { high } else { f64::INFINITY },
            ];
            y = b.name("within", held(&kit, y, range));
        }
        y = self.made_exact(&kit, x, y);
        let y = b.convert(self.result, y);
        let (mut story, hints) = (kit.story(), kit.hints.take());
        if settings.care > Care::Plain {
            story.push("rounding errors carried along".into());
        }
        let program = b.finish(&[y]).ok()?;
        let is_long = |ty: Type| ty.width() == 64;
        let has_table = program.steps().iter().any(|step| matches!(step.op, Op::Lookup(_)));
        let is_allowed = (request.long_types
            || !program.steps().iter().any(|step| is_long(step.ty)))
            && !(request.simd && has_table && !request.lanes && hints.payne_hanek.is_none());
        let work = if settings.ty == request.ty {
            String::new()
        } else {
            format!(", all in {}", settings.ty)
        };
        let mut summary =
            if story.is_empty() { "a constant".into() } else { story.join("; ") } + &work + ".";
        summary[..1].make_ascii_uppercase();
        let factor =
            if settings.ty == Type::F64 && request.ty != Type::F64 { WIDE_COST } else { 1.0 };
        // In vectors, one large argument would send all its neighbours down the rare path.
        let detour = if request.lanes && !family.style.saturates && !family.plan.is_whole {
            4.0
        } else {
            0.0
        };
        let saving = if request.lanes { functions::vector::saving(&program) } else { 0.0 };
        let cost = request.cost(&program) * factor + detour - saving;
        is_allowed.then_some(Design { program, hints, summary, cost })
    }

    /// The result, with a test of its own for each argument that must be exact and is not.
    fn made_exact(&self, kit: &Kit, x: Value, mut y: Value) -> Value {
        let (b, ty, truth) = (kit.b, self.request.ty, &self.subject.whole.truth);
        let exact =
            self.request.exact.iter().map(|&x| {
                (x, truth.nearest(ty, x).unwrap_or_else(|| truth.lone_sample(x).to_f64()))
            });
        for (at, right) in self.prover.specials().into_iter().chain(exact) {
            let is_right = |found: f64| {
                ty.round(found).to_bits() == ty.round(right).to_bits()
                    || found.is_nan() && right.is_nan()
            };
            // One run does not show what a compiler that fuses would give, but the proof of a special value does.
            let is_uncertain = self.request.contracts && self.request.exact.contains(&at);
            if !is_uncertain && kit.run(y, at).is_some_and(is_right) {
                continue;
            }
            let test = if at.is_nan() { b.not_equal(x, x) } else { b.equal(x, kit.number(at)) };
            let is_signed = at == 0.0
                && truth
                    .special_value(-at)
                    .is_some_and(|other| other.to_bits() == (-right).to_bits());
            let result = match is_signed {
                true if right == 0.0 && right.is_sign_negative() == at.is_sign_negative() => x,
                true => b.copysign(kit.number(right), x),
                false => kit.number(right),
            };
            y = b.name("exact", b.select(test, result, y));
        }
        y
    }
}

/// `x` held to a range. With it second, a NaN goes through.
fn held(kit: &Kit, x: Value, [low, high]: [f64; 2]) -> Value {
    let x = if low.is_finite() { kit.b.max(kit.number(low), x) } else { x };
    if high.is_finite() { kit.b.min(kit.number(high), x) } else { x }
}

impl Family {
    /// Takes note of a failure. One at a tiny argument is for underflow, which a guard may cure.
    fn learn(&mut self, unproved: &Unproved) {
        let tiny = self.settings.ty.least_normal().sqrt();
        if !self.style.guards_tiny && unproved.near.is_some_and(|x| x != 0.0 && x.abs() < tiny) {
            self.style.guards_tiny = true;
            self.tolerances.push(self.settings.tolerance);
        } else if matches!(unproved.obstacle, Obstacle::Work | Obstacle::Form | Obstacle::Operation)
        {
            self.failures = MOST_FAILURES;
        } else if self.settings.tolerance <= self.share {
            self.failures += 1;
        }
    }
}
