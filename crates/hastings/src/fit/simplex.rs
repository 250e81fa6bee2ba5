//! The least largest of many affine functions, by the dual simplex method.
//!
//! For a Haar system each pivot is one exchange of Remez's first algorithm. Unlike that, it needs
//! no alternation, so it serves any set of powers.

use crate::real::vector::{add_multiple, dot, largest};

/// The affine function `slope` · y + `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub slope: Vec<f64>,
    pub offset: f64,
}

/// A member of the basis.
#[derive(Clone, Copy, Debug)]
enum Member {
    Row(usize),
    /// One side of the box: this unknown, times this sign, is at most the bound.
    Wall(usize, f64),
}

/// Minimises z subject to z >= each row, and to a bound on every unknown.
pub(crate) struct Simplex {
    pub rows: Vec<Row>,
    bound: f64,
    members: Vec<Member>,
    /// The inverse of the matrix whose columns are the members, a row for each member.
    inverse: Vec<Vec<f64>>,
    /// The right-hand side of the multipliers' equation. Its slight tilt rules out cycling.
    balance: Vec<f64>,
    stale: usize,
    pub solution: Vec<f64>,
    pub level: f64,
}

/// Scales row `at` by 1 / `column[at]`, and takes multiples of it from the others to clear `column`.
fn pivot(matrix: &mut [Vec<f64>], at: usize, column: &[f64]) {
    let mut row = std::mem::take(&mut matrix[at]);
    row.iter_mut().for_each(|entry| *entry /= column[at]);
    for (other, factor) in matrix.iter_mut().zip(column) {
        add_multiple(other, -factor, &row);
    }
    matrix[at] = row;
}

impl Simplex {
    /// The rows should be scaled so that their entries, and the answer, are of order 1.
    pub fn new(unknowns: usize, bound: f64) -> Self {
        let tilt = |j: usize| 1e-11 * (1.0 + (j as f64 * 0.754_877_666).fract());
        let balance = (0..unknowns).map(tilt).chain([1.0]).collect();
        let solution = vec![0.0; unknowns];
        Self {
            rows: Vec::new(),
            bound,
            members: Vec::new(),
            inverse: Vec::new(),
            balance,
            stale: 0,
            solution,
            level: f64::NEG_INFINITY,
        }
    }

    fn column(&self, member: Member) -> Vec<f64> {
        match member {
            Member::Row(index) => [&self.rows[index].slope[..], &[1.0]].concat(),
            Member::Wall(unknown, sign) => {
                (0..self.balance.len()).map(|j| if j == unknown { sign } else { 0.0 }).collect()
            }
        }
    }

    /// One row, with the walls that balance its slope.
    fn restart(&mut self) {
        let first = (0..self.rows.len())
            .max_by(|&a, &b| self.rows[a].offset.total_cmp(&self.rows[b].offset))
            .unwrap_or(0);
        let walls = self.rows[first].slope.iter().zip(&self.balance).enumerate();
        self.members = walls
            .map(|(j, (slope, tilt))| Member::Wall(j, (tilt - slope).signum()))
            .chain([Member::Row(first)])
            .collect();
        self.refactor();
    }

    /// Inverts the basis afresh; false if it is singular.
    fn refactor(&mut self) -> bool {
        let size = self.members.len();
        let mut inverse: Vec<Vec<f64>> =
            (0..size).map(|i| self.column(Member::Wall(i, 1.0))).collect();
        let mut placed: Vec<Option<Member>> = vec![None; size];
        for &member in &self.members {
            let column = self.column(member);
            let image: Vec<f64> = inverse.iter().map(|row| dot(row, &column)).collect();
            let free = (0..size).filter(|&i| placed[i].is_none());
            match free.max_by(|&a, &b| image[a].abs().total_cmp(&image[b].abs())) {
                Some(at) if image[at].abs() > 1e-14 => {
                    pivot(&mut inverse, at, &image);
                    placed[at] = Some(member);
                }
                _ => return false,
            }
        }
        (self.members, self.inverse, self.stale) =
            (placed.into_iter().flatten().collect(), inverse, 0);
        true
    }

    fn find_vertex(&mut self) {
        let mut vertex = vec![0.0; self.members.len()];
        // The second pass removes most of the first one's rounding error.
        for _ in 0..2 {
            let (y, z) = (&vertex[..self.solution.len()], vertex[self.solution.len()]);
            let gap = |member: &Member| match *member {
                Member::Row(index) => dot(&self.rows[index].slope, y) + self.rows[index].offset + z,
                Member::Wall(unknown, sign) => sign * y[unknown] - self.bound,
            };
            let gaps: Vec<f64> = self.members.iter().map(gap).collect();
            self.inverse
                .iter()
                .zip(gaps)
                .for_each(|(row, gap)| add_multiple(&mut vertex, -gap, row));
        }
        self.level = -vertex.pop().unwrap_or(0.0);
        self.solution = vertex;
    }

    fn most_violated(&self, tolerance: f64) -> Option<Member> {
        let rows = self.rows.iter().enumerate().map(|(i, row)| {
            (Member::Row(i), dot(&row.slope, &self.solution) + row.offset - self.level)
        });
        let walls = self
            .solution
            .iter()
            .enumerate()
            .map(|(j, y)| (Member::Wall(j, y.signum()), y.abs() - self.bound * (1.0 + 1e-9)));
        rows.chain(walls)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(_, excess)| *excess > tolerance)
            .map(|(member, _)| member)
    }

    /// Brings `entering` into the basis; false if no member can make way.
    fn exchange(&mut self, entering: Member) -> bool {
        let column = self.column(entering);
        let image: Vec<f64> = self.inverse.iter().map(|row| dot(row, &column)).collect();
        let smallest = 1e-11 * largest(&image);
        // Harris's test: of the members that reach zero about first, take the firmest pivot.
        let able = (0..image.len()).filter(|&k| image[k] > smallest);
        let able: Vec<_> =
            able.map(|k| (k, dot(&self.inverse[k], &self.balance).max(0.0))).collect();
        let step = able
            .iter()
            .map(|&(k, multiplier)| (multiplier + 1e-14) / image[k])
            .fold(f64::INFINITY, f64::min);
        let first = able.into_iter().filter(|&(k, multiplier)| multiplier / image[k] <= step);
        let Some((leaving, _)) = first.max_by(|a, b| image[a.0].total_cmp(&image[b.0])) else {
            return false;
        };
        pivot(&mut self.inverse, leaving, &image);
        self.members[leaving] = entering;
        self.stale += 1;
        true
    }

    /// Solves for the present rows, going on from the last basis, until no row is more than
    /// `tolerance` above the level.
    pub fn solve(&mut self, tolerance: f64) {
        if self.rows.is_empty() {
            return;
        } else if self.members.is_empty() {
            self.restart();
        }
        for _ in 0..40 * self.members.len() + 100 {
            if self.stale > 2 * self.members.len() + 10 && !self.refactor() {
                self.restart();
            }
            self.find_vertex();
            if !self.most_violated(tolerance).is_some_and(|entering| self.exchange(entering)) {
                return;
            }
        }
        self.find_vertex();
    }

    /// The rows that hold the level up.
    pub fn reference(&self) -> impl Iterator<Item = usize> {
        self.members
            .iter()
            .filter_map(|member| if let Member::Row(index) = member { Some(*index) } else { None })
    }
}
