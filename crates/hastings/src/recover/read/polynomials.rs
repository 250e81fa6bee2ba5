//! Finds the polynomials in a graph of sums and products.
//!
//! Any value may be the variable, since code reduces its argument first. The right one is that in
//! which the most fitted constants each belong to one power.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::List;
use super::number::Number;
use super::program::{Node, product, sum};
use crate::approximation::Polynomial;
use crate::real::Exact;

const MOST_VARIABLES: usize = 60;

type Terms = BTreeMap<u32, Number>;

/// Each node as a polynomial in `variable`, where `square` is taken for its square.
fn expand(nodes: &[Node], variable: usize, square: Option<usize>) -> Vec<Option<Rc<Terms>>> {
    let monomial =
        |power| Some(Terms::from([(power, Number::computed(&Exact::ONE, Number::NOWHERE, 0)?)]));
    let mut all: Vec<Option<Rc<Terms>>> = Vec::with_capacity(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        let both = |a: usize, b: usize| all[a].as_deref().zip(all[b].as_deref());
        let terms = match *node {
            _ if index == variable => monomial(1),
            _ if Some(index) == square => monomial(2),
            Node::Unknown => None,
            Node::Constant(ref number) => Some(Terms::from([(0, (**number).clone())])),
            Node::Negation(a) => all[a].as_deref().map(|terms| {
                terms.iter().map(|(&power, number)| (power, number.clone().negated())).collect()
            }),
            Node::Sum(a, b) => both(a, b).and_then(|(a, b)| add(a, b)),
            Node::Product(a, b) => both(a, b).and_then(|(a, b)| multiply(a, b)),
        };
        all.push(terms.map(Rc::new));
    }
    all
}

fn add(a: &Terms, b: &Terms) -> Option<Terms> {
    let mut total = a.clone();
    for (&power, number) in b {
        let joined = total.get(&power).map_or_else(|| Some(number.clone()), |old| sum(old, number));
        total.insert(power, joined?);
    }
    Some(total)
}

/// The product with a single term. Any other would spread a constant over several powers.
fn multiply(a: &Terms, b: &Terms) -> Option<Terms> {
    let (many, single) = if b.len() == 1 { (a, b) } else { (b, a) };
    let (shift, factor) = single.first_key_value().filter(|_| single.len() == 1)?;
    let term = |(power, number): (&u32, &Number)| {
        Some((
            Some(power + shift).filter(|&power| power <= Polynomial::HIGHEST_POWER)?,
            product(number, factor)?,
        ))
    };
    many.iter().map(term).collect()
}

/// The places of the constants that say something.
fn telling(terms: &Terms) -> BTreeSet<usize> {
    terms.values().filter(|number| number.tells()).map(|number| number.place).collect()
}

pub(super) fn lists(nodes: &[Node]) -> Vec<List> {
    find(nodes, true)
}

/// The same for a graph in which every value is defined.
pub(in crate::recover) fn of_known(nodes: &[Node]) -> Vec<List> {
    find(nodes, false)
}

fn find(nodes: &[Node], guesses_square: bool) -> Vec<List> {
    let mut uses = vec![0usize; nodes.len()];
    for node in nodes {
        if let Node::Product(a, b) = *node {
            uses[a] += 1;
            uses[b] += 1;
        }
    }
    let unknown = |node: usize| matches!(nodes[node], Node::Unknown);
    let varies = |&node: &usize| {
        !matches!(nodes[node], Node::Constant(_))
            && (uses[node] >= 2 || uses[node] == 1 && unknown(node))
    };
    let mut variables: Vec<usize> = (0..nodes.len()).filter(varies).collect();
    variables.sort_by_key(|&node| Reverse(uses[node]));
    variables.truncate(MOST_VARIABLES);
    // In x * P(z) with z left undefined, z is the square of x.
    let square = variables.iter().copied().find(|&node| guesses_square && unknown(node));

    let mut lists = Vec::new();
    let mut taken: Vec<(BTreeSet<usize>, usize)> = Vec::new();
    for square in [None].into_iter().chain(square.map(Some)) {
        let mut found = Vec::new();
        for &variable in variables
            .iter()
            .filter(|&&node| square.is_none_or(|square| node != square && unknown(node)))
        {
            let mut fresh: Vec<_> = expand(nodes, variable, square)
                .into_iter()
                .enumerate()
                .filter_map(|(root, terms)| {
                    let terms = terms.filter(|terms| terms.len() >= 2)?;
                    Some((telling(&terms), terms, root, variable))
                })
                .filter(|(places, ..)| !places.is_empty())
                .collect();
            fresh.sort_by_key(|(places, terms, root, _)| {
                Reverse((places.len(), terms.len(), *root))
            });
            fresh.truncate(200);
            found.append(&mut fresh);
        }
        found.sort_by_key(|(places, terms, root, variable)| {
            (Reverse((places.len(), terms.len(), *root)), *variable)
        });
        let known = taken.len();
        for (places, terms, root, _) in found {
            // A guess at the square has to explain more of the code than was explained without.
            let covered = taken.iter().enumerate().any(|(rank, (larger, its_root))| {
                places.is_subset(larger)
                    && (rank >= known || places != *larger || *its_root >= root)
            });
            if !covered {
                let terms = terms.iter().filter(|(_, number)| !number.value.is_zero());
                let (powers, numbers) =
                    terms.map(|(&power, number)| (power, number.clone())).unzip();
                let cost = if square.is_some() { -0.5 } else { -0.4 }
                    + if places.len() < 2 { 1.0 } else { 0.0 };
                lists.push(List { powers: Some(powers), ..List::bare(numbers, cost) });
                taken.push((places, root));
            }
        }
    }
    lists
}
