//! `fit --max-error` as a promise about the code, rounding included.
//!
//! The fit of least degree leaves no room for rounding. If its code misses the limit, the leading term
//! is added last, the degree is raised to make room, and the variable is centred, in that order.

use super::options::parsed;
use super::{Answer, Code, Fit, Fitted, shell_word};
use crate::approximation::{Accuracy, Approximation, Known, Measure};
use crate::bound::fitted::{self, Account};
use crate::emit::{Language, Source};
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::measure::{self, Effort, Metric};
use crate::real::{Exact, Rounding};
use crate::routine::{Routine, figure, passes};
use crate::watch::Stage;
use crate::{Error, ErrorKind, Result};

/// How many times the degree is raised for each centre.
const MOST_RAISES: usize = 3;

/// A fit, its routine, and what is known of that.
struct Candidate {
    fit: Approximation,
    routine: Routine,
    account: Account,
}

/// What was asked of the code.
struct Promise<'a> {
    request: &'a Fit,
    limit: Accuracy,
    format: Format,
}

impl Fit {
    /// The fit and, if a language is named, its code. `plain` makes the fit that a request spells out,
    /// whose largest error is a plain number.
    pub(super) fn promised(
        &self,
        plain: &dyn Fn(&Self) -> Result<Approximation>,
    ) -> Result<Answer<Fitted>> {
        let language: Option<Language> = parsed(&self.emit)?;
        let options = super::emit::options(&self.name, self.inline, &self.half_type)?;
        let given: Option<Format> = parsed(&self.format)?;
        let format = given.or(language.map(Language::usual_format));
        let limit = self
            .max_error
            .as_deref()
            .map(|text| Accuracy::parse(text, self.relative))
            .transpose()?;
        let (mut request, mut warnings) = (self.clone(), Vec::new());
        if let Some(limit) = &limit {
            request.aim(limit, format)?;
        }
        let promise =
            limit.zip(format).map(|(limit, format)| Promise { request: self, limit, format });
        let (Some(language), Some(format)) = (language, format) else {
            self.check_no_code()?;
            let fit = plain(&request)?;
            warnings.extend(promise.and_then(|promise| promise.warning(&fit)));
            return Ok(Answer {
                warnings: [fit.notes.clone(), warnings].concat(),
                ..Answer::new(fit.into())
            });
        };
        request.suit(format, &mut warnings)?;
        if self.map_x.is_some() || self.map_y.is_some() {
            return self.mapped_code(request, language, &options, plain);
        }
        let (Candidate { fit, mut routine, account }, shortfall) = match &promise {
            Some(promise) => promise.keep(&request, plain)?,
            None => (self.candidate(plain(&request)?, format, None, false)?, None),
        };
        routine.about.command =
            Some(self.command.clone().unwrap_or_else(|| super::Job::command_line(self)));
        routine.claims.remarks.extend(shortfall.iter().map(|error| format!("WARNING: {error}.")));
        let source = Source::new(&routine, language, &options)?;
        let warnings = [&fit.notes, &warnings, &account.warnings, source.warnings()].concat();
        Ok(Answer { value: Fitted { fit, code: Some(Code::from(source)) }, warnings, shortfall })
    }

    fn check_no_code(&self) -> Result<()> {
        let flags = [
            ("--inline", self.inline),
            ("--half-type", self.half_type.is_some()),
            ("--wide", self.wide),
        ];
        match flags.iter().find(|(_, is_given)| *is_given) {
            Some((flag, _)) => {
                Err(Error::bad_input(format!("{flag} is about code")).with_help("add --emit c"))
            }
            None => Ok(()),
        }
    }

