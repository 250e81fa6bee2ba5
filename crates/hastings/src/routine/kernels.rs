//! The registers of the block interpreter, and its vector loops.

use super::op::Op;
use super::program::{Program, Value};
use super::types::Type;
use super::vector::vectorised;

pub(super) const LANES: usize = 512;

#[derive(Clone)]
#[repr(align(64))]
struct Lanes<T>([T; LANES]);

/// A register is taken out of its place while it is written.
type File<T> = Vec<Option<Box<Lanes<T>>>>;

/// Values of up to 32 bits are held in narrow registers, and the rest in wide ones.
pub(super) struct Registers {
    narrow: File<u32>,
    wide: File<u64>,
}

/// 0 for a type held in narrow registers, 1 for wide.
pub(super) fn file(ty: Type) -> usize {
    usize::from(ty.width() > 32)
}

/// A Rust type in which a lane can be read and written.
trait Lane: Copy {
    type Bits: Copy;
    fn file(registers: &Registers) -> &File<Self::Bits>;
    fn file_mut(registers: &mut Registers) -> &mut File<Self::Bits>;
    fn read(bits: Self::Bits) -> Self;
    fn bits(self) -> Self::Bits;
}

macro_rules! lanes {
    ($($ty:ty: $file:ident, $bits:ty, $read:expr, $write:expr;)*) => {$(
        impl Lane for $ty {
            type Bits = $bits;
            #[inline(always)]
            fn file(registers: &Registers) -> &File<$bits> {
                &registers.$file
            }
            #[inline(always)]
            fn file_mut(registers: &mut Registers) -> &mut File<$bits> {
                &mut registers.$file
            }
            #[inline(always)]
            fn read(bits: $bits) -> Self {
                $read(bits)
            }
            #[inline(always)]
            fn bits(self) -> $bits {
                $write(self)
            }
        }
    )*};
}

lanes! {
    bool: narrow, u32, |bits| bits != 0, u32::from;
    f32: narrow, u32, f32::from_bits, f32::to_bits;
    i32: narrow, u32, u32::cast_signed, i32::cast_unsigned;
    u32: narrow, u32, u32::from, u32::from;
    f64: wide, u64, f64::from_bits, f64::to_bits;
    i64: wide, u64, u64::cast_signed, i64::cast_unsigned;
    u64: wide, u64, u64::from, u64::from;
}

impl Registers {
    pub(super) fn new([narrow, wide]: [usize; 2]) -> Self {
        Self {
            narrow: vec![Some(Box::new(Lanes([0; LANES]))); narrow],
            wide: vec![Some(Box::new(Lanes([0; LANES]))); wide],
        }
    }

    #[inline(always)]
    fn get<T: Lane>(&self, home: usize) -> &[T::Bits; LANES] {
        &T::file(self)[home].as_ref().expect("no step writes to an operand").0
    }

    pub(super) fn store(&mut self, ty: Type, home: usize, bits: &[u64]) {
        if file(ty) == 1 {
            self.wide[home].iter_mut().for_each(|wide| wide.0[..bits.len()].copy_from_slice(bits));
        } else if let Some(narrow) = &mut self.narrow[home] {
            vectorised!(narrow.0.iter_mut().zip(bits).for_each(|(to, &from)| *to = from as u32));
        }
    }

    pub(super) fn load(&self, ty: Type, home: usize, bits: &mut [u64]) {
        if file(ty) == 1 {
            bits.copy_from_slice(&self.get::<u64>(home)[..bits.len()]);
        } else {
            let narrow = self.get::<u32>(home);
            vectorised!(bits.iter_mut().zip(narrow).for_each(|(to, &from)| *to = from.into()));
        }
    }

    /// Whether a condition is `wanted` in any of the first `lanes`.
    pub(super) fn any(&self, home: usize, wanted: bool, lanes: usize) -> bool {
        let count: u32 = vectorised!(self.get::<bool>(home)[..lanes].iter().sum());
        if wanted { count > 0 } else { count < lanes as u32 }
    }

