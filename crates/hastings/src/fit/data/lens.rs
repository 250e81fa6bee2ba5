//! A table seen through maps and a weight: v = map(y) is fitted as a function of u = map(x), and
//! the error is measured in y again.

use rayon::prelude::*;

use super::points::{Point, Points};
use crate::approximation::{ErrorBound, Known, Maps, Measure, Piece, Polynomial};
use crate::expr::Expr;
use crate::real::{Ball, Double, Exact, Rounding};
use crate::text::Sheet;
use crate::{Error, Result};

/// Every row is worked on in multiprecision, several times over.
const MOST_ROWS: usize = 200_000;
const BITS: u32 = 192;

#[derive(Default)]
pub(super) struct Lens {
    pub measure: Measure,
    pub maps: Option<Maps>,
}

/// A row as it is written, and the factor of its error.
struct Row {
    x: Exact,
    y: Exact,
    factor: Ball,
}

fn through(map: Option<&Expr>, value: &Exact, bits: u32) -> Ball {
    map.map_or_else(|| Ball::from_exact(value, bits), |map| map.value_at(value, bits))
}

impl Lens {
    /// Whether the points can be fitted as they are written.
    pub fn is_plain(&self) -> bool {
        self.maps.is_none() && !matches!(self.measure, Measure::Weighted(_))
    }

    fn map_x(&self) -> Option<&Expr> {
        self.maps.as_ref()?.x.as_ref()
    }

    /// The map of y and its inverse.
    pub fn map_y(&self) -> Option<(&Expr, &Expr)> {
        let maps = self.maps.as_ref()?;
        maps.y.as_ref().zip(maps.inverse.as_ref())
    }

    fn row(&self, sheet: &Sheet, point: &Point, bits: u32) -> Row {
        let [x, y] = [0, 1].map(|column| sheet.value(point.row(), column).unwrap_or_default());
        let factor = match &self.measure {
            Measure::Absolute => Ball::from_f64(1.0),
            Measure::Relative => Ball::from_exact(&(Exact::ONE / &y), bits),
            Measure::Weighted(weight) => weight.value_at(&x, bits),
        };
        Row { x, y, factor }
    }

    /// The mapped points in order, weighted so that a small error in v counts as it would in y.
    pub fn points(&self, written: Points) -> Result<Vec<Point>> {
        if written.all.len() > MOST_ROWS {
            return Err(Error::limit(
                "with a map or a weight, a table may have at most 200,000 rows",
            )
            .with_help("keep every tenth row, say, or fit a part with --on A:B"));
        }
        let largest = written.all.iter().fold(1e-100, |most, point| point.y.high.abs().max(most));
        let point = |point: &Point| {
            crate::watch::checkpoint();
            let row = self.row(written.sheet, point, BITS);
            let refusal = |what: &str, formula: &Expr, column: usize| {
                let (name, cell) = (["x", "y"][column], written.sheet.cell(point.row(), column));
                let error = Error::bad_input(format!("{formula} {what} at {name} = {cell}"));
                written.sheet.at(point.row(), error.with_help("change it, or leave that row out"))
            };
            let mapped = |map: Option<&Expr>, value: &Exact, plain: Double, column: usize| {
                let Some(map) = map else { return Ok(plain) };
                let image = map.value_at(value, BITS);
                let is_modest = image.is_finite() && image.to_f64().abs() < 1e100;
                is_modest
                    .then(|| Double::from_real(image.mid()))
                    .ok_or_else(|| refusal("is undefined or too large", map, column))
            };
            let x = mapped(self.map_x(), &row.x, point.x, 0)?;
            let y = mapped(self.map_y().map(|maps| maps.0), &row.y, point.y, 1)?;
            let mut weight = row.factor.to_f64().abs();
            if let Measure::Weighted(formula) = &self.measure
                && !(row.factor.is_finite() && weight < 1e100)
            {
                return Err(refusal("is undefined or too large", formula, 0));
            }
            if let Some((map, inverse)) = self.map_y() {
                let size = if point.y.high == 0.0 { largest } else { point.y.high.abs() };
                let image = map.value_at(&row.y, BITS);
                let miss = inverse.eval_ball(&image, BITS) - Ball::from_exact(&row.y, BITS);
                let step = Exact::from_f64(size * 1e-20).unwrap_or_default();
                let slope = (map.value_at(&(&row.y + &step), BITS) - &image)
                    / Ball::from_exact(&step, BITS);
                if !miss.is_finite()
                    || miss.to_f64().abs() > 1e-25 * size
                    || !slope.is_finite()
                    || slope.contains_zero()
                {
                    return Err(refusal("cannot be undone", map, 1));
                }
                weight /= slope.to_f64().abs();
            }
            Ok(Point { x, y, weight, ..*point })
        };
        let all: Vec<_> = written.all.par_iter().map(point).collect();
        let mut all = all.into_iter().collect::<Result<Vec<_>>>()?;
        // A row with no weight still has to settle the coefficients that no other does.
        let least = 1e-40 * all.iter().fold(1e-100, |most, point| point.weight.max(most));
        all.iter_mut().for_each(|point| point.weight = point.weight.max(least));
        all.sort_by(Point::order);
        Ok(all)
    }

