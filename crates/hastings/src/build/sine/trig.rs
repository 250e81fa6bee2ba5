//! The sines and cosines for vector types, and so those of `hastings-trig` and `hastings-math`.
//!
//! Their plans are set here, not searched for: in a vector only the count of multiplications
//! matters, and the path for huge arguments is several times slower, so it must be rare.

use super::fits::{Fits, Peak};
use super::float::{Centre, Core, Kernel, Parts, Plan, Reduction};
use super::scheme::Scheme;
use super::task::Task;
use super::{Accuracy, Request, Wave};
use crate::bound::{Hints, SineProver};
use crate::format::Format;
use crate::real::Exact;
use crate::routine::{Routine, Unit};
use crate::{Error, Result};

/// What differs between the two formats.
#[derive(Clone, Copy)]
struct Sizes {
    format: Format,
    /// Three parts of pi serve up to this power of two.
    limit: i64,
    /// The fitted coefficients of the sine and of the cosine, on an eighth of a turn each way.
    eighth: usize,
    /// Those of the sine, on a quarter turn each way, if a fast routine is to need no other polynomial.
    quarter: Option<usize>,
    /// The error allowed to the fast routines, in half ULPs.
    fast_halves: i64,
}

const SIZES: [Sizes; 2] = [
    Sizes { format: Format::F32, limit: 20, eighth: 3, quarter: Some(4), fast_halves: 5 },
    Sizes { format: Format::F64, limit: 40, eighth: 6, quarter: Some(7), fast_halves: 7 },
];

/// Whether each is fast, and what it computes. The crate takes its 1-ULP sine and cosine from the
/// routine for both, since either needs both polynomials.
const KINDS: [(bool, Wave); 4] =
    [(false, Wave::SinCos), (true, Wave::Sin), (true, Wave::Cos), (true, Wave::SinCos)];

pub(crate) fn routines() -> Result<Vec<Routine>> {
    let mut routines = Vec::new();
    for sizes in &SIZES {
        let mut fits = Fits::default();
        // Users of the crate rely on its bits, which must not move when the search gets better.
        fits.stepwise = true;
        for unit in [Unit::Radians, Unit::Degrees, Unit::Turns] {
            for (fast, wave) in KINDS {
                let (mut routine, _) = routine(sizes, unit, fast, wave, &mut fits)?;
                let remark = "The crate's public functions give the worst errors.";
                routine.claims.remarks.push(remark.into());
                routines.push(routine);
            }
        }
    }
    Ok(routines)
}

/// A routine in radians by the quickest of these plans that is proved to be within so many `ulps`.
pub(crate) fn proved(format: Format, wave: Wave, ulps: &Exact) -> Option<Routine> {
    let sizes = *SIZES.iter().find(|sizes| sizes.format == format)?;
    // At a looser tolerance, the search finds shorter polynomials.
    (Exact::ONE..=Exact::from(4)).contains(ulps).then_some(())?;
    let accuracy = Accuracy::Ulps(ulps.clone());
    let quarters = [sizes.quarter, sizes.quarter.map(|terms| terms + 1), None];
    let plans = quarters.map(|quarter| (Sizes { quarter, ..sizes }, true)).into_iter();
    let plans = plans.chain([(sizes, false)]);
    let mut plans = plans.filter(|&(_, fast)| !fast || *ulps >= Exact::from(3));
    plans.find_map(|(sizes, fast)| {
        let (mut routine, hints) =
            routine(&sizes, Unit::Radians, fast, wave, &mut Fits::default()).ok()?;
        let (mut prover, program) = (SineProver::new(&routine.about)?, &routine.program);
        prover.meets(program, &hints, &accuracy).then_some(())?;
        let proved = prover.prove(program, &hints, Some(&accuracy)).ok()?;
        (proved.ulp.as_ref()? <= ulps).then_some(())?;
        routine.claims.proved = Some(proved);
        Some(routine.with_name(format!("{wave}_{format}")))
    })
}

fn routine(
    sizes: &Sizes,
    unit: Unit,
    fast: bool,
    wave: Wave,
    fits: &mut Fits,
) -> Result<(Routine, Hints)> {
    let mut task = Task::new(&Request::new(wave, sizes.format).unit(unit).fma(true))?;
    // Without a branch of their own, results that underflow still keep the bound.
    task.guards_tiny = false;
    task.about.name = format!("{}_{unit}_{}{wave}", sizes.format, if fast { "fast_" } else { "" });
    fits.aim(&task, &Accuracy::Ulps(Exact::ratio(if fast { sizes.fast_halves } else { 2 }, 2)));

    let (divisions, centre, terms, peak) = match (wave, sizes.quarter.filter(|_| fast)) {
        (Wave::Sin, Some(terms)) => (2, Centre::Nearest, terms, Peak::Settled),
        (Wave::Cos, Some(terms)) => (2, Centre::Halfway, terms, Peak::Settled),
        _ => (4, Centre::Nearest, sizes.eighth, Peak::Free),
    };
    let parts = match unit {
        Unit::Radians if fast => Parts { plain: 3, compensated: 0, trailing: false },
        Unit::Radians => Parts { plain: 1, compensated: 1, trailing: true },
        _ => Parts { plain: 1, compensated: 0, trailing: false },
    };
    let reduction =
        Reduction { divisions, centre, parts, limit: Some(Exact::power_of_two(sizes.limit)) };
    let kernel = if fast { Kernel::Sum } else { Kernel::Squared };
    let core = Core::Polynomial { kernel, terms: [terms; 2], scheme: Scheme::Horner, peak };
    let plan = Plan { work: task.ty, fma: true, reduction: Some(reduction), core, clamp: false };

    let design = plan.assemble(&task, fits);
    let design =
        design.ok_or_else(|| Error::unmet(format!("no coefficients suit {}", task.about.name)))?;
    let mut routine = Routine::new(design.program, task.about)?;
    routine.about.summary = design.summary;
    Ok((routine, design.hints))
}
