//! Polishing coefficients against the error as it really rounds, where every argument can be tried.

use super::fits::Curve;
use super::task::Task;
use crate::bound::Accuracy;
use crate::measure::true_value;
use crate::routine::{Port, Program, Value};

/// The most arguments of a sweep that is cheap enough to repeat for each trial.
const MOST_ARGUMENTS: i128 = 1 << 17;
/// The most changes tried on one design.
const MOST_TRIALS: usize = 400;
const BLOCK: usize = 256;

struct Case {
    argument: u64,
    /// Each true result, and its unit in the last place.
    truths: [(f64, f64); 2],
}

/// Every argument of a task. Those that have shown large errors are moved to the front, so that a
/// change for the worse is soon seen.
pub(super) struct Sweep {
    port: Port,
    cases: Vec<Case>,
    /// How many of the first cases stand for all, until a design seems good enough.
    typical: usize,
    /// The place in the first block that the next hard case takes.
    next_hard: usize,
}

impl Sweep {
    /// There is none if the arguments are too many.
    pub fn new(task: &Task) -> Option<Self> {
        let (port, ty) = (task.port(), task.ty);
        let arguments: Vec<u64> = if ty.is_integer() && port.scale < 32 {
            let [first, last] = [port.encode(&task.range[0])?, port.encode(&task.range[1])?]
                .map(|end| ty.to_int(end));
            (last - first < MOST_ARGUMENTS).then(|| (first..=last).map(|n| ty.wrap(n)).collect())?
        } else if ty.width() == 16 {
            let range = task.range[0].to_f64()..=task.range[1].to_f64();
            (0..=ty.mask()).filter(|&bits| range.contains(&ty.to_f64(bits))).collect()
        } else {
            return None;
        };
        let last_place = |y: f64| match port.format().floating() {
            Some(layout) => layout.last_place(libm::ilogb(y).min(-1).into()),
            None => -i64::from(port.scale),
        };
        let case = |argument: u64| {
            let mut truths = [(0.0, 0.0); 2];
            for (truth, &cosine) in truths.iter_mut().zip(task.cosines()) {
                let y = true_value(task.unit, cosine, port.to_f64(argument));
                *truth = (y, libm::ldexp(1.0, last_place(y) as i32));
            }
            Case { argument, truths }
        };
        // A stride with no factor in common with the count spreads every block over the range.
        let order = (0..arguments.len() as u64)
            .map(|n| arguments[(n * 2_654_435_761 % arguments.len() as u64) as usize]);
        // Errors are nearly symmetric, and the tiny floats are all alike.
        let (top, tiny) = (task.range[1].to_f64(), task.reach.to_f64().min(1.0) / 4096.0);
        let is_typical = |&bits: &u64| {
            let x = port.to_f64(bits);
            (x >= 0.0 || -x > top) && (x.abs() >= tiny || bits % 31 == 0)
        };
        let (typical, rest): (Vec<u64>, Vec<u64>) = order.partition(is_typical);
        let count = typical.len().next_multiple_of(BLOCK).max(BLOCK);
        let cases: Vec<Case> = typical.into_iter().chain(rest).map(case).collect();
        Some(Self { port, typical: count.min(cases.len()), cases, next_hard: 0 })
    }

    /// Whether every result is accurate enough.
    pub fn passes(&mut self, program: &Program, accuracy: &Accuracy) -> bool {
        self.worst(self.cases.len(), program, accuracy, 1.0) <= 1.0
    }

    /// The largest error of the typical cases as a share of what is allowed, or something above
    /// `limit` if it is. A result beyond ±1 is never allowed.
    pub fn share(&mut self, program: &Program, accuracy: &Accuracy, limit: f64) -> f64 {
        self.worst(self.typical, program, accuracy, limit)
    }

    fn worst(&mut self, count: usize, program: &Program, accuracy: &Accuracy, limit: f64) -> f64 {
        let (allowed, in_ulps) = (accuracy.size().to_f64(), matches!(accuracy, Accuracy::Ulps(_)));
        let (mut machine, mut worst, mut hardest) = (program.machine(), 0.0, 0);
        let mut results = [0; BLOCK];
        for (block, cases) in self.cases[..count].chunks(BLOCK).enumerate() {
            machine.run(&cases.iter().map(|case| case.argument).collect::<Vec<_>>());
            for (which, &result) in program.results().iter().enumerate() {
                machine.read(result, &mut results[..cases.len()]);
                for (place, (case, &bits)) in cases.iter().zip(&results).enumerate() {
                    let (y, (truth, ulp)) = (self.port.to_f64(bits), case.truths[which]);
                    let error = if y.abs() <= 1.0 { (y - truth).abs() } else { f64::INFINITY };
                    let share = error / if in_ulps { allowed * ulp } else { allowed };
                    if share > worst {
                        (worst, hardest) = (share, block * BLOCK + place);
                    }
                }
            }
            if worst > limit {
                break;
            }
        }
        if hardest >= BLOCK {
            self.cases.swap(self.next_hard, hardest);
            self.next_hard = (self.next_hard + 1) % BLOCK;
        }
        worst
    }

    /// Moves coefficients by a few last places, singly and in pairs, while that lowers the error
    /// and until its share is `enough`. A change must be `acceptable` too.
    pub fn polish(
        &mut self,
        program: &mut Program,
        accuracy: &Accuracy,
        enough: f64,
        acceptable: impl Fn(&Program) -> bool,
    ) -> f64 {
        let is_coefficient =
            |&value: &Value| program[value].name.as_deref().is_some_and(Curve::is_name);
        let coefficients: Vec<Value> =
            (0..program.steps().len()).map(Value).filter(is_coefficient).collect();
        let mut moves = Vec::new();
        for stride in [1, 2, 8, 32, 256, 4096] {
            for (index, &first) in coefficients.iter().enumerate() {
                for way in [stride, -stride] {
                    moves.push(vec![(first, way)]);
                    let next = coefficients.get(index + 1).into_iter();
                    moves.extend(next.flat_map(|&next| {
                        [1, -1, 3, -3].map(|times| vec![(first, way), (next, way * times)])
                    }));
                }
            }
        }
        let (mut best, mut in_vain) = (self.share(program, accuracy, f64::INFINITY), 0);
        for changes in moves.iter().cycle().take(MOST_TRIALS) {
            if best <= enough || in_vain == moves.len() {
                break;
            }
            let mut trial = program.clone();
            for &(value, by) in changes {
                let bits = program.constant(value).unwrap_or(0).wrapping_add_signed(by);
                trial.set_constant(value, bits & program[value].ty.mask());
            }
            let share = self.share(&trial, accuracy, 0.999 * best);
            in_vain += 1;
            if share <= 0.999 * best && share < best && acceptable(&trial) {
                (*program, best, in_vain) = (trial, share, 0);
            }
        }
        best
    }
}