    /// Puts a tolerance in the terms of a fit: a plain number, absolute or relative.
    fn aim(&mut self, limit: &Accuracy, format: Option<Format>) -> Result<()> {
        let size = match (limit, format) {
            (Accuracy::Absolute(_), _) => return Ok(()),
            _ if self.weight.is_some() => {
                return Err(Error::bad_input(format!("{limit} is not a weighted error"))
                    .with_help("with --weight, give --max-error as a plain number"));
            }
            (Accuracy::Relative(size), _) => size.clone(),
            (Accuracy::Ulps(_), None) => {
                return Err(Error::bad_input("a last place has no size without a format")
                    .with_help("add --format, as in --format f32"));
            }
            // A number has fewer than radix^digits last places.
            (Accuracy::Ulps(ulps), Some(format)) => match format.floating() {
                Some(layout) => ulps * layout.power(-i64::from(layout.digits)),
                None => ulps * format.ulp(&Exact::ONE),
            },
        };
        self.relative = matches!(limit, Accuracy::Relative(_))
            || format.is_some_and(|f| f.floating().is_some());
        self.max_error = Some(size.to_string());
        Ok(())
    }

    /// Cuts the range to the format, and rounds the centre to what the code will hold.
    fn suit(&mut self, format: Format, warnings: &mut Vec<String>) -> Result<()> {
        let on: Option<Interval> = parsed(&self.on)?;
        if let Some(cut) =
            on.filter(|_| self.data.is_none()).and_then(|on| fitted::cut_to_format(&on, format))
        {
            warnings
                .push(format!("{format} holds only {cut} of the range, so the code serves that"));
            self.on = Some(cut.to_string());
        }
        if let Some(centre) = self.center.as_deref().filter(|centre| !centre.is_empty()) {
            let centre = super::options::number(centre)?;
            self.center = Some(fitted::held_centre(&centre, format).to_string());
        }
        Ok(())
    }

    fn candidate(
        &self,
        fit: Approximation,
        format: Format,
        asked: Option<&Accuracy>,
        leading_last: bool,
    ) -> Result<Candidate> {
        let mut routine = fitted::routine(&fit, format)?;
        if leading_last {
            routine.program = passes::with_leading_term_last(&routine.program)?;
            routine.about.summary += " The leading term is added last.";
        }
        if self.wide {
            routine.program = passes::in_single_precision(&routine.program)?;
            routine.about.summary += " It computes in f32, and rounds once at the end.";
        }
        routine.claims.asked = asked.cloned();
        let account = fitted::describe(&mut routine);
        Ok(Candidate { fit, routine, account })
    }
}

impl Candidate {
    /// The largest error seen in a measure, and how. For a table it is the fit's own plus that of
    /// rounding. It is `None` if it is not finite, or if results overflow.
    fn seen(&self, metric: Metric) -> Option<(Exact, Known)> {
        let is_weighted = matches!(self.fit.problem.measure, Measure::Weighted(_));
        let seen = self
            .account
            .seen
            .as_ref()
            .filter(|seen| !is_weighted && seen.overflows_at.is_none())?;
        let worst = seen.largest(metric);
        Some(match self.fit.table {
            Some(_) => (worst.size.as_ref()? + &self.fit.error.upper, Known::Sampled),
            None => (worst.size.clone()?, worst.known),
        })
    }
}

