//! The search for the cheapest design of one argument that is proved to meet a demand.

use std::collections::HashSet;

use super::circuit::{Circuit, Wire};
use super::design::{Design, Designer};
use super::estimate::Estimate;
use super::section::Section;
use super::target::Target;
use super::{Method, digits};
use crate::bound::typed::Reference;
use crate::bound::typed::{Demand, Fault, Judge};
use crate::real::Exact;
use crate::routine::Program;

/// Up to so many arguments, every one is run. Above it the program is proved.
const MOST_SWEPT: i64 = 1 << 20;
/// Up to so many, they are still run if the proof gives up.
const MOST_SWEPT_AT_NEED: i64 = 1 << 24;
/// The limits on the number of pieces, one for each pass of the search.
const PIECES: [usize; 3] = [64, 1024, 16384];
/// The budgets of the rounds of a pass, as multiples of what the worst case allows. The first is
/// for designs that are swept, and may have the luck that their errors never all add up.
const ROUNDS: [f64; 5] = [1.4, 0.98, 0.4, 0.1, 0.01];
/// The proofs that may fail in one search. A proof that fails takes long.
const MOST_FAILED_PROOFS: usize = 12;

/// A design that meets the demand.
#[derive(Clone)]
pub(super) struct Found {
    /// It saturates its result.
    pub(super) design: Design,
    pub(super) estimate: Estimate,
    /// A bound on its error, in steps.
    pub(super) bound: f64,
    /// Whether every argument was run.
    pub(super) is_swept: bool,
}

pub(super) struct Search<'a> {
    pub(super) reference: &'a Reference,
    pub(super) demand: Demand,
    pub(super) target: Target,
    pub(super) method: Option<Method>,
    /// If the function is a square root: the square of the result for the code 1.
    pub(super) root: Option<Exact>,
    /// The designs that only this function has, for a given error.
    pub(super) special: &'a dyn Fn(&Section, f64) -> Option<Design>,
    /// Whether to find the other designs that are best in some way.
    pub(super) lists: bool,
    /// Whether the function rises throughout or falls throughout.
    pub(super) rises: Option<bool>,
}

/// Whether a function rises throughout or falls throughout, as far as a sample shows.
fn direction(section: &Section) -> Option<bool> {
    let grid = section.grid(section.first, section.last, 4096).into_iter();
    let values: Vec<f64> =
        grid.filter_map(|code| Some(section.reference.enclose(code)?.0)).collect();
    let never = |sign: f64| values.windows(2).all(|pair| sign * (pair[1] - pair[0]) < 1e-4);
    [true, false].into_iter().find(|&rises| never(if rises { -1.0 } else { 1.0 }))
}

impl<'a> Search<'a> {
    pub(super) fn new(
        reference: &'a Reference,
        demand: Demand,
        target: Target,
        method: Option<Method>,
    ) -> Self {
        let rises = direction(&Section::whole(reference, &demand, 0.0));
        Self {
            reference,
            demand,
            target,
            method,
            root: None,
            special: &|_, _| None,
            lists: false,
            rises,
        }
    }

    fn count(&self) -> i64 {
        self.reference.codes.1 - self.reference.codes.0 + 1
    }

