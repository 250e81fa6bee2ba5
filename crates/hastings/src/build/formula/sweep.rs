//! Running a design on every argument, for what no bound can show.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

use crate::routine::vector::vectorised;
use crate::routine::{Machine, Program, Type};
use crate::watch::Stage;

/// The most designs that are swept for one request.
pub(super) const MOST_SWEEPS: usize = 6;
/// The arguments of one parallel task.
const BATCH: i64 = 1 << 20;
/// The places at which neighbours are tried, before all are.
const SPOTS: usize = 400;

/// Finite arguments in order, all over a range: by value, by ordinal, and of everyday sizes.
pub(super) fn spread(ty: Type, range: [f64; 2]) -> impl Iterator<Item = f64> {
    spread_over(ty, range, 32)
}

fn spread_over(ty: Type, range: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    let [low, high] = range.map(|end| end.clamp(-ty.largest(), ty.largest()));
    let [first, last] = [low, high].map(|end| ty.ordinal(end) as f64);
    let at = |share: f64| {
        let everyday = libm::exp2(12.0 * share - 6.0);
        [
            low * (1.0 - share) + high * share,
            ty.at_ordinal((first + (last - first) * share) as i64),
            everyday,
            -everyday,
        ]
    };
    let mut xs: Vec<f64> =
        (0..=count).flat_map(|n| at(n as f64 / count as f64)).map(|x| ty.round(x)).collect();
    xs.retain(|x| (low..=high).contains(x));
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    xs.into_iter()
}

/// Runs a program of up to 32 bits on the ordinals `first..=last`, a block at a time. `look` sees
/// each block's first ordinal and its results. Blocks overlap by one argument.
fn blocks<T>(
    machine: &mut Machine,
    program: &Program,
    [first, last]: [i64; 2],
    mut look: impl FnMut(i64, &[u64]) -> Option<T>,
) -> Option<T> {
    let (sign, mask) = (program.argument_type().sign_bit(), program.argument_type().mask());
    let (mut arguments, mut results) = ([0; Machine::LANES], [0; Machine::LANES]);
    (first..last.max(first + 1)).step_by(Machine::LANES - 1).find_map(|start| {
        let count = Machine::LANES.min((last - start + 1) as usize);
        vectorised!(for (lane, bits) in arguments.iter_mut().enumerate() {
            let ordinal = start.wrapping_add(lane as i64);
            *bits = if ordinal < 0 { !ordinal as u64 | sign } else { ordinal as u64 } & mask;
        });
        machine.run(&arguments[..count]);
        machine.read(program.results()[0], &mut results[..count]);
        look(start, &results[..count])
    })
}

/// What `task` gives for each batch of the ordinals of a range, in order, on all cores.
fn batches<T: Send>(
    program: &Program,
    range: [f64; 2],
    task: impl Fn(&mut Machine, [i64; 2]) -> T + Sync,
) -> Vec<T> {
    let [first, last] = range.map(|end| program.argument_type().ordinal(end));
    let (count, done) = ((last - first) / BATCH + 1, AtomicU64::new(0));
    let stage = Stage::begin("sweeping");
    let run = |n: usize| {
        stage.report(done.fetch_add(1, Ordering::Relaxed), count as u64);
        let start = first + n as i64 * BATCH;
        task(&mut program.machine(), [start, last.min(start + BATCH)])
    };
    (0..count as usize).into_par_iter().map(run).collect()
}

/// The arguments for which a program gives other than zero, unless there are over `most`.
pub(super) fn flagged(program: &Program, range: [f64; 2], most: u64) -> Option<Vec<f64>> {
    let (ty, count) = (program.argument_type(), AtomicU64::new(0));
    let found = batches(program, range, |machine, ordinals| {
        let mut found = Vec::new();
        (count.load(Ordering::Relaxed) <= most).then_some(())?;
        blocks::<()>(machine, program, ordinals, |start, results| {
            if vectorised!(results.iter().fold(0, |any, flag| any | flag)) != 0 {
                found.extend(
                    results
                        .iter()
                        .zip(start..)
                        .filter(|(flag, _)| **flag != 0)
                        .map(|(_, ordinal)| ordinal),
                );
            }
            None
        });
        count.fetch_add(found.len() as u64, Ordering::Relaxed);
        Some(found)
    });
    let mut ordinals = found
        .into_iter()
        .collect::<Option<Vec<_>>>()
        .filter(|_| count.load(Ordering::Relaxed) <= most)?
        .concat();
    ordinals.dedup();
    Some(ordinals.into_iter().map(|ordinal| ty.at_ordinal(ordinal)).collect())
}

/// Whether any of these floats, times `sign`, is below the one before it.
#[inline(always)]
fn turns(results: &[u64], sign: f32) -> bool {
    let value = |bits: u64| sign * f32::from_bits(bits as u32);
    let mut count = 0_u32;
    for (&before, &after) in results.iter().zip(&results[1..]) {
        count = count.wrapping_add(u32::from(value(after) < value(before)));
    }
    count > 0
}

/// An argument after which the results of a program turn back. Unless it looks `everywhere`, it
/// tries only some runs of neighbours. A NaN is in order with everything.
pub(super) fn disorder(program: &Program, range: [f64; 2], everywhere: bool) -> Option<f64> {
    let ty = program.argument_type();
    let spots: Vec<f64> = spread_over(ty, range, SPOTS).collect();
    let values =
        program.machine().map(0, &spots.iter().map(|&x| ty.nearest(x)).collect::<Vec<_>>());
    let values: Vec<(f64, f64)> = spots
        .iter()
        .zip(values)
        .map(|(&x, y)| (x, ty.to_f64(y)))
        .filter(|(_, y)| !y.is_nan())
        .collect();
    let sign = if values.last()?.1 < values.first()?.1 { -1.0 } else { 1.0 };
    let turn = |machine: &mut Machine, ordinals: [i64; 2]| {
        blocks(machine, program, ordinals, |start, results| {
            if ty == Type::F32 && !vectorised!(turns(results, sign as f32)) {
                return None;
            }
            let value = |bits: u64| sign * ty.to_f64(bits);
            let place = results.windows(2).position(|pair| value(pair[1]) < value(pair[0]))?;
            Some(ty.at_ordinal(start + place as i64))
        })
    };
    if everywhere {
        let is_found = AtomicBool::new(false);
        let look = |machine: &mut Machine, ordinals: [i64; 2]| {
            let found =
                if is_found.load(Ordering::Relaxed) { None } else { turn(machine, ordinals) };
            found.inspect(|_| is_found.store(true, Ordering::Relaxed))
        };
        return batches(program, range, look).into_iter().flatten().next();
    }
    let (mut machine, last) = (program.machine(), ty.ordinal(range[1]));
    let coarse =
        values.windows(2).find(|pair| sign * pair[1].1 < sign * pair[0].1).map(|pair| pair[0].0);
    coarse.or_else(|| {
        spots
            .iter()
            .find_map(|&x| turn(&mut machine, [ty.ordinal(x), last.min(ty.ordinal(x) + 1000)]))
    })
}
