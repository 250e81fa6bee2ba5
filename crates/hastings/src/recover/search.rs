//! The search as a whole: survey many guesses, study the best few, and go on to the next table.

use std::collections::HashSet;

use super::layout::{Member, layouts};
use super::library::{LIBRARY, Shape};
use super::ranges::Range;
use super::read::{List, Number, Pasted};
use super::study::{Functions, Study};
use super::survey::{Lead, Scope, survey};
use super::{Hints, Match, centred, values};
use crate::Result;
use crate::read::{Code, Source, Tolerance};
use crate::recover::tuning::{
    self, CLOSE, ENOUGH, ENOUGH_WITH_FITTED_SCALE, MOST_STUDIES, MOST_TABLES, MOST_WORK,
    OVERWHELMING,
};

/// What the user has said of the function and its range.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub function: Option<&'a Shape>,
    pub range: Option<&'a Range>,
}

/// The matches, and the reasons for which any functions of the text are not read.
pub(crate) fn search(pasted: &Pasted, hints: &Hints) -> Result<(Vec<Match>, Vec<String>)> {
    let (function, range) =
        (hints.function.as_ref().map(Shape::given), hints.interval.as_ref().map(Range::given));
    let search = Search { function: function.as_ref(), range: range.as_ref() };
    let (mut codes, mut unread) =
        pasted.text.as_deref().map(|text| functions(text, &pasted.file)).unwrap_or_default();
    let mut matches = values::of_code(&codes, &search);
    let is_in_code = !codes.is_empty() || !unread.is_empty();
    // The numbers of a function that is read in part, and to no avail, may still say something.
    codes.retain(|code| {
        let is_known = |found: &Match| found.line == Some(code.line) && !found.is_part;
        let is_kept = code.unread.is_empty() || matches.iter().any(is_known);
        unread.extend(code.unread.iter().filter(|_| !is_kept).cloned());
        is_kept
    });

    // A number that has been read as code means what the code does with it, unless it is a table's.
    let mut lists: Vec<List> = Vec::new();
    for list in &pasted.lists {
        if !lists.iter().any(|known| known.is_copy_of(list)) {
            lists.push(list.clone());
        }
    }
    let (tables, mut lists) = (values::tables(&lists, &search), lists);
    for (table, numbers) in tables {
        lists.retain(|list| !list.numbers.iter().any(|own| own.tells() && overlaps(&numbers, own)));
        matches.push(table);
    }
    let patterns: Vec<List> = lists
        .iter()
        .filter(|list| list.is_pattern() && !list.strided && list.powers.is_none())
        .cloned()
        .collect();
    lists.retain(|list| {
        !patterns.iter().any(|run| list.numbers.iter().all(|own| overlaps(&run.numbers, own)))
    });
    let read: HashSet<u64> = codes
        .iter()
        .flat_map(|code| &code.literals)
        .map(|one| one.value.to_f64().to_bits())
        .collect();
    let is_explained =
        !matches.is_empty() || codes.iter().all(|code| code.program.result_type().is_float());
    let is_read = |number: &&Number| number.tells() && read.contains(&number.float.abs().to_bits());
    lists.retain(|list| {
        !is_explained || 2 * list.numbers.iter().filter(is_read).count() < list.numbers.len().min(3)
    });
    if !matches.is_empty() || is_in_code {
        lists.retain(|list| {
            list.numbers
                .iter()
                .filter(|one| !one.is_round() && (matches.is_empty() || !one.is_integer()))
                .count()
                >= 3
        });
    }
    if lists.is_empty() {
        return Ok((matches, unread));
    }
    let (polynomials, rationals) = rayon::join(
        || search.polynomials(lists.clone(), MOST_TABLES),
        || values::rationals(&lists, &search),
    );
    let mut others = polynomials?;
    for (rational, numbers) in rationals {
        let shares =
            |found: &Match| {
                found.reading.entries.iter().any(|entry| {
                    numbers.iter().any(|own| own.tells() && own.written == entry.written)
                })
            };
        if others
            .iter()
            .filter(|found| shares(found))
            .all(|found| found.evidence < rational.evidence)
        {
            others.retain(|found| !shares(found));
            others.insert(
                others.partition_point(|found| found.evidence > rational.evidence),
                rational,
            );
        }
    }
    // Code that is not read may use one set twice, or with either sign.
    let sizes = |found: &Match| {
        let sizes = found.reading.entries.iter().map(|entry| entry.value.abs().to_f64());
        Vec::from_iter(sizes.filter(|size| ![0.0, 0.5, 1.0].contains(size)))
    };
    let texts: Vec<String> =
        others.iter().map(|found| found.problem.function.to_string()).collect();
    others.retain(|found| {
        let positive = found.problem.function.text().strip_prefix('-');
        !texts.iter().any(|text| Some(text.as_str()) == positive)
    });
    let mut seen: Vec<(Vec<f64>, String)> = Vec::new();
    others.retain(|found| {
        let own = (sizes(found), found.problem.function.to_string());
        let is_new = !seen.contains(&own);
        seen.push(own);
        is_new
    });
    for mut found in others {
        found.build = Some(found.build_command(None));
        found.is_part = !unread.is_empty();
        let lines = found.reading.entries.iter().map(|entry| entry.line);
        found.line = lines.filter(|&line| found.is_part && line > 0).min();
        let is_known = |known: &Match| {
            known.kernels.iter().chain([known]).any(|known| sizes(known) == sizes(&found))
        };
        if !is_in_code
            || found.evidence >= tuning::ENOUGH_FOR_PART
                && !matches.iter().any(|known| known.name.is_some() && is_known(known))
        {
            matches.push(found);
        }
    }
    Ok((matches, unread))
}

