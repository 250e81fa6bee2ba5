//! A fit as a routine: find the piece, move to its centre, and use Horner's rule.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};

use super::{About, Builder, Function, Port, Program, Routine, Type, Value};
use crate::approximation::{Approximation, Piece, Polynomial};
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

impl Routine {
    /// The routine that evaluates a fit in its format, with no fused operations.
    pub fn from_fit(fit: &Approximation) -> Result<Self> {
        fit.require_polynomials()?;
        fit.refuse_maps("run as a routine")?;
        let format = fit.format.ok_or_else(|| {
            Error::bad_input("this fit has no format, so its arithmetic is not settled")
                .with_help("fit it again with --format, as in --format f64")
        })?;
        let function =
            fit.table.is_none().then(|| Function::from(fit.problem.function.to_string()));
        let mut routine = Self::from_pieces(&fit.pieces, format, function.into_iter().collect())?;
        routine.about.range = Some(fit.problem.interval.clone());
        routine.fit = Some(Box::new(fit.clone()));
        Ok(routine)
    }

    pub(super) fn from_saved_fit(text: &str) -> Result<Self> {
        Self::from_fit(&Approximation::from_json(text)?)
    }

    /// The routine for pieces in order, whose coefficients are numbers of the format.
    pub(crate) fn from_pieces(
        pieces: &[Piece],
        format: Format,
        functions: Vec<Function>,
    ) -> Result<Self> {
        let polynomials = pieces.iter().flat_map(|p| p.denominator.iter().chain([&p.numerator]));
        if let Some(stray) =
            polynomials.flat_map(Polynomial::coefficients).find(|c| !format.contains(c))
        {
            let stray = stray.round_to_digits(20, Rounding::Nearest);
            return Err(Error::bad_input(format!(
                "the coefficient {stray} is not a number of {format}"
            ))
            .with_help(format!("let `hastings fit --format {format}` choose the coefficients")));
        }
        let rational = pieces.iter().any(|piece| piece.denominator.is_some());
        let program = match format {
            Format::Fixed(scale) => narrowest(pieces, scale, rational)?,
            _ => Horner::program(pieces, Port::new(Type::of(format)?, 0))?.0,
        };
        let mut about = About::new("approximation", format, functions);
        let shape = if rational { "rational function" } else { "polynomial" };
        about.summary = match pieces.len() {
            1 => format!("A {shape}, by Horner's rule."),
            count => format!("A {shape} on each of {count} pieces, by Horner's rule."),
        };
        let (start, end) = (pieces[0].interval.start(), pieces[pieces.len() - 1].interval.end());
        about.range = crate::expr::Interval::new(start.clone(), end.clone()).ok();
        let mut routine = Self::new(program, about)?;
        routine.claims.no_overflow = !rational;
        Ok(routine)
    }
}

/// The fixed-point program in the narrowest integers that hold every step.
fn narrowest(pieces: &[Piece], scale: u32, rational: bool) -> Result<Program> {
    // A quotient's dividend takes twice the width.
    let types = [Type::I16, Type::I32, Type::I64];
    for ty in types.into_iter().take(if rational { 2 } else { 3 }).filter(|ty| scale < ty.width()) {
        if let Ok((program, size)) = Horner::program(pieces, Port::new(ty, scale))
            && size * (1.0 + 1e-9) < libm::exp2(f64::from(ty.width() - 1 - scale))
        {
            return Ok(program);
        }
    }
    let width = if rational { 32 } else { 64 };
    Err(Error::unmet(format!(
        "with {scale} fractional bits, the steps of this fit need more than {width} bits"
    ))
    .with_help("use fewer fractional bits, or rescale the variable to lie within -1:1"))
}

/// A value, with a bound on its magnitude over the interval that counts fixed-point rounding.
#[derive(Clone, Copy)]
struct Term {
    value: Value,
    size: f64,
}

