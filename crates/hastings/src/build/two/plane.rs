//! The angle and the length of a point of the plane: atan2 and hypot.

use super::{Draft, Setup};
use crate::build::parts::{Care, Kit, Pair};
use crate::routine::Value;

/// The coordinates of a point, and their magnitudes in order. If either is NaN, so is just one of
/// `low` and `high`.
struct Point {
    x: Value,
    y: Value,
    /// |y|.
    up: Value,
    low: Value,
    high: Value,
    /// Whether |y| > |x|.
    is_steep: Value,
}

impl Point {
    fn new(kit: &Kit, x: Value, y: Value) -> Self {
        let b = kit.b;
        let (across, up) = (b.name("across", b.abs(x)), b.name("up", b.abs(y)));
        Self {
            x,
            y,
            up,
            low: b.name("low", b.min(across, up)),
            high: b.name("high", b.max(up, across)),
            is_steep: b.name("is_steep", b.less(across, up)),
        }
    }

    /// Whether `least` is below the usual magnitudes, or `high` above them, or either is NaN.
    fn is_unusual(&self, kit: &Kit, least: Value) -> Value {
        let (b, [small, large]) = (kit.b, usual(kit).map(|x| kit.number(x)));
        let is_usual = b.and(b.less_equal(small, least), b.less_equal(self.high, large));
        b.name("is_unusual", b.not(is_usual))
    }

    /// The angle of (x, |y|) is the first times π/4, plus the second times the angle from that
    /// direction to the point, which is a diagonal if `is_diagonal` and otherwise the nearest axis.
    fn octant(&self, kit: &Kit, is_diagonal: Value) -> [Value; 2] {
        let (b, [zero, one, two]) = (kit.b, [0.0, 1.0, 2.0].map(|x| kit.number(x)));
        let side = b.name("side", b.copysign(one, self.x));
        let away = b.select(is_diagonal, one, b.select(self.is_steep, zero, two));
        [
            b.name("eighths", b.sub(two, b.copysign(away, self.x))),
            b.name("way", b.select(self.is_steep, b.neg(side), side)),
        ]
    }

    /// `finite`, unless a coordinate is zero, infinite or NaN.
    fn angle_or_edge(&self, kit: &Kit, finite: Option<Value>) -> Value {
        let (b, infinity) = (kit.b, kit.number(f64::INFINITY));
        let [eighths, _] = self.octant(kit, b.equal(self.low, infinity));
        let edge = b.name("edge", b.mul(eighths, kit.number(std::f64::consts::FRAC_PI_4)));
        let is_edge = b.or(b.equal(self.low, kit.number(0.0)), b.equal(self.high, infinity));
        let angle = finite.map_or(edge, |finite| b.select(is_edge, edge, finite));
        let is_nan = b.or(b.not_equal(self.x, self.x), b.not_equal(self.y, self.y));
        b.select(is_nan, b.add(self.x, self.y), angle)
    }
}

/// The magnitudes whose products and quotients, and the rounding errors of those, are normal numbers.
fn usual(kit: &Kit) -> [f64; 2] {
    let reach = (kit.ty.bias() as i32 - kit.digits() - 3) / 2;
    [-reach, reach].map(|exponent| libm::ldexp(1.0, exponent))
}

/// Whether every finite argument but zero is of the usual magnitudes.
fn has_room(kit: &Kit, setup: &Setup) -> bool {
    setup.ty.to_f64(1) >= usual(kit)[0]
}

/// One division brings the angle within 45 degrees of an axis.
fn by_axes(kit: &Kit, [y, x]: [Value; 2]) -> Option<Value> {
    let (b, point) = (kit.b, Point::new(kit, x, y));
    let up = point.up;
    kit.say("a division that turns the point to within 45 degrees of an axis");
    let above = b.select(point.is_steep, b.neg(x), up);
    let z = b.name("z", b.div(above, b.select(point.is_steep, up, x)));
    let back = b.select(
        b.less(x, kit.number(0.0)),
        kit.named("HALF_TURN", kit.value("pi").high),
        kit.number(0.0),
    );
    let start = b.select(point.is_steep, kit.named("QUARTER_TURN", kit.value("pi/2").high), back);
    let angle = b.name("angle", b.add(start, kit.odd("atan", 0.0, z.into(), None, 1.0)?.high));
    let is_unusual = b.name("is_unusual", b.not_equal(z, z));
    Some(b.copysign(b.branch(is_unusual, point.angle_or_edge(kit, None), angle), y))
}

/// Above `turn`, atan t = π/4 + atan((t - 1)/(t + 1)). From 1/2 up, that difference is exact.
fn turned(kit: &Kit, point: &Point, [low, high]: [Value; 2], turn: f64) -> Option<Value> {
    let (b, zero) = (kit.b, kit.number(0.0));
    let is_diagonal = b.name("is_diagonal", b.less(b.mul(high, kit.number(turn)), low));
    let [eighths, way] = point.octant(kit, is_diagonal);
    let above = b.name("above", b.mul(b.sub(low, b.select(is_diagonal, high, zero)), way));
    let below = kit.add_small(high.into(), b.select(is_diagonal, low, zero).into());
    let z = kit.div(above.into(), below);
    let angle = kit.odd("atan", -0.28, z, None, turn + 1e-4)?;
    let eighth = kit.value("pi/4");
    if !kit.is_careful() {
        let eighth = kit.named("EIGHTH_TURN", eighth.high);
        return Some(b.name("angle", kit.mul_add(eighths, eighth, angle.high)));
    }
    // The first part of the constant is short enough that three times it is exact.
    let [first, rest] = kit.shortened(eighth, kit.digits() - 2);
    let start = b.name("start", b.mul(eighths, kit.named("EIGHTH_TURN", first)));
    let tail = kit.mul_add(eighths, kit.named("EIGHTH_TURN_LOW", rest), angle.low?);
    Some(b.name("angle", kit.sum(kit.add_small(start.into(), Pair::loose(angle.high, tail)))))
}

