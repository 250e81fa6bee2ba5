//! The closest vector in the maximum norm, by branch and bound on a reduced basis.
//!
//! The multiple of the last basis vector is chosen first, as in Babai's method, but after each
//! choice the rest are fitted again by minimax. That fit bounds every completion of the choice, and
//! is convex in it, so the integers are tried outwards until one fails.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::relaxation::{Budget, Relaxation, Slab};
use crate::real::vector::{add_multiple, dot, length};

/// A gain smaller than this fraction of the error is not looked for.
pub(super) const GAP: f64 = 5e-7;

/// A reduced lattice, and the constraints on its points in Gram-Schmidt coordinates `y`.
pub(super) struct Region {
    /// The basis, and then the origin.
    triangle: Vec<Vec<f64>>,
    slabs: Vec<Slab>,
}

/// A point of the lattice, or for [`Region::relaxed_within`] of the space that it spans.
pub(super) struct Point {
    /// The multiple of each basis vector, and then 1 for the origin.
    pub multiples: Vec<f64>,
    pub level: f64,
}

/// A choice of the last multiples.
struct Node {
    /// How many are still to be chosen.
    open: usize,
    multiples: Vec<f64>,
    /// The origin plus the chosen multiples.
    y: Vec<f64>,
    relaxation: Relaxation,
}

/// A choice yet to be tried: `multiple` under `parent`, and then onwards in steps of `onwards`.
struct Branch {
    bound: f64,
    parent: Rc<Node>,
    multiple: f64,
    onwards: f64,
}

impl Region {
    pub fn new(triangle: Vec<Vec<f64>>) -> Self {
        Self { triangle, slabs: Vec::new() }
    }

    fn rank(&self) -> usize {
        self.triangle.len() - 1
    }

    /// Asks that a quantity lie within the level of zero. `values` are what each basis vector
    /// adds to it, and then its value at the origin.
    pub fn minimise(&mut self, values: &[f64]) {
        let (normal, shift) = self.normal(values);
        let centre = shift - values[self.rank()];
        self.slabs.push(Slab { normal, low: centre, high: centre, soft: true });
    }

    /// Asks that a quantity change from its value at the origin by between `low` and `high`.
    pub fn confine(&mut self, values: &[f64], low: f64, high: f64) {
        let (mut normal, shift) = self.normal(values);
        let size = Some(length(&normal)).filter(|size| size.is_normal()).unwrap_or(1.0);
        normal.iter_mut().for_each(|entry| *entry /= size);
        let (low, high) = ((low + shift) / size, (high + shift) / size);
        self.slabs.push(Slab { normal, low, high, soft: false });
    }

    /// The value of a quantity at `y = 0`, and how far it can change within a distance of 1.
    pub fn centre_and_spread(&self, values: &[f64]) -> (f64, f64) {
        let (normal, shift) = self.normal(values);
        (values[self.rank()] - shift, length(&normal))
    }

    /// The gradient of a quantity with respect to `y`, and its product with the origin.
    fn normal(&self, values: &[f64]) -> (Vec<f64>, f64) {
        let mut normal = Vec::with_capacity(self.rank());
        for (index, row) in self.triangle[..self.rank()].iter().enumerate() {
            normal.push((values[index] - dot(row, &normal)) / row[index]);
        }
        let shift = dot(&normal, &self.triangle[self.rank()]);
        (normal, shift)
    }

    /// The best real point with one more constraint: see [`Region::confine`].
    pub fn relaxed_within(
        &mut self,
        (values, low, high): (&[f64], f64, f64),
        cutoff: f64,
        budget: &mut Budget,
    ) -> Option<Point> {
        self.confine(values, low, high);
        let solved = Relaxation::new(self.rank()).solve(&self.slabs, cutoff, budget);
        self.slabs.pop();
        let solved = solved?;
        let mut rest = solved.y().to_vec();
        add_multiple(&mut rest, -1.0, &self.triangle[self.rank()]);
        let mut multiples = vec![1.0; self.rank() + 1];
        for (index, row) in self.triangle[..self.rank()].iter().enumerate().rev() {
            multiples[index] = rest[index] / row[index];
            add_multiple(&mut rest, -multiples[index], row);
        }
        Some(Point { multiples, level: solved.level() })
    }

    /// The point of least level below `cutoff`, or the best found within the budget. It stops at
    /// once on finding a level below `enough`.
    pub fn closest(&self, mut cutoff: f64, enough: f64, budget: &mut Budget) -> Option<Point> {
        let open = self.rank();
        cutoff *= 1.0 - GAP;
        let relaxation = Relaxation::new(open).solve(&self.slabs, cutoff, budget)?;
        let (multiples, y) = (vec![1.0; open + 1], self.triangle[open].clone());
        let mut next = Some(Node { open, multiples, y, relaxation });
        let (mut waiting, mut best) = (BinaryHeap::new(), None);
        loop {
            while let Some(node) = next.take() {
                if node.open > 0 {
                    next = self.descend(Rc::new(node), cutoff, &mut waiting, budget);
                } else {
                    cutoff = node.relaxation.bound() * (1.0 - GAP);
                    let level = node.relaxation.level();
                    best = Some(Point { multiples: node.multiples, level });
                }
            }
            match waiting.pop() {
                Some(branch) if branch.bound < cutoff && cutoff > enough && !budget.is_spent() => {
                    next = self.choose(&branch.parent, branch.multiple, cutoff, budget);
                    waiting.extend(next.as_ref().and_then(|node| branch.after(node)));
                }
                _ => return best,
            }
        }
    }

    /// Takes the better of the two multiples next to the relaxed one; the others wait.
    fn descend(
        &self,
        parent: Rc<Node>,
        cutoff: f64,
        waiting: &mut BinaryHeap<Branch>,
        budget: &mut Budget,
    ) -> Option<Node> {
        let index = parent.open - 1;
        let ideal = (parent.relaxation.y()[index] - parent.y[index]) / self.triangle[index][index];
        let sides = [(ideal.floor(), -1.0), (ideal.floor() + 1.0, 1.0)];
        let mut tried = Vec::new();
        for (multiple, onwards) in sides {
            if let Some(node) = self.choose(&parent, multiple, cutoff, budget) {
                let (bound, parent) = (node.relaxation.bound(), Rc::clone(&parent));
                tried.push((Branch { bound, parent, multiple, onwards }, node));
            }
        }
        tried.sort_by(|a, b| a.0.cmp(&b.0));
        let (branch, node) = tried.pop()?;
        waiting.extend(tried.pop().map(|(other, _)| other));
        waiting.extend(branch.after(&node));
        Some(node)
    }

    fn choose(&self, under: &Node, multiple: f64, cutoff: f64, work: &mut Budget) -> Option<Node> {
        let open = under.open - 1;
        let (mut multiples, mut y) = (under.multiples.clone(), under.y.clone());
        multiples[open] = multiple;
        add_multiple(&mut y, multiple, &self.triangle[open]);
        work.spend(8 * y.len() * (y.len() + 16));
        let fixed = under.relaxation.clone().fix(open, y[open])?;
        Some(Node { open, multiples, y, relaxation: fixed.solve(&self.slabs, cutoff, work)? })
    }
}

impl Branch {
    /// The next choice outwards, which can be no better than this one, `node`.
    fn after(self, node: &Node) -> Option<Self> {
        let multiple = self.multiple + self.onwards;
        (multiple != self.multiple).then(|| Self {
            bound: node.relaxation.bound(),
            multiple,
            ..self
        })
    }
}

/// The most promising branch is the greatest.
impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.parent.open.cmp(&other.parent.open))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}
