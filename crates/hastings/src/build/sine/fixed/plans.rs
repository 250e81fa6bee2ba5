//! The fixed-point plans that might meet an accuracy. The proof says which do.

use super::interpolation::entry_bits;
use super::{Core, Multiplier, Phase, Plan};
use crate::bound::{Accuracy, Cordic};
use crate::build::sine::fits::{Peak, least_terms};
use crate::build::sine::task::Task;
use crate::build::sine::{Method, table};
use crate::routine::{Type, Unit};

/// Families of plans that differ only in how many terms they have. The richest of each is last.
pub(in crate::build::sine) fn plans(task: &Task, accuracy: &Accuracy) -> Vec<Vec<Plan>> {
    let tolerance = task.tolerance(accuracy);
    let signed = [Type::I32, Type::I64].map(|ty| (ty.width() >= task.ty.width()).then_some(ty));
    let signed: Vec<Type> = signed.into_iter().flatten().collect();
    let mut phases: Vec<Option<Phase>> = match task.method {
        _ if task.unit == Unit::Turns => {
            signed.iter().map(|&ty| Some(Phase::Product(ty))).collect()
        }
        Method::Cordic => signed.iter().map(|&ty| Some(Phase::Shifts(ty))).collect(),
        _ => signed
            .iter()
            .map(|&ty| Phase::Product(ty))
            .chain([Phase::LongProduct])
            .map(Some)
            .collect(),
    };
    let radians = (&task.reach / &task.turn).to_f64() * std::f64::consts::TAU;
    // The cosine's magnitude must not go below zero.
    if task.method != Method::Table && radians < if task.cosines() == [false] { 1.6 } else { 1.55 }
    {
        phases.push(None);
    }
    let families = |&phase: &Option<Phase>| {
        let cores = match task.method {
            Method::Polynomial | Method::Rational => {
                polynomials(task, phase.is_none().then_some(radians), tolerance)
            }
            Method::Table => tables(tolerance),
            Method::Cordic => {
                let family = |ty: Type| {
                    Cordic::iterations(tolerance, ty.width())
                        .map(|iterations| Core::Cordic { ty, iterations })
                        .collect()
                };
                vec![family(Type::I32), family(Type::I64)]
            }
        };
        cores
            .into_iter()
            .map(move |family| family.into_iter().map(|core| Plan { phase, core }).collect())
    };
    phases.iter().flat_map(families).collect()
}

/// The polynomials for a folded angle, or for the argument itself if it is within `direct` radians.
fn polynomials(task: &Task, direct: Option<f64>, tolerance: f64) -> Vec<Vec<Core>> {
    let radians = direct.unwrap_or(std::f64::consts::FRAC_PI_2);
    let counts = |cosine: bool| {
        let needed = if direct.is_some() { task.cosines().contains(&cosine) } else { !cosine };
        let least = least_terms(cosine, radians, tolerance).max(1) - usize::from(cosine);
        least..=least + if needed { 2 } else { 0 }
    };
    let mut families = Vec::new();
    for (ty, long) in [(Type::U32, false), (Type::U32, true), (Type::U64, false), (Type::U64, true)]
    {
        for rounds_square in [false, true] {
            let multiplier = Multiplier { ty, long, rounds_square };
            let noise = libm::exp2(-f64::from(multiplier.bits()));
            if noise > tolerance * radians.recip().max(1.0)
                || rounds_square && 32.0 * noise < tolerance
            {
                continue;
            }
            let raised = (task.unit != Unit::Radians || task.cosines() != [false]) && radians > 1.5;
            for peak in [Peak::Free].into_iter().chain(raised.then_some(Peak::Raised(4.0 * noise)))
            {
                let pairs =
                    counts(false).flat_map(|sine| counts(true).map(move |cosine| [sine, cosine]));
                families.push(
                    pairs.map(|terms| Core::Polynomial { multiplier, terms, peak }).collect(),
                );
            }
        }
    }
    families
}

fn tables(tolerance: f64) -> Vec<Vec<Core>> {
    let mut families = Vec::new();
    let entries = [Type::U16, Type::U32, Type::I64].into_iter();
    let entries =
        entries.filter(|&entry| libm::exp2(-f64::from(entry_bits(entry) + 1)) < tolerance);
    for entry in entries.take(2) {
        let mut divisor = 1.0;
        for order in 1..=7 {
            divisor *= f64::from(order + 1);
            let error = |size| {
                table::step(size).powi(order as i32 + 1) / if order == 1 { 8.0 } else { divisor }
            };
            let sizes = table::SIZES.into_iter().filter(|&size| error(size) <= tolerance).take(3);
            let works = if order == 1 { &[Type::I32, Type::I64][..] } else { &[Type::I64] };
            let family = |&work| {
                sizes.clone().map(|size| Core::Table { size, entry, work, order }).collect()
            };
            families.extend(works.iter().map(family));
        }
    }
    families
}