    /// The designs that meet the demand, the best first: that one alone, unless they are to be listed.
    pub(super) fn run(&self) -> Vec<Found> {
        let (mut found, mut seen, mut failed_proofs) = (Vec::<Found>::new(), HashSet::new(), 0);
        let (is_swept, mut is_first) = (self.count() <= MOST_SWEPT, true);
        // To round correctly, a design must be so near that only a few results need putting right.
        let least = if is_swept { (2.0 / self.count() as f64).min(0.1) } else { 0.0 };
        let budget = (self.demand.units - 0.5).max(least);
        for most in PIECES.map(|most| if self.lists { most.max(256) } else { most }) {
            for (round, share) in ROUNDS.into_iter().enumerate().skip(usize::from(!is_swept)) {
                let section = Section::whole(self.reference, &self.demand, budget * share);
                let price = found
                    .first()
                    .filter(|_| !self.lists)
                    .map_or(f64::MAX, |best| self.rank(&best.estimate));
                let dearest = (price / self.target.price_of_table(1)).min(1e9) as usize;
                let is_first = std::mem::take(&mut is_first);
                let designer = Designer {
                    target: self.target,
                    method: self.method,
                    most,
                    dearest,
                    is_first,
                    is_cautious: round > 1,
                };
                let mut has_failed = false;
                for (design, estimate) in self.candidates(designer, &section) {
                    let is_beaten = |best: &Found| match self.lists {
                        true => {
                            best.estimate.beats(&estimate) && kind(&best.design) == kind(&design)
                                || best.design.stages == design.stages
                        }
                        false => self.rank(&best.estimate) <= self.rank(&estimate),
                    };
                    if found.iter().any(is_beaten)
                        || failed_proofs >= MOST_FAILED_PROOFS && design.lemma.is_none()
                    {
                        continue;
                    }
                    match self.verify(design, &mut seen) {
                        Ok(verified) => found.push(verified),
                        Err(fault) => {
                            has_failed = true;
                            failed_proofs += usize::from(fault == Fault::Unproved && !is_swept);
                        }
                    }
                }
                found.sort_by(|a, b| self.rank(&a.estimate).total_cmp(&self.rank(&b.estimate)));
                // A tighter budget only makes each design dearer.
                if !has_failed && round > 0 || !found.is_empty() && round > 1 {
                    break;
                }
            }
            // No design with more pieces than this is cheaper than the bytes of their tables alone.
            if found.first().is_some_and(|best| {
                self.target.price(&best.estimate) <= self.target.price_of_table(2 * most)
            }) {
                break;
            }
        }
        found.truncate(if self.lists { usize::MAX } else { 1 });
        found
    }

    /// What is made least. In hardware, the choice of tables is a choice to do without multipliers.
    fn rank(&self, estimate: &Estimate) -> f64 {
        match (self.target, self.method) {
            (Target::Fpga, Some(Method::Table)) => {
                (estimate.table_bits + 100_000 * estimate.multipliers) as f64
            }
            _ => self.target.price(estimate),
        }
    }

    fn candidates(&self, designer: Designer, section: &Section) -> Vec<(Design, Estimate)> {
        let mut designs = if section.budget > 0.0 { designer.designs(section) } else { Vec::new() };
        let root = self.root.as_ref().filter(|_| designer.allows(Method::Digits));
        designs.extend(root.and_then(|ratio| digits::square_root(ratio, section.last.into())));
        if designer.allows(Method::Cordic) {
            let hopes = if self.count() <= MOST_SWEPT { &[1.0, 1.5, 2.5][..] } else { &[1.0] };
            designs.extend(
                hopes
                    .iter()
                    .filter_map(|hope| (self.special)(section, 0.5 + section.budget * hope)),
            );
        }
        let (within, saturates) = (self.demand.within, !self.reference.result.is_phase());
        let priced = |design: Design| {
            let saturate = move |c: &Circuit, x, inner: &dyn Fn(Wire) -> Wire| {
                if saturates { c.clamp(inner(x), within) } else { inner(x) }
            };
            let design = design.inside(None, saturate);
            let estimate = self.target.estimate(&self.program(&design)?);
            Some((design, estimate))
        };
        let mut candidates: Vec<_> = designs.into_iter().filter_map(priced).collect();
        candidates.sort_by(|a, b| self.rank(&a.1).total_cmp(&self.rank(&b.1)));
        candidates
    }

    pub(super) fn program(&self, design: &Design) -> Option<Program> {
        let (c, arguments) = Circuit::new(self.target, self.reference.argument, &["x"]);
        let (first, last) = self.reference.codes;
        let result = (design.write)(&c, c.narrowed(arguments[0], first.into(), last.into()));
        c.finish(&[result], self.reference.result).ok()
    }

    pub(super) fn judge<'b>(&'b self, program: &'b Program, result: usize) -> Judge<'b> {
        Judge {
            program,
            result,
            reference: self.reference,
            demand: &self.demand,
            rises: self.rises,
        }
    }

