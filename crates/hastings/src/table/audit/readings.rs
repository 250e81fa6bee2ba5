//! Habits of printed tables that make right entries look wrong. A reading that allows for one is
//! taken only if it explains most of the disagreements, and then it is stated.

use super::auditor::{Auditor, Checked};
use super::written::{Row, Written, settle_places};
use crate::expr::{Expr, Operator};
use crate::real::{Exact, Rounding};
use crate::text::commonest;

/// The check of the entries as they are written, or as they were more likely meant; and what was
/// assumed for that.
pub(super) fn best(auditor: &Auditor, rows: Vec<Row>) -> (Checked, Vec<String>) {
    let literal = auditor.check(&rows);
    if literal.wrong.is_empty() {
        return (literal, Vec::new());
    }
    let explains = |other: &Checked| {
        other.wrong.len() < literal.wrong.len().div_ceil(2) && 2 * other.wrong.len() < other.entries
    };
    for (step, meant) in [false, true].into_iter().filter_map(|ends| equal_steps(&rows, ends)) {
        let other = auditor.check(&meant);
        if explains(&other) {
            return (
                other,
                vec![format!("the arguments are read as rounded from equal steps of {step}")],
            );
        }
    }
    // In a table of logarithms the row 12 and the column 3 are 12.3, 1.23 or 123 as one pleases.
    let shifts: &[i64] = if auditor.sheet.headings_are_digits { &[0, 1, -1, -2, -3] } else { &[0] };
    for &shift in shifts.iter().filter(|_| 2 * literal.wrong.len() > literal.entries) {
        let factor = Exact::power_of_ten(shift);
        let scaled = Expr::variable().combine(Operator::Mul, &factor.clone().into());
        let function = auditor.function.substitute(&scaled);
        let auditor = Auditor { function: &function, ..*auditor };
        let decimals = as_decimals(&auditor, &rows);
        if shift == 0 && decimals.is_none() {
            continue;
        }
        let other = auditor.check(decimals.as_ref().unwrap_or(&rows));
        if explains(&other) {
            let notes = [
                (shift != 0).then(|| format!("the formula is taken at {factor} times each x")),
                decimals.map(|_| {
                    "an entry with no point is read as only the digits after it".to_owned()
                }),
            ];
            return (other, notes.into_iter().flatten().collect());
        }
    }
    (literal, Vec::new())
}

/// The step and the rows, if the arguments are rounded from equal steps such as 1/60.
fn equal_steps(rows: &[Row], ends_rounded: bool) -> Option<(Exact, Vec<Row>)> {
    let (first, last) = (rows.first()?.x.as_ref()?, rows.last()?.x.as_ref()?);
    let places = rows.iter().filter_map(|row| Some(row.x.as_ref()?.places)).max()?;
    let (unit, gaps) = (Exact::power_of_ten(-places), Exact::from(rows.len().max(2) - 1));
    let span = &last.value - &first.value;
    let doubt = if ends_rounded { unit.clone() } else { Exact::ZERO };
    let step = Exact::simplest_between(&((&span - &doubt) / &gaps), &((&span + &doubt) / &gaps));
    let start =
        first.value.round_to_multiple(&(Exact::ONE / step.denominator()), Rounding::Nearest);
    if (&step / &unit).is_integer() {
        return None;
    }
    let moved = |(at, row): (usize, &Row)| {
        let value = &start + &step * Exact::from(at);
        let fits = row.x.as_ref().is_none_or(|x| (&x.value - &value).abs() < unit);
        fits.then(|| Row { x: row.x.as_ref().map(|x| Written { value, ..*x }), ..row.clone() })
    };
    let meant = rows.iter().enumerate().map(moved).collect::<Option<_>>()?;
    Some((step, meant))
}

/// The rows, if their values may be printed without the point and what stands before it: `0043`
/// for the logarithm 1.0043. That part is then taken from the formula.
fn as_decimals(auditor: &Auditor, rows: &[Row]) -> Option<Vec<Row>> {
    let sheet = auditor.sheet;
    let digits = |at: usize| {
        let cell = sheet.cell(at, 1);
        cell.bytes().all(|byte| byte.is_ascii_digit()).then_some(cell.len() as i64)
    };
    let (length, count) = commonest((0..rows.len()).filter_map(digits))?;
    if !(3..=12).contains(&length) || 2 * count <= rows.len() || sheet.is_indexed() {
        return None;
    }
    let mut rows = rows.to_vec();
    for (at, row) in rows.iter_mut().enumerate() {
        let (Some(places), Some(written)) = (digits(at), &mut row.value) else { continue };
        let decimals = &written.value * Exact::power_of_ten(-places);
        let truth = sheet.value(at, 0).map_or(0.0, |x| auditor.function.eval_f64(x.to_f64()));
        let whole = Exact::from_f64((truth - decimals.to_f64()).round()).unwrap_or_default();
        *written = Written { value: whole + decimals, places, significant: places };
    }
    settle_places(&mut rows, auditor.standard.places);
    Some(rows)
}
