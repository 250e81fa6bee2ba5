//! Cutting a section into pieces, and finding the piece of an argument.

use super::circuit::{Circuit, Wire, bits};
use super::minimax::Piece;
use super::section::Section;

/// How the piece is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Index {
    /// There is only one.
    None,
    /// By the bits of the argument above this many.
    TopBits(u32),
    /// By the place of the leading one and so many bits after it, as in floating point.
    Octaves(u32),
    /// By a binary search of the first arguments.
    Search,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) index: Index,
    pub(super) pieces: Vec<Piece>,
    /// The least u.
    first: i64,
}

impl Layout {
    /// The fewest equal pieces, up to `most`, that keep within a share of the budget.
    pub(super) fn equal(section: &Section, degree: usize, share: f64, most: usize) -> Option<Self> {
        let (first, last, span) = (section.first, section.last, section.span());
        if let Some(piece) = Piece::fit(section, [first, last], degree, share) {
            return Some(Self { index: Index::None, pieces: vec![piece], first });
        }
        let mut widths = (0..bits(span)).rev().take_while(|width| span >> width < most as i64);
        let mut hardest = first;
        widths.find_map(|width| {
            let ends = |start: i64| [start, last.min(start + (1 << width) - 1)];
            let starts = (first..=last).step_by(1 << width);
            let pieces = fit_all(section, starts.map(ends).collect(), degree, share, &mut hardest)?;
            Some(Self { index: Index::TopBits(width), pieces, first })
        })
    }

    /// The fewest pieces, up to `most`, with the same number in each doubling of u less the first.
    /// They suit a function that is steepest at its start.
    pub(super) fn octaves(
        section: &Section,
        degree: usize,
        share: f64,
        most: usize,
    ) -> Option<Self> {
        let (first, span, mut hardest) = (section.first, section.span(), section.first);
        let count = |kept: u32| ((bits(span) - kept + 1) as usize) << kept;
        let mut choices = (0..bits(span).saturating_sub(2)).take_while(|&kept| count(kept) <= most);
        choices.find_map(|kept| {
            let next = |start: &i64| Some(start + (1 << bits(*start).saturating_sub(kept + 1)));
            let starts = std::iter::successors(Some(0), next).take_while(|&start| start <= span);
            let ends = starts
                .filter_map(|start| Some([first + start, first + span.min(next(&start)? - 1)]));
            let pieces = fit_all(section, ends.collect(), degree, share, &mut hardest)?;
            Some(Self { index: Index::Octaves(kept), pieces, first })
        })
    }

    /// Pieces that are each as long as they can be, unless that takes more than `most`.
    pub(super) fn unequal(
        section: &Section,
        degree: usize,
        share: f64,
        most: usize,
    ) -> Option<Self> {
        let (mut pieces, mut start, mut length) = (Vec::new(), section.first, 1);
        while start <= section.last {
            let fit = |length: i64| Piece::fit(section, [start, start + length - 1], degree, share);
            let room = section.last - start + 1;
            // The longest piece that is known to fit, and a length that is known not to.
            let (mut best, mut good, mut bad) = (fit(1)?, 1, room + 1);
            let mut next = length.clamp(1, room);
            loop {
                match fit(next) {
                    Some(piece) => (best, good) = (piece, next),
                    None => bad = next,
                }
                // A piece that is well within its share ends at a kink, which must be found exactly.
                let is_near = (bad - good) * 16 <= good && best.error > share / 2.0 && bad <= room;
                if bad - good <= 1 || is_near {
                    break;
                }
                next = ((good + bad) / 2).min(2 * good.max(next / 4)).max(good + 1);
                next = if bad > room { (2 * good).min(room) } else { next };
            }
            (start, length) = (start + good, good);
            pieces.push(best);
            if pieces.len() > most {
                return None;
            }
        }
        (pieces.len() > 1).then_some(Self { index: Index::Search, pieces, first: section.first })
    }

