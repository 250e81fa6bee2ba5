//! Running a subject and its references over the arguments of a job, a block at a time.

use super::Trial;
use super::circular::{Circular, Rotation};
use super::ladder::Ladder;
use super::local::Local;
use super::sample::{Job, Rungs};
use super::subject::Runner;
use super::truth::Truth;
use crate::real::Double;
use crate::routine::vector::vectorised;
use crate::routine::{Machine, Port, Type};

pub(super) const LANES: usize = Machine::LANES;

/// A double-double for each lane.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Column {
    pub(super) high: [f64; LANES],
    pub(super) low: [f64; LANES],
}

impl Default for Column {
    fn default() -> Self {
        Self { high: [0.0; LANES], low: [0.0; LANES] }
    }
}

impl Column {
    pub(super) fn get(&self, lane: usize) -> Double {
        Double { high: self.high[lane], low: self.low[lane] }
    }

    pub(super) fn set(&mut self, lane: usize, value: Double) {
        (self.high[lane], self.low[lane]) = (value.high, value.low);
    }

    /// Takes the values of machine numbers. The column must have held only this port's before.
    pub(super) fn decode(&mut self, port: Port, bits: &[u64]) {
        let lanes = self.high.iter_mut().zip(bits);
        match port.ty {
            Type::F32 => {
                vectorised!(lanes.for_each(|(x, &bits)| *x = f32::from_bits(bits as u32).into()))
            }
            Type::I32 => {
                let unit = port.to_f64(1);
                vectorised!(lanes.for_each(|(x, &bits)| *x = f64::from(bits as i32) * unit));
            }
            _ => bits
                .iter()
                .enumerate()
                .for_each(|(lane, &bits)| self.set(lane, Double::of(port, bits))),
        }
    }
}

/// One result of the subject for a block of arguments of one sign, beside its reference.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) len: usize,
    pub(super) negative: bool,
    pub(super) arguments: [u64; LANES],
    pub(super) bits: [u64; LANES],
    pub(super) results: Column,
    /// NaN where the function is undefined, or the routine takes an error exit.
    pub(super) reference: Column,
    /// How many arguments took an error exit.
    pub(super) exits: usize,
}

enum Reference<'a> {
    Rotation(Box<Rotation>),
    Circular(Circular),
    Local(Local<'a>),
}

/// What a walk over a job meets.
pub(super) trait Visitor {
    /// A block of the result with this number. For arguments of both signs the positive ones come
    /// first, and are then given as `mirror`. The reference is not yet filled in.
    fn wants(&mut self, _result: usize, _block: &Block, _mirror: Option<&Block>) -> bool {
        true
    }

    /// The same block, if it was wanted, with its reference.
    fn visit(&mut self, result: usize, block: &Block);
}

impl Trial<'_> {
    pub(super) fn walk(&self, job: &Job, visitor: &mut dyn Visitor) {
        let (ladder, negatives) = (Ladder(self.argument), job.signs.negatives());
        let mut runner = Runner::new(self.subject);
        // For each sign, a block and a reference for each result.
        let mut sides: Vec<Vec<(Block, Option<Reference<'_>>)>> = Vec::new();
        for &negative in negatives {
            let (results, reference) = Default::default();
            let (arguments, bits) = ([0; LANES], [0; LANES]);
            let block = Block { len: 0, negative, arguments, bits, results, reference, exits: 0 };
            sides.push(self.truths.iter().map(|_| (block.clone(), None)).collect());
        }
        for start in (0..job.len()).step_by(LANES) {
            let len = LANES.min(job.len() - start);
            for (side, &negative) in negatives.iter().enumerate() {
                let (earlier, later) = sides.split_at_mut(side);
                let mut exited = Vec::new();
                for (result, (block, reference)) in later[0].iter_mut().enumerate() {
                    block.len = len;
                    fill_arguments(ladder, job, start, negative, &mut block.arguments[..len]);
                    if result == 0 {
                        exited = runner.run(&block.arguments[..len]);
                    }
                    block.exits = exited.len();
                    runner.read(result, &mut block.bits[..len]);
                    block.results.decode(self.result, &block.bits[..len]);
                    if visitor.wants(result, block, earlier.first().map(|blocks| &blocks[result].0))
                    {
                        let reference =
                            reference.get_or_insert_with(|| self.reference(result, job, negative));
                        self.fill_reference(reference, start, block);
                        exited.iter().for_each(|&lane| block.reference.high[lane] = f64::NAN);
                        visitor.visit(result, block);
                    }
                }
            }
        }
    }

    fn reference(&self, result: usize, job: &Job, negative: bool) -> Reference<'_> {
        let ladder = Ladder(self.argument);
        let bits = |place| ladder.bits(job.rung(place), negative);
        let (unit, cosine) = match self.truths[result] {
            Truth::Circular { unit, cosine } => (unit, cosine),
            Truth::Formula(ref formula) => {
                return Reference::Local(Local::new(
                    formula,
                    [self.argument, self.result],
                    job.len(),
                    &bits,
                ));
            }
        };
        let fine = match self.result.ty {
            Type::Decimal(digits) => digits > 9,
            ty => ty.width() > 32 && !ty.is_word() || self.result.scale > 32,
        };
        let function = Circular { unit, cosine, fine };
        if matches!(job.rungs, Rungs::Run(_))
            && job.len() > 1
            && self.argument.ty.width() == 32
            && !fine
        {
            let step = self.argument.to_f64(bits(1)) - self.argument.to_f64(bits(0));
            return Reference::Rotation(Box::new(Rotation::new(function, step)));
        }
        Reference::Circular(function)
    }

    fn fill_reference(&self, reference: &Reference<'_>, start: usize, block: &mut Block) {
        let (arguments, out) = (&block.arguments[..block.len], &mut block.reference);
        match reference {
            Reference::Rotation(rotation) => {
                rotation.fill(self.argument.to_f64(arguments[0]), &mut out.high)
            }
            Reference::Circular(function) => function.fill(self.argument, arguments, out),
            Reference::Local(local) => local.fill(start, arguments, out),
        }
    }
}

