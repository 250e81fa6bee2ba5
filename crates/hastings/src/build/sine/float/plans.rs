//! The floating-point plans that might meet an accuracy. The proof says which do.

use super::{Centre, Core, Kernel, Parts, Plan, Reduction};
use crate::bound::{Accuracy, Cordic};
use crate::build::scheme::Scheme;
use crate::build::sine::fits::{Peak, least_terms};
use crate::build::sine::task::Task;
use crate::build::sine::{Method, table};
use crate::format::{Format, nearest_multiples};
use crate::real::Exact;
use crate::routine::{Type, Unit};

/// The most parts that a step is split into.
const MOST_PARTS: usize = 7;

/// What is asked of the plans for one working type.
struct Planner<'a> {
    task: &'a Task,
    work: Type,
    fma: bool,
    /// The absolute error that is allowed where the result is largest.
    tolerance: f64,
    /// The error allowed in units of the last place, if that is how it was given.
    ulps: Option<f64>,
    /// The largest count of steps over the distance from a zero, for each limit met so far.
    hardest: std::cell::RefCell<Vec<(Option<Exact>, f64)>>,
}

/// Families of plans that differ only in how many terms they have. The richest of each is last.
pub(in crate::build::sine) fn plans(
    task: &Task,
    accuracy: &Accuracy,
    work: Type,
) -> Vec<Vec<Plan>> {
    let ulps = if let Accuracy::Ulps(ulps) = accuracy { Some(ulps.to_f64()) } else { None };
    let (fma, tolerance) = (task.fma && work.is_float(), task.tolerance(accuracy));
    let planner = Planner { task, work, fma, tolerance, ulps, hardest: Vec::new().into() };
    match task.method {
        Method::Polynomial | Method::Rational => planner.polynomials(),
        Method::Table => planner.tables(),
        Method::Cordic => planner.rotations(),
    }
}

