//! A fit to a table of points.

use super::{Approximation, Piece, Polynomial, Problem};
use crate::expr::{Expr, Interval, Operator};
use crate::format::Format;
use crate::real::Exact;
use crate::{Error, Result};

/// What a fit keeps of its table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tabulated {
    pub points: usize,
    /// The errors at enough points to draw them. They are not saved.
    pub curve: Vec<(f64, f64)>,
    /// The fit itself, maps included, with its coefficients as they were found.
    pub formula: Expr,
    pub(super) found: Vec<Piece>,
    pub quoted: super::Quoted,
    pub maps: Option<Maps>,
    /// Where the points were read from. This is not saved either.
    pub origin: Option<String>,
    /// How far each join of two pieces is from the nearer of the rows beside it. Nor is this saved.
    pub clearances: Vec<Exact>,
}

/// The changes of variable around a fit to a table: its pieces give v = `y`(y) from u = `x`(x).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// What the pieces take in place of x.
    pub x: Option<Expr>,
    /// What the pieces give in place of y.
    pub y: Option<Expr>,
    /// The formula that gives y back from that.
    pub inverse: Option<Expr>,
}

impl Maps {
    /// `None` if there is neither map.
    pub(crate) fn new(x: Option<Expr>, y: Option<Expr>) -> Result<Option<Self>> {
        let undo = |y: &Expr| {
            y.undone().ok_or_else(|| {
                Error::bad_input(format!("the map {y} has no inverse that can be written down"))
                    .with_help("use y once, among arithmetic, powers, logarithms and the like")
            })
        };
        let inverse = y.as_ref().map(undo).transpose()?;
        Ok((x.is_some() || y.is_some()).then_some(Self { x, y, inverse }))
    }
}

impl Piece {
    fn to_formula(&self) -> Expr {
        let x = Expr::variable().combine(Operator::Sub, &self.center.clone().into());
        let horner = |polynomial: &Polynomial| {
            let step = |sum: Expr, value: &Exact| {
                sum.combine(Operator::Mul, &x).combine(Operator::Add, &value.clone().into())
            };
            polynomial.to_dense().coefficients().iter().rev().fold(Exact::ZERO.into(), step)
        };
        self.denominator.iter().fold(horner(&self.numerator), |above, below| {
            above.combine(Operator::Div, &horner(below))
        })
    }
}

/// The formula of one or more pieces in order.
fn joined(pieces: &[Piece]) -> Expr {
    match pieces.split_at(pieces.len() / 2) {
        ([], right) => right[0].to_formula(),
        (left, right) => Expr::below(right[0].interval.start(), &joined(left), &joined(right)),
    }
}

/// The range that pieces in order cover.
pub(super) fn span(pieces: &[Piece]) -> Result<Interval> {
    Interval::new(
        pieces[0].interval.start().clone(),
        pieces[pieces.len() - 1].interval.end().clone(),
    )
}

impl Tabulated {
    pub fn new(
        points: usize,
        curve: Vec<(f64, f64)>,
        pieces: &[Piece],
        maps: Option<Maps>,
    ) -> Self {
        let mut formula = joined(pieces);
        if let Some(Maps { x, inverse, .. }) = &maps {
            formula = x.iter().fold(formula, |formula, x| formula.substitute(x));
            formula = inverse.iter().fold(formula, |formula, inverse| inverse.substitute(&formula));
        }
        Self {
            points,
            curve,
            formula,
            maps,
            origin: None,
            clearances: Vec::new(),
            found: pieces.to_vec(),
            quoted: Default::default(),
        }
    }

    /// The formula of each piece, as it was found.
    pub fn formulas(&self) -> impl Iterator<Item = Expr> {
        self.found.iter().map(Piece::to_formula)
    }

    /// Whether it is known that no row changes its piece when its x is rounded to a format.
    pub fn rows_keep_their_pieces(&self, format: Format) -> bool {
        let is_clear = |(piece, clearance): (&Piece, &Exact)| {
            piece
                .interval
                .start()
                .to_exact()
                .is_some_and(|join| format.ulp(&join).scaled(1) < *clearance)
        };
        self.clearances.len() + 1 == self.found.len()
            && self.found[1..].iter().zip(&self.clearances).all(is_clear)
    }

    /// A table has no formula, so that of the fit stands in for it, under the table's name.
    pub(super) fn function(&self) -> Expr {
        self.formula.with_text(&format!("a table of {} points", self.points))
    }
}

impl Approximation {
    pub(crate) fn of_table(problem: &Problem, pieces: Vec<Piece>, table: Tabulated) -> Self {
        let problem = Problem { function: table.function(), ..problem.clone() };
        Self { table: Some(table), ..Self::new(problem, pieces) }
    }

    /// The number of points, if this is a fit to a table. Its error then holds at those points
    /// only, and the problem's function is the fit itself.
    pub fn points(&self) -> Option<usize> {
        self.table.as_ref().map(|table| table.points)
    }

    /// The changes of variable, if this is a fit to a table that was mapped. The pieces and their
    /// intervals are then in the mapped variables. The problem's function is the whole fit, and
    /// that, its interval and every error are in the table's own units.
    pub fn maps(&self) -> Option<&Maps> {
        self.table.as_ref()?.maps.as_ref()
    }

    /// Refuses a fit with maps, where only its pieces would be `used`.
    pub(crate) fn refuse_maps(&self, used: &str) -> Result<()> {
        match self.maps() {
            Some(_) => {
                Err(Error::bad_input(format!("a fit with --map-x or --map-y cannot be {used}"))
                    .with_help("write it as code in f32 or f64, with --emit"))
            }
            None => Ok(()),
        }
    }
}