    /// Computes a step in at least the first `lanes`.
    pub(super) fn compute(&mut self, program: &Program, task: &Task, lanes: usize) {
        let registers = Loop { registers: self, out: task.out, from: task.from };
        if !vectorised!(registers.run(program, task)) {
            self.compute_singly(program, task, lanes);
        }
    }

    #[inline(never)]
    fn compute_singly(&mut self, program: &Program, task: &Task, lanes: usize) {
        let step = &program[task.value];
        let mut bits = [[0; LANES]; 4];
        for (n, bits) in bits.iter_mut().enumerate().take(step.operands.len()) {
            self.load(task.types[n], task.from[n], &mut bits[..lanes]);
        }
        let [a, b, c, results] = &mut bits;
        for lane in 0..lanes {
            results[lane] = program.apply(step, [a[lane], b[lane], c[lane]]);
        }
        self.store(step.ty, task.out, &results[..lanes]);
    }
}

/// A step, with all that its loop needs to know. With fewer than three operands, the last repeats.
pub(super) struct Task {
    value: Value,
    op: Op,
    ty: Type,
    types: [Type; 3],
    /// The second operand, if that is a constant.
    count: Option<u32>,
    out: usize,
    from: [usize; 3],
}

impl Task {
    /// `homes` has the register of each step.
    pub(super) fn new(program: &Program, value: Value, homes: &[usize]) -> Self {
        let step = &program[value];
        let operands = [0, 1, 2].map(|n| step.operands[n.min(step.operands.len() - 1)]);
        Self {
            value,
            op: step.op,
            ty: step.ty,
            types: operands.map(|operand| program[operand].ty),
            count: program.constant(operands[1]).map(|count| count as u32),
            out: homes[value.0],
            from: operands.map(|operand| homes[operand.0]),
        }
    }
}

/// The registers that one operation writes and reads.
struct Loop<'a> {
    registers: &'a mut Registers,
    out: usize,
    from: [usize; 3],
}

macro_rules! float_loops {
    ($loop:ident, $op:ident, $float:ty) => {
        match $op {
            Op::Add => $loop.two(|a: $float, b: $float| a + b),
            Op::Sub => $loop.two(|a: $float, b: $float| a - b),
            Op::Mul => $loop.two(|a: $float, b: $float| a * b),
            Op::Div => $loop.two(|a: $float, b: $float| a / b),
            Op::Fma => $loop.three(<$float>::mul_add),
            Op::Sqrt => $loop.one(<$float>::sqrt),
            Op::Min => $loop.two(|a: $float, b: $float| if a < b { a } else { b }),
            Op::Max => $loop.two(|a: $float, b: $float| if b < a { a } else { b }),
            Op::Neg => $loop.one(|a: $float| -a),
            Op::Abs => $loop.one(<$float>::abs),
            Op::CopySign => $loop.two(<$float>::copysign),
            Op::Round => $loop.one(<$float>::round_ties_even),
            Op::Floor => $loop.one(<$float>::floor),
            Op::Trunc => $loop.one(<$float>::trunc),
            Op::Less => $loop.two(|a: $float, b: $float| a < b),
            Op::LessEqual => $loop.two(|a: $float, b: $float| a <= b),
            Op::Equal => $loop.two(|a: $float, b: $float| a == b),
            Op::NotEqual => $loop.two(|a: $float, b: $float| a != b),
            _ => false,
        }
    };
}