    /// Points at which a weighted error of `level` in v is just that error in y.
    ///
    /// The values within `level` of y map to an interval that is not centred on its image. So each
    /// v is moved to the middle of that interval, and weighted by its width.
    pub fn centred(&self, points: Points, level: f64) -> Vec<Point> {
        let point = |point: &Point| {
            let (map, row) = (self.map_y()?.0, self.row(points.sheet, point, BITS));
            let (reach, image) =
                (Exact::from_f64(level / row.factor.to_f64().abs())?, map.value_at(&row.y, BITS));
            let side = |sign: i64| {
                let moved = |share: i64| {
                    map.value_at(&(&row.y + &reach * Exact::ratio(sign, share)), BITS) - &image
                };
                let (far, near) = (moved(1), moved(1 << 60));
                Some(far.to_f64()).filter(|_| far.is_finite() && (&far * &near).is_positive())
            };
            // Past a pole or the end of the map, no v is too far; a few times the other side will do.
            let (up, down) = match (side(1), side(-1)) {
                (Some(up), Some(down)) => (up, down),
                (Some(one), None) | (None, Some(one)) => (one, -3.0 * one),
                (None, None) => return None,
            };
            let middle = Double::from_real(image.mid()) + ((up + down) / 2.0).into();
            let weight = 2.0 * level / (up - down).abs();
            (weight.is_normal() && middle.high.abs() < 1e100).then_some(Point {
                y: middle,
                weight,
                ..*point
            })
        };
        points.all.par_iter().map(|each| point(each).unwrap_or(*each)).collect()
    }

    /// The error of a piece at each of its rows in the table's own units, and the largest.
    pub fn errors(
        &self,
        points: Points,
        piece: &Piece,
        bits: u32,
    ) -> Result<(Vec<f64>, ErrorBound)> {
        let balls = |part: &Polynomial| part.to_dense().to_balls(bits);
        let (above, below) = (balls(&piece.numerator), piece.denominator.as_ref().map(balls));
        let center = Ball::from_exact(&piece.center, bits);
        let error = |point: &Point| {
            crate::watch::checkpoint();
            let row = self.row(points.sheet, point, bits);
            let t = through(self.map_x(), &row.x, bits) - &center;
            let at =
                |part: &Vec<Ball>| part.iter().rev().fold(Ball::ZERO, |sum, term| sum * &t + term);
            let v = below.iter().fold(at(&above), |above, below| above / at(below));
            let y = self.map_y().map_or(v.clone(), |(_, inverse)| inverse.eval_ball(&v, bits));
            (y - Ball::from_exact(&row.y, bits)) * row.factor
        };
        let errors: Vec<Ball> = points.all.par_iter().map(error).collect();
        let is_lost = |error: &Ball| !error.is_finite() || !error.mag().to_f64().is_finite();
        if let Some(at) = errors.iter().position(is_lost) {
            let error = Error::unmet("the fit takes a value that the map of y cannot give")
                .with_help("take more terms, or measure the error with --relative");
            return Err(points.sheet.at(points.all[at].row(), error));
        }
        let upper = |at: usize| errors[at].abs().upper();
        let worst = (0..errors.len())
            .fold(0, |worst, at| if upper(at) > upper(worst) { at } else { worst });
        let lower = errors[worst].abs().lower().to_exact().max(Exact::ZERO);
        let x =
            self.row(points.sheet, &points.all[worst], 64).x.round_to_digits(40, Rounding::Nearest);
        let bound = ErrorBound::new(&lower, &upper(worst).to_exact(), x, Known::Exhaustive);
        Ok((errors.iter().map(Ball::to_f64).collect(), bound))
    }
}
