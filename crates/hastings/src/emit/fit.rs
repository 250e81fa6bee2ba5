//! Code for a fit.

use super::{Language, Options, Source};
use crate::Result;
use crate::approximation::Approximation;
use crate::bound::fitted;

impl Source {
    /// Writes a fit, by Horner's rule. The head records `command`.
    ///
    /// A fit without a format is rounded to doubles, or for a shader to floats. The error in the head
    /// is proved afresh, for the numbers as the code has them.
    pub fn of_fit(
        fit: &Approximation,
        language: Language,
        options: &Options,
        command: Option<&str>,
    ) -> Result<Self> {
        if let Some(maps) = fit.maps() {
            return Ok(super::mapped(fit, maps, language, options, command)?.0);
        }
        let mut routine = fitted::routine(fit, language.usual_format())?;
        routine.about.command = command.map(str::to_owned);
        Self::new(&routine, language, options)
    }
}
