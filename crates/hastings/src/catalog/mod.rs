//! Named routines: the sines of 1960, and modern ones to set beside them. Each is made on demand.
//!
//! ```
//! let balgol = hastings::catalog::load("balgol-sin")?;
//! assert_eq!(balgol.cost().words, Some(56));
//! assert!(hastings::catalog::entries().any(|entry| entry.name() == "clevite-sin"));
//! # Ok::<(), hastings::Error>(())
//! ```

mod datatron;
mod modern;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::approximation::Polynomial;
use crate::real::Exact;
use crate::routine::{Op, Program, Routine, Step};
use crate::{Error, Result, text};

/// A routine of the catalog.
#[derive(Debug)]
pub struct Entry {
    name: &'static str,
    summary: &'static str,
    make: fn() -> Result<Routine>,
    /// The powers and coefficients of its whole polynomial, where they are history and not made.
    terms: &'static [(u32, &'static str)],
}

impl Entry {
    /// The name, which ends in `-sin` for a sine.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the routine is, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Whether it computes the sine, in some unit.
    pub fn is_sine(&self) -> bool {
        !self.name.ends_with("-cos") && !self.name.ends_with("-sqrt")
    }

    /// Makes the routine.
    pub fn routine(&self) -> Result<Routine> {
        let mut routine = (self.make)()?.with_name(self.name);
        routine.about.summary = format!("{}.", self.summary);
        Ok(routine)
    }

    /// The polynomial at the routine's heart, in its reduced argument.
    pub fn polynomial(&self) -> Result<Polynomial> {
        let terms: Vec<(u32, Exact)> = match self.terms {
            [] => sine_terms(&self.routine()?.program),
            terms => terms
                .iter()
                .map(|&(power, text)| Ok((power, text.parse()?)))
                .collect::<Result<_>>()?,
        };
        if terms.is_empty() {
            return Err(Error::bad_input(format!("{} has no one polynomial to give", self.name))
                .with_help(format!("see its steps with `hastings eval {} 1 --trace`", self.name)));
        }
        let (powers, coefficients) = terms.into_iter().unzip();
        Polynomial::new(powers, coefficients)
    }
}

/// The constants that the builder names `S1`, `S3` and so on, after their powers.
fn sine_terms(program: &Program) -> Vec<(u32, Exact)> {
    let term = |step: &Step| {
        let Op::Constant(bits) = step.op else { return None };
        Some((step.name.as_ref()?.strip_prefix('S')?.parse().ok()?, step.ty.decode(bits)?))
    };
    program.steps().iter().filter(|step| step.ty.is_float()).filter_map(term).collect()
}

/// Every entry, the historic ones first.
pub fn entries() -> impl Iterator<Item = &'static Entry> {
    [datatron::HISTORIC, datatron::NEW, modern::ENTRIES].into_iter().flatten()
}

/// The entry of this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// The routine that a catalog name, a routine file or a saved fit stands for; `-` is standard input.
pub fn load(name: &str) -> Result<Routine> {
    if let Some(entry) = find(name) {
        return entry.routine();
    }
    Routine::from_json(&read(name)?)
        .map_err(|error| error.reworded(|cause| format!("{name}: {cause}")))
}

/// The text of a file that was named in place of an entry.
pub fn read(name: &str) -> Result<String> {
    if name == "-" || Path::new(name).exists() {
        return text::read(name);
    }
    Err(unknown(name))
}

/// The refusal of a name that stands for nothing.
pub(crate) fn unknown(name: &str) -> Error {
    let shown = text::excerpt(name);
    let likeness = |entry: &&Entry| strsim::jaro_winkler(entry.name, &shown.to_lowercase());
    let nearest = entries()
        .filter(|entry| likeness(entry) > 0.8)
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let guess = nearest.map_or(String::new(), |entry| format!("did you mean {}? ", entry.name));
    Error::bad_input(format!("`{shown}` is neither in the catalog nor a file"))
        .with_help(format!("{guess}`hastings list` shows the catalog"))
}
