//! A design's orders, read once as steps of a program and once as assembly.

use std::collections::HashMap;

use datatron::Word;

use super::design::{Design, Operand, Order, SCALE, series};
use crate::Result;
use crate::routine::{Builder, Function, Line, Listing, Op, Program, Type, Value, WordOp};

impl Design {
    pub(super) fn ty(&self) -> Type {
        if self.is_205() { Type::Datatron205 } else { Type::Datatron220 }
    }

    /// The program with one result for each of `functions`.
    pub(super) fn program(&self, functions: &[Function], coefficients: &[Word]) -> Result<Program> {
        let (b, x) = Builder::new(self.ty());
        let results: Vec<_> =
            functions.iter().map(|function| self.steps(&b, x, function, coefficients)).collect();
        b.finish(&results)
    }

    fn steps(&self, b: &Builder, x: Value, function: &Function, coefficients: &[Word]) -> Value {
        let word = |word: Word| b.constant(self.ty(), word.digits());
        let shift = self.shift().into_iter().filter(|_| !self.is_direct(function));
        let (mut a, mut scale, mut cells) = (x, None, HashMap::new());
        for order in shift.chain(self.reduce()) {
            let m = |Operand(name, constant)| constant.map_or_else(|| cells[name], word);
            match order {
                Order::Load(operand) => a = m(operand),
                Order::Store(Operand(name, _)) => drop(cells.insert(name, a)),
                Order::Add(operand) => a = b.add(a, m(operand)),
                Order::Subtract(operand) => a = b.sub(a, m(operand)),
                Order::Multiply(operand) => a = b.mul(a, m(operand)),
                Order::Divide(operand) => a = b.div(a, m(operand)),
                Order::Extract(mask) => a = b.op(Op::Word(WordOp::Extract), &[a, m(mask)]),
                Order::Abs => a = b.abs(a),
                Order::Mirror(operand) => a = b.sub(m(operand), b.abs(a)),
                Order::KeepSign(place) => {
                    let odd = b.op(Op::Word(WordOp::IsOdd), &[a, b.int(Type::I32, place.into())]);
                    b.note("Its parity is the sign of a factor for the end.");
                    let signed = |w: Word| b.select(odd, word(w.negated()), word(w));
                    scale = self.scale().map(|w| b.name(SCALE, signed(w)));
                }
                Order::Call(name, meaning) => {
                    b.note(format!("{}{}.", meaning[..1].to_uppercase(), &meaning[1..]));
                    b.name(name, a);
                }
            }
        }
        let named = |(index, &c): (usize, &Word)| b.name(&format!("C{}", 2 * index + 1), word(c));
        let coefficients: Vec<_> = coefficients.iter().enumerate().map(named).collect();
        b.note("The polynomial, by Horner's rule.");
        let sum = |p, c, power| b.name(&format!("p{power}"), b.add(p, c));
        let p = series(a, &coefficients, |p, y| b.mul(p, y), sum);
        let name = function.entry().to_lowercase();
        b.name(&name, scale.map_or(p, |scale| b.mul(b.name("p", p), scale)))
    }

    pub(super) fn assembly(&self, coefficients: &[Word]) -> Result<String> {
        let entry = |direct| self.functions.iter().find(|f| self.is_direct(f) == direct);
        let mut listing = Listing::new(self.machine);
        let mut lines = Vec::new();
        if let Some(shifted) = entry(false) {
            self.write(&mut listing, &mut lines, &self.shift());
            lines[0] = lines[0].clone().labelled(shifted.entry());
        }
        let start = lines.len();
        self.write(&mut listing, &mut lines, &self.reduce());
        lines.push(Line::new(if self.is_205() { "STC" } else { "STA" }, listing.cell("X")));
        if let Some(direct) = entry(true) {
            lines[start] = lines[start].clone().labelled(direct.entry());
        }
        lines.into_iter().for_each(|line| listing.push([line]));
        self.write_series(&mut listing, coefficients);
        let entries: Vec<_> = self.functions.iter().map(Function::entry).collect();
        listing.finish(&entries.join(" or "))
    }