struct Horner<'a> {
    b: Builder,
    port: Port,
    pieces: &'a [Piece],
    /// The number of the piece, if there are several.
    index: Option<Value>,
    powers: RefCell<HashMap<u32, Term>>,
    largest: Cell<f64>,
}

impl<'a> Horner<'a> {
    /// The program, and a bound on the magnitude of its steps.
    fn program(pieces: &'a [Piece], port: Port) -> Result<(Program, f64)> {
        let (b, x) = Builder::new(port.ty);
        let (powers, largest) = Default::default();
        let mut horner = Self { b, port, pieces, index: None, powers, largest };
        horner.index = horner.find_piece(x)?;
        let t = horner.centred(x)?;
        horner.powers.borrow_mut().insert(1, t);
        let one = Polynomial::new(vec![0], vec![Exact::ONE])?;
        let numerators: Vec<_> = pieces.iter().map(|piece| &piece.numerator).collect();
        let result = if pieces.iter().all(|piece| piece.denominator.is_none()) {
            horner.polynomial(&numerators, "C", "p")?.value
        } else {
            let denominators: Vec<_> =
                pieces.iter().map(|p| p.denominator.as_ref().unwrap_or(&one)).collect();
            let p = horner.b.name("p", horner.polynomial(&numerators, "P", "p")?.value);
            let q = horner.b.name("q", horner.polynomial(&denominators, "Q", "q")?.value);
            horner.quotient(p, q)
        };
        Ok((horner.b.finish(&[result])?, horner.largest.get()))
    }

    fn term(&self, value: Value, size: f64) -> Term {
        self.largest.set(self.largest.get().max(size));
        Term { value, size }
    }

    fn unit(&self) -> f64 {
        self.port.to_f64(1)
    }

    fn encode(&self, x: &Exact) -> Result<u64> {
        self.port.rounded(x, false)
    }

    /// A binary search among the starts of the pieces.
    fn find_piece(&self, x: Value) -> Result<Option<Value>> {
        let (b, count) = (&self.b, self.pieces.len());
        if count == 1 {
            return Ok(None);
        }
        let start = |piece: &Piece| {
            let start = piece.interval.start();
            let start = start.to_exact().unwrap_or_else(|| start.value(256).mid().to_exact());
            self.encode(&self.port.format().round_in(&start, Rounding::Up).unwrap_or(start))
        };
        let starts =
            b.table("START", self.port.ty, self.pieces.iter().map(start).collect::<Result<_>>()?);
        b.note("Find the piece by bisection.");
        let (mut index, mut left) = (None, count);
        while left > 1 {
            let half = b.int(Type::U32, (left / 2) as i128);
            let middle = index.map_or(half, |index| b.name("middle", b.add(index, half)));
            let first = index.unwrap_or_else(|| b.int(Type::U32, 0));
            left -= left / 2;
            let found = b.select(b.less(x, b.lookup(starts, middle)), first, middle);
            index = Some(b.name(if left == 1 { "piece" } else { "first" }, found));
        }
        Ok(index)
    }

    /// A number that each piece has its own of.
    fn constant(&self, name: &str, numbers: &[Exact]) -> Result<Term> {
        let bits: Vec<u64> =
            numbers.iter().map(|number| self.encode(number)).collect::<Result<_>>()?;
        let value = match self.index {
            Some(index) if bits.iter().any(|&other| other != bits[0]) => {
                self.b.lookup(self.b.table(name, self.port.ty, bits), index)
            }
            _ => self.b.name(name, self.b.constant(self.port.ty, bits[0])),
        };
        Ok(self.term(value, numbers.iter().map(|number| number.to_f64().abs()).fold(0.0, f64::max)))
    }

