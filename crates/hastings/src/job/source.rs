//! The code or the coefficients that a job is given.

use super::{Input, options};
use crate::approximation::Approximation;
use crate::expr::Expr;
use crate::format::IntegerType;
use crate::read::{self, Code, Source, Tolerance};
use crate::recover::Pasted;
use crate::routine::Routine;
use crate::{Error, ErrorKind, Result};

/// What is taken as it is written.
pub enum Written {
    Formula(Expr),
    Code(Box<Code>),
}

/// The formula or the function that a SOURCE is. There is none in a saved fit or a bare list.
pub fn written(
    source: &Input,
    function: Option<&str>,
    types: [Option<IntegerType>; 2],
) -> Result<Option<Written>> {
    if source.entry().is_some() {
        return Ok(None);
    }
    let text = source.text()?;
    if saved_object(&text).is_some() {
        return Ok(None);
    } else if let Some(formula) = read::formula(&text).filter(|_| function.is_none()) {
        return Ok(Some(Written::Formula(formula)));
    }
    let parsed = match Source::new(&text, source.name()) {
        Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
        parsed => parsed,
    };
    let has_functions = parsed.as_ref().is_ok_and(Source::has_functions) || function.is_some();
    match parsed.and_then(|parsed| {
        parsed.with_integers(types).tolerating(Tolerance::Branches).one(function)
    }) {
        Ok(code) => Ok(Some(Written::Code(code.into()))),
        Err(error) if has_functions => Err(error),
        // Numbers must not be lifted out of code that could not be read.
        Err(error) => match Pasted::read(&text) {
            Ok(pasted) if pasted.is_computation() && !pasted.is_expression() => Err(error),
            _ => Ok(None),
        },
    }
}

/// The routine of a source file, for a job that takes a ROUTINE. There is none in a saved file.
pub fn loaded(input: &Input, warnings: &mut Vec<String>) -> Result<Option<Routine>> {
    let text = input.text()?;
    let is_saved = text.trim_start().starts_with('{') || saved_object(&text).is_some();
    let source = (!is_saved).then(|| Source::new(&text, input.name())).transpose()?;
    let Some(source) = source.filter(Source::has_functions) else { return Ok(None) };
    let code = source.with_integers([None; 2]).one(input.function())?;
    warnings.extend(code.assumptions.iter().map(|what| format!("assumed: {what}")));
    code.routine(false).map(Some)
}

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
        format
            .map_or_else(|| Pasted::read(&text), |format| Pasted::read_stored(&text, format))?
            .in_file(source.name())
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
