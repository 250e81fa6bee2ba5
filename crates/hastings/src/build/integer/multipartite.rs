//! Multipartite tables (de Dinechin and Tisserand): a sum of small tables, with no multiplier.
//!
//! The top bits of the argument index a table of initial values. Each later slice of bits indexes a
//! table of offsets, together with as many top bits as its slope needs. Those may be more than the
//! first table has, which makes the scheme hierarchical (Hsiao and others). An offset is odd about
//! the middle of its slice, so only half of each table is stored.

use std::rc::Rc;

use super::circuit::{Circuit, Wire, bits};
use super::design::Kernel;
use super::section::Section;

/// The widest argument. Every argument is tried for each design.
const MOST_BITS: u32 = 24;
const WIDEST_SLICE: u32 = 6;
const MOST_SLICES: usize = 8;
/// The most bits of the index of one table.
const WIDEST_INDEX: u32 = 14;

/// The bits of the argument from `place` up, `width` of them, and the top bits that go with them.
#[derive(Clone, Copy)]
struct Slice {
    place: u32,
    width: u32,
    context: u32,
}

/// Slices from the lowest bit up, with their estimated error and the bits of their tables.
#[derive(Clone, Default)]
struct Split {
    slices: Vec<Slice>,
    error: f64,
    size: u64,
}

struct Search<'a> {
    section: &'a Section<'a>,
    width: u32,
}

