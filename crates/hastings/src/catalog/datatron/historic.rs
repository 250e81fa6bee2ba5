//! The arithmetic of the nine historic routines, step by step. A test holds each equal to its
//! assembly, running on the processor.

use datatron::Word;

use crate::Result;
use crate::routine::{Builder, Op, Program, Type, Value, WordOp};

/// BALGOL's polynomial for sin(πy/2). The routine adds y last, and stores C1 less 1.
pub(super) const BALGOL: &[(u32, &str)] = &[
    (1, "1.57079632"),
    (3, "-0.64596371"),
    (5, "0.079689679"),
    (7, "-0.0046737656"),
    (9, "0.00015148419"),
];

/// Knuth's polynomial for sin(2πf).
pub(super) const KNUTH: &[(u32, &str)] = &[
    (1, "6.2831849"),
    (3, "-41.341677"),
    (5, "81.604783"),
    (7, "-76.701934"),
    (9, "42.040797"),
    (11, "-15.046596"),
    (13, "3.7414651"),
    (15, "-0.64069755"),
    (17, "0.060675276"),
];

/// A program whose numbers are words.
struct Steps {
    b: Builder,
    x: Value,
}

impl Steps {
    fn new(ty: Type) -> Self {
        let (b, x) = Builder::new(ty);
        Self { b, x }
    }

    fn number(&self, value: f64) -> Value {
        self.b.like(self.x, value)
    }

    fn integer(&self, value: i128) -> Value {
        self.b.int(Type::I32, value)
    }

    fn word(&self, op: WordOp, operands: &[Value]) -> Value {
        self.b.op(Op::Word(op), operands)
    }

    /// Names a step that begins a part of the story.
    fn tell(&self, note: &str, name: &str, value: Value) -> Value {
        self.b.note(note);
        self.b.name(name, value)
    }

    /// Horner's rule in `square`, with the coefficients by rising power.
    fn horner(&self, terms: &[(u32, &str)], square: Value) -> Result<Value> {
        let b = &self.b;
        let mut sum = None;
        for (power, text) in terms.iter().rev() {
            let c = b.constant(b.type_of(square), Word::from_decimal(text)?.digits());
            sum = Some(sum.map_or(c, |p| b.name(&format!("p{power}"), b.add(b.mul(p, square), c))));
        }
        Ok(sum.unwrap_or(square))
    }
}

pub(super) fn balgol_sine(cosine: bool) -> Result<Program> {
    let s = Steps::new(Type::Datatron220);
    let (b, mut angle) = (&s.b, s.x);
    if cosine {
        let eighth = s.number(std::f64::consts::FRAC_PI_4);
        let note = "A cosine is the sine a quarter turn on, which is added in two halves.";
        angle = s.tell(note, "angle", b.add(b.add(angle, eighth), eighth));
    }
    let inverse_pi = s.number(std::f64::consts::FRAC_1_PI);
    let note = "Count the half turns. The product's digits run on from A into R.";
    let t = s.tell(note, "half_turns", b.mul(angle, inverse_pi));
    let name = if cosine { "COS" } else { "SIN" };
    let too_large = b.name("too_many", b.less_equal(s.number(1e7), b.abs(t)));
    b.exit(too_large, format!("RESULT ILL-DEFINED FOR   {name}"));

    let note = "Split off the whole half turns. R gives the fraction eight digits again.";
    let whole = s.tell(note, "whole", s.word(WordOp::Whole, &[t]));
    let low = s.word(WordOp::LowProduct, &[angle, inverse_pi]);
    let fraction = b.name("fraction", s.word(WordOp::Fraction, &[t, low]));

    let note = "Double it to get quarter turns, and fold a second quarter back on the first.";
    let quarters = s.tell(note, "quarters", b.add(fraction, fraction));
    let fold = b.name("fold", b.less_equal(s.number(1.0), b.abs(quarters)));
    let folded = b.copysign(b.sub(b.abs(quarters), s.number(2.0)), t);
    let y = b.name("y", b.select(fold, folded, quarters));

    let z =
        s.tell("The polynomial for sin(pi y/2): five terms, with y added last.", "z", b.mul(y, y));
    let p = s.horner(&[&[(1, "0.57079632")], &BALGOL[1..]].concat(), z)?;
    let sine = b.name("sine", b.add(b.mul(p, y), y));

    let is_odd = b.equal(b.rem(whole, s.integer(2)), s.integer(1));
    let odd = s.tell("An odd number of half turns changes the sign.", "odd", is_odd);
    let result = b.name("signed", b.select(odd, b.neg(sine), sine));
    s.b.finish(&[result])
}

