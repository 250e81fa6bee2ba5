//! The coefficients that `check` and `recover` are given.

use hastings::approximation::Approximation;
use hastings::recover::Pasted;
use hastings::{Error, Result, catalog};

use super::options;

/// The SOURCE argument, with the options that say how to read it.
#[derive(clap::Args)]
pub struct Source {
    /// A file of pasted constants or code, a saved fit, a catalog name, or - for standard input
    #[arg(value_name = "SOURCE")]
    pub name: String,
    /// The power of each number, in the order in which they stand, such as 9,7,5,3,1
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    powers: Option<String>,
    /// Read bytes in this format: mbf40, mbf32, mbf32-le, zx-packed, bbc-z80, atari-bcd,
    /// burroughs-float, f32, f32-le, f64 or f64-le
    #[arg(long, value_name = "STORED-FORMAT")]
    bytes: Option<String>,
}

pub enum Content {
    Fit(Box<Approximation>),
    Pasted(Pasted),
}

impl Source {
    pub fn read(&self) -> Result<Content> {
        let format = self.bytes.as_deref().map(str::parse).transpose()?;
        let powers = self.powers.as_deref().map(options::powers).transpose()?;
        let pasted = if let Some(entry) = catalog::find(&self.name) {
            Pasted::from_polynomial(&entry.polynomial()?)?
        } else {
            let text = catalog::read(&self.name)?;
            if let Some(saved) = saved_object(&text) {
                let fit = Approximation::from_json(saved)?;
                if format.is_some()
                    || powers.is_some_and(|powers| powers != fit.polynomial().powers())
                {
                    let error = Error::bad_input("a saved fit has its own powers and numbers");
                    return Err(error.with_help("leave out --powers and --bytes"));
                }
                return Ok(Content::Fit(Box::new(fit)));
            }
            format
                .map_or_else(|| Pasted::read(&text), |format| Pasted::read_stored(&text, format))?
        };
        match powers {
            Some(powers) => pasted.with_powers(&powers).map(Content::Pasted),
            None => Ok(Content::Pasted(pasted)),
        }
    }
}

/// The JSON of a saved file, without a Markdown fence or remarks around it.
fn saved_object(text: &str) -> Option<&str> {
    let opens = |&at: &usize| text[at + 1..].trim_start().starts_with('"');
    let object = &text[text.match_indices('{').map(|(at, _)| at).find(opens)?..];
    let object = object.rfind('}').map_or(object, |end| &object[..=end]);
    object.contains("\"format_version\"").then_some(object)
}
