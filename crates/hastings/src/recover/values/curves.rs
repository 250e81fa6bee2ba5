//! The functions that values are compared with, each sampled once on some windows of its argument.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use crate::recover::library::{LIBRARY, Shape};
use crate::recover::tuning;

pub(super) const NODES: usize = 20;
pub(super) type Values = [f64; NODES];

/// Functions that whole routines compute, but no one polynomial; each with its cost and its name.
const WHOLE: [(&str, f64, &str); 23] = [
    ("x <= 0.04045 ? x/12.92 : ((x+0.055)/1.055)^2.4", 6.0, "sRGB decoding"),
    ("x <= 0.0031308 ? 12.92*x : 1.055*x^(1/2.4)-0.055", 6.0, "sRGB encoding"),
    ("x < 0.081 ? x/4.5 : ((x+0.099)/1.099)^(1/0.45)", 9.0, "Rec. 709 decoding"),
    ("x < 0.018 ? 4.5*x : 1.099*x^0.45-0.099", 9.0, "Rec. 709 encoding"),
    (
        "((3424/4096+2413/128*x^(2610/16384))/(1+2392/128*x^(2610/16384)))^(2523/32)",
        9.0,
        "PQ encoding",
    ),
    (
        "(max(x^(32/2523)-3424/4096,0)/(2413/128-2392/128*x^(32/2523)))^(16384/2610)",
        9.0,
        "PQ decoding",
    ),
    ("x <= 1/12 ? sqrt(3*x) : 0.17883277*log(12*x-0.28466892)+0.55991073", 10.0, "HLG encoding"),
    ("x <= 1/2 ? x^2/3 : (exp((x-0.55991073)/0.17883277)+0.28466892)/12", 10.0, "HLG decoding"),
    ("x <= 216/24389 ? 841/108*x+4/29 : cbrt(x)", 10.0, "the curve of CIELAB"),
    ("x <= 0.08 ? 2700/24389*x : ((x+0.16)/1.16)^3", 10.0, "luminance from CIE lightness"),
    ("log(1+255*x)/log(256)", 10.0, "the mu-law"),
    ("x^2.8", 10.0, "a gamma curve"),
    ("10^(x/20)", 6.0, "gain from decibels"),
    ("10^(x/10)", 7.0, "power from decibels"),
    ("20*log10(x)", 6.0, "decibels from gain"),
    ("10*log10(x)", 7.0, "decibels from power"),
    ("440*2^((x-69)/12)", 7.0, "the pitch of a MIDI note"),
    ("69+12*log2(x/440)", 8.0, "the MIDI note of a pitch"),
    ("ndtri(x)", 7.0, ""),
    ("erfinv(1-x)", 8.0, "the inverse of erfc"),
    ("log(x/(1-x))", 8.0, "the logit"),
    ("x*tanh(log(1+exp(x)))", 10.0, "the activation Mish"),
    ("exp(-x^2/2)/sqrt(2*pi)", 8.0, "the normal density"),
];
/// Names for functions of the library.
const NAMES: [(&str, &str); 6] = [
    ("(1+erf(x/sqrt(2)))/2", "the normal distribution, ndtr"),
    ("x*(1+erf(x/sqrt(2)))/2", "the activation gelu"),
    ("1/(1+exp(-x))", "the logistic function, sigmoid"),
    ("x/(1+exp(-x))", "the activation silu"),
    ("log(1+exp(x))", "the activation softplus"),
    ("exp(x^2)*erfc(x)", "erfcx"),
];

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let shape =
        |&(text, cost, _): &(&str, f64, &str)| Some(Shape::plain(text, text.parse().ok()?, cost));
    WHOLE.iter().filter_map(shape).collect()
});

pub(super) static CURVES: LazyLock<Vec<Curve<'static>>> =
    LazyLock::new(|| LIBRARY.iter().chain(SHAPES.iter()).map(Curve::new).collect());

pub(super) fn known_as(shape: &Shape) -> Option<&'static str> {
    let mut names = WHOLE.iter().map(|&(text, _, name)| (text, name)).chain(NAMES);
    names.find(|(text, name)| *text == shape.text && !name.is_empty()).map(|(_, name)| name)
}