    fn centred(&self, x: Value) -> Result<Term> {
        let reach = |centred: bool| {
            let distance = |piece: &Piece| {
                let (start, end) = piece.interval.to_f64();
                let centre = if centred { piece.center.to_f64() } else { 0.0 };
                (start - centre).abs().max((end - centre).abs()) + self.unit()
            };
            self.pieces.iter().map(distance).fold(0.0, f64::max)
        };
        let mut t = self.term(x, reach(false));
        let mut rest: Vec<Exact> = self.pieces.iter().map(|piece| piece.center.clone()).collect();
        // A centre that the format cannot hold is taken off in two parts.
        for name in ["CENTER", "CENTER_LOW"] {
            let part: Vec<Exact> =
                rest.iter().map(|c| self.port.format().round(c).unwrap_or(c.clone())).collect();
            if part.iter().any(|part| !part.is_zero()) {
                t = self.term(self.b.sub(t.value, self.constant(name, &part)?.value), reach(true));
            }
            rest = rest.iter().zip(part).map(|(rest, part)| rest - part).collect();
        }
        self.b.name("t", t.value);
        Ok(t)
    }

    fn times(&self, a: Term, b: Term) -> Term {
        let value = match self.port.ty.is_integer() {
            true => self.b.mul_round(a.value, b.value, self.port.scale),
            false => self.b.mul(a.value, b.value),
        };
        self.term(value, a.size * b.size + self.unit())
    }

    fn power(&self, n: u32) -> Term {
        let known = self.powers.borrow().get(&n).copied();
        known.unwrap_or_else(|| {
            let first = if n.is_multiple_of(2) { n / 2 } else { n - 1 };
            let power = self.times(self.power(first), self.power(n - first));
            let variable = if self.power(1).value == Program::ARGUMENT { "x" } else { "t" };
            self.b.name(&format!("{variable}{n}"), power.value);
            self.powers.borrow_mut().insert(n, power);
            power
        })
    }

    /// One polynomial for each piece, with names for the coefficients and the partial sums.
    fn polynomial(&self, each: &[&Polynomial], letter: &str, sum: &str) -> Result<Term> {
        let terms = each.iter().flat_map(|polynomial| polynomial.terms());
        let mut powers: BTreeSet<u32> =
            terms.filter(|(_, c)| !c.is_zero()).map(|(n, _)| n).collect();
        if powers.is_empty() {
            powers.insert(0);
        }
        let mut coefficients = Vec::new();
        for power in powers {
            let of = |polynomial: &&Polynomial| {
                let place = polynomial.powers().binary_search(&power);
                place.map_or(Exact::ZERO, |place| polynomial.coefficients()[place].clone())
            };
            let numbers: Vec<Exact> = each.iter().map(of).collect();
            coefficients.push((power, self.constant(&format!("{letter}{power}"), &numbers)?));
        }
        let gaps: BTreeSet<u32> =
            coefficients.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        gaps.into_iter().for_each(|gap| _ = self.power(gap));

        let (mut above, mut total) = coefficients[coefficients.len() - 1];
        for &(power, coefficient) in coefficients.iter().rev().skip(1) {
            let product = self.times(total, self.power(above - power));
            let value = self.b.add(product.value, coefficient.value);
            if power > 0 {
                self.b.name(&format!("{sum}{power}"), value);
            }
            (above, total) = (power, self.term(value, product.size + coefficient.size));
        }
        Ok(if above == 0 { total } else { self.times(total, self.power(above)) })
    }

    fn quotient(&self, p: Value, q: Value) -> Value {
        let (b, Port { ty, scale, .. }) = (&self.b, self.port);
        if !ty.is_integer() {
            return b.div(p, q);
        }
        // The size of the quotient is only sampled, so it is given room to spare.
        for piece in self.pieces {
            let (start, end) = piece.interval.to_f64();
            let points = (0..=64)
                .filter_map(|k| Exact::from_f64(start + (end - start) * f64::from(k) / 64.0));
            let sizes = points.filter_map(|x| Some(piece.eval(&x)?.to_f64().abs()));
            self.term(p, 2.0 * sizes.fold(0.0, f64::max));
        }
        let wide = Type::integer(2 * ty.width(), true);
        b.convert(ty, b.div(b.shl(b.convert(wide, p), scale), b.convert(wide, q)))
    }
}
