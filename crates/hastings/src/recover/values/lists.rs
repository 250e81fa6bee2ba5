//! Bare lists that are the two halves of a rational function.

use super::identify::{Identity, Prior, identify};
use super::kernel::{Kernel, Step};
use super::rational;
use crate::expr::Operator;
use crate::recover::read::{List, Number};
use crate::recover::search::Search;
use crate::recover::{Match, tuning};

/// How the two polynomials make a function of x, and what to say of it.
#[derive(Clone, Copy)]
struct Form {
    /// Whether they are polynomials in x².
    is_even: bool,
    /// The power of x by which their quotient is multiplied.
    lift: u32,
    adds_x: bool,
    text: &'static str,
}

const fn form(is_even: bool, lift: u32, adds_x: bool, text: &'static str) -> Form {
    Form { is_even, lift, adds_x, text }
}

const FORMS: [Form; 5] = [
    form(false, 0, false, "P(x)/Q(x)"),
    form(true, 1, false, "x P(x^2)/Q(x^2)"),
    form(true, 0, false, "P(x^2)/Q(x^2)"),
    form(false, 1, false, "x P(x)/Q(x)"),
    form(true, 3, true, "x + x^3 P(x^2)/Q(x^2)"),
];
/// Where the denominator may have a 1 that the list leaves out.
const IMPLIED: [&str; 3] = [
    "",
    ", and Q has a highest term of 1 that is not in the list",
    ", and Q has a constant of 1 that is not in the list",
];

fn kernel(halves: [&[Number]; 2], form: Form, descends: bool, implied: usize) -> Kernel {
    let mut kernel = Kernel::default();
    let x = kernel.push(Step::Variable);
    let variable = if form.is_even { kernel.push(Step::Binary(Operator::Mul, x, x)) } else { x };
    let [above, below] = [0, 1].map(|half| {
        let mut terms: Vec<usize> =
            halves[half].iter().map(|number| kernel.number(number.clone())).collect();
        if !descends {
            terms.reverse();
        }
        match (half, implied) {
            (1, 1) => terms.insert(0, kernel.push(Step::Whole(1))),
            (1, 2) => terms.push(kernel.push(Step::Whole(1))),
            _ => {}
        }
        terms[1..].iter().fold(terms[0], |sum, &term| {
            let product = kernel.push(Step::Binary(Operator::Mul, sum, variable));
            kernel.push(Step::Binary(Operator::Add, product, term))
        })
    });
    let quotient = kernel.push(Step::Binary(Operator::Div, above, below));
    let lifted = (0..form.lift)
        .fold(quotient, |value, _| kernel.push(Step::Binary(Operator::Mul, value, x)));
    if form.adds_x {
        kernel.push(Step::Binary(Operator::Add, lifted, x));
    }
    kernel
}

/// The pairs of lists, or of parts of one list, that may be a numerator and a denominator.
fn pairs(lists: &[List]) -> Vec<[&[Number]; 2]> {
    let is_plain =
        |list: &&List| list.powers.is_none() && !list.strided && list.cost < lists[0].cost + 4.0;
    let mut plain: Vec<&[Number]> =
        lists.iter().filter(is_plain).map(|list| &list.numbers[..]).collect();
    plain.retain(|numbers| (2..=tuning::MOST_RATIONAL_TERMS).contains(&numbers.len()));
    plain.sort_by_key(|numbers| (numbers[0].place, numbers.len()));
    let mut pairs = Vec::new();
    for (at, &first) in plain.iter().enumerate() {
        let next = plain[at..].iter().find(|other| other[0].place > first[first.len() - 1].place);
        let next = next.filter(|next| next.len().abs_diff(first.len()) <= 3);
        pairs.extend(next.into_iter().flat_map(|&next| [[first, next], [next, first]]));
    }
    for numbers in plain.iter().filter(|numbers| numbers.len() >= 4) {
        let cuts = (2..numbers.len() - 1).filter(|cut| (2 * cut).abs_diff(numbers.len()) <= 2);
        pairs.extend(cuts.map(|cut| <[_; 2]>::from(numbers.split_at(cut))));
    }
    pairs.truncate(tuning::MOST_PAIRS);
    pairs
}

/// Whether the error is well below the function itself. Two curves that both die away agree in
/// their tails, whatever they are.
fn follows_its_function(found: &Match, search: &Search) -> bool {
    let error = found.corrected_error.as_ref().unwrap_or(&found.error);
    let is_vouched_for = found.method != crate::recover::Method::Unknown || search.range.is_some();
    error.upper.to_f64() < tuning::LIST_FOLLOWS[usize::from(is_vouched_for)] * found.unit_of_error()
}

/// The rational functions among some lists, each with its numbers.
pub(in crate::recover) fn rationals(lists: &[List], search: &Search) -> Vec<(Match, Vec<Number>)> {
    let prior = Prior { given: search.function, is_brief: true, ..Prior::default() };
    let mut found: Vec<(Identity, Kernel, String)> = Vec::new();
    for halves in pairs(lists) {
        for (form, descends, implied) in
            FORMS.iter().flat_map(|&form| (0..6).map(move |way| (form, way % 2 == 0, way / 2)))
        {
            let kernel = kernel(halves, form, descends, implied);
            let Some(mut identity) =
                identify(&mut |points| kernel.values(points), prior).into_iter().next()
            else {
                continue;
            };
            identity.score -= tuning::RATIONAL_READING_COST;
            if identity.score >= tuning::SETTLED
                && identity.is_sure()
                && identity.target.shift.value == 0.0
                && identity.target.cost() < tuning::PLAIN + tuning::USUAL_SCALE
                && kernel.telling() >= 3
                && rational::needs_every_number(&kernel, &identity)
            {
                let order = if descends { "highest" } else { "lowest" };
                let said = format!(
                    "the numbers make {}, with the {order} powers first{}",
                    form.text, IMPLIED[implied]
                );
                found.push((identity, kernel, said));
            }
        }
    }
    found.sort_by(|a, b| b.0.score.total_cmp(&a.0.score));
    let mut matches: Vec<(Match, Vec<Number>)> = Vec::new();
    for (identity, kernel, said) in found {
        let is_taken = |number: &Number| {
            matches.iter().flat_map(|known| &known.1).any(|own| own.place == number.place)
        };
        if let Some(mut found) = (!kernel.numbers.iter().any(is_taken))
            .then(|| rational::study(&kernel, &identity, search.range))
            .flatten()
            .filter(|found| follows_its_function(found, search))
        {
            found.reading.assumptions.push(said);
            matches.push((found, kernel.numbers));
        }
    }
    matches
}