impl Promise<'_> {
    /// Whether the code is known to keep within the limit: by a proof, or for every argument.
    fn is_kept(&self, candidate: &Candidate) -> bool {
        let (limit, routine) = (self.limit.size(), &candidate.routine);
        let may_fuse = self.request.inline && passes::can_fuse(&routine.program);
        let is_table = candidate.fit.table.is_some();
        let proved = match (&self.limit, &candidate.account.proved) {
            // The fit to a table was aimed at the same limit in its own measure.
            (Accuracy::Ulps(_), Some(proved)) if is_table => Some(match self.format.floating() {
                Some(layout) => proved * layout.power(layout.digits.into()),
                None => proved / self.format.ulp(&Exact::ONE),
            }),
            (_, proved) => proved.clone(),
        };
        // Code that calls the C library has no bound, and its head says that it was only sampled.
        let is_enough = |known| {
            known == Known::Exhaustive && !may_fuse
                || is_table
                    && candidate.account.rounding.is_none()
                    && !candidate.routine.claims.holds_fused
        };
        proved.is_some_and(|proved| proved <= *limit)
            || candidate
                .seen(Metric::of(&self.limit))
                .is_some_and(|(size, known)| size <= *limit && is_enough(known))
    }

    /// The code for a fit, with the leading term last if only that keeps the promise or comes nearer.
    fn best(&self, fit: Approximation) -> Result<Candidate> {
        let candidate =
            |last| self.request.candidate(fit.clone(), self.format, Some(&self.limit), last);
        let plain = candidate(false)?;
        let program = &plain.routine.program;
        // The points of --exact are held for the plain order of the steps.
        if self.is_kept(&plain)
            || self.request.exact.is_some()
            || passes::with_leading_term_last(program)? == *program
        {
            return Ok(plain);
        }
        Ok(self.nearer(plain, candidate(true)?))
    }

    fn nearer(&self, old: Candidate, new: Candidate) -> Candidate {
        let size = |candidate: &Candidate| {
            let seen = candidate.seen(Metric::of(&self.limit)).map(|(size, _)| size);
            seen.or(candidate.account.proved.clone()).map_or(f64::INFINITY, |size| size.to_f64())
        };
        if self.is_kept(&new) || size(&new) < size(&old) { new } else { old }
    }

    /// The first candidate that keeps the promise, or else the nearest, and why that does not.
    fn keep(
        &self,
        request: &Fit,
        plain: &dyn Fn(&Fit) -> Result<Approximation>,
    ) -> Result<(Candidate, Option<Error>)> {
        let aim = super::options::number(request.max_error.as_deref().unwrap_or_default())?;
        let (mut nearest, mut failure) = (None, None);
        for center in centres(request, self.format) {
            let mut request = Fit { center, ..request.clone() };
            for _ in 0..=MOST_RAISES {
                let candidate = match plain(&request).and_then(|fit| self.best(fit)) {
                    Ok(candidate) if self.is_kept(&candidate) => return Ok((candidate, None)),
                    Ok(candidate) => candidate,
                    Err(error)
                        if error.kind() != ErrorKind::Unmet
                            && nearest.is_none()
                            && failure.is_none() =>
                    {
                        return Err(error);
                    }
                    Err(error) => {
                        failure.get_or_insert(error);
                        break;
                    }
                };
                let next = self.next_aim(&candidate, &aim);
                nearest = Some(match nearest {
                    Some(old) => self.nearer(old, candidate),
                    None => candidate,
                });
                let Some(next) = next else { break };
                request.max_error = Some(next.to_string());
            }
        }
        let Some(mut nearest) = nearest else {
            let error = failure.expect("the first centre gives a fit or an error");
            let advice = error.help().filter(|help| !help.contains("--center"));
            return Err(match advice {
                Some(advice) if advice.contains("hastings build") => error,
                _ => {
                    let help = advice.map_or(String::new(), |advice| format!("{advice}; or "));
                    error.clone().with_help(help + &self.advice())
                }
            });
        };
        // A bound is never quite sharp, so a sweep may yet show that the promise is kept.
        let is_close = nearest
            .seen(Metric::of(&self.limit))
            .is_some_and(|(size, _)| size <= *self.limit.size());
        if is_close
            && nearest.fit.table.is_none()
            && nearest.routine.width().is_some_and(|bits| bits <= 32)
        {
            let stage = Stage::begin("sweeping");
            let found = measure::record(&mut nearest.routine, Effort::Exhaustive, &|done, all| {
                stage.report(done, all)
            });
            nearest.account.seen = found.ok();
        }
        let shortfall = (!self.is_kept(&nearest))
            .then(|| Error::unmet(self.miss(&nearest)).with_help(self.advice()));
        Ok((nearest, shortfall))
    }

    /// The error that a fit of higher degree should aim at, unless rounding leaves it no room.
    fn next_aim(&self, candidate: &Candidate, aim: &Exact) -> Option<Exact> {
        let error = &candidate.fit.error.upper;
        // A bound on rounding may be far above what a sweep finds, and in ULP it adds up otherwise.
        let seen = candidate
            .seen(Metric::of(&self.limit))
            .map(|(size, _)| size / self.limit.size() * aim - error);
        let room = [candidate.account.rounding.clone(), seen]
            .into_iter()
            .flatten()
            .map(|rounding| aim - rounding);
        let room = room.into_iter().find(|room| *room > Exact::ZERO)?;
        let next = room.min(error * Exact::ratio(3, 4)).round_to_digits(3, Rounding::Down);
        (next > Exact::ZERO).then_some(next)
    }

    /// How the code of a candidate misses the limit.
    fn miss(&self, candidate: &Candidate) -> String {
        let (format, metric, limit) = (self.format, Metric::of(&self.limit), self.limit.size());
        let what = match (&candidate.fit.problem.measure, metric) {
            (Measure::Weighted(_), _) => "weighted error".into(),
            (_, Metric::Ulp) => "error in ULP".into(),
            _ => format!("{metric} error"),
        };
        let size = match (candidate.seen(metric), &candidate.account.proved) {
            (Some((seen, _)), _) if seen > *limit => format!("reaches {}", figure(&seen, 3)),
            (_, Some(proved)) => format!("is bounded only by {}", figure(proved, 3)),
            _ => "has no bound".into(),
        };
        format!(
            "with rounding in {format}, the {what} of the code {size}, and {} was asked for",
            figure(limit, 4)
        )
    }

    /// The `build` command for the same request.
    fn advice(&self) -> String {
        let Fit { function, data, columns, on, max_error, relative, emit, name, inline, .. } =
            self.request;
        let mut words = vec!["hastings".to_owned(), "build".into()];
        words.extend(function.as_deref().map(shell_word));
        let (table, format) =
            (data.as_ref().map(|data| data.name().to_owned()), self.request.format.clone());
        let format = Some(format.unwrap_or(self.format.to_string()));
        let flags = [
            ("data", &table),
            ("columns", columns),
            ("on", on),
            ("format", &format),
            ("max-error", max_error),
            ("exact", &self.request.exact),
            ("emit", emit),
            ("name", name),
        ];
        for (flag, value) in flags {
            words.extend(value.iter().map(|value| format!("--{flag} {}", shell_word(value))));
        }
        words.extend(
            relative
                .then(|| "--relative".into())
                .into_iter()
                .chain(inline.then(|| "--inline".into())),
        );
        format!("`{}` also reduces the range, splits it and computes more finely", words.join(" "))
    }

    /// Without `--emit`, a warning if the code of a fit would miss the limit.
    fn warning(&self, fit: &Approximation) -> Option<String> {
        let candidate =
            self.request.candidate(fit.clone(), self.format, Some(&self.limit), false).ok()?;
        let miss = (!self.is_kept(&candidate)).then(|| self.miss(&candidate))?;
        Some(format!("{miss}; with --emit, the limit is kept by the code too"))
    }
}