    /// A bound on the error of a result of a program, and whether every argument was run.
    pub(super) fn bound(&self, judge: Judge, lemma: Option<f64>) -> Result<(f64, bool), Fault> {
        crate::watch::checkpoint();
        judge.screen()?;
        let swept = || Ok((judge.sweep()?, true));
        // A lemma tells nothing of the order, nor of ties, nor of what `within` cuts off.
        let is_plain =
            !self.demand.monotonic && self.demand.within == self.reference.result.codes();
        let is_root = lemma == Some(0.5)
            && self.root.as_ref().is_some_and(|ratio| {
                ratio.is_integer() && self.demand.floor == 0.5 || self.demand.floor > 0.5
            });
        match lemma {
            _ if self.count() <= MOST_SWEPT => swept(),
            Some(bound) if is_plain && bound < self.demand.floor => Ok((bound, false)),
            Some(bound) if is_root && self.demand.within == self.reference.result.codes() => {
                Ok((bound, false))
            }
            Some(_) if self.count() <= MOST_SWEPT_AT_NEED => swept(),
            Some(_) => Err(Fault::Wrong(Vec::new())),
            None => match judge.prove() {
                Err(Fault::Unproved) if self.count() <= MOST_SWEPT_AT_NEED => swept(),
                proved => Ok((proved?, false)),
            },
        }
    }

    /// Tests a design. A few results that are wrong are put right, where that is the only way.
    fn verify(&self, mut design: Design, seen: &mut HashSet<u64>) -> Result<Found, Fault> {
        let mut patches: Vec<(i64, i64)> = Vec::new();
        let plain = design.clone();
        loop {
            let program = self.program(&design).ok_or(Fault::Wrong(Vec::new()))?;
            if !seen.insert(fingerprint(&program)) {
                return Err(Fault::Wrong(Vec::new()));
            }
            let judge = self.judge(&program, 0);
            let wrong = match self.bound(judge, design.lemma) {
                Ok((bound, is_swept)) => {
                    return Ok(Found {
                        design,
                        estimate: self.target.estimate(&program),
                        bound,
                        is_swept,
                    });
                }
                Err(Fault::Wrong(wrong)) => wrong,
                Err(fault) => return Err(fault),
            };
            let is_named = |code: &i64| self.demand.exact.contains(code);
            let may_patch = wrong.iter().all(is_named)
                || self.demand.units < 0.51 && patches.len() + wrong.len() <= Judge::MOST_WRONG;
            if wrong.is_empty() || !may_patch {
                return Err(Fault::Wrong(wrong));
            }
            patches.extend(wrong.into_iter().filter_map(|code| Some((code, judge.best(code)?))));
            let (listed, width) = (
                patches.clone(),
                self.reference.result.is_phase().then(|| self.reference.result.bits()),
            );
            design = plain.clone().inside(None, move |c, x, inner| {
                let result = inner(x);
                c.note("These arguments must be rounded correctly, and otherwise would not be.");
                listed.iter().fold(
                    width.map_or(result, |width| c.low_bits(result, width)),
                    |result, &(code, right)| {
                        c.name(
                            "corrected",
                            c.select(
                                c.equal(x, Wire::constant(code)),
                                Wire::constant(right),
                                result,
                            ),
                        )
                    },
                )
            });
            design.stages.push(format!(
                "{} result{} put right",
                patches.len(),
                if patches.len() == 1 { "" } else { "s" }
            ));
        }
    }
}

/// The method of a design, without its sizes.
fn kind(design: &Design) -> String {
    let last = design.stages.iter().rfind(|stage| !stage.ends_with("put right"));
    last.map_or(String::new(), |stage| {
        stage.chars().filter(char::is_ascii_alphabetic).take(14).collect()
    })
}

fn fingerprint(program: &Program) -> u64 {
    use std::hash::{Hash, Hasher};
    let mut digest = fnv::FnvHasher::default();
    program.steps().iter().for_each(|step| (step.op, step.ty, &step.operands).hash(&mut digest));
    program.tables().iter().for_each(|table| table.entries.hash(&mut digest));
    digest.finish()
}
