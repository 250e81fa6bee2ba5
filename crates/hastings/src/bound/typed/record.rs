//! The largest errors of a routine that follows a table of points, and so has no formula.

use super::{Demand, Judge, Reference, sample};
use crate::approximation::Known;
use crate::measure::{self, Measurement, Worst};
use crate::real::Exact;
use crate::routine::{Number, Port, Routine};

const SAMPLES: i64 = 1 << 16;

impl Reference {
    /// Measures a routine on every argument or on a sample, and keeps the result in its claims.
    pub(crate) fn record(&self, routine: &mut Routine, sweeps: bool) -> Measurement {
        let (program, demand) = (&routine.program, &Demand::plain(1.0, self.result));
        let codes = sample(self.codes, if sweeps { i64::MAX } else { SAMPLES });
        let judge = Judge { program, result: 0, reference: self, demand, rises: None };
        let (mut peaks, mut misrounded) = ([(-1.0, 0, 0); 2], 0);
        for (&code, result) in codes.iter().zip(judge.run(&mut program.machine(), &codes)) {
            let Some((value, _)) = self.enclose(code) else { continue };
            let error = (self.unwrapped(result, value) as f64 - value).abs();
            misrounded += u64::from(error > 0.5);
            for (peak, error) in peaks.iter_mut().zip([error, error / value.abs()]) {
                *peak = if error > peak.0 { (error, code, result) } else { *peak };
            }
        }
        let known = if sweeps { Known::Exhaustive } else { Known::Sampled };
        let number = |port: Port, code: i64| Number { port, bits: port.ty.wrap(code.into()) };
        let worst = |(error, code, result): (f64, i64, i64), unit: Exact| Worst {
            size: Exact::from_f64(error.max(0.0)).map(|error| error * unit),
            argument: number(routine.argument_port(), code),
            second: None,
            result: number(routine.result_port(), result),
            known,
        };
        let worst = [
            worst(peaks[0], self.result.step()),
            worst(peaks[0], Exact::ONE),
            worst(peaks[1], Exact::ONE),
        ];
        let mut found = Measurement::new(worst, codes.len() as u64, misrounded);
        (found.interval, found.proved) = (routine.range().cloned(), routine.proved().cloned());
        measure::keep(routine, &found);
        found
    }
}