    fn write(&self, listing: &mut Listing, lines: &mut Vec<Line>, orders: &[Order]) {
        let mut on = |mnemonic, Operand(name, constant)| match constant {
            Some(word) => Line::new(mnemonic, listing.data(name, &[word])),
            None => Line::new(mnemonic, listing.cell(name)),
        };
        let (is_205, scale) = (self.is_205(), self.scale());
        let [x, kept, factor] = ["X", "N", "W"].map(|name| Operand(name, None));
        for &order in orders {
            match order {
                Order::Load(operand) => lines.push(on("CAD", operand)),
                Order::Store(operand) => lines.push(on("STA", operand)),
                Order::Add(operand) => lines.push(on("FAD", operand)),
                Order::Subtract(operand) => lines.push(on("FSU", operand)),
                Order::Multiply(operand) => lines.push(on("FMU", operand)),
                Order::Divide(operand) => lines.push(on("FDV", operand)),
                Order::Extract(operand) => lines.push(on("EXT", operand)),
                Order::Abs if is_205 => {
                    lines.push(on("EXT", Operand("ALL", Some(Word::new(0, 1_111_111_111)))));
                }
                Order::Abs => lines.push(Line::new("LSA", 0)),
                Order::Mirror(operand) if is_205 => {
                    lines.extend([on("STA", x), on("CAD", operand), on("FSA", x)]);
                }
                Order::Mirror(operand) => lines.extend([Line::new("LSA", 1), on("FAD", operand)]),
                Order::KeepSign(place) if is_205 => lines.extend([
                    on("STA", kept),
                    Line::new("CIRA", place - 1).remark("its last digit becomes the sign digit"),
                    on("EXT", Operand("FACTOR", scale.map(Word::negated)))
                        .remark("keeps the sign; the mask's even digits replace the rest"),
                    on("STA", factor),
                    on("CAD", kept),
                ]),
                Order::KeepSign(place) => {
                    // The factor is a constant whose sign is overwritten.
                    on("STA", Operand("W", scale));
                    lines.extend([
                        Line::new("SLS", place).remark("its last digit becomes the sign digit"),
                        Line::new("STA", "W,12").remark("and so the sign of W"),
                        Line::new("SLS", 11 - place),
                    ]);
                }
                Order::Call(_, meaning) => {
                    let last = lines.pop().map(|line| line.remark(meaning));
                    lines.extend(last);
                }
            }
        }
    }

    /// The loop over the coefficients, and the way back.
    fn write_series(&self, listing: &mut Listing, coefficients: &[Word]) {
        let table = listing.data("C1", coefficients);
        let count = |mnemonic| {
            Line::new(mnemonic, coefficients.len() - 1).remark("the unused address holds the count")
        };
        let mut lines = match self.is_205() {
            true => vec![
                count("BA"),
                Line::new("ADD", "EXIT@7").remark("build the way back, in the loop's copy only"),
                Line::new("STC", "EXIT@7"),
                Line::new("LDB", "*-3@7"),
            ],
            false => vec![count("CLA"), Line::new("LDB", "*-1")],
        };
        lines.extend([
            Line::new("FMU", "X")
                .labelled("TERM")
                .remark("Horner's rule, from the highest power down"),
            Line::new("FAD", format!("- {table}")),
            Line::new("FMU", "X"),
            Line::new("DBB", if self.is_205() { "TERM@7" } else { "TERM,1" }),
        ]);
        let undo = "the sign, and the scale that the coefficients leave out";
        lines.extend(self.scale().map(|_| Line::new("FMU", "W").remark(undo)));
        let exit = if self.is_205() { Line::new("CUB", 0) } else { Line::new("BUN", "*") };
        lines.push(exit.labelled("EXIT"));
        listing.push(lines);
    }
}