fn fill_arguments(ladder: Ladder, job: &Job, start: usize, negative: bool, arguments: &mut [u64]) {
    let ty = ladder.0.ty;
    if matches!(job.rungs, Rungs::Run(_)) && (ty.is_float() || ty.is_integer()) {
        #[inline(always)]
        fn count_from(first: u64, step: u64, mask: u64, arguments: &mut [u64]) {
            for (lane, argument) in arguments.iter_mut().enumerate() {
                *argument = first.wrapping_add(step.wrapping_mul(lane as u64)) & mask;
            }
        }
        let step = if negative && ty.is_integer() { u64::MAX } else { 1 };
        let first = ladder.bits(job.rung(start), negative);
        vectorised!(count_from(first, step, ty.mask(), arguments));
    } else {
        for (lane, argument) in arguments.iter_mut().enumerate() {
            *argument = ladder.bits(job.rung(start + lane), negative);
        }
    }
}

/// How to express an error in units in the last place of the true value.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    port: Port,
    /// A true value beyond this has no error to speak of.
    pub(super) largest: f64,
    /// The units in the least number of a binade or decade, or in 1 for fixed point.
    units: f64,
    /// The least normal number.
    least: f64,
}

impl Scale {
    pub(super) fn new(port: Port) -> Self {
        let Some(layout) = port.format().floating() else {
            return Self { port, largest: f64::MAX, units: 1.0 / port.to_f64(1), least: 1.0 };
        };
        let units = layout.power(i64::from(layout.digits) - 1).to_f64();
        Self {
            port,
            largest: port.limits()[1].to_f64(),
            units,
            least: layout.power(layout.least).to_f64(),
        }
    }

    /// The signed error of each lane, and the same in units. Both are zero without a reference.
    #[inline(always)]
    pub(super) fn errors(
        self,
        block: &Block,
        absolute: &mut [f64; LANES],
        ulps: &mut [f64; LANES],
    ) {
        const EXPONENT: u64 = 0x7ff << 52;
        let Block { results: y, reference: r, .. } = block;
        for (lane, absolute) in absolute.iter_mut().enumerate() {
            let error = (y.high[lane] - r.high[lane]) + (y.low[lane] - r.low[lane]);
            *absolute = if r.high[lane].abs() <= self.largest { error } else { 0.0 };
        }
        // The magnitude, truncated: a value just under a power of two is in the binade below.
        let size = |lane: usize| {
            let (high, low) = (r.high[lane], r.low[lane]);
            let is_under = (low != 0.0) & ((high.to_bits() ^ low.to_bits()) >> 63 == 1);
            let size = f64::from_bits(high.abs().to_bits().wrapping_sub(is_under.into()));
            if size > self.least { size } else { self.least }
        };
        if self.port.ty.is_float() {
            for lane in 0..LANES {
                let inverse = f64::from_bits(EXPONENT - (size(lane).to_bits() & EXPONENT));
                ulps[lane] = absolute[lane] * inverse * (self.units / 2.0);
            }
        } else if self.port.ty.is_integer() {
            ulps.iter_mut().zip(absolute).for_each(|(ulps, error)| *ulps = *error * self.units);
        } else {
            for lane in 0..block.len {
                ulps[lane] =
                    absolute[lane] * self.units / libm::exp10(libm::log10(size(lane)).floor());
            }
        }
    }
}