fn overlaps(numbers: &[Number], number: &Number) -> bool {
    (numbers[0].place..=numbers[numbers.len() - 1].place).contains(&number.place)
}

/// The functions of a text that can be read, and why the others cannot.
fn functions(text: &str, file: &str) -> (Vec<Code>, Vec<String>) {
    let Ok(source) = Source::new(text, file) else { return Default::default() };
    let source = source.tolerating(Tolerance::Guards);
    let read = |source: &Source| {
        let (mut codes, mut unread) = (Vec::new(), Vec::new());
        for code in source.all() {
            match code {
                Ok(code) => codes.push(code),
                Err(error) => unread.push(error.to_string()),
            }
        }
        (codes, unread)
    };
    let mut best: (Vec<Code>, Vec<String>) = read(&source);
    let is_whole =
        |codes: &[Code]| codes.iter().any(|code| code.unread.is_empty() && code.richness() > 0);
    // A paste lacks the headers that say which machine or format its code is for.
    if !is_whole(&best.0) {
        best = source
            .configurations()
            .map(|other| read(&other))
            .find(|own| is_whole(&own.0))
            .unwrap_or(best);
    }
    if best.0.is_empty() && !source.has_functions() {
        // Loose statements that are one polynomial are as well read as a list, in any language.
        best.0
            .extend(source.fragment().ok().filter(|code| code.program.cost().divisions > Some(0)));
    }
    best
}

impl Search<'_> {
    pub const OPEN: Search<'static> = Search { function: None, range: None };

    /// The matches for at most so many polynomials among the lists.
    pub fn polynomials(&self, mut lists: Vec<List>, most: usize) -> Result<Vec<Match>> {
        let (own, given) = (self.function.map(std::slice::from_ref), self.range.cloned());
        let shapes = own.unwrap_or_else(|| &LIBRARY[..]);
        let scope =
            Scope { shapes, interval: given.as_ref().map(|range| range.ends), unscaled: false };
        let mut matches = Vec::new();
        for _ in 0..most {
            let layouts = layouts(&lists);
            let centred = if own.is_none() { centred::shapes(&layouts) } else { Vec::new() };
            let mut leads = survey(&layouts, scope);
            if !centred.is_empty() {
                leads.extend(survey(&layouts, Scope { shapes: &centred, ..scope }));
                leads.sort_by(|a, b| b.guess.score.total_cmp(&a.guess.score));
            }
            let studies =
                study(&leads, given.as_ref(), if matches.is_empty() { -9.0 } else { 4.0 });
            let Some(best) = studies.first() else {
                // Overlapping words of 2/π, for one, begin like a geometric series.
                let Some(lead) = leads.first().filter(|lead| lead.guess.score > OVERWHELMING)
                else {
                    break;
                };
                let place = lead.guess.layout.members[0].number.place;
                lists = without_place(&lists, place);
                continue;
            };
            let used: Vec<Number> = best.found.numbers().cloned().collect();
            for study in &studies {
                matches.extend(Match::of(study, given.as_ref())?);
            }
            lists = without(&lists, &used);
        }
        Ok(matches)
    }
}

