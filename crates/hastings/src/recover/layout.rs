//! The ways in which a list of numbers can be the coefficients of a polynomial.

use super::read::{List, Number};
use super::simple::Simple;
use crate::recover::tuning::{MOST_ANCHORS, MOST_LAYOUTS, NOISE};

/// The most coefficients that are searched for a function.
pub(super) const MOST_TERMS: usize = 48;
const MOST_CHEBYSHEV_TERMS: usize = 30;

/// The lowest power, the step between powers, and the cost.
const PLACEMENTS: [(u32, u32, f64); 12] = [
    (0, 1, 0.5),
    (1, 2, 0.5),
    (0, 2, 0.5),
    (1, 1, 1.5),
    (3, 2, 1.5),
    (2, 2, 1.5),
    (2, 1, 2.5),
    (4, 2, 2.5),
    (3, 1, 3.5),
    (5, 2, 5.0),
    (6, 2, 5.0),
    (4, 1, 6.0),
];

/// What each number multiplies, given its "power" k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    /// x^k
    Monomial,
    /// T_k(x)
    Chebyshev,
    /// T_k(2x − 1)
    Shifted,
    /// x T_{k−1}(x)
    TimesX,
    /// x T_{k−1}(2x − 1)
    ShiftedTimesX,
}

impl Basis {
    /// The monomial coefficients of the basis polynomial of degree `power`.
    pub fn polynomial(self, power: u32) -> Vec<f64> {
        let lift = u32::from(matches!(self, Self::TimesX | Self::ShiftedTimesX));
        let (constant, slope) = match self {
            Self::Monomial => {
                return (0..=power).map(|k| f64::from(u8::from(k == power))).collect();
            }
            Self::Chebyshev | Self::TimesX => (0.0, 1.0),
            Self::Shifted | Self::ShiftedTimesX => (-1.0, 2.0),
        };
        let (mut this, mut next) = (vec![1.0], vec![constant, slope]);
        for _ in lift..power {
            let term = |terms: &[f64], k: usize| terms.get(k).copied().unwrap_or(0.0);
            let after = (0..=next.len()).map(|k| {
                2.0 * (constant * term(&next, k) + slope * term(&next, k.wrapping_sub(1)))
                    - term(&this, k)
            });
            let after = after.collect();
            this = std::mem::replace(&mut next, after);
        }
        (0..lift).map(|_| 0.0).chain(this).collect()
    }

    /// The interval that the basis is made for.
    pub fn interval(self) -> Option<[f64; 2]> {
        match self {
            Self::Monomial => None,
            Self::Chebyshev | Self::TimesX => Some([-1.0, 1.0]),
            Self::Shifted | Self::ShiftedTimesX => Some([0.0, 1.0]),
        }
    }
}

/// A number with its place in the polynomial.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member<'a> {
    pub number: &'a Number,
    pub power: u32,
    /// A sign and a power of two, by which the number is multiplied.
    pub factor: f64,
    /// The most bits that its agreeing with a function can be worth.
    pub worth: f64,
}

impl Member<'_> {
    pub fn value(&self) -> f64 {
        self.number.float * self.factor
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout<'a> {
    /// In ascending powers, without zeros.
    pub members: Vec<Member<'a>>,
    /// Tiny terms that would be zero in exact arithmetic, as the members have parity.
    pub noise: Vec<Member<'a>>,
    /// The term in x beside even members, as in x/2 + P(x²). It is the function's own.
    pub tilt: Option<Member<'a>>,
    pub basis: Basis,
    /// Whether the lowest power is added once more, as in x + x P(x²).
    pub plus_one: bool,
    /// Whether the last members may be unrelated numbers.
    pub open_ended: bool,
    /// Whether the numbers are integers, with a point to be found.
    pub integers: bool,
    /// Whether the powers are those of the text or the user.
    pub as_written: bool,
    /// Whether the members are all the numbers of their list.
    pub whole: bool,
    pub cost: f64,
}

