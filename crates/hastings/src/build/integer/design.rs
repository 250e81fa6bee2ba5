//! Designs: ways to compute a section, each of which can write itself into a circuit.

use std::rc::Rc;

use super::circuit::{Circuit, Wire, bits};
use super::pieces::Layout;
use super::section::Section;
use super::target::Target;
use super::{Method, horner, multipartite, tables};

/// The highest degree that is tried on equal pieces, and on others.
const HIGHEST_DEGREES: [usize; 2] = [12, 7];
/// The shares of the budget that are given to the fit. The arithmetic has what the fit leaves.
const SHARES: [f64; 2] = [0.75, 0.4];

pub(super) type Write = Rc<dyn Fn(&Circuit, Wire) -> Wire>;

/// A way to find the value of a section, with `point` fractional bits.
#[derive(Clone)]
pub(super) struct Kernel {
    pub(super) summary: String,
    pub(super) point: u32,
    pub(super) write: Write,
}

/// A way to find the rounded result, not yet saturated.
#[derive(Clone)]
pub(super) struct Design {
    /// Its stages in words, the first first.
    pub(super) stages: Vec<String>,
    pub(super) write: Write,
    /// A bound on its error in steps, if one follows from the method.
    pub(super) lemma: Option<f64>,
}

impl Design {
    pub(super) fn new(
        summary: impl Into<String>,
        write: impl Fn(&Circuit, Wire) -> Wire + 'static,
    ) -> Self {
        Self { stages: vec![summary.into()], write: Rc::new(write), lemma: None }
    }

    /// The design within another stage, which is given the means to write this one.
    pub(super) fn inside(
        mut self,
        stage: Option<&str>,
        outer: impl Fn(&Circuit, Wire, &dyn Fn(Wire) -> Wire) -> Wire + 'static,
    ) -> Self {
        self.stages.splice(..0, stage.map(String::from));
        let inner = self.write;
        Self { write: Rc::new(move |c, u| outer(c, u, &|v| inner(c, v))), ..self }
    }

    /// One sentence on the method.
    pub(super) fn summary(&self) -> String {
        let text = self.stages.join("; ");
        text.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(text.chars().skip(1))
            .chain(['.'])
            .collect()
    }
}

/// The terms of one round of the search.
#[derive(Clone, Copy)]
pub(super) struct Designer {
    pub(super) target: Target,
    pub(super) method: Option<Method>,
    /// The most pieces.
    pub(super) most: usize,
    /// The bytes of table that would cost more than a design that is already found.
    pub(super) dearest: usize,
    /// Whether this is the first round, in which alone the designs that need no budget are made.
    pub(super) is_first: bool,
    /// Whether to saturate a result that seems never to need it.
    pub(super) is_cautious: bool,
}

impl Designer {
    pub(super) fn allows(self, method: Method) -> bool {
        self.method.is_none_or(|wanted| wanted == method)
    }

    /// Polynomials and tables for a section as it stands.
    pub(super) fn kernels(self, section: &Section) -> Vec<Kernel> {
        let mut kernels = Vec::new();
        if self.allows(Method::Table) {
            kernels.extend(
                (section.span() < (4 * self.most).min(self.dearest) as i64)
                    .then(|| tables::whole(section))
                    .flatten(),
            );
            kernels.extend(SHARES.iter().filter_map(|&share| {
                tables::interpolated(section, share, (4 * self.most).min(self.dearest))
            }));
            if self.target == Target::Fpga && self.is_first {
                kernels.extend(multipartite::kernels(section, self.method == Some(Method::Table)));
            }
        }
        let highest = match self.method {
            None | Some(Method::Polynomial) => HIGHEST_DEGREES[0],
            // No table with straight lines holds 30 bits.
            Some(Method::Table) if self.most > 1024 => 3,
            Some(Method::Table) => 1,
            Some(_) => return kernels,
        };
        let mut spare = 2;
        for degree in 0..=highest.min(section.span() as usize) {
            crate::watch::checkpoint();
            let layouts = self.layouts(section, degree);
            spare -= i32::from(layouts.iter().any(|layout| layout.pieces.len() == 1));
            let is_table = |layout: &Layout| degree <= 1 && layout.pieces.len() > 1;
            let is_wanted = |layout: &Layout| {
                !is_table(layout) || self.allows(Method::Table) || section.demand.monotonic
            };
            for layout in layouts.into_iter().filter(is_wanted) {
                kernels.extend(horner::kernels(section, layout, self.target));
            }
            if spare == 0 {
                break;
            }
        }
        kernels
    }

    fn layouts(self, section: &Section, degree: usize) -> Vec<Layout> {
        let entry = (section.reference.result.bits() as usize / 14).max(1);
        let most = self.most.min(self.dearest / (entry * (degree + 1)));
        let shares = |layout: &dyn Fn(f64) -> Option<Layout>| {
            let loose = layout(SHARES[0]);
            let tight = loose
                .as_ref()
                .filter(|loose| loose.error() > SHARES[1])
                .and_then(|_| layout(SHARES[1]));
            loose.into_iter().chain(tight)
        };
        let mut layouts: Vec<Layout> =
            shares(&|share| Layout::equal(section, degree, share, most)).collect();
        let equal = layouts.first().map_or(usize::MAX, |layout| layout.pieces.len());
        if equal > 8 && degree <= HIGHEST_DEGREES[1] {
            // The other layouts take longer to index, so they must have fewer pieces.
            let most = most.min(equal / 2);
            if bits(section.span()) <= 32 {
                layouts.extend(shares(&|share| Layout::octaves(section, degree, share, most)));
            }
            layouts.extend(Layout::unequal(section, degree, 0.6, most.min(2048)));
        }
        layouts
    }

    /// The least and the greatest result that a section may give.
    pub(super) fn results(self, section: &Section) -> (i128, i128) {
        let ((low, high), allowed) =
            (section.extremes(), |value: f64| section.demand.allowed(value));
        let spare = if self.is_cautious { section.margin() } else { -1e-3 };
        let (low, high) =
            ((low - allowed(low) - spare).ceil(), (high + allowed(high) + spare).floor());
        (low.min(high) as i128, high.max(low) as i128)
    }

    /// The designs that only round the value of a kernel.
    pub(super) fn plain(self, section: &Section) -> Vec<Design> {
        let (low, high) = self.results(section);
        let design = |Kernel { summary, point, write }| {
            Design::new(summary, move |c, u| {
                c.name("rounded", c.narrowed(c.shr(write(c, u), point), low, high))
            })
        };
        self.kernels(section).into_iter().map(design).collect()
    }
}