/// The best study that is good enough, and any of another function that is nearly as good.
fn study<'a>(leads: &[Lead<'a>], given: Option<&Range>, least: f64) -> Vec<Study<'a>> {
    let mut functions = Functions::default();
    let mut tried: Vec<&Lead> = Vec::new();
    let mut studies: Vec<Study> = Vec::new();
    let mut first_success = 0.0;
    // A study finds more evidence than the survey did, which matters most to a short set.
    let promising =
        |lead: &&Lead| lead.guess.score > (4.0 * lead.length as f64 - 20.0).clamp(least, 4.0);
    for lead in leads.iter().filter(promising).filter(|lead| !is_forced(lead)) {
        let best = studies.iter().map(Study::score).fold(f64::NEG_INFINITY, f64::max);
        let work: usize = tried.iter().map(|known| known.length.pow(2)).sum();
        if (best > 30.0 && lead.guess.score < 0.6 * first_success - 6.0) || work > MOST_WORK {
            break;
        }
        let alike =
            tried.iter().filter(|known| known.repair.is_some() == lead.repair.is_some()).count();
        if alike == MOST_STUDIES || tried.iter().any(|known| repeats(known, lead)) {
            continue;
        }
        tried.push(lead);
        let study = Study::new(lead, given, &mut functions);
        if studies.is_empty() {
            first_success = lead.guess.score;
        }
        studies.extend(study.filter(|study| {
            // Whoever names the function has already made the boldest guess.
            let named = if study.residual.function.target.shape.is_given() { 4.0 } else { 0.0 };
            let enough = if study.fitted_scale { ENOUGH_WITH_FITTED_SCALE } else { ENOUGH };
            study.score() + named >= enough && study.is_complete()
        }));
    }
    studies.sort_by(|a, b| b.score().total_cmp(&a.score()));
    let stands = |study: &Study<'a>| !studies.iter().any(|other| study.is_outdone_by(other));
    let standing: Vec<bool> = studies.iter().map(stands).collect();
    let mut kept: Vec<Study> = Vec::new();
    for (study, _) in studies.into_iter().zip(standing).filter(|pair| pair.1) {
        let rival = |known: &Study| {
            let same_numbers = known
                .found
                .terms
                .iter()
                .any(|term| term.number.place == study.found.terms[1].number.place);
            let [one, other] = [known, &study].map(|study| study.residual.function.target);
            // Where the code supplies the constant, exp(x) - 1 is no news beside exp(x).
            let gaps = [0.31, 0.83].map(|part| {
                let x = known.level[0] + part * (known.level[1] - known.level[0]);
                one.at(x) - other.at(x)
            });
            let shifted = (gaps[0] - gaps[1]).abs() < 1e-12 * gaps[0].abs();
            let same_function = std::ptr::eq(one.shape, other.shape) || shifted;
            same_numbers && !same_function && study.score() > known.score() - CLOSE
        };
        if kept.iter().all(rival) {
            kept.push(study);
        }
    }
    kept
}