macro_rules! integer_loops {
    ($loop:ident, $op:ident, $ty:ident, $by:ident, $count:ident, $bits:ty, $signed:ty) => {
        match ($op, $ty.is_signed(), $count) {
            (Op::Add, ..) => $loop.two(<$bits>::wrapping_add),
            (Op::Sub, ..) => $loop.two(<$bits>::wrapping_sub),
            (Op::Mul, ..) => $loop.two(<$bits>::wrapping_mul),
            (Op::Neg, ..) => $loop.one(<$bits>::wrapping_neg),
            (Op::Abs, ..) => $loop.one(<$signed>::wrapping_abs),
            (Op::Min, false, _) => $loop.two(<$bits>::min),
            (Op::Min, true, _) => $loop.two(<$signed>::min),
            (Op::Max, false, _) => $loop.two(<$bits>::max),
            (Op::Max, true, _) => $loop.two(<$signed>::max),
            (Op::LeadingZeros, ..) => $loop.one(|a: $bits| <$bits>::from(a.leading_zeros())),
            (Op::And, ..) => $loop.two(|a: $bits, b: $bits| a & b),
            (Op::Or, ..) => $loop.two(|a: $bits, b: $bits| a | b),
            (Op::Xor, ..) => $loop.two(|a: $bits, b: $bits| a ^ b),
            (Op::Not, ..) => $loop.one(|a: $bits| !a),
            (Op::Shl, _, Some(n)) => $loop.one(|a: $bits| a.wrapping_shl(n)),
            (Op::Shr, false, Some(n)) => $loop.one(|a: $bits| a.wrapping_shr(n)),
            (Op::Shr, true, Some(n)) => $loop.one(|a: $signed| a.wrapping_shr(n)),
            (Op::Shl, ..) if file($by) == 0 => $loop.two(<$bits>::wrapping_shl),
            (Op::Shr, false, _) if file($by) == 0 => $loop.two(<$bits>::wrapping_shr),
            (Op::Shr, true, _) if file($by) == 0 => $loop.two(<$signed>::wrapping_shr),
            (Op::Shl, ..) => $loop.two(|a: $bits, n: u64| a.wrapping_shl(n as u32)),
            (Op::Shr, false, _) => $loop.two(|a: $bits, n: u64| a.wrapping_shr(n as u32)),
            (Op::Less, false, _) => $loop.two(|a: $bits, b: $bits| a < b),
            (Op::Less, true, _) => $loop.two(|a: $signed, b: $signed| a < b),
            (Op::LessEqual, false, _) => $loop.two(|a: $bits, b: $bits| a <= b),
            (Op::LessEqual, true, _) => $loop.two(|a: $signed, b: $signed| a <= b),
            (Op::Equal, ..) => $loop.two(|a: $bits, b: $bits| a == b),
            (Op::NotEqual, ..) => $loop.two(|a: $bits, b: $bits| a != b),
            _ => false,
        }
    };
}

