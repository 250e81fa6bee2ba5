//! Whole routines of two floats: atan2, hypot and pow.
//!
//! Each has a short path for everyday arguments, and one rare path for all others.

mod plane;
mod power;
#[cfg(test)]
mod tests;

use super::parts::{Cache, Care, Kit, Settings};
use super::scheme::Scheme;
use super::{Accuracy, Built, cost};
use crate::bound::{PairProver, Unproved};
use crate::measure::Binary;
use crate::real::{Exact, Rounding};
use crate::routine::{About, Builder, Function, Program, Proved, Routine, Type, Value};
use crate::watch::Stage;
use crate::{Error, Result};
use power::Form;

/// Below this relative error a routine is long, and its tables save so much that their size is not counted.
const FINE: f64 = 1e-5;

/// The routine that is wanted.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) function: Binary,
    /// The type of the arguments and the result.
    pub(crate) ty: Type,
    /// Unless it is given, it is one unit in the last place.
    pub(crate) accuracy: Option<Accuracy>,
    /// The name of the one design to try.
    pub(crate) design: Option<String>,
    /// Whether a design must have tables, or must not.
    pub(crate) tables: Option<bool>,
    pub(crate) fma: bool,
    /// Whether the routine may compute in `f64`.
    pub(crate) wide: bool,
    pub(crate) latency: bool,
}

/// A program that is yet to be proved.
struct Draft {
    name: &'static str,
    program: Program,
    summary: String,
    cost: f64,
}

/// What the designs that compute in one type share.
struct Setup<'a> {
    request: &'a Request,
    cache: &'a Cache,
    /// The type of the arguments, and the one that is computed in.
    ty: Type,
    work: Type,
    scheme: Scheme,
    /// The relative error that is allowed before the last rounding.
    share: f64,
}

impl Setup<'_> {
    fn roundoff(&self) -> f64 {
        roundoff(self.work)
    }

    fn draft(
        &self,
        name: &'static str,
        care: Care,
        tolerance: f64,
        write: impl FnOnce(&Kit, [Value; 2]) -> Option<Value>,
    ) -> Option<Draft> {
        let (request, ty) = (self.request, self.work);
        let names =
            if matches!(request.function, Binary::Atan2(_)) { ["y", "x"] } else { ["x", "y"] };
        let (b, arguments) = Builder::of_two(names.map(|name| (name, self.ty)));
        let settings = Settings {
            ty,
            fma: request.fma,
            scheme: self.scheme,
            care,
            tolerance: tolerance.min(0.25),
            budget: f64::INFINITY,
            allows_tables: true,
            tables: cost::Tables::PLAIN,
        };
        let kit = Kit::new(&b, settings, self.cache);
        let wide = |n: usize| b.name(&format!("wide_{}", names[n]), b.convert(ty, arguments[n]));
        let result = b.name("result", write(&kit, [0, 1].map(wide))?);
        let mut story = kit.story();
        if care > Care::Plain && request.function != Binary::Pow {
            story.push("rounding errors carried along".into());
        }
        let work = if ty == self.ty { String::new() } else { format!(", all in {ty}") };
        let mut summary = story.join("; ") + &work + ".";
        summary[..1].make_ascii_uppercase();
        let result = b.convert(self.ty, result);
        let program = b.finish(&[result]).ok()?;
        let bytes =
            program.tables().iter().map(|table| table.entries.len() * ty.width() as usize / 8);
        let spared = if self.share < FINE { settings.tables.cost(0, bytes.sum()) } else { 0.0 };
        Some(Draft { name, summary, cost: cost::cost(&program, request.latency) - spared, program })
    }
}

fn roundoff(ty: Type) -> f64 {
    libm::ldexp(0.5, -(ty.fraction_bits() as i32))
}

/// The search for one request, which may try several accuracies.
struct Search<'a> {
    request: &'a Request,
    cache: &'a Cache,
    prover: PairProver,
    /// Why the last design that was tried failed.
    obstacle: Option<Unproved>,
}

impl<'a> Search<'a> {
    fn new(request: &'a Request, cache: &'a Cache) -> Self {
        Self { request, cache, prover: PairProver::new(request.function), obstacle: None }
    }

