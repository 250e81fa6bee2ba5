//! Roots and quotients, a bit at a time. They are exact, and need no multiplier.

use super::circuit::{Circuit, Wire, bits};
use super::design::Design;
use super::target::Target;
use crate::real::Exact;

/// `floor(sqrt(n))`, and the remainder.
///
/// Lemma: if `root` is the whole root of the top pairs of bits and `rest` is what its square leaves,
/// then with another pair the root is 2 root + 1 just when 4 rest + pair >= 4 root + 1. The
/// remainder is always at most 2 root.
fn root(c: &Circuit, pair: impl Fn(u32) -> Wire, pairs: u32) -> (Wire, Wire) {
    let (mut root, mut rest) = (Wire::constant(0), Wire::constant(0));
    c.note("Find the root one bit at a time, as on paper.");
    for place in (0..pairs).rev() {
        let most = (1_i128 << (pairs - place)) - 1;
        let grown = c.add(c.shl(rest, 2), pair(place));
        let (doubled, trial) = (c.shl(root, 1), c.add(c.shl(root, 2), Wire::constant(1)));
        let fits = c.at_most(trial, grown);
        let (less, more) =
            (c.sub_within(grown, trial, (0, 2 * most)), c.add(doubled, Wire::constant(1)));
        let kept = c.name("rest", c.branch(fits, less, grown.known(0, 2 * most)));
        root = c.name("root", c.branch(fits, more, doubled));
        (root, rest) = (c.narrowed(root, 0, most), c.narrowed(kept, 0, 2 * most));
    }
    (root, rest)
}

/// The root of `ratio` times the argument, to within half a unit. There is none unless the ratio is
/// a whole number times a power of two. An argument below zero gives zero.
pub(super) fn square_root(ratio: &Exact, greatest: i128) -> Option<Design> {
    let (above, below) = (ratio.numerator().to_i64()?, ratio.denominator().to_i64()?);
    let twos = Some(above.trailing_zeros() as i32 - below.trailing_zeros() as i32)
        .filter(|_| below.count_ones() == 1)?;
    let factor = i128::from(above >> above.trailing_zeros()) << (twos & 1);
    let pairs = Some(bits(greatest * factor).div_ceil(2)).filter(|&pairs| pairs <= 32)?;
    let (more, fewer) = ((twos >> 1).max(0) as u32, (twos >> 1).min(0).unsigned_abs());
    if pairs + more > 40 {
        return None;
    }
    let design = Design::new("the root, digit by digit", move |c, x| {
        let n = c.product(c.max(x, Wire::constant(0)), Wire::constant(factor), 0).0;
        let pair = |place: u32| {
            place
                .checked_sub(more)
                .map_or(Wire::constant(0), |place| c.low_bits(c.shr(n, 2 * place), 2))
        };
        let (root, rest) = root(c, pair, pairs + more);
        match fewer {
            // The root is past a half just when n > root² + root.
            0 => c.select(c.less(root, rest), c.add(root, Wire::constant(1)), root),
            _ => c.shr(c.add(root, Wire::constant(1_i128 << (fewer - 1))), fewer),
        }
    });
    Some(Design { lemma: Some(0.5), ..design })
}

/// A number q with q <= 2^`places` × small / big <= q + 1, for 0 <= small <= big and 0 < big.
///
/// Lemma: each step doubles small = q big + rest, and keeps 0 <= rest <= big.
pub(super) fn fraction(c: &Circuit, small: Wire, big: Wire, places: u32) -> Wire {
    let (one, width) = (Wire::constant(1), bits(big.high - 1) + places);
    c.note("Divide the smaller by the larger.");
    if c.target == Target::CortexM4 && width < 32 {
        return c.name("ratio", c.quotient(c.shl(small, places), big).known(0, 1 << places));
    } else if c.target == Target::CortexM0 && width < 31 {
        // One word holds the remainder and, below it, the bits of the quotient so far.
        let divisor = c.name("divisor", c.shl(big, places));
        let (step, most) = (c.name("step", c.sub(divisor, one)), divisor.high + (1 << places));
        let mut both = c.shl(small, places);
        for _ in 0..places {
            let doubled = c.shl(both, 1);
            both = c.name(
                "both",
                c.select(c.less(step, doubled), c.sub_within(doubled, step, (0, most)), doubled)
                    .known(0, most),
            );
        }
        return c.name("ratio", c.low_bits(both, places));
    }
    let (mut quotient, mut rest) = (Wire::constant(0), small);
    for _ in 0..places {
        // Doubling the remainder might overflow, so it is compared with what it lacks.
        let lack = c.narrowed(c.sub_within(big, rest, (0, big.high)), 0, big.high);
        let (fits, doubled) = (c.at_most(lack, rest), c.shl(quotient, 1));
        let [less, twice] =
            [c.sub_within(rest, lack, (0, big.high)), c.add_within(rest, rest, (0, big.high))];
        let more = c.add(doubled, one);
        let kept = c.name("rest", c.branch(fits, less, twice));
        quotient = c.name("ratio", c.branch(fits, more, doubled));
        rest = c.narrowed(kept, 0, big.high);
    }
    quotient
}