    /// The largest error of a piece, as a share of the budget.
    pub(super) fn error(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.error).fold(0.0, f64::max)
    }

    /// The greatest offset within a piece, once it has been shifted up.
    pub(super) fn reach(&self) -> i64 {
        let longest = self.pieces.iter().map(|piece| piece.last - piece.first).max().unwrap_or(0);
        match self.index {
            Index::None => longest,
            Index::TopBits(width) => (1 << width) - 1,
            Index::Octaves(kept) => (1 << (self.width() - kept)) - 1,
            Index::Search => (1 << bits(longest)) - 1,
        }
    }

    fn width(&self) -> u32 {
        bits(self.pieces.last().map_or(0, |piece| piece.last) - self.first)
    }

    /// How far the offset within each piece is shifted up, so that all have about one size.
    pub(super) fn shifts(&self) -> Vec<u32> {
        let width = bits(self.reach());
        let shift = |piece: &Piece| match self.index {
            Index::None | Index::TopBits(_) => 0,
            Index::Octaves(kept) => width - bits(piece.first - self.first).saturating_sub(kept + 1),
            Index::Search => width - bits(piece.last - piece.first),
        };
        self.pieces.iter().map(shift).collect()
    }

    /// The number of the piece, and the offset within it.
    pub(super) fn locate(&self, c: &Circuit, u: Wire) -> (Wire, Wire) {
        let count = self.pieces.len() as i128;
        let offset = || c.sub(u, Wire::constant(self.first));
        match self.index {
            Index::None => (Wire::constant(0), offset()),
            Index::TopBits(width) => {
                c.note("The top bits choose a piece, and the rest are the place within it.");
                let offset = offset();
                (c.name("piece", c.shr(offset, width)), c.low_bits(offset, width))
            }
            Index::Octaves(kept) => {
                c.note(
                    "The leading one and the bits after it choose a piece, as in floating point.",
                );
                let (width, offset) = (self.width(), offset());
                // Offsets below 2^kept are not shifted all the way, and so have a piece each.
                let least = Wire::constant(1_i128 << kept);
                let (_, zeros) = c.normalise(c.max(offset, least), width, 1);
                let mantissa = c.shl_by(offset, zeros, (0, (1 << width) - 1));
                let octave = c.sub(Wire::constant(width - kept - 1), zeros);
                let piece = c.add(c.shl(octave, kept), c.shr(mantissa, width - kept - 1));
                let within = c.shl(c.low_bits(mantissa, width - kept - 1), 1);
                (c.name("piece", c.narrowed(piece, 0, count - 1)), within)
            }
            Index::Search => {
                c.note("Find the piece by a binary search.");
                let starts: Vec<i128> =
                    self.pieces.iter().map(|piece| piece.first.into()).collect();
                // The first probe leaves a power of two of pieces, whichever way it goes (Shar).
                let top = bits(count - 1) - 1;
                let mut piece = Wire::constant(0);
                for step in
                    [count - (1 << top)].into_iter().chain((0..top).rev().map(|bit| 1 << bit))
                {
                    let further = c.add(piece, Wire::constant(step));
                    let is_past = c.at_most(c.lookup("starts", &starts, further), u);
                    piece = c.name("piece", c.select(is_past, further, piece));
                }
                let shifts: Vec<i128> = self.shifts().into_iter().map(i128::from).collect();
                let ends = (0, self.reach().into());
                let offset = c.sub_within(u, c.lookup("starts", &starts, piece), ends);
                (
                    piece,
                    c.narrowed(
                        c.shl_by(offset, c.lookup("shifts", &shifts, piece), ends),
                        0,
                        ends.1,
                    ),
                )
            }
        }
    }

    /// The pieces in words, as in "16 equal pieces".
    pub(super) fn describe(&self) -> String {
        let count = self.pieces.len();
        match self.index {
            Index::None => "one piece".into(),
            Index::TopBits(_) => format!("{count} equal pieces"),
            Index::Octaves(_) => format!("{count} pieces indexed by leading zeros"),
            Index::Search => format!("{count} pieces found by a binary search"),
        }
    }
}

/// Fits every piece. That which holds `hardest`, where a coarser layout failed, is tried first.
fn fit_all(
    section: &Section,
    ends: Vec<[i64; 2]>,
    degree: usize,
    share: f64,
    hardest: &mut i64,
) -> Option<Vec<Piece>> {
    let suspect = ends[ends.partition_point(|[_, last]| last < hardest).min(ends.len() - 1)];
    let mut fit = |ends: [i64; 2]| {
        let piece = Piece::fit(section, ends, degree, share);
        *hardest = if piece.is_none() { (ends[0] + ends[1]) / 2 } else { *hardest };
        piece
    };
    [ends[0], ends[ends.len() - 1], suspect]
        .into_iter()
        .try_for_each(|ends| fit(ends).map(drop))?;
    ends.into_iter().map(fit).collect()
}
