//! From a request and a table to the fit, with its notes.

use super::Data;
use super::pieces::Outcome;
use super::points::Points;
use super::subject::Subject;
use crate::approximation::{Approximation, Method};
use crate::fit::{Request, Shape};
use crate::{Error, Result};

const MOST_PIECES: u32 = 100;

pub(in crate::fit) fn fit(request: &Request, data: &Data) -> Result<Approximation> {
    if !matches!(request.method, Method::Minimax | Method::LeastSquares) {
        let error = Error::bad_input(format!("{} needs a formula, not a table", request.method));
        return Err(error.with_help("use minimax or least-squares"));
    } else if request.pieces > MOST_PIECES {
        return Err(Error::limit(format!("a table may be fitted in at most {MOST_PIECES} pieces"))
            .with_help("take fewer pieces, of a higher degree"));
    }
    let mapped = (!data.lens.is_plain()).then(|| data.lens.points(data.written())).transpose()?;
    let all = mapped.as_ref().unwrap_or(&data.all);
    let points = Points { all, is_mapped: data.lens.maps.is_some(), ..data.written() };
    if points.distinct().nth(1).is_none() {
        return Err(Error::bad_input("the map of x gives every row the same value")
            .with_help("give a formula that changes with x, such as log(x)"));
    }
    let subject = Subject { data, points };
    let Outcome { mut fit, swing, .. } = match &request.shape {
        Shape::MaxError(limit) => super::least::least(request, subject, limit)?,
        shape => subject.fit(request, shape, f64::INFINITY)?.expect("there is no limit to miss"),
    };
    let cure = "take fewer terms, or try --rational, --pieces or --map-x";
    fit.notes.splice(
        0..0,
        data.notes().into_iter().chain(swing.map(|swing| format!("the fit {swing}; {cure}"))),
    );
    Ok(fit)
}