pub(super) fn balgol_root() -> Result<Program> {
    let s = Steps::new(Type::Datatron220);
    let (b, x) = (&s.b, s.x);
    let zero = b.name("zero", s.word(WordOp::IsBlank, &[x]));
    let negative = b.and(b.not(zero), s.word(WordOp::IsOdd, &[x, s.integer(0)]));
    b.exit(b.name("negative", negative), "RESULT UNDEFINED FOR     SQRT");

    let note = "Part the exponent from the mantissa, which is read as a number from 1 to 10.";
    let exponent = s.tell(note, "exponent", s.word(WordOp::Exponent, &[x]));
    let m = b.name("m", s.word(WordOp::WithExponent, &[x, s.integer(51)]));

    let slope = b.add(b.mul(s.number(-0.016_450_338), m), s.number(0.411_171_01));
    let slope = s.tell("A quadratic gives the first guess.", "slope", slope);
    let guess = b.name("guess", b.add(b.mul(slope, m), s.number(0.626_979_23)));

    // Twice the next guess, where the multiply of `a` and `factor` was the last to use R.
    let newton = |guess, a, factor| {
        let left_over = s.word(WordOp::LowProduct, &[a, factor]);
        b.add(b.name("quotient", s.word(WordOp::DivideLong, &[m, left_over, guess])), guess)
    };
    let half = s.number(0.5);
    b.note("Two steps of Newton's method. What the last multiply left in R extends m.");
    let sum = b.name("sum", newton(guess, slope, m));
    let better = b.name("better", b.mul(sum, half));
    let twice = b.name("twice", newton(better, sum, half));

    let power = b.sub(b.div(exponent, s.integer(2)), s.integer(25));
    let power = s.tell(
        "Put half the exponent back, and halve; for an odd power of ten, divide by its root too.",
        "power",
        power,
    );
    let raised = b.add(s.word(WordOp::Exponent, &[twice]), power);
    let scaled = b.name("scaled", s.word(WordOp::WithExponent, &[twice, raised]));
    let factor = b.select(s.word(WordOp::IsOdd, &[x, s.integer(2)]), half, s.number(0.158_113_88));
    let root = b.name("root", b.branch(zero, x, b.mul(scaled, factor)));
    s.b.finish(&[root])
}

/// Knuth's sine, for an angle of which `turn` make a circle.
pub(super) fn knuth_sine(turn: f64, cosine: bool) -> Result<Program> {
    let s = Steps::new(Type::Datatron205);
    let (b, mut angle) = (&s.b, s.x);
    if cosine {
        let note = "A cosine is the sine a quarter turn on.";
        angle = s.tell(note, "angle", b.add(angle, s.number(turn / 4.0)));
    }
    let note = "Count the turns. The sign is reversed here, and comes right in the subtraction.";
    let turns = s.tell(note, "turns", b.mul(angle, s.number(-1.0 / turn)));

    let chop = b.constant(Type::Datatron205, 5_800_000_000);
    let note =
        "Adding a zero of exponent 58 chops off the fraction. Each whole digit costs it one.";
    let whole = s.tell(note, "whole", b.add(turns, chop));
    let fraction = b.name("fraction", b.sub(whole, turns));

    let note =
        "No fold and no sign to fix: a polynomial of nine terms covers a whole turn either way.";
    let square = s.tell(note, "square", b.mul(fraction, fraction));
    let sine = b.name("sine", b.mul(s.horner(KNUTH, square)?, fraction));
    s.b.finish(&[sine])
}

/// Knuth's square root, with the digit of the first guess that is made odd.
pub(super) fn knuth_root(digit: i128, error_exit: &str) -> Result<Program> {
    let s = Steps::new(Type::Datatron205);
    let (b, x) = (&s.b, s.x);
    let zero = b.name("zero", s.word(WordOp::IsBlank, &[x]));
    let negative = b.and(b.not(zero), s.word(WordOp::IsOdd, &[x, s.integer(0)]));
    b.exit(b.name("negative", negative), error_exit);

    let note =
        "Halving all ten digits halves the exponent. One digit is made odd, and so not zero.";
    let halved = s.tell(note, "halved", s.word(WordOp::HalveDigits, &[x]));
    let mut y = b.name("guess", s.word(WordOp::MakeOdd, &[halved, s.integer(digit)]));
    b.note("Five steps of Newton's method.");
    for step in 1..=5 {
        y = b.name(&format!("y{step}"), b.mul(b.add(b.div(x, y), y), s.number(0.5)));
    }
    let root = b.name("root", b.branch(zero, s.number(0.0), y));
    s.b.finish(&[root])
}