impl Layout<'_> {
    pub fn lowest(&self) -> u32 {
        self.members[0].power
    }

    /// The parity of the powers above 0, if they all have the same.
    pub fn parity(&self) -> Option<u32> {
        let mut parities =
            self.members.iter().filter(|member| member.power > 0).map(|member| member.power % 2);
        let first = parities.next()?;
        let linear = self.members.len() == 2 && self.members[1].power == 1;
        let shifted = matches!(self.basis, Basis::Shifted | Basis::ShiftedTimesX);
        (parities.all(|parity| parity == first) && !linear && !shifted).then_some(first)
    }

    /// The monomial coefficients of the first `length` members.
    pub fn monomials(&self, length: usize) -> Vec<f64> {
        let members = &self.members[..length];
        let mut sum = vec![0.0; members[length - 1].power.max(1) as usize + 1];
        sum[self.lowest() as usize] = f64::from(u8::from(self.plus_one));
        for member in members.iter().chain(&self.tilt) {
            if self.basis == Basis::Monomial {
                sum[member.power as usize] += member.value();
                continue;
            }
            for (total, term) in sum.iter_mut().zip(self.basis.polynomial(member.power)) {
                *total += member.value() * term;
            }
        }
        sum
    }

    /// The layout with its terms of one parity set aside, if those are all noise or a tilt.
    fn with_parity(&self, parity: u32) -> Option<Self> {
        let (mut members, others): (Vec<Member>, Vec<Member>) =
            self.members.iter().partition(|member| member.power % 2 == parity);
        let is_noise = |other: &Member| {
            let above = members.partition_point(|member| member.power < other.power);
            let around = &members[above.saturating_sub(1)..members.len().min(above + 1)];
            let octaves: f64 = around.iter().map(|member| libm::log2(member.value().abs())).sum();
            other.value().abs() < NOISE * libm::exp2(octaves / around.len() as f64)
        };
        let (noise, rest): (Vec<Member>, Vec<Member>) = others.into_iter().partition(is_noise);
        let mut tilt = None;
        match rest[..] {
            _ if members.len() < 2 => return None,
            [] => {}
            [constant] if constant.power == 0 => members.insert(0, constant),
            [linear] if linear.power == 1 && members[members.len() - 1].power >= 4 => {
                tilt = Some(linear);
            }
            _ => return None,
        }
        let cost = self.cost + 0.5;
        let layout = Self { members, noise, tilt, cost, open_ended: false, ..self.clone() };
        (layout.members.len() < self.members.len()).then_some(layout)
    }

    fn with(&self, cost: f64, factor: impl Fn(usize) -> f64) -> Self {
        let mut layout = Self { cost: self.cost + cost, ..self.clone() };
        layout.members.iter_mut().enumerate().for_each(|(at, member)| member.factor *= factor(at));
        layout
    }
}

/// The cost of passing over this many numbers at one end of a list.
pub(super) fn skip_cost(count: usize) -> f64 {
    if count == 0 { 0.0 } else { 4.0 + libm::log2(count as f64) }
}

/// If a number is at or near one that turns up everywhere, such as 1, 1/3 or π: the bits that it
/// takes to name that one, and how far off it is.
pub(super) fn commonplace(number: &Number) -> Option<(f64, f64)> {
    if number.is_round() {
        let power_of_two = number.float.to_bits() << 12 == 0;
        return Some((if power_of_two { 3.5 } else { 1.0 + number.value.size() as f64 }, 0.0));
    }
    let size = number.float.abs();
    let named = Simple::near(size, 1e-4, 0)
        .into_iter()
        .map(|name| (name.cost + 5.0, (name.value - size).abs()));
    let saving =
        |&(cost, distance): &(f64, f64)| libm::log2(2.0 * size / distance.max(number.unit)) - cost;
    named.filter(|name| saving(name) > 0.0).max_by(|a, b| saving(a).total_cmp(&saving(b)))
}

