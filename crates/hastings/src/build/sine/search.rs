//! Trying designs from the cheapest up, until one is shown to keep the promise.

use super::cost::cost;
use super::fits::Fits;
use super::polish::Sweep;
use super::task::Task;
use super::{Method, fixed, float};
use crate::bound::{Accuracy, Hints, SineProver, Unproved};
use crate::real::{Exact, Rounding};
use crate::routine::{Program, Proved, Type, Unit};

/// What computing in a wider type costs when the user has not allowed it: it is the last resort.
const UNASKED_WIDTH: f64 = 1e4;
/// How far a design may miss and still be worth polishing.
const NEAR_MISS: f64 = 1.6;

/// A program that is yet to be judged.
pub(crate) struct Design {
    pub(crate) program: Program,
    pub(crate) hints: Hints,
    pub(crate) summary: String,
}

#[derive(Clone, Debug)]
enum Plan {
    Float(float::Plan),
    Fixed(fixed::Plan),
}

pub(super) struct Search<'a> {
    task: &'a Task,
    /// Whether the user allows a wider type.
    wide: bool,
    fits: Fits,
    prover: SineProver,
    /// Every argument, if there are few enough to try for each design.
    sweep: Option<Sweep>,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task, wide: bool) -> Option<Self> {
        Some(Self {
            task,
            wide,
            fits: Fits::default(),
            prover: SineProver::new(&task.about)?,
            sweep: Sweep::new(task),
        })
    }

    /// The cheapest design that is this accurate.
    pub fn cheapest(&mut self, accuracy: &Accuracy) -> Option<Design> {
        self.fits.aim(self.task, accuracy);
        let families = self.families(accuracy);
        let mut order = Vec::new();
        self.fits.draft = true;
        for (family, (plans, surcharge)) in families.iter().enumerate() {
            for (member, plan) in plans.iter().enumerate() {
                let draft = self.assemble(plan).filter(|draft| self.is_allowed(&draft.program));
                order.extend(draft.map(|draft| {
                    (cost(&draft.program, self.task.latency) + surcharge, family, member)
                }));
            }
        }
        self.fits.draft = false;
        order.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Once one member has failed, the richest shows whether its family is of any use.
        let mut hopeful = vec![None; families.len()];
        for (_, family, member) in order {
            let plans = &families[family].0;
            if hopeful[family] == Some(false) {
                continue;
            }
            let Some(design) = self.assemble(&plans[member]) else { continue };
            if let Some(design) = self.judge(design, accuracy) {
                return Some(design);
            }
            if hopeful[family].is_none() && member + 1 < plans.len() {
                let richest = plans.last().and_then(|plan| self.assemble(plan));
                hopeful[family] =
                    Some(richest.is_none_or(|design| self.is_near(&design, accuracy)));
            }
        }
        None
    }

    /// The most accurate design, given that none meets `missed`, and its accuracy.
    pub fn best(&mut self, missed: &Accuracy) -> Option<(Design, Accuracy)> {
        let (last_place, floating) = (self.task.last_place(), !self.task.ty.is_integer());
        let in_ulps = matches!(missed, Accuracy::Ulps(_));
        let unit = if in_ulps { Exact::ONE } else { last_place.clone() };
        let (limit, like) = (missed.size(), |size: Exact| missed.with_size(size));
        let short =
            |size: f64| Exact::from_f64(size).unwrap_or_default().round_to_digits(2, Rounding::Up);
        // No result can be nearer than the nearest number.
        let mut low = limit.clone().max(unit.scaled(-1)).to_f64();
        let most = if in_ulps && floating { 256.0 } else { 0.5 * (&unit / &last_place).to_f64() };
        let mut factor: f64 = 2.0;
        let (mut design, mut high) = loop {
            let high = short((low * factor).min(most));
            if let Some(design) = self.cheapest(&like(high.clone())) {
                break (design, high);
            } else if low * factor >= most {
                // Some methods have no bound on their relative error, near a zero.
                return (in_ulps && floating)
                    .then(|| self.best(&Accuracy::Absolute(last_place.scaled(-1))))?;
            }
            (low, factor) = (high.to_f64(), (factor * 2.0).min(256.0));
        };
        while high.to_f64() > 1.04 * low {
            let middle = short((low * high.to_f64()).sqrt());
            if middle >= high {
                break;
            }
            match self.cheapest(&like(middle.clone())) {
                Some(better) => (design, high) = (better, middle),
                None => low = middle.to_f64(),
            }
        }
        Some((design, like(high)))
    }

    /// The proof for a design that meets `accuracy`, after any last polishing.
    pub fn conclude(
        &mut self,
        design: &mut Design,
        accuracy: &Accuracy,
    ) -> Result<Proved, Unproved> {
        if let Some(sweep) = &mut self.sweep {
            let mut polished = design.program.clone();
            sweep.polish(&mut polished, accuracy, 0.0, |program| has_landmarks(self.task, program));
            let proved = self.prover.prove(&polished, &design.hints, Some(accuracy));
            if proved.is_ok() && sweep.passes(&polished, accuracy) {
                design.program = polished;
                return proved;
            }
        }
        self.prover.prove(&design.program, &design.hints, Some(accuracy))
    }

    /// The families of plans, each with what it costs beyond its steps.
    fn families(&self, accuracy: &Accuracy) -> Vec<(Vec<Plan>, f64)> {
        let task = self.task;
        if task.ty.is_integer() {
            let families = fixed::plans(task, accuracy).into_iter();
            return families
                .map(|plans| (plans.into_iter().map(Plan::Fixed).collect(), 0.0))
                .collect();
        }
        let wider = match task.ty {
            Type::F16 | Type::Bf16 => {
                Some((Type::F32, if self.wide { 0.0 } else { UNASKED_WIDTH }))
            }
            Type::F32 if self.wide => Some((Type::F64, 0.0)),
            _ => None,
        };
        let families = |(work, surcharge)| {
            let families = float::plans(task, accuracy, work).into_iter();
            families.map(move |plans| (plans.into_iter().map(Plan::Float).collect(), surcharge))
        };
        [(task.ty, 0.0)].into_iter().chain(wider).flat_map(families).collect()
    }

    fn assemble(&mut self, plan: &Plan) -> Option<Design> {
        match plan {
            Plan::Float(plan) => plan.assemble(self.task, &mut self.fits),
            Plan::Fixed(plan) => plan.assemble(self.task, &mut self.fits),
        }
    }

    fn is_allowed(&self, program: &Program) -> bool {
        let is_long = |ty: Type| ty.is_integer() && ty.width() == 64;
        self.task.long_integers || !program.steps().iter().any(|step| is_long(step.ty))
    }

    /// Whether a design is accurate enough, or might be made so.
    fn is_near(&mut self, design: &Design, accuracy: &Accuracy) -> bool {
        match &mut self.sweep {
            Some(sweep) => sweep.share(&design.program, accuracy, NEAR_MISS) <= NEAR_MISS,
            None => self.prover.meets(&design.program, &design.hints, accuracy),
        }
    }

    /// The design, perhaps polished, if it keeps the promise.
    fn judge(&mut self, mut design: Design, accuracy: &Accuracy) -> Option<Design> {
        let Some(sweep) = &mut self.sweep else {
            return (has_landmarks(self.task, &design.program) && self.is_near(&design, accuracy))
                .then_some(design);
        };
        (sweep.share(&design.program, accuracy, NEAR_MISS) <= NEAR_MISS).then_some(())?;
        let share = sweep.polish(&mut design.program, accuracy, 1.0, |program| {
            has_landmarks(self.task, program)
        });
        (share <= 1.0 && has_landmarks(self.task, &design.program)).then_some(())?;
        sweep.passes(&design.program, accuracy).then_some(())?;
        // The sweep has shown the error, but a routine also carries a proof.
        self.prover
            .meets(&design.program, &design.hints, &Accuracy::Absolute(4.into()))
            .then_some(design)
    }
}