impl Search<'_> {
    fn value(&self, offset: f64) -> f64 {
        self.section.raw(self.section.first as f64 + offset)
    }

    /// For the upper half of a slice, what step `step` from its middle adds in a context: the offset
    /// to store, how far the slope strays from that, and the part that is not odd.
    fn offset(&self, slice: Slice, context: i64, step: i64) -> [f64; 3] {
        let (block, region) = (1_i64 << (slice.place + slice.width), self.width - slice.context);
        let start = context << region;
        let end =
            (start + (1 << region) - block).min(self.section.span() / block * block).max(start);
        let distance = libm::scalbn(step as f64 + 0.5, slice.place as i32);
        let [(first, bend), (last, _)] = [start, end].map(|start| {
            let middle = start as f64 + (block - 1) as f64 / 2.0;
            let [below, above] =
                [-distance, distance].map(|distance| self.value(middle + distance));
            ((above - below) / 2.0, (above + below) / 2.0)
        });
        [(first + last) / 2.0, (first - last).abs() / 2.0, bend]
    }

    fn contexts(&self, slice: Slice) -> i64 {
        (self.section.span() >> (self.width - slice.context)) + 1
    }

    /// The error of a slice, its largest offset, and whether its offsets have both signs.
    fn survey(&self, slice: Slice) -> Option<(f64, f64, bool)> {
        let (count, farthest) = (self.contexts(slice), (1 << (slice.width - 1)) - 1);
        let (mut error, mut low, mut high) = (0.0_f64, 0.0_f64, 0.0_f64);
        for context in (0..count).step_by((count as usize).div_ceil(12)).chain([count - 1]) {
            let ([offset, stray, outer], [.., inner]) =
                (self.offset(slice, context, farthest), self.offset(slice, context, 0));
            let own = Some(stray + (outer - inner).abs() / 2.0).filter(|own| own.is_finite())?;
            (error, low, high) = (error.max(own), low.min(offset), high.max(offset));
        }
        Some((error, high.max(-low), low < -0.01 && high > 0.01))
    }

    /// Every split that no other beats in both error and size, with its guard bits, smallest first.
    fn splits(&self, budget: f64) -> Vec<(Split, u32)> {
        let mut surveys = Vec::new();
        for place in 0..self.width {
            for width in 1..=WIDEST_SLICE.min(self.width - place - 1) {
                for context in 0..=(self.width - place - width).min(WIDEST_INDEX + 1 - width) {
                    let slice = Slice { place, width, context };
                    let survey = self.survey(slice).filter(|survey| survey.0 <= budget);
                    surveys.extend(survey.map(|survey| (slice, survey)));
                }
            }
        }
        let (low, high) = self.section.extremes();
        let mut splits = Vec::new();
        for guard in 0..=5 {
            let scale = libm::scalbn(1.0, guard);
            // The best splits of the bits below each place, by their number of slices.
            let mut fronts =
                vec![vec![Vec::<Split>::new(); MOST_SLICES + 1]; self.width as usize + 1];
            fronts[0][0].push(Split::default());
            for place in 0..self.width {
                for count in 0..=MOST_SLICES {
                    let mut front = std::mem::take(&mut fronts[place as usize][count]);
                    front.sort_by(|a, b| a.size.cmp(&b.size).then(a.error.total_cmp(&b.error)));
                    let mut least = f64::MAX;
                    front.retain(|split| {
                        split.error < least - 0.003
                            && std::mem::replace(&mut least, split.error) > -1.0
                    });
                    for &(slice, (error, size, signed)) in surveys
                        .iter()
                        .filter(|(slice, _)| slice.place == place && count < MOST_SLICES)
                    {
                        let entries = (self.contexts(slice) as u64) << (slice.width - 1);
                        let size =
                            entries * u64::from(bits((size * scale) as i128) + u32::from(signed));
                        // The roundings of the tables seldom all go one way.
                        let error = error + 0.25 / scale;
                        for split in front.iter().filter(|split| split.error + error <= budget) {
                            let slices = split.slices.iter().copied().chain([slice]).collect();
                            let longer = Split {
                                slices,
                                error: split.error + error,
                                size: split.size + size,
                            };
                            fronts[(place + slice.width) as usize][count + 1].push(longer);
                        }
                    }
                    if count > 0 && self.width - place <= WIDEST_INDEX {
                        let entries = (self.section.span() >> place) as u64 + 1;
                        let size = entries * u64::from(bits(((high - low) * scale) as i128));
                        splits.extend(front.into_iter().map(|split| {
                            (Split { size: split.size + size, ..split }, guard as u32)
                        }));
                    }
                }
            }
        }
        splits.sort_by_key(|(split, _)| (split.size, split.slices.len()));
        splits
    }

    /// The tables of a split, if some initial values make every result right.
    fn tables(&self, split: &Split, guard: u32) -> Option<(Vec<i128>, Vec<Vec<i128>>)> {
        let scale = libm::scalbn(1.0, guard as i32);
        // An entry stands for itself and a half, so its complement stands for its negative.
        let entry = |slice: Slice, index: i64| {
            let half = 1 << (slice.width - 1);
            (self.offset(slice, index / half, index % half)[0] * scale).floor() as i64
        };
        let lengths =
            split.slices.iter().map(|&slice| (self.contexts(slice) as usize) << (slice.width - 1));
        let mut offsets: Vec<Vec<Option<i64>>> = lengths.map(|length| vec![None; length]).collect();
        let top = split.slices.last().map(|slice| slice.place + slice.width)?;
        let (section, count) = (self.section, (self.section.span() >> top) + 1);
        let mut initial = vec![0; count as usize];
        // The ends are tried first, since that is where most functions bend most.
        for block in (0..count).map(|n| if n % 2 == 0 { n / 2 } else { count - 1 - n / 2 }) {
            let (mut least, mut greatest) = (i64::MIN / 2, i64::MAX / 2);
            for offset in block << top..((block + 1) << top).min(section.span() + 1) {
                let mut sum = 0;
                for (&slice, table) in split.slices.iter().zip(&mut offsets) {
                    let half = 1 << (slice.width - 1);
                    let from_middle = (offset >> slice.place & (2 * half - 1)) - half;
                    let flip = from_middle >> 63;
                    let index =
                        (offset >> (self.width - slice.context)) * half + (from_middle ^ flip);
                    sum += *table[index as usize].get_or_insert_with(|| entry(slice, index)) ^ flip;
                }
                let value = self.value(offset as f64).clamp(section.limits.0, section.limits.1);
                let allowed =
                    (0.5 + section.budget_at(value)).min(section.demand.allowed(value)) - 1e-4;
                if !value.is_nan() {
                    let low = (value - allowed).ceil().max(section.limits.0) as i64;
                    let high = (value + allowed).floor().min(section.limits.1) as i64;
                    least = least.max((low << guard) - sum);
                    greatest = greatest.min(((high + 1) << guard) - 1 - sum);
                }
                if least > greatest {
                    return None;
                }
            }
            initial[block as usize] = i128::from(least + greatest) >> 1;
        }
        let filled = |table: Vec<Option<i64>>| {
            table.into_iter().map(|entry| entry.unwrap_or(0).into()).collect()
        };
        Some((initial, offsets.into_iter().map(filled).collect()))
    }
}