fn worth(number: &Number) -> f64 {
    match commonplace(number) {
        Some((cost, 0.0)) => cost,
        Some((cost, distance)) => cost + libm::log2(distance / number.unit).max(0.0),
        None => number.bits(),
    }
}

/// Every layout of these lists.
pub(super) fn layouts(lists: &[List]) -> Vec<Layout<'_>> {
    let mut layouts = Vec::new();
    let mut anchors = Vec::new();
    let members: Vec<Vec<Member>> = lists
        .iter()
        .map(|list| {
            let powers = list.powers.iter().flatten().copied().chain(std::iter::repeat(0));
            let member =
                |(number, power)| Member { number, power, factor: 1.0, worth: worth(number) };
            list.numbers.iter().zip(powers).map(member).collect()
        })
        .collect();
    for (list, members) in lists.iter().zip(&members) {
        if list.powers.is_some() {
            structured(list, members, &mut layouts);
            continue;
        }
        let starts = (0..members.len().saturating_sub(2).max(1))
            .flat_map(|skip| [(skip, false), (skip, true)]);
        anchors.extend(starts.map(|(skip, backwards)| {
            (list.cost + 1.0 + skip_cost(skip), members, skip, backwards)
        }));
    }
    anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
    anchors.truncate(MOST_ANCHORS);
    for (cost, members, skip, backwards) in anchors {
        let at = |rank: usize| members[if backwards { members.len() - 1 - rank } else { rank }];
        let run: Vec<Member> = (skip..members.len()).take(MOST_TERMS).map(at).collect();
        let known = layouts.len();
        bare(&run, cost, &mut layouts);
        let count = members.iter().filter(|member| member.number.float != 0.0).count();
        // A number near 1 just before a table that lacks its first term is that term, mistyped.
        let before = if skip == 0 { 0.0 } else { at(skip - 1).number.float.abs() };
        let mistyped_one = [0.1, 1.0, 10.0].iter().any(|one| (before / one - 1.0).abs() < 0.1);
        for layout in &mut layouts[known..] {
            let aside = layout.noise.len() + layout.tilt.iter().len();
            layout.whole = layout.members.len() + aside == count;
            layout.cost += if mistyped_one && layout.lowest() > 0 { 9.0 } else { 0.0 };
        }
    }
    layouts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    layouts.truncate(MOST_LAYOUTS);
    layouts
}

/// The layout in which the members have these powers, unless fewer than two are left.
fn placed<'a>(
    run: &[Member<'a>],
    cost: f64,
    power: impl Fn(u32, u32) -> u32,
) -> Option<Layout<'a>> {
    let members = run
        .iter()
        .zip(0..)
        .map(|(member, rank)| Member { power: power(rank, member.power), ..*member });
    let members: Vec<Member> = members.filter(|member| member.number.float != 0.0).collect();
    let leading = &members[..members.len().min(3)];
    let integers = leading.iter().all(|member| member.number.is_integer())
        && leading.iter().any(|member| member.number.float.abs() > 16.0);
    let sound = (2..=MOST_TERMS).contains(&members.len())
        && members[members.len() - 1].power <= 2 * MOST_TERMS as u32 + 6;
    sound.then_some(Layout {
        members,
        noise: Vec::new(),
        tilt: None,
        basis: Basis::Monomial,
        plus_one: false,
        open_ended: false,
        integers,
        as_written: false,
        whole: true,
        cost,
    })
}

/// The layout, and that in which its first number is what remains after taking away 1.
fn push<'a>(layout: Layout<'a>, layouts: &mut Vec<Layout<'a>>) {
    if layout.lowest() <= 1 && layout.members[0].value().abs() < 1.0 {
        layouts.push(Layout { plus_one: true, cost: layout.cost + 4.0, ..layout.clone() });
    }
    layouts.push(layout);
}