/// The centres to try: the one asked for and then, if the powers are free to be those of another
/// variable, a zero of the function and the middle.
fn centres(request: &Fit, format: Format) -> Vec<Option<String>> {
    let is_free =
        request.center.is_none() && !request.odd && !request.even && request.fix.is_empty();
    let on = request.on.as_deref().and_then(|on| on.parse::<Interval>().ok()).map(|on| on.to_f64());
    let is_about_zero = on.is_some_and(|(start, end)| (start + end).abs() <= (end - start) / 8.0);
    let mut centres = vec![request.center.clone()];
    if is_free {
        let function = request.function.as_deref().and_then(|text| text.parse::<Expr>().ok());
        let zero =
            function.zip(on).filter(|_| request.relative).and_then(|(f, on)| zero(&f, on, format));
        centres.extend(zero.map(|zero| Some(zero.to_string())));
        centres.extend((!is_about_zero || request.pieces > Some(1)).then(|| Some(String::new())));
    }
    centres
}

/// A number of the format, other than 0, at which a function is zero. Only about that can the result
/// keep its relative accuracy.
fn zero(function: &Expr, (start, end): (f64, f64), format: Format) -> Option<Exact> {
    let (mut low, mut high) = (start, end);
    let rises = function.eval_f64(end) > function.eval_f64(start);
    for _ in 0..128 {
        let middle = low / 2.0 + high / 2.0;
        *if (function.eval_f64(middle) < 0.0) == rises { &mut low } else { &mut high } = middle;
    }
    let candidates =
        [start, end, low, high].into_iter().filter_map(|x| format.round(&Exact::from_f64(x)?));
    candidates.into_iter().find(|x| !x.is_zero() && function.eval_f64(x.to_f64()) == 0.0)
}