/// A stretch of a function's own argument.
pub(super) struct Window {
    pub ends: [f64; 2],
    pub nodes: Values,
    /// Whether it spans many octaves or many units, at even steps, to show a law of growth.
    pub is_wide: bool,
}

pub(super) static WINDOWS: LazyLock<Vec<Window>> = LazyLock::new(|| {
    let window = |[low, high]: [f64; 2]| {
        let nodes =
            std::array::from_fn(|at| (low + high) / 2.0 + (high - low) / 2.0 * chebyshev(1, at));
        Window { ends: [low, high], nodes, is_wide: false }
    };
    let sizes = [0.17, 0.34, 0.5, FRAC_PI_4, 1.0, FRAC_PI_2, 2.0, PI, 4.0, TAU];
    let around = sizes.into_iter().flat_map(|size| [[-size, size], [0.0, size]]);
    let others = [
        [-1.0, 0.0],
        [-4.0, 0.0],
        [0.5, 1.0],
        [1.0, 2.0],
        [0.25, 1.0],
        [1.0, 4.0],
        [1.0, 10.0],
        [-48.0, 0.0],
        [0.0, 128.0],
    ];
    // The nodes of these avoid the powers of two, where a bit trick is exact.
    let step = |at: usize| (2 * at + 1) as f64 / NODES as f64 - 1.0;
    let wide = [
        Window {
            ends: [1.0 / 64.0, 64.0],
            nodes: std::array::from_fn(|at| libm::exp2(6.1 * step(at))),
            is_wide: true,
        },
        Window {
            ends: [-8.0, 8.0],
            nodes: std::array::from_fn(|at| 8.1 * step(at)),
            is_wide: true,
        },
    ];
    around.chain(others).map(window).chain(wide).collect()
});

/// The Chebyshev polynomial of a degree, at one of the nodes.
fn chebyshev(degree: usize, node: usize) -> f64 {
    static TABLE: LazyLock<[Values; NODES]> = LazyLock::new(|| {
        let angle = |node: usize| PI * (node as f64 + 0.5) / NODES as f64;
        std::array::from_fn(|degree| {
            std::array::from_fn(|node| libm::cos(degree as f64 * angle(node)))
        })
    });
    TABLE[degree][node]
}

/// A function's values on a window.
pub(super) struct Sample {
    pub values: Values,
    pub mean: f64,
    /// The values less their mean, scaled to a length of 1; and the length that they had.
    pub direction: Values,
    pub spread: f64,
}

impl Sample {
    /// There is none of a function that is constant, or not finite throughout.
    pub fn new(values: Values) -> Option<Self> {
        let mean = values.iter().sum::<f64>() / NODES as f64;
        let spread = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt();
        let direction = values.map(|value| (value - mean) / spread);
        (spread.is_normal() && spread > 1e-9 * mean.abs()).then_some(Self {
            values,
            mean,
            direction,
            spread,
        })
    }

    /// The square of the part of its direction that no straight line has.
    pub fn bend(&self) -> f64 {
        let slope: f64 =
            self.direction.iter().enumerate().map(|(at, value)| value * chebyshev(1, at)).sum();
        1.0 - slope * slope * 2.0 / NODES as f64
    }
}

/// How a function grows on a wide window.
#[derive(Clone, Copy, PartialEq)]
enum Law {
    /// By equal factors.
    Geometric,
    /// By equal steps.
    Arithmetic,
}

pub(super) struct Profile {
    pub sample: Sample,
    /// The binary logarithm of the size of each term of its Chebyshev series.
    terms: Values,
    law: Option<Law>,
    has_zero: bool,
}

pub(super) struct Curve<'a> {
    pub shape: &'a Shape,
    /// One for each window.
    pub profiles: Vec<Option<Profile>>,
}

