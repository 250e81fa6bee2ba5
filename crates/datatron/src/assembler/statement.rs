//! What a line means, once its fields have been found.

use super::mnemonics::{self, Form};
use super::operands::{constant, expression, is_name, split};
use super::program::{Expression, Program, Recipe};
use super::token::Token;
use crate::{Error, Machine};

/// A 220 card, or a line in the free layout.
pub(super) struct Statement {
    pub label: Token,
    pub mnemonic: Token,
    pub sign: u8,
    pub operands: Token,
}

impl Statement {
    pub fn add_to(self, program: &mut Program) -> Result<(), Error> {
        let here = Expression::number(program.location());
        let items = split(self.operands.clone());
        let easy = program.machine == Machine::Datatron205;
        match self.mnemonic.text.as_str() {
            "REM" => {}
            "DEFN" if self.label.is_empty() => {
                return Err(self
                    .mnemonic
                    .error("{} has no label", "put the name to define before it"));
            }
            "DEFN" => {
                let value = expression(program, self.only(&items)?)?;
                return self.define(program, value);
            }
            "START" | "LOCN" if easy || self.mnemonic.text == "LOCN" => {
                let location = expression(program, self.only(&items)?)?;
                program.move_to(&location, None)?;
            }
            "END" if easy => program.end(),
            "FINI" if items.is_empty() => program.end_with_start(None),
            "FINI" => {
                let start = expression(program, self.only(&items)?)?;
                program.end_with_start(Some(start));
            }
            "" | "CNST" => {
                let empty = [self.operands.clone()];
                for item in if items.is_empty() { &empty[..] } else { &items } {
                    for word in constant(program.machine, item.clone())? {
                        program.place(Recipe::word(word), &self.mnemonic)?;
                    }
                }
            }
            _ => {
                let form = mnemonics::find(program.machine, &self.mnemonic)?;
                let recipe = self.recipe(program, form, items)?;
                if form.op.is_some() {
                    program.note_instruction();
                }
                program.place(recipe, &self.mnemonic)?;
            }
        }
        // A line's own label takes effect once its operands have been read.
        self.define(program, here)
    }

    fn define(&self, program: &mut Program, value: Expression) -> Result<(), Error> {
        let name = self.label.text.as_str();
        match (name.strip_prefix('*'), name.as_bytes()) {
            (_, []) => {}
            (_, [b'1'..=b'9']) => program.define_point(name, value),
            (Some(point), _) if is_name(point) => program.define_point(point, value),
            _ if is_name(name) => program.define(&self.label, value)?,
            _ => {
                return Err(self
                    .label
                    .error("{} is not a label", "use a letter, then letters or digits"));
            }
        }
        Ok(())
    }

    fn only(&self, items: &[Token]) -> Result<Token, Error> {
        let help = format!("{} takes one expression", self.mnemonic.text);
        match items {
            [item] => Ok(item.clone()),
            [] => Err(self.mnemonic.error("{} lacks an operand", &help)),
            [_, extra, ..] => Err(extra.error("one operand too many", &help)),
        }
    }

    fn recipe(
        &self,
        program: &mut Program,
        form: Form,
        items: Vec<Token>,
    ) -> Result<Recipe, Error> {
        let help = format!("write {}", form.usage());
        if let Some(extra) = items.get(form.letters().count()) {
            return Err(extra.error("one operand too many", &help));
        }
        let written = |index: usize| items.get(index).is_some_and(|item| !item.is_empty());
        if !(0..form.required()).all(written) {
            return Err(self.mnemonic.error("{} lacks an operand", &help));
        }
        let pattern = form.pattern(written(form.required()));
        let sign = form.sign(self.sign);
        let mut recipe = Recipe { sign, pattern, operands: Vec::new(), in_loop: None };
        for (letter, mut item) in form.letters().zip(items).filter(|(_, item)| !item.is_empty()) {
            let value = item.take_while(|c| c != '@' || program.machine != Machine::Datatron205);
            if item.take_one_of("@").is_some() {
                recipe.in_loop = Some(loop_digit(&item)?);
            }
            recipe.operands.push((letter, expression(program, value)?));
        }
        Ok(recipe)
    }
}

pub(super) fn loop_digit(token: &Token) -> Result<u16, Error> {
    let digit = token.text.parse().ok().filter(|digit| (4..=7).contains(digit));
    digit.ok_or_else(|| token.error("{} is not a loop", "the loops are 4, 5, 6 and 7"))
}