    fn setup(&self, work: Type, scheme: Scheme, accuracy: &Accuracy) -> Setup<'a> {
        let (ty, size) = (self.request.ty, accuracy.size().to_f64());
        let share = match accuracy {
            Accuracy::Ulps(_) => (size - 0.5) * roundoff(ty),
            Accuracy::Relative(_) => size - roundoff(ty),
            // An angle of up to π is reached from an axis by at most π/4.
            Accuracy::Absolute(_) => (size - 2.0 * roundoff(ty)) * 1.25,
        };
        Setup { request: self.request, cache: self.cache, ty, work, scheme, share }
    }

    /// The cheapest of some drafts that is proved, with what it was made from.
    fn cheapest<T>(
        &mut self,
        mut drafts: Vec<(T, Draft)>,
        accuracy: &Accuracy,
    ) -> Option<(T, Draft, Proved)> {
        drafts.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let (stage, count) = (Stage::begin("proving"), drafts.len() as u64);
        let mut failed: Vec<Program> = Vec::new();
        for (done, (origin, draft)) in drafts.into_iter().enumerate() {
            stage.report(done as u64, count);
            if failed.contains(&draft.program) {
                continue;
            }
            match self.prover.prove(&draft.program, accuracy) {
                Ok(proved) => return Some((origin, draft, proved)),
                Err(unproved) => self.obstacle = Some(unproved),
            }
            failed.push(draft.program);
        }
        None
    }

    /// The drafts of pow in one form. However rough its usual path is, its rare path is accurate, so
    /// that a result overflows only where it nearly should.
    fn powers(&mut self, setup: &Setup, form: Form) -> Vec<Draft> {
        let recipes = power::recipes(setup, form, setup.share);
        let rare_form = if form == Form::Table { form } else { Form::Quotient };
        for hundredths in [if setup.work == setup.ty { 100 } else { 51 }, 300] {
            let fine = Accuracy::Ulps(Exact::ratio(hundredths, 100));
            let share = self.setup(setup.work, setup.scheme, &fine).share;
            if setup.share <= share || recipes.is_empty() {
                break;
            }
            let both = |recipe| Some((recipe, power::draft(setup, recipe, recipe)?));
            let drafts = power::recipes(setup, rare_form, share).into_iter().filter_map(both);
            if let Some((rare, ..)) = self.cheapest(drafts.collect(), &fine) {
                let recipes = recipes.into_iter().chain((rare_form == form).then_some(rare));
                return recipes.filter_map(|usual| power::draft(setup, usual, rare)).collect();
            }
        }
        recipes.into_iter().filter_map(|one| power::draft(setup, one, one)).collect()
    }

    /// The cheapest routine, among the designs of these names, that is proved to be this accurate.
    fn find(&mut self, names: &[&str], accuracy: &Accuracy) -> Option<Routine> {
        let (request, mut drafts) = (self.request, Vec::new());
        let works: &[Type] = match request.ty {
            Type::F32 if request.wide => &[Type::F32, Type::F64],
            Type::F64 => &[Type::F64],
            _ => &[Type::F32],
        };
        // Estrin's scheme rounds more often, so where it is preferred the other is still tried.
        let schemes = &[Scheme::Horner, Scheme::Estrin][..=usize::from(request.latency)];
        for (&work, &scheme) in works.iter().flat_map(|work| schemes.iter().map(move |s| (work, s)))
        {
            let setup = self.setup(work, scheme, accuracy);
            match request.function {
                _ if setup.share <= 0.0 => {}
                Binary::Atan2(_) => drafts.extend(plane::angles(&setup)),
                Binary::Hypot => drafts.extend(plane::lengths(&setup)),
                Binary::Pow => {
                    for form in Form::ALL.into_iter().filter(|form| names.contains(&form.name())) {
                        drafts.extend(self.powers(&setup, form));
                    }
                }
            }
        }
        let drafts = drafts.into_iter().filter(|draft| names.contains(&draft.name));
        let ((), draft, proved) =
            self.cheapest(drafts.map(|draft| ((), draft)).collect(), accuracy)?;
        request.routine(draft, proved, accuracy)
    }
}