impl<'a> Curve<'a> {
    pub fn new(shape: &'a Shape) -> Self {
        let profile = |window: &Window| {
            let sample = Sample::new(window.nodes.map(|u| shape.formula.eval_f64(u)))?;
            // The terms of a function with a pole say nothing but that it has one.
            let is_defined = |&end: &f64| {
                shape.formula.eval_f64(end).abs() < 1e9 * (sample.spread + sample.mean.abs())
                    || end == 0.0 && !shape.series.is_empty()
            };
            let has_zero = window.ends[0] * window.ends[1] <= 0.0;
            if has_zero && !is_defined(&0.0) || !window.ends.iter().all(is_defined) {
                return None;
            }
            let term = |degree: usize| {
                let sum: f64 = sample
                    .values
                    .iter()
                    .enumerate()
                    .map(|(at, value)| value * chebyshev(degree, at))
                    .sum();
                libm::log2(sum.abs() * if degree == 0 { 1.0 } else { 2.0 } / NODES as f64)
            };
            let is_even = |scale: fn(f64) -> f64, least: f64| {
                let steps = || sample.values.windows(2).map(|two| scale(two[1]) - scale(two[0]));
                let first = steps().next().unwrap_or(0.0);
                first.abs() > least && steps().all(|step| (step / first - 1.0).abs() < 0.01)
            };
            let law = match () {
                () if !window.is_wide => None,
                () if is_even(libm::log2, 0.1) => Some(Law::Geometric),
                () if window.ends[0] > 0.0 && is_even(|value| value, 0.0) => Some(Law::Arithmetic),
                () => return None,
            };
            // The series of a function with a pole inside, or a spike at one end, does not die away.
            let terms: Values = std::array::from_fn(term);
            let most = |terms: &[f64]| terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            if law.is_none() && most(&terms[NODES - 4..]) > most(&terms[1..]) - tuning::UNRESOLVED {
                return None;
            }
            // A curve of several pieces cannot be known by one that is only a line, a square or a cube.
            if law.is_none() && shape.text.contains('?') && most(&terms[4..]) < most(&terms) - 40.0
            {
                return None;
            }
            Some(Profile { terms, sample, law, has_zero })
        };
        Self { shape, profiles: WINDOWS.iter().map(profile).collect() }
    }
}

impl Profile {
    /// The bits by which `values` agree with `shift` + `scale` times the function beyond chance.
    ///
    /// Each term of the Chebyshev series counts for as many bits as it stands above the misfit. But
    /// a value and a slope that are `plain`, such as 0 and 1, are matched by half the library.
    pub fn evidence(&self, values: &Values, [scale, shift]: [f64; 2], plain: bool) -> f64 {
        let own = &self.sample.values;
        let misses =
            || values.iter().zip(own).map(|(value, own)| ((value - shift) / scale - own, own));
        let most = |sizes: &mut dyn Iterator<Item = f64>| {
            sizes.fold(0.0, |most: f64, size| if size.abs() <= most { most } else { size.abs() })
        };
        let noise = 2.0 * f64::EPSILON * (most(&mut own.iter().copied()) + (shift / scale).abs());
        let misfit = libm::log2(most(&mut misses().map(|miss| miss.0)) + noise);
        let evidence = match self.law {
            Some(Law::Geometric) => {
                let relative =
                    most(&mut misses().map(|(miss, own)| miss / own)) + 4.0 * f64::EPSILON;
                tuning::LAW_POINTS * -libm::log2(2.0 * relative)
            }
            Some(Law::Arithmetic) => {
                tuning::LAW_POINTS * (libm::log2(2.0 * (own[1] - own[0]).abs()) - misfit)
            }
            None => {
                let bits = |degree: usize| (self.terms[degree] - misfit).max(0.0);
                let bend: f64 = (2..NODES * 3 / 4).map(bits).sum();
                let most =
                    if plain { tuning::MOST_FROM_PLAIN_LINE } else { tuning::MOST_FROM_LINE };
                let level = if self.has_zero { tuning::VALUE_AT_ZERO } else { bits(0).min(most) };
                if bend < tuning::LEAST_BEND {
                    return 0.0;
                }
                // A function that is flat at most nodes has many large terms, but few numbers to match.
                let steps = own.windows(2).map(|two| libm::log2((two[1] - two[0]).abs()) - misfit);
                level + (bits(1).min(most) + bend).min(steps.map(|bits| bits.max(0.0)).sum())
            }
        };
        // Past some point more agreement is mostly luck in the misfit, and must not outweigh plainness.
        let excess = (evidence - tuning::AMPLE).max(0.0);
        if misfit.is_finite() { evidence - (1.0 - tuning::WORTH_OF_EXCESS) * excess } else { 0.0 }
    }
}
