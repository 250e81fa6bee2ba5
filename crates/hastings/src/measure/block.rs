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
use crate::routine::{Machine, Port, Type, Unit};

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
            Type::F64 => lanes.for_each(|(x, &bits)| *x = f64::from_bits(bits)),
            _ if port.integer.is_some_and(|integer| !integer.is_binary()) => {
                let step = Double::of(port, 1);
                for (lane, &bits) in bits.iter().enumerate() {
                    self.set(lane, Double::from_int(port.ty.to_int(bits)) * step);
                }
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
    /// NaN where the function is undefined, or the routine takes an error exit. Infinite at a pole,
    /// and perhaps where the value overflows.
    pub(super) reference: Column,
    /// How many arguments took an error exit.
    pub(super) exits: usize,
    /// Whether every true value is far below the least number, and has the sign of its reference.
    pub(super) vanishes: bool,
}

enum Reference<'a> {
    Rotation(Box<Rotation>),
    Circular(Circular),
    /// A sine over a cosine.
    Tangent(Box<[Self; 2]>),
    Local(Box<Local<'a>>),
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
            let (len, exits, vanishes) = (0, 0, false);
            let block =
                Block { len, negative, arguments, bits, results, reference, exits, vanishes };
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
                        let arguments = &block.arguments[..len];
                        block.vanishes =
                            self.fill(reference, start, arguments, &mut block.reference);
                        self.bring_within_type(block);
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
        let fine = match self.result.ty {
            Type::Decimal(digits) => digits > 9,
            ty => ty.width() > 32 && !ty.is_word() || self.result.scale > 32,
        };
        let is_even = matches!(job.rungs, Rungs::Run(_))
            && job.len() > 1
            && self.argument.ty.width() == 32
            && self.argument.integer.is_none_or(|integer| integer.is_binary());
        let circular = |unit, cosine| {
            let function = Circular { unit, cosine, fine };
            if !is_even || fine {
                return Reference::Circular(function);
            }
            let step = self.argument.to_f64(bits(1)) - self.argument.to_f64(bits(0));
            Reference::Rotation(Box::new(Rotation::new(function, step)))
        };
        match &self.truths[result] {
            &Truth::Circular { unit, cosine } => circular(unit, cosine),
            truth if truth.is_tangent() && self.result.ty.is_float() => {
                Reference::Tangent(Box::new([false, true].map(|c| circular(Unit::Radians, c))))
            }
            truth @ Truth::Formula(formula, _) => {
                Reference::Local(Box::new(Local::new(self, (truth, formula), job.len(), &bits)))
            }
        }
    }

    /// Fills in the references of a block that starts at a place of its job. Tells if they vanish.
    fn fill(
        &self,
        with: &Reference<'_>,
        start: usize,
        arguments: &[u64],
        out: &mut Column,
    ) -> bool {
        match with {
            Reference::Rotation(rotation) => {
                rotation.fill(self.argument.to_f64(arguments[0]), &mut out.high)
            }
            Reference::Circular(function) => function.fill(self.argument, arguments, out),
            Reference::Tangent(pair) => {
                let mut cosines = Column::default();
                self.fill(&pair[0], start, arguments, out);
                self.fill(&pair[1], start, arguments, &mut cosines);
                if self.scale.is_coarse() {
                    vectorised!(out.high.iter_mut().zip(&cosines.high).for_each(|(s, c)| *s /= c));
                    out.low.fill(0.0);
                } else {
                    (0..arguments.len()).for_each(|n| out.set(n, out.get(n).over(cosines.get(n))));
                }
            }
            Reference::Local(local) => return local.fill(start, arguments, out),
        }
        false
    }

    /// For a named integer type, a true value beyond the type counts as its nearer end, and a phase
    /// as the one that is nearest to the result.
    fn bring_within_type(&self, block: &mut Block) {
        let (Some(integer), [least, greatest]) = (self.result.integer, self.scale.ends) else {
            return;
        };
        for lane in 0..block.len {
            let value = block.reference.get(lane);
            let within = match value {
                _ if integer.is_phase() => {
                    value + (block.results.high[lane] - value.high).round().into()
                }
                _ if value < least => least,
                _ if value > greatest => greatest,
                _ => value,
            };
            block.reference.set(lane, within);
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