/// One division brings the angle near an axis or a diagonal.
fn by_diagonals(kit: &Kit, setup: &Setup, [y, x]: [Value; 2], turn: f64) -> Option<Value> {
    let (b, point) = (kit.b, Point::new(kit, x, y));
    let (low, high) = (point.low, point.high);
    kit.say("a division that turns the point back by a multiple of 45 degrees");
    let angle = turned(kit, &point, [low, high], turn)?;
    let is_unusual = point.is_unusual(kit, low);
    let mut finite = None;
    if !has_room(kit, setup) {
        b.note("A point that is very near or very far is scaled, which leaves its angle as it is.");
        let large = usual(kit)[1];
        let [down, up] = [1.0 / (1024.0 * large), 1024.0 * large].map(|x| kit.number(x));
        let scale = b.name("scale", b.select(b.less(kit.number(large), high), down, up));
        let scaled = turned(kit, &point, [low, high].map(|side| b.mul(side, scale)), turn)?;
        // A small enough angle is its own tangent, and may be subnormal.
        let tangent = b.name("tangent", b.div(low, high));
        let is_tiny = b.less(tangent, kit.number(libm::ldexp(1.0, -kit.digits() / 2 - 3)));
        let is_ahead = b.and(b.less(kit.number(0.0), x), b.not(point.is_steep));
        finite = Some(b.select(b.and(is_tiny, is_ahead), tangent, scaled));
    }
    Some(b.copysign(b.branch(is_unusual, point.angle_or_edge(kit, finite), angle), y))
}

pub(super) fn angles(setup: &Setup) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for tolerance in [1.6, 0.9, 0.5, 0.25, 0.1, 0.03].map(|part| part * setup.share) {
        drafts.extend(setup.draft("axes", Care::Plain, tolerance, by_axes));
        for (care, turn) in [(Care::Plain, 0.4142), (Care::Plain, 0.51), (Care::Paired, 0.51)] {
            if care == Care::Plain || setup.share < 8.0 * setup.roundoff() {
                let write = |kit: &Kit, arguments| by_diagonals(kit, setup, arguments, turn);
                drafts.extend(setup.draft("diagonals", care, tolerance, write));
            }
        }
    }
    drafts
}

/// The root of the sum of the squares, of which the first is the greater.
fn root(kit: &Kit, [high, low]: [Value; 2]) -> Value {
    let b = kit.b;
    if kit.care == Care::Doubled {
        let [first, second] = [high, low].map(|side| kit.mul(side.into(), side.into()));
        return kit.sum(kit.sqrt(kit.add_small(first, second)));
    }
    let sum = b.name("sum", kit.mul_add(high, high, b.mul(low, low)));
    let root = b.name("root", b.sqrt(sum));
    if !kit.is_careful() {
        return root;
    }
    // For any s near it, √a = s + (a - s²)/2s, to second order.
    let lost = kit.mul_add(low, low, kit.product_less(high, high, sum));
    let miss = b.name("miss", b.sub(lost, kit.product_less(root, root, sum)));
    kit.mul_add(b.div(miss, root), kit.number(0.5), root)
}

fn length(kit: &Kit, setup: &Setup, [x, y]: [Value; 2]) -> Value {
    let (b, point) = (kit.b, Point::new(kit, x, y));
    let (low, high, infinity) = (point.low, point.high, kit.number(f64::INFINITY));
    kit.say("a square root of the sum of the squares");
    if has_room(kit, setup) && !kit.is_careful() {
        let length = b.name("length", root(kit, [x, y]));
        let is_infinite = b.or(b.equal(b.abs(x), infinity), b.equal(b.abs(y), infinity));
        let is_unusual = b.name("is_unusual", b.not_equal(length, length));
        return b.branch(is_unusual, b.select(is_infinite, infinity, length), length);
    }
    let length = b.name("length", root(kit, [high, low]));
    // Without care, a zero has a path of its own, on which the result is seen to be exact.
    let is_unusual = point.is_unusual(kit, if kit.is_careful() { high } else { low });

    b.note("A point that is very near or very far is scaled, so that its squares are in range.");
    let [small, large] = usual(kit).map(|x| kit.number(x));
    let (is_large, is_small) = (b.name("is_large", b.less(large, high)), b.less(high, small));
    let factor = |way: i32| {
        let power =
            |way: i32| kit.number(libm::ldexp(1.0, way * (kit.ty.bias() as i32 + 1) / 4 * 3));
        b.select(is_large, power(way), b.select(is_small, power(-way), kit.number(1.0)))
    };
    let scale = b.name("scale", factor(-1));
    let scaled = b.mul(root(kit, [high, low].map(|side| b.mul(side, scale))), factor(1));
    let finite = b.select(b.equal(low, kit.number(0.0)), high, scaled);
    let is_nan = b.or(b.not_equal(x, x), b.not_equal(y, y));
    let is_infinite = b.or(b.equal(low, infinity), b.equal(high, infinity));
    let rare = b.select(is_infinite, infinity, b.select(is_nan, b.add(x, y), finite));
    b.branch(is_unusual, rare, length)
}

pub(super) fn lengths(setup: &Setup) -> Vec<Draft> {
    let designs = [("root", Care::Plain), ("corrected", Care::Paired), ("pairs", Care::Doubled)];
    let draft = |(name, care)| {
        setup.draft(name, care, 0.0, |kit, arguments| Some(length(kit, setup, arguments)))
    };
    designs.into_iter().filter_map(draft).collect()
}