impl Request {
    /// The cheapest routine that is proved to meet the request or, if none is, a more lenient one.
    pub(crate) fn run(&self) -> Result<Built> {
        let (names, cache, ty) = (self.names()?, Cache::default(), self.ty);
        let wanted = self.accuracy.clone().unwrap_or(Accuracy::Ulps(Exact::ONE));
        if wanted.size().signum() <= 0 {
            return Err(Error::bad_input("the largest error must be above zero")
                .with_help("give one such as 0.1% or 2ulp"));
        } else if matches!(
            (&wanted, self.function),
            (Accuracy::Absolute(_), Binary::Hypot | Binary::Pow)
        ) {
            return Err(Error::unmet(format!(
                "an absolute error of {wanted} is out of reach: the values of {} reach {:.3e}",
                self.function,
                ty.largest()
            ))
            .with_help("add --relative, or ask for an error such as 0.1% or 4ulp"));
        }
        let mut search = Search::new(self, &cache);
        if let Some(routine) = search.find(&names, &wanted) {
            return Ok(Built { routine, shortfall: None });
        }
        // The error that rounding the result alone may make.
        let floor = match wanted {
            Accuracy::Ulps(_) => 0.5,
            Accuracy::Relative(_) => roundoff(ty),
            Accuracy::Absolute(_) => 2.0 * roundoff(ty),
        };
        let cause = match search.obstacle.take() {
            _ if wanted.size().to_f64() <= floor => {
                format!(
                    "rounding the result to {ty} takes all of that, and there are too many pairs to try"
                )
            }
            Some(unproved) => unproved.to_string(),
            None => "no design of this kind is so accurate".into(),
        };
        let start = wanted.size().to_f64().max(floor);
        let looser =
            [1.02, 1.2, 1.6, 2.0, 4.0, 16.0, 4096.0, 65536.0].into_iter().filter_map(|factor| {
                let size = Exact::from_f64(start * factor)?.round_to_digits(2, Rounding::Nearest);
                Some(wanted.with_size(size)).filter(|looser| looser.size() > wanted.size())
            });
        let found =
            looser.into_iter().find_map(|looser| Some((search.find(&names, &looser)?, looser)));
        let Some((routine, reached)) = found else {
            let message = format!("no routine in {ty} was proved for {}: {cause}", self.function);
            return Err(Error::unmet(message).with_help("let Hastings choose the design"));
        };
        let message =
            format!("an error of {wanted} is out of reach: {cause}; {reached} is within reach");
        let cure = match ty {
            _ if wanted.size().to_f64() <= floor => "",
            Type::F32 if !self.wide => ", or allow f64 inside with --wide",
            _ if !self.fma => ", or allow --fma",
            _ => "",
        };
        let shortfall =
            Error::unmet(message).with_help(format!("ask for --max-error {reached}{cure}"));
        Ok(Built { routine, shortfall: self.accuracy.is_some().then_some(shortfall) })
    }

    /// The best routine of each design that meets the request, by its name, cheapest first.
    pub(crate) fn alternatives(&self, accuracy: &Accuracy) -> Vec<(String, Routine)> {
        let cache = Cache::default();
        let mut search = Search::new(self, &cache);
        let find = |name: &str| Some((name.to_owned(), search.find(&[name], accuracy)?));
        let mut found: Vec<_> = self.names().into_iter().flatten().filter_map(find).collect();
        found.sort_by_key(|(_, routine)| routine.cost().operations);
        found
    }

    /// The names of the designs that are allowed.
    fn names(&self) -> Result<Vec<&'static str>> {
        let mut names = match self.function {
            Binary::Atan2(_) => vec!["axes", "diagonals"],
            Binary::Hypot => vec!["root", "corrected", "pairs"],
            Binary::Pow => Form::ALL.map(Form::name).into(),
        };
        let all = names.join(", ");
        names.retain(|&name| {
            self.design.as_ref().is_none_or(|design| design == name)
                && self.tables.is_none_or(|tables| tables == (name == Form::Table.name()))
        });
        if names.is_empty() {
            return Err(Error::bad_input(format!(
                "no design of {} suits these options",
                self.function
            ))
            .with_help(format!("leave out --design or --method; its designs are {all}")));
        }
        Ok(names)
    }

    fn routine(&self, draft: Draft, proved: Proved, accuracy: &Accuracy) -> Option<Routine> {
        let formula = self.function.to_string();
        let name = format!("{}_{}", formula.split('(').next()?, self.ty);
        let mut about = About::new(name, self.ty.format(), vec![Function::from(formula)]);
        about.summary = draft.summary;
        let mut routine = Routine::new(draft.program, about).ok()?;
        let claims = &mut routine.claims;
        (claims.proved, claims.asked) = (Some(proved), Some(accuracy.clone()));
        claims
            .remarks
            .push("At zeros, infinities and NaN it gives what C's Annex F does (proved).".into());
        if !matches!(self.function, Binary::Atan2(_)) {
            claims.remarks.push(
                "A true value that is within the error of overflowing may give either the largest \
                 numbers or infinity."
                    .into(),
            );
        }
        Some(routine)
    }
}