/// The text gives the powers, but its variable may be a square, and the sum a part of something.
fn structured<'a>(list: &List, members: &[Member<'a>], layouts: &mut Vec<Layout<'a>>) {
    let Some(written) = placed(members, list.cost, |_, power| power) else { return };
    let (lowest, dense) = (written.lowest(), written.parity().is_none());
    let written = Layout { as_written: true, ..written };
    layouts.extend([0, 1].into_iter().filter_map(|parity| written.with_parity(parity)));
    push(written, layouts);
    for (start, step, cost) in PLACEMENTS.into_iter().filter(|_| !list.stated) {
        let step = if dense { step } else { 1 };
        if start >= lowest * step
            && (start, step) != (lowest, 1)
            && (dense || cost <= 2.5 || start > 4)
        {
            let moved =
                placed(members, list.cost + cost + 1.0 + 1.5 * f64::from(step), |_, power| {
                    start + step * power.saturating_sub(lowest)
                });
            let as_written = start == lowest * step;
            moved.into_iter().for_each(|layout| push(Layout { as_written, ..layout }, layouts));
        }
    }
}

fn bare<'a>(run: &[Member<'a>], cost: f64, layouts: &mut Vec<Layout<'a>>) {
    let open = |layout| Layout { open_ended: true, ..layout };
    for (start, step, extra) in PLACEMENTS {
        let Some(layout) = placed(run, cost + extra, |rank, _| start + step * rank).map(open)
        else {
            continue;
        };
        if step == 1 && start <= 1 {
            layouts.extend([0, 1].into_iter().filter_map(|parity| layout.with_parity(parity)));
        }
        // Tables often hold sizes only, and leave the signs to the code.
        if layout.members.iter().take(4).all(|member| member.value() > 0.0)
            && (step == 2 || start > 1)
        {
            let alternating = |at: usize| if at.is_multiple_of(2) { 1.0 } else { -1.0 };
            layouts.push(layout.with(4.5, alternating));
            if start > 1 {
                layouts.push(layout.with(4.5, |at| -alternating(at)));
            }
        }
        // The code may subtract the whole sum from the terms that it supplies.
        if start > 1 {
            layouts.push(layout.with(2.0, |_| -1.0));
        }
        push(layout, layouts);
    }
    layouts.extend(placed(run, cost + 3.0, |rank, _| (2 * rank).saturating_sub(1)).map(open));
    let tilted = placed(run, cost + 3.0, |rank, _| rank.max((2 * rank).saturating_sub(2)));
    layouts.extend(tilted.and_then(|layout| layout.with_parity(0)));

    // A Chebyshev series dies away; where the numbers grow again, something else has begun.
    let size = |at: usize| run[at].number.float.abs();
    let length =
        (3..run.len()).find(|&at| size(at) > size(at - 1).max(size(at - 2))).unwrap_or(run.len());
    if !(3..=MOST_CHEBYSHEV_TERMS).contains(&length)
        || size(length - 1) > 0.1 * size(0).max(size(1))
    {
        return;
    }
    let bases = [
        (Basis::Chebyshev, 0, 1),
        (Basis::Chebyshev, 0, 2),
        (Basis::Chebyshev, 1, 2),
        (Basis::Shifted, 0, 1),
        (Basis::TimesX, 1, 2),
        (Basis::TimesX, 1, 1),
        (Basis::ShiftedTimesX, 1, 1),
    ];
    for (basis, start, step) in bases {
        let cost = cost + 4.5 + skip_cost(run.len() - length);
        let Some(layout) = placed(&run[..length], cost, |rank, _| start + step * rank) else {
            continue;
        };
        let layout = Layout { basis, ..layout };
        if (basis, start) != (Basis::Chebyshev, 1) && layout.lowest() == start {
            push(layout.with(0.5, |at| if at == 0 { 0.5 } else { 1.0 }), layouts);
            layouts.push(layout.with(1.0, |at| if at == 0 { 1.0 } else { 2.0 }));
        }
        layouts.push(layout);
    }
}
