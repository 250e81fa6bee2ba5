//! A record of the slow steps of building one routine, so that it can be built again at once.
//!
//! It serves the kernels of `hastings-math`, which are built again by every run of the tests. Nothing
//! that a user gives is ever read as one.

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::Request;
use crate::bound::{Accuracy, Goal, Proof, Prover, Truth, Unproved};
use crate::real::Exact;
use crate::routine::{Builder, Program, Type};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Entries {
    /// By the hash of a program and its goal: the proof, or why there is none.
    proofs: BTreeMap<String, Result<Proof, Unproved>>,
    /// The power of two of a relative error, and the bits of every `f32` argument that a kernel with so
    /// small an error might round wrongly.
    #[serde(skip_serializing_if = "Option::is_none")]
    hard_cases: Option<(i64, String)>,
}

/// What was known before a build, and what of that or of its own the build has used.
#[derive(Debug)]
pub(crate) struct Ledger {
    known: Entries,
    used: Mutex<Entries>,
}

impl Ledger {
    /// What cannot be read is left out, and so is worked out again.
    pub(crate) fn read(json: Option<&str>) -> Self {
        let known = json.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        Self { known, used: Mutex::default() }
    }

    /// The JSON of what was used, if anything was.
    pub(crate) fn written(&self) -> Option<String> {
        let used = self.used.lock().ok().filter(|used| !used.proofs.is_empty())?;
        Some(serde_json::to_string(&*used).ok()? + "\n")
    }

    fn note(&self, change: impl FnOnce(&mut Entries)) {
        if let Ok(mut used) = self.used.lock() {
            change(&mut used);
        }
    }
}

/// The recorded proof of this very program for this very goal, or else a new one.
pub(super) fn proof(
    request: &Request,
    prover: &mut Prover,
    program: &Program,
    goal: &Goal,
) -> Result<Proof, Unproved> {
    let Some(ledger) = &request.ledger else { return prover.prove(program, goal) };
    let mut hash = fnv::FnvHasher::default();
    let mut feed = |text: String| hash.write(text.as_bytes());
    feed(format!(
        "{} {:?} {} {}",
        request.formula, request.range, goal.accuracy, goal.is_unrounded
    ));
    for step in program.steps() {
        feed(format!("{:?} {} {:?}", step.op, step.ty, step.operands));
    }
    program.tables().iter().for_each(|table| feed(format!("{:?}", table.entries)));
    feed(format!("{:?}", program.results()));
    let key = format!("{:016x}", hash.finish());

    let proof = match ledger.known.proofs.get(&key) {
        Some(known) => prover.remember(known.clone()),
        None => prover.prove(program, goal),
    };
    ledger.note(|used| drop(used.proofs.insert(key, proof.clone())));
    proof
}

/// The arguments in `range` whose rounding a kernel with a relative error of 2^`power` may leave in doubt.
///
/// For a ledger, the `sweep` allows for twice that error. Two such kernels are within that of each
/// other, so its list serves any later kernel too. Being a fact about the function, the list has the
/// function's symmetry.
pub(super) fn hard_cases(
    request: &Request,
    truth: &Truth,
    range: [f64; 2],
    power: Option<i64>,
    sweep: impl Fn([f64; 2]) -> Option<Vec<f64>>,
) -> Option<Vec<f64>> {
    let (Some(ledger), Some(power)) = (&request.ledger, power) else { return sweep(range) };
    let (ty, is_mirrored) =
        (request.ty, request.formula.parity().is_some() && range[0] == -range[1]);
    let entry = match ledger.known.hard_cases.clone().filter(|(known, _)| power <= *known) {
        Some(known) => known,
        None => {
            let (mut parts, start) = (Vec::new(), if is_mirrored { 0.0 } else { range[0] });
            unsettled(truth, ty, [start, range[1]].map(|end| ty.ordinal(end)), &mut parts);
            let cases = parts.into_iter().map(|part| sweep(part.map(|end| ty.at_ordinal(end))));
            let cases = cases.collect::<Option<Vec<_>>>()?.concat();
            let words: Vec<_> =
                cases.into_iter().map(|x| format!("{:08x}", ty.nearest(x))).collect();
            (power, words.join(" "))
        }
    };
    let number = |word| Some(ty.to_f64(u64::from_str_radix(word, 16).ok()?));
    let cases: Vec<f64> = entry.1.split_whitespace().map(number).collect::<Option<_>>()?;
    ledger.note(|used| used.hard_cases = Some(entry));
    let mirrored = cases.iter().rev().filter(|_| is_mirrored).map(|x| -x);
    Some(mirrored.chain(cases.iter().copied()).collect())
}

/// Adds the runs of ordinals that must be swept. Those are left out where the function is proved to be
/// within 0.49 ULP of a constant, of x or of x/2, since it is then far from halfway between two floats.
fn unsettled(truth: &Truth, ty: Type, [first, last]: [i64; 2], parts: &mut Vec<[i64; 2]>) {
    let range = [first, last].map(|end| ty.at_ordinal(end));
    let middle = first.midpoint(last);
    let (x, goal) = (ty.at_ordinal(middle), Goal::within(Accuracy::Ulps(Exact::ratio(49, 100))));
    let is_plain = || {
        let y = ty.round(truth.lone_sample(x).to_f64());
        let (b, argument) = Builder::new(ty);
        let is_line = y == x || y == x / 2.0;
        let result = if is_line { b.mul(argument, b.float(ty, y / x)) } else { b.float(ty, y) };
        b.finish(&[result])
            .is_ok_and(|plain| Prover::new(truth, ty, range).prove(&plain, &goal).is_ok())
    };
    if x != 0.0 && is_plain() {
        return;
    }
    if last - first > 1 << ty.fraction_bits() {
        unsettled(truth, ty, [first, middle], parts);
        unsettled(truth, ty, [middle + 1, last], parts);
    } else if let Some(part) = parts.last_mut().filter(|part| part[1] + 1 == first) {
        part[1] = last;
    } else {
        parts.push([first, last]);
    }
}
