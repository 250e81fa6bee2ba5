//! What each step would be if nothing were rounded.
//!
//! The argument is `x = k * step + r`. An ideal value is a polynomial in `r` plus a multiple of
//! `k`, with exact coefficients. It is the same in every cell, so each is worked out only once.

use std::collections::HashMap;

use crate::bound::arithmetic::Interval;
use crate::real::Exact;

/// Beyond this degree only the range of an ideal value is kept.
const MOST_TERMS: usize = 80;

/// The place of an ideal value among the [`Ideals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id(usize);

pub(super) struct Ideal {
    /// The coefficients of 1, r, r², ... The last is not zero.
    pub terms: Vec<Exact>,
    /// The coefficient of k.
    pub slope: Exact,
    pub term_intervals: Vec<Interval>,
    pub slope_interval: Interval,
}

impl Ideal {
    pub fn term(&self, power: usize) -> Exact {
        self.terms.get(power).cloned().unwrap_or_default()
    }

    pub fn is_constant(&self) -> bool {
        self.terms.len() <= 1 && self.slope.is_zero()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    Negative(Id),
    Sum(Id, Id),
    Product(Id, Id),
}

#[derive(Default)]
pub(super) struct Ideals {
    all: Vec<Ideal>,
    by_recipe: HashMap<Recipe, Id>,
    by_value: HashMap<(Vec<Exact>, Exact), Id>,
}

impl Ideals {
    pub fn insert(&mut self, mut terms: Vec<Exact>, slope: Exact) -> Id {
        while terms.last().is_some_and(Exact::is_zero) {
            terms.pop();
        }
        *self.by_value.entry((terms, slope)).or_insert_with_key(|(terms, slope)| {
            let (term_intervals, slope_interval) =
                (terms.iter().map(Interval::from).collect(), slope.into());
            self.all.push(Ideal {
                terms: terms.clone(),
                slope: slope.clone(),
                term_intervals,
                slope_interval,
            });
            Id(self.all.len() - 1)
        })
    }

    pub fn constant(&mut self, value: Exact) -> Id {
        self.insert(vec![value], Exact::ZERO)
    }

    pub fn negative(&mut self, a: Id) -> Id {
        self.derived(Recipe::Negative(a))
    }

    pub fn sum(&mut self, a: Id, b: Id) -> Id {
        self.derived(Recipe::Sum(a, b))
    }

    /// The product. Unless one factor is constant, the multiples of k are left out of both.
    pub fn product(&mut self, a: Id, b: Id) -> Option<Id> {
        let fits = self[a].terms.len() + self[b].terms.len() <= MOST_TERMS;
        fits.then(|| self.derived(Recipe::Product(a, b)))
    }

    fn derived(&mut self, recipe: Recipe) -> Id {
        if let Some(&id) = self.by_recipe.get(&recipe) {
            return id;
        }
        let (terms, slope) = match recipe {
            Recipe::Negative(a) => (self[a].terms.iter().map(|c| -c).collect(), -&self[a].slope),
            Recipe::Sum(a, b) => {
                let (a, b) = (&self[a], &self[b]);
                let powers = 0..a.terms.len().max(b.terms.len());
                (powers.map(|n| a.term(n) + b.term(n)).collect(), &a.slope + &b.slope)
            }
            Recipe::Product(a, b) => multiply(&self[a], &self[b]),
        };
        let id = self.insert(terms, slope);
        self.by_recipe.insert(recipe, id);
        id
    }
}

fn multiply(a: &Ideal, b: &Ideal) -> (Vec<Exact>, Exact) {
    let mut terms = vec![Exact::ZERO; a.terms.len() + b.terms.len()];
    for (i, left) in a.terms.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        for (j, right) in b.terms.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            terms[i + j] = &terms[i + j] + left * right;
        }
    }
    let scales = a.is_constant() || b.is_constant();
    (terms, if scales { a.term(0) * &b.slope + b.term(0) * &a.slope } else { Exact::ZERO })
}

impl std::ops::Index<Id> for Ideals {
    type Output = Ideal;

    fn index(&self, id: Id) -> &Ideal {
        &self.all[id.0]
    }
}
