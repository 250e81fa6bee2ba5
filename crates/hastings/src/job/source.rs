//! The coefficients that `check` and `recover` are given.

use super::{Input, options};
use crate::approximation::Approximation;
use crate::recover::Pasted;
use crate::{Error, Result};

pub enum Content {
    Fit(Box<Approximation>),
    Pasted(Pasted),
}

/// Reads a SOURCE, as `--powers` and `--bytes` say.
pub fn read(source: &Input, powers: &Option<String>, bytes: &Option<String>) -> Result<Content> {
    let format = options::parsed(bytes)?;
    let powers = powers.as_deref().map(options::powers).transpose()?;
    let pasted = if let Some(entry) = source.entry() {
        Pasted::from_polynomial(&entry.polynomial()?)?
    } else {
        let text = source.text()?;
        if let Some(saved) = saved_object(&text) {
            let fit = Approximation::from_json(saved)?;
            fit.refuse_maps("read as coefficients")?;
            if format.is_some() || powers.is_some_and(|powers| powers != fit.polynomial().powers())
            {
                let error = Error::bad_input("a saved fit has its own powers and numbers");
                return Err(error.with_help("leave out --powers and --bytes"));
            }
            return Ok(Content::Fit(Box::new(fit)));
        }
        format.map_or_else(|| Pasted::read(&text), |format| Pasted::read_stored(&text, format))?
    };
    match powers {
        Some(powers) => pasted.with_powers(&powers).map(Content::Pasted),
        None => Ok(Content::Pasted(pasted)),
    }
}

/// The JSON of a saved file, without a Markdown fence or remarks around it.
fn saved_object(text: &str) -> Option<&str> {
    let opens = |&at: &usize| text[at + 1..].trim_start().starts_with('"');
    let object = &text[text.match_indices('{').map(|(at, _)| at).find(opens)?..];
    let object = object.rfind('}').map_or(object, |end| &object[..=end]);
    object.contains("\"format_version\"").then_some(object)
}