impl Planner<'_> {
    fn plan(&self, reduction: &Option<Reduction>, core: Core, clamp: bool) -> Plan {
        Plan { work: self.work, fma: self.fma, reduction: reduction.clone(), core, clamp }
    }

    /// The working type's last place, just below 1.
    fn last_place(&self) -> f64 {
        self.work.format().ulp(&Exact::ratio(9, 10)).to_f64()
    }

    fn turns(&self) -> f64 {
        (&self.task.reach / &self.task.turn).to_f64()
    }

    fn polynomials(&self) -> Vec<Vec<Plan>> {
        let places = self.tolerance / self.last_place();
        let mut families = Vec::new();
        for kernel in
            [Kernel::Product, Kernel::Sum, Kernel::Squared, Kernel::Compensated, Kernel::Doubled]
        {
            if kernel == Kernel::Doubled && !self.fma {
                continue;
            }
            let careful = kernel >= Kernel::Squared;
            // Rounding is then too small a part of the error to be worth any care.
            if careful
                && places > 64.0
                && self.ulps.is_none_or(|_| self.work == self.task.ty)
                && self.turns() < 1.0
            {
                continue;
            }
            let mut reductions = self.reductions(4, Centre::Nearest, careful);
            if !careful {
                reductions.extend(self.reductions(2, Centre::Nearest, false));
                if self.task.cosines() == [true] {
                    reductions.extend(self.reductions(2, Centre::Halfway, false));
                }
                if self.ulps.is_none() && kernel == Kernel::Product {
                    reductions.extend(self.reductions(1, Centre::Nearest, false));
                }
            }
            if self.turns() <= if careful { 0.17 } else { 0.65 } {
                reductions.push(None);
            }
            for reduction in &reductions {
                families.extend(self.kernels(kernel, reduction));
            }
        }
        families
    }

    fn kernels(&self, kernel: Kernel, reduction: &Option<Reduction>) -> Vec<Vec<Plan>> {
        let task = self.task;
        let radians = self.plan(reduction, Core::Line, false).reach(task) / task.unit.turn()
            * std::f64::consts::TAU;
        let (quarters, halfway) = reduction
            .as_ref()
            .map_or((false, false), |r| (r.divisions == 4, r.centre == Centre::Halfway));
        let needs = |cosine: bool| quarters || task.cosines().contains(&(cosine != halfway));
        let counts = |cosine: bool| {
            let fewest = match (kernel, cosine) {
                (Kernel::Doubled, false) => 2,
                (Kernel::Product, false) => 1,
                _ => 0,
            };
            let least = least_terms(cosine, radians, self.tolerance)
                .saturating_sub(kernel.taylor_terms(cosine))
                .max(fewest);
            least..=least + if needs(cosine) { 2 } else { 0 }
        };

        // A result within two places of a number below 1 cannot be above 1.
        let is_close = self.ulps.is_some_and(|ulps| ulps <= 2.0);
        let margin = self.last_place();
        let peaks = if is_close && task.unit == Unit::Radians && !halfway {
            vec![(Peak::Free, false)]
        } else if radians > 1.7 {
            vec![(Peak::Free, true)]
        } else if !needs(false)
            || libm::sin(radians.min(std::f64::consts::FRAC_PI_2)) + self.tolerance < 1.0 - margin
        {
            vec![(Peak::Free, false)]
        } else if radians < 1.5 || self.tolerance > 0.02 {
            vec![(Peak::Free, true)]
        } else {
            let settles = self.fma && kernel == Kernel::Sum && !task.latency;
            let mut peaks = Vec::from_iter(settles.then_some((Peak::Settled, false)));
            peaks.extend([
                (Peak::Lowered(3.0 * margin), false),
                (Peak::Free, !is_close),
                (Peak::Raised(1.5 * margin), true),
            ]);
            peaks
        };
        let schemes =
            if task.latency { &[Scheme::Estrin, Scheme::Horner][..] } else { &[Scheme::Horner] };
        let family = |&(peak, clamp): &(Peak, bool)| {
            let pairs =
                counts(false).flat_map(|sine| counts(true).map(move |cosine| [sine, cosine]));
            let cores = pairs.flat_map(|terms| {
                schemes.iter().map(move |&scheme| Core::Polynomial { kernel, terms, scheme, peak })
            });
            cores.map(|core| self.plan(reduction, core, clamp)).collect()
        };
        peaks.iter().map(family).collect()
    }

    fn tables(&self) -> Vec<Vec<Plan>> {
        let mut families = Vec::new();
        let mut add = |size: u32, centre, core| {
            let reductions = self.reductions(4 * size, centre, false);
            for reduction in reductions {
                let mut plan = self.plan(&reduction, core, false);
                // A miscounted step extends the line that leads up to the peak.
                let beyond =
                    plan.reach(self.task) / self.task.unit.turn() * f64::from(4 * size) - 0.5;
                plan.clamp = core == Core::Line
                    && beyond * table::step(size).powi(2) > self.last_place() / 2.0;
                families.push(vec![plan]);
            }
        };
        // Of the sizes that are fine enough, only the first two can be the cheapest.
        let sizes = |order: i32, divisor: f64| {
            let fine = move |&size: &u32| table::step(size).powi(order) / divisor <= self.tolerance;
            table::SIZES.into_iter().filter(fine).take(2)
        };
        if self.ulps.is_none() {
            sizes(2, 8.0).for_each(|size| add(size, Centre::Below, Core::Line));
        }
        let mut divisor = 8.0;
        for order in 3..=8 {
            divisor *= 2.0 * f64::from(order);
            let terms = [order as usize / 2 - 1, (order as usize - 1) / 2];
            // Near a zero the result is as small as a step, and so must the error be smaller.
            let order = order - i32::from(self.ulps.is_some());
            sizes(order, divisor)
                .for_each(|size| add(size, Centre::Nearest, Core::Addition { terms }));
        }
        families
    }

    fn rotations(&self) -> Vec<Vec<Plan>> {
        let mut reductions = self.reductions(2, Centre::Nearest, false);
        reductions.extend((self.turns() <= 0.26).then_some(None));
        let types =
            if self.task.long_integers { &[Type::I32, Type::I64][..] } else { &[Type::I32] };
        let family = |reduction, ty: Type| {
            let cores = Cordic::iterations(self.tolerance, ty.width())
                .map(|iterations| Core::Cordic { ty, iterations });
            cores.map(|core| self.plan(reduction, core, true)).collect()
        };
        reductions
            .iter()
            .flat_map(|reduction| types.iter().map(|&ty| family(reduction, ty)))
            .collect()
    }

    /// The reductions by a step that might be accurate enough.
    fn reductions(
        &self,
        divisions: u32,
        centre: Centre,
        keeps_excess: bool,
    ) -> Vec<Option<Reduction>> {
        let (task, format) = (self.task, self.work.format());
        let Some(layout) = format.floating() else { return Vec::new() };
        let step = &task.turn / Exact::from(divisions);
        let span = layout.power(layout.digits.into());
        let mut limits = vec![None];
        if task.unit != Unit::Radians {
            let limit = layout
                .power(layout.leading(&(&step * &span).scaled(-9)).unwrap_or(0))
                .max(task.turn.clone());
            limits.extend((limit < task.reach).then_some(Some(limit)));
        } else if task.long_integers && divisions > 1 && matches!(format, Format::F32 | Format::F64)
        {
            let power = match (format, self.fma) {
                (Format::F32, false) => 9,
                (Format::F32, true) => 16,
                _ => 21,
            };
            let limit =
                Exact::power_of_two(power - i64::from(divisions.max(4).ilog2()) + 2).max(8.into());
            limits.extend((limit < task.reach).then_some(Some(limit)));
        }

        let mut reductions = Vec::new();
        for limit in limits {
            let plain = Parts { plain: 1, compensated: 0, trailing: false };
            let first = Reduction { divisions, centre, parts: plain, limit };
            if first.most_steps(task) > span.scaled(-3) {
                continue;
            }
            let options = parts(keeps_excess && task.unit == Unit::Radians)
                .map(|parts| Reduction { parts, ..first.clone() });
            let mut options =
                options.filter_map(|option| Some((self.share(&option)?, option))).peekable();
            // The estimate is rough, so the first to pass each of three marks is kept.
            for mark in [6.0, 0.4, 0.02] {
                while options.next_if(|(share, _)| *share > mark).is_some() {}
                let found = options.peek().map(|(_, option)| Some(option.clone()));
                reductions.extend(found.filter(|found| !reductions.contains(found)));
            }
        }
        reductions
    }

    /// About how much of the allowed error the parts of a reduction take.
    fn share(&self, reduction: &Reduction) -> Option<f64> {
        let (task, format) = (self.task, self.work.format());
        let parts = reduction.split(task, self.work, self.fma)?;
        let (steps, last) = (reduction.most_steps(task), parts.last()?);
        let mut error =
            (reduction.step(task) - parts.iter().cloned().sum::<Exact>()).abs() * &steps;
        let odd = &steps - Exact::ratio(i64::from(reduction.centre == Centre::Halfway), 2);
        let all_exact = [&odd, &(&odd - Exact::ONE)].iter().all(|&k| format.contains(&(k * last)));
        if !(all_exact || self.fma && parts.len() == 1) {
            error = error + format.ulp(&(&steps * last)).scaled(-1);
        }
        let error = error.to_f64() * std::f64::consts::TAU / task.unit.turn();
        if error > 0.0 && task.unit != Unit::Radians {
            return None;
        }
        let nearness =
            if self.ulps.is_some() && error > 0.0 { self.hardest(reduction) } else { 1.0 };
        Some(error * nearness / self.tolerance)
    }

    /// The reciprocal of the least reduced argument, allowing for the smaller counts of smaller
    /// arguments.
    fn hardest(&self, reduction: &Reduction) -> f64 {
        let task = self.task;
        if let Some(&(_, known)) =
            self.hardest.borrow().iter().find(|(limit, _)| *limit == reduction.limit)
        {
            return known;
        }
        let top = reduction.limit.as_ref().unwrap_or(&task.reach);
        let Some(layout) = task.format.floating() else { return 1.0 };
        let nearness = |leading: i64| {
            let (unit, most) =
                (layout.power(layout.last_place(leading)), layout.power(layout.digits.into()));
            let nearest = nearest_multiples(&unit, &task.turn.scaled(-2), &most).pop()?;
            Some((layout.power(leading + 1) / top).to_f64().min(1.0) / nearest.distance.to_f64())
        };
        let hardest =
            (0..=layout.leading(top).unwrap_or(0)).filter_map(nearness).fold(1.0, f64::max);
        self.hardest.borrow_mut().push((reduction.limit.clone(), hardest));
        hardest
    }
}

/// The ways to split a step, cheapest first.
fn parts(keeps_excess: bool) -> impl Iterator<Item = Parts> {
    let mut all = Vec::new();
    for plain in 1..=MOST_PARTS {
        let mut add = |compensated, trailing| all.push(Parts { plain, compensated, trailing });
        match keeps_excess {
            true => (1..=MOST_PARTS - plain)
                .for_each(|n| [false, true].into_iter().for_each(|t| add(n, t))),
            false => add(0, false),
        }
    }
    all.sort_by_key(|parts| {
        2 * parts.plain + 5 * parts.compensated + 2 * usize::from(parts.trailing)
    });
    all.into_iter()
}
