//! Setting instructions and data out as source, in blocks where the 205 needs them.

use datatron::{Machine, Word};

use crate::{Error, Result};

const ORIGIN: usize = 1000;
/// What fits between the origin and the end of the 205's drum.
const MOST_WORDS: usize = 3000;
/// The words of one of the 205's loops.
const BLOCK: usize = 20;

/// One instruction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    label: String,
    mnemonic: &'static str,
    operand: String,
    remark: String,
}

impl Line {
    pub fn new(mnemonic: &'static str, operand: impl ToString) -> Self {
        Self { mnemonic, operand: operand.to_string(), ..Self::default() }
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    /// Control characters, which could end the remark, are left out.
    pub fn remark(self, remark: &str) -> Self {
        Self { remark: remark.replace(char::is_control, ""), ..self }
    }

    fn text(&self) -> String {
        let label = if self.label.is_empty() { String::new() } else { format!("{}:", self.label) };
        let code = format!("{label:8} {:4} {}", self.mnemonic, self.operand);
        let mark = if self.remark.is_empty() { "" } else { ";" };
        format!("{code:29} {mark} {}", self.remark).trim_end().to_owned() + "\n"
    }
}

/// A subroutine being written.
pub(crate) struct Listing {
    pub machine: Machine,
    /// Runs of instructions that refer to one another, and so must share a block.
    groups: Vec<Vec<Line>>,
    /// Each constant or table, by name.
    data: Vec<(String, Vec<Word>)>,
    cells: Vec<String>,
}

impl Listing {
    pub fn new(machine: Machine) -> Self {
        Self { machine, groups: Vec::new(), data: Vec::new(), cells: Vec::new() }
    }

    pub fn is_205(&self) -> bool {
        self.machine == Machine::Datatron205
    }

    /// Adds instructions that stay together. On the 205 they reach one another with `@7`.
    pub fn push(&mut self, group: impl IntoIterator<Item = Line>) {
        self.groups.push(group.into_iter().collect());
    }

    /// Adds a constant or a table, unless one has that name, and gives the name.
    pub fn data(&mut self, name: &str, words: &[Word]) -> String {
        if !self.data.iter().any(|(known, _)| known == name) {
            self.data.push((name.to_owned(), words.to_vec()));
        }
        name.to_owned()
    }

    /// Adds a work word, unless one has that name, and gives the name.
    pub fn cell(&mut self, name: &str) -> String {
        if !self.cells.iter().any(|known| known == name) {
            self.cells.push(name.to_owned());
        }
        name.to_owned()
    }

    /// The instructions, with the jumps that bring each next block into the 205's loop, and for
    /// each the offset at which its block ends.
    fn instructions(&self) -> Vec<(Line, usize)> {
        let (mut lines, mut end) = (Vec::new(), if self.is_205() { BLOCK } else { 0 });
        for (index, group) in self.groups.iter().enumerate() {
            let jump = usize::from(index + 1 < self.groups.len());
            if self.is_205() && lines.len() + group.len() + jump > end {
                lines.push((Line::new("CUB", "*+1").remark("the next block"), end));
                end = lines.len() + BLOCK;
            }
            lines.extend(group.iter().map(|line| (line.clone(), end)));
        }
        lines
    }

    /// The source, under a note on how to call it.
    pub fn finish(self, entries: &str) -> Result<String> {
        let instructions = self.instructions();
        let in_loop = if self.is_205() { self.cells.len().min(BLOCK) } else { 0 };
        let mut end = instructions.len();
        let ends: Vec<_> = (self.data.iter())
            .map(|(name, words)| {
                end += words.len();
                (name, end)
            })
            .collect();
        if end + self.cells.len() > MOST_WORDS {
            return Err(Error::limit(format!("a Datatron routine has at most {MOST_WORDS} words"))
                .with_help("use fewer pieces or a lower degree"));
        }

        let mut source = if self.is_205() {
            format!(
                "; Put x in A and the return address in B, and CUB to {entries}. The result is in A.\n\
                 ; B, R, the 7000 loop and the cells named here are lost.\n\n"
            )
        } else {
            format!(
                "; Put x in A, then STP EXIT and BUN {entries}. The result is in A. B and R are lost.\n\n"
            )
        };
        for (cell, address) in self.cells[..in_loop].iter().zip(4000..) {
            source += &Line::new("DEFN", address).labelled(cell).text();
        }
        source += &Line::new("LOCN", ORIGIN).text();
        for (mut line, block_end) in instructions {
            // A constant that came into the loop with the code is read there, without a long wait.
            let name = line.operand.trim_start_matches("- ");
            if ends.iter().any(|&(known, end)| known == name && end <= block_end) {
                line.operand += "@7";
            }
            source += &line.text();
        }
        source += "\n";
        for (name, words) in &self.data {
            for (index, word) in words.iter().enumerate() {
                let is_mask = word.magnitude() == 1_111_111_111;
                let value = if word.is_normalised() && !is_mask {
                    word.to_decimal()
                } else {
                    String::new()
                };
                let label = if index == 0 { name } else { "" };
                source += &Line::new("CNST", word).labelled(label).remark(&value).text();
            }
        }
        for cell in &self.cells[in_loop..] {
            source += &Line::new("CNST", 0).labelled(cell).text();
        }
        Ok(source + &Line::new("FINI", "").text())
    }
}
