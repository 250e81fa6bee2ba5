//! `fit --data`: the best coefficients for a table of points.

use super::options::{self, at_most_one, parsed};
use super::{Answer, Fit, Fitted, Input, Job};
use crate::approximation::{Approximation, Measure};
use crate::emit::{self, Language, Options};
use crate::fit::Data;
use crate::real::Rounding;
use crate::routine::figure;
use crate::{Error, Result};

/// The points of a table: those in the columns and on the sheet that are named, and within `on`.
pub(super) fn read(
    table: &Input,
    columns: &Option<String>,
    sheet: &Option<String>,
    on: &Option<String>,
) -> Result<Data> {
    let on = parsed(on)?;
    let data = Data::read(table.bytes()?, &options::choice(columns, sheet)?)?;
    Ok(on.iter().fold(data, Data::within))
}

impl Fit {
    /// The code of a fit with maps. If rounding takes it past `--max-error`, the fit is made again
    /// with a centred variable, and then with room for the rounding.
    pub(super) fn mapped_code(
        &self,
        mut request: Self,
        language: Language,
        options: &Options,
        plain: &dyn Fn(&Self) -> Result<Approximation>,
    ) -> Result<Answer<Fitted>> {
        const ATTEMPTS: usize = 3;
        let limit = request.max_error.as_deref().map(options::number).transpose()?;
        let command = self.command.clone().unwrap_or_else(|| self.command_line());
        let (mut fit, mut attempts) = (plain(&request)?, 1);
        loop {
            let maps = fit.maps().ok_or_else(|| options::missing("the table", "--data FILE"))?;
            let (source, rounding) = emit::mapped(&fit, maps, language, options, Some(&command))?;
            let whole = rounding.as_ref().map(|rounding| rounding + &fit.error.upper);
            let missed =
                limit.as_ref().filter(|limit| whole.as_ref().is_none_or(|whole| whole > limit));
            if let Some(limit) = missed.filter(|_| attempts < ATTEMPTS) {
                let can_centre =
                    request.center.is_none() && !self.odd && !self.even && self.fix.is_empty();
                let room =
                    rounding.map(|rounding| limit - rounding).filter(|room| !room.is_negative());
                match room {
                    _ if can_centre => request.center = Some(String::new()),
                    Some(room) => {
                        request.max_error =
                            Some(room.round_to_digits(3, Rounding::Down).to_string())
                    }
                    None => {}
                }
                if let Ok(next) = plain(&request) {
                    (fit, attempts) = (next, attempts + 1);
                    continue;
                }
            }
            let shortfall = missed.map(|limit| {
                let size = whole.map_or("is not finite".into(), |whole| {
                    format!("may reach {}", figure(&whole, 3))
                });
                Error::unmet(format!(
                    "with rounding, the error of the code {size}, and {limit} was asked for"
                ))
                .with_help("allow a larger error, or use --format f64")
            });
            let warnings = [&fit.notes, source.warnings()].concat();
            return Ok(Answer {
                value: Fitted { fit, code: Some(source.into()) },
                warnings,
                shortfall,
            });
        }
    }

    /// The table to be fitted, if there is one.
    pub(super) fn table(&self, measure: Option<Measure>) -> Result<Option<Data>> {
        let Some(table) = &self.data else {
            let options =
                [("--map-x", &self.map_x), ("--map-y", &self.map_y), ("--sheet", &self.sheet)];
            return match options.iter().find(|(_, value)| value.is_some()) {
                Some((flag, _)) => {
                    Err(Error::bad_input(format!("{flag} is for a table of points"))
                        .with_help("give the table with --data"))
                }
                None => Ok(None),
            };
        };
        at_most_one(&[("--data", true), ("a formula", self.function.is_some())])?;
        let (x, y) = (parsed(&self.map_x)?, parsed(&self.map_y)?);
        let data = read(table, &self.columns, &self.sheet, &self.on)?;
        data.with_measure(measure.unwrap_or_default()).mapped(x, y).map(Some)
    }
}