/// Whether a program is exact at zero, and in degrees and turns at the quarter turns. CORDIC, which
/// never stops turning, is excused.
fn has_landmarks(task: &Task, program: &Program) -> bool {
    let (port, quarter) = (task.port(), task.turn.scaled(-2));
    let [least, greatest] = port.limits();
    let [first, last] = [(0, Rounding::Up), (1, Rounding::Down)]
        .map(|(end, way)| (&task.range[end] / &quarter).round(way));
    let mut counts = vec![Exact::ZERO];
    if task.unit != Unit::Radians {
        counts.extend((0..8).flat_map(|n| {
            [Exact::from(n), Exact::from(-n), &first + Exact::from(n), &last - Exact::from(n)]
        }));
    }
    let is_exact = |count: &Exact| {
        let angle = count * &quarter;
        let Some(bits) = port.encode(&angle).filter(|_| port.format().contains(&angle)) else {
            return true;
        };
        let quadrant = (count - count.scaled(-2).floor().scaled(2)).to_i64().unwrap_or(0) as usize;
        let results = program.run(bits).unwrap_or_default();
        task.cosines().iter().zip(results).all(|(&cosine, result)| {
            let truth = Exact::from([0, 1, 0, -1][(quadrant + usize::from(cosine)) % 4]);
            // A format without a 1 does without a -1 too, to stay symmetric.
            port.decode(result)
                == Some(truth.clamp(least.clone().max(-&greatest), greatest.clone()))
        })
    };
    task.method == Method::Cordic
        || counts.iter().filter(|&count| first <= *count && *count <= last).all(is_exact)
}