/// Whether some function would match these numbers whatever they were for: two scales can be found
/// for any two numbers, a constant says no more for being repeated, even times a power of two, and
/// masks and geometric runs come from other sources than functions.
fn is_forced(lead: &Lead) -> bool {
    let (members, target) = (&lead.guess.layout.members[..lead.length], lead.guess.target);
    let scaled = [target.argument, target.result].iter().all(|scale| scale.value.abs() != 1.0);
    let is_new = |&at: &usize| {
        let own = members[at].number;
        let is_octaves_away = |earlier: &Member| {
            let octaves = libm::log2((own.float / earlier.number.float).abs());
            (octaves - octaves.round()).abs() < 1e-6
        };
        !own.is_mask() && (own.is_round() || !members[..at].iter().any(is_octaves_away))
    };
    let distinct = (0..members.len()).filter(is_new).take(3).count();
    let is_repeat = |at: usize| {
        let own = members[at].number;
        !own.is_round()
            && own.bits() > 16.0
            && members[..at].iter().any(|earlier| earlier.number.value == own.value)
    };
    let ratios: Vec<f64> = members.windows(2).map(|two| two[1].value() / two[0].value()).collect();
    let is_geometric = ratios.len() >= 2
        && [target.argument, target.result].iter().any(|scale| scale.value.abs() != 1.0)
        && ratios.iter().all(|ratio| (ratio / ratios[0] - 1.0).abs() < tuning::GEOMETRIC);
    let repeats = (0..members.len()).filter(|&at| is_repeat(at)).count();
    !target.shape.is_given()
        && (distinct <= 1 + usize::from(scaled) || is_geometric || repeats >= 2)
}

/// Whether two leads are one polynomial against one function, however they are spelt.
fn repeats(a: &Lead, b: &Lead) -> bool {
    let (one, other) = (&a.guess, &b.guess);
    let close = |a: f64, b: f64, tolerance: f64| (a - b).abs() <= tolerance * a.abs();
    let same_terms = a.length == b.length
        && (one.layout.basis, one.layout.plus_one) == (other.layout.basis, other.layout.plus_one)
        && one.layout.members.iter().zip(&other.layout.members).take(a.length).all(|(p, q)| {
            p.power == q.power
                && close(p.value() * one.point.scale(), q.value() * other.point.scale(), 1e-15)
        });
    // Scales that are still to be fitted will end up alike.
    let free = |lead: &Lead| {
        [lead.guess.target.argument, lead.guess.target.result].map(|scale| scale.is_free())
    };
    let tolerance = if free(a) == free(b) && free(a) != [false; 2] { 1e-2 } else { 1e-11 };
    let same_function = [0.31, 0.83].iter().all(|part| {
        let x = a.interval[0] + part * (a.interval[1] - a.interval[0]);
        close(one.target.at(x), other.target.at(x), tolerance)
    });
    same_terms
        && same_function
        && a.repair.map(|repair| repair.0) == b.repair.map(|repair| repair.0)
}

fn without_place(lists: &[List], place: usize) -> Vec<List> {
    let is_clear = |list: &&List| list.numbers.iter().all(|number| number.place != place);
    lists.iter().filter(is_clear).cloned().collect()
}

/// What is left of the lists when these numbers are taken.
fn without(lists: &[List], taken: &[Number]) -> Vec<List> {
    let used: Vec<usize> = taken.iter().map(|number| number.place).collect();
    let is_used = |number: &Number| used.contains(&number.place) && number.tells();
    let mut rest = Vec::new();
    for list in lists {
        if !list.numbers.iter().any(is_used) {
            rest.push(List { cost: list.cost + 2.0, ..list.clone() });
        } else if list.powers.is_none() {
            let parts = list
                .numbers
                .split(|number| used.contains(&number.place))
                .filter(|part| part.len() >= 3);
            rest.extend(parts.map(|part| List::bare(part.to_vec(), list.cost + 3.0)));
        }
    }
    // Read as bytes, the same numbers stand at other places.
    let is_new = |number: &Number| {
        taken.iter().all(|old| old.place != number.place && old.value != number.value)
    };
    rest.retain(|list| list.numbers.iter().any(|number| number.tells() && is_new(number)));
    rest
}