/// Each method tells whether it did the work: an operation without a loop is left to the caller.
impl Loop<'_> {
    #[inline(always)]
    fn three<A: Lane, B: Lane, C: Lane, R: Lane>(self, f: impl Fn(A, B, C) -> R) -> bool {
        let Self { registers, out, from } = self;
        let Some(mut results) = R::file_mut(registers)[out].take() else { return false };
        let a = registers.get::<A>(from[0]);
        let (b, c) = (registers.get::<B>(from[1]), registers.get::<C>(from[2]));
        for lane in 0..LANES {
            results.0[lane] = f(A::read(a[lane]), B::read(b[lane]), C::read(c[lane])).bits();
        }
        R::file_mut(registers)[out].replace(results).is_none()
    }

    #[inline(always)]
    fn two<A: Lane, B: Lane, R: Lane>(self, f: impl Fn(A, B) -> R) -> bool {
        self.three(|a, b, _: B| f(a, b))
    }

    #[inline(always)]
    fn one<A: Lane, R: Lane>(self, f: impl Fn(A) -> R) -> bool {
        let from = [self.from[0]; 3];
        Self { from, ..self }.three(|a, _: A, _: A| f(a))
    }

    #[inline(always)]
    fn run(self, program: &Program, task: &Task) -> bool {
        let &Task { op, ty, types: [from, by, _], count, .. } = task;
        match (op, from) {
            (Op::Select | Op::Branch, _) if file(ty) == 0 => {
                self.three(|test: bool, a: u32, b: u32| if test { a } else { b })
            }
            (Op::Select | Op::Branch, _) => {
                self.three(|test: bool, a: u64, b: u64| if test { a } else { b })
            }
            (Op::Bitcast, _) if file(ty) == 0 => self.one(|a: u32| a),
            (Op::Bitcast, _) if !ty.is_word() => self.one(|a: u64| a),
            (Op::Convert, _) => self.convert(from, ty),
            (Op::Lookup(table), _) => self.lookup(&program.tables()[table].entries, from, ty),
            (Op::MulShift(shift), _) => self.product(ty, shift.into(), 0),
            (Op::MulRound(shift), _) => self.product(ty, shift.into(), 1),
            (Op::Not, Type::Bool) => self.one(|a: bool| !a),
            (_, Type::F32) => float_loops!(self, op, f32),
            (_, Type::F64) => float_loops!(self, op, f64),
            (_, Type::I32 | Type::U32 | Type::Bool) => {
                integer_loops!(self, op, from, by, count, u32, i32)
            }
            (_, Type::I64 | Type::U64) => integer_loops!(self, op, from, by, count, u64, i64),
            _ => false,
        }
    }

    #[inline(always)]
    fn convert(self, from: Type, to: Type) -> bool {
        use Type::{Bool, F32, F64, I16, I32, I64, U16, U32, U64};
        match (from, to) {
            (I32 | U32 | U16 | Bool, I32 | U32) => self.one(|a: u32| a),
            (I32 | U32, I16 | U16) => self.one(|a: u32| a & 0xffff),
            (I16, I32 | U32) => self.one(|a: u32| i32::from(a as i16)),
            (I64 | U64, I64 | U64) => self.one(|a: u64| a),
            (I64 | U64, I32 | U32) => self.one(|a: u64| a as u32),
            (U32 | U16 | Bool, I64 | U64) => self.one(|a: u32| u64::from(a)),
            (I32, I64 | U64) => self.one(|a: i32| i64::from(a)),
            (F32, F64) => self.one(|a: f32| f64::from(a)),
            (F64, F32) => self.one(|a: f64| a as f32),
            (I32, F32) => self.one(|a: i32| a as f32),
            (U32, F32) => self.one(|a: u32| a as f32),
            (I64, F32) => self.one(|a: i64| a as f32),
            (U64, F32) => self.one(|a: u64| a as f32),
            (I32, F64) => self.one(|a: i32| f64::from(a)),
            (I64, F64) => self.one(|a: i64| a as f64),
            (F32, I32) => self.one(|a: f32| a as i32),
            (F64, I32) => self.one(|a: f64| a as i32),
            _ => false,
        }
    }

    #[inline(always)]
    fn lookup(self, entries: &[u64], index: Type, ty: Type) -> bool {
        let Some(last) = entries.len().checked_sub(1) else { return false };
        let entry = |index: usize| entries[index.min(last)];
        match (index, file(ty)) {
            (Type::I32 | Type::U32, 0) => self.one(|index: u32| entry(index as usize) as u32),
            (Type::I32 | Type::U32, _) => self.one(|index: u32| entry(index as usize)),
            (Type::I64 | Type::U64, 1) => self.one(|index: u64| entry(index.min(1 << 31) as usize)),
            _ => false,
        }
    }

    /// `round` is 1 to add half a unit before the shift, and otherwise 0.
    #[inline(always)]
    fn product(self, ty: Type, shift: u32, round: u64) -> bool {
        match ty {
            Type::I32 if shift < 63 => self.two(|a: i32, b: i32| {
                ((i64::from(a) * i64::from(b) + (round << (shift - 1)) as i64) >> shift) as i32
            }),
            Type::U32 if shift <= 32 => self.two(|a: u32, b: u32| {
                ((u64::from(a) * u64::from(b) + (round << (shift - 1))) >> shift) as u32
            }),
            Type::U64 if (shift, round) == (64, 0) => {
                self.two(|a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64)
            }
            Type::I64 if shift < 127 => self.two(|a: i64, b: i64| {
                ((i128::from(a) * i128::from(b) + (i128::from(round) << (shift - 1))) >> shift)
                    as i64
            }),
            _ => false,
        }
    }
}