/// The smallest tables that are found, and the smallest with at most three of offsets.
pub(super) fn kernels(section: &Section, is_thorough: bool) -> Vec<Kernel> {
    let width = bits(section.span());
    if !(4..=MOST_BITS).contains(&width) || !section.is_final || section.demand.units <= 0.5 {
        return Vec::new();
    }
    let search = Search { section, width };
    // The estimate adds errors that peak in different places, so it may pass the budget somewhat.
    let splits = search.splits(section.budget * if width <= 18 { 1.5 } else { 1.1 });
    let smallest = |most: usize| {
        let splits: Vec<_> =
            splits.iter().filter(|(split, _)| split.slices.len() <= most).collect();
        // They are tried from the smallest, with ever more left out between the trials.
        let places = std::iter::successors(Some(0), |n| {
            Some(n + 1 + n / if is_thorough { 2048 } else { 8 })
        });
        let mut trials = places.map_while(|place| splits.get(place));
        trials.find_map(|(split, guard)| {
            crate::watch::checkpoint();
            let (initial, offsets) = search.tables(split, *guard)?;
            Some(kernel(section.first, width, split.slices.clone(), *guard, initial, offsets))
        })
    };
    [MOST_SLICES, 3].into_iter().filter_map(smallest).collect()
}

fn kernel(
    first: i64,
    width: u32,
    slices: Vec<Slice>,
    guard: u32,
    initial: Vec<i128>,
    offsets: Vec<Vec<i128>>,
) -> Kernel {
    let summary = format!(
        "a multipartite table of {} initial values and {} tables of offsets",
        initial.len(),
        slices.len()
    );
    let write = move |c: &Circuit, u: Wire| {
        c.note("An initial value for the top bits, and an offset for each slice of the rest.");
        let u = c.sub(u, Wire::constant(first));
        let top = slices.last().map_or(0, |slice| slice.place + slice.width);
        // What all the initial values share is not stored, if that saves a bit.
        let [least, greatest] =
            [initial.iter().min(), initial.iter().max()].map(|end| end.copied().unwrap_or(0));
        let shared = if least < 0 || bits(greatest - least) < bits(greatest) { least } else { 0 };
        let entries: Vec<i128> = initial.iter().map(|entry| entry - shared).collect();
        let mut parts =
            vec![c.name("initial", c.lookup("initial_values", &entries, c.shr(u, top)))];
        for (slice, table) in slices.iter().zip(&offsets).rev() {
            let sign = c.low_bits(c.shr(u, slice.place + slice.width - 1), 1);
            let is_below = c.equal(sign, Wire::constant(0));
            let step = c.low_bits(c.complemented(is_below, c.shr(u, slice.place)), slice.width - 1);
            let index = c.add(c.shl(c.shr(u, width - slice.context), slice.width - 1), step);
            // The offsets of a falling function are stored as their complements, without a sign.
            let falls = table.iter().sum::<i128>() < 0;
            let table: Vec<i128> =
                table.iter().map(|&entry| if falls { !entry } else { entry }).collect();
            let flips = if falls { c.equal(sign, Wire::constant(1)) } else { is_below };
            parts.push(c.name("offset", c.complemented(flips, c.lookup("offsets", &table, index))));
        }
        parts.extend((shared != 0).then_some(Wire::constant(shared)));
        // Adding in pairs keeps the chain of adders short.
        while parts.len() > 1 {
            parts = parts
                .rchunks(2)
                .rev()
                .map(|pair| pair.iter().copied().reduce(|a, b| c.add(a, b)).unwrap_or(pair[0]))
                .collect();
        }
        c.name("sum", parts[0])
    };
    Kernel { summary, point: guard, write: Rc::new(write) }
}
