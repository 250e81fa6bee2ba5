#![doc = include_str!("../README.md")]
#![no_std]

#[macro_use]
mod functions;

mod family;
mod float;
#[rustfmt::skip]
mod generated;

pub use float::Float;
pub use hastings_lanes::Backend;

functions! {
    OneUlp, Radians, "radians";
    sin: [0.884 at 1.0014965e10, 0.882 at 3.801005490295739e7],
    cos: [0.881 at 2.3745208, 0.882 at -1.432054780625708e14],
    sin_cos: [0.884 at 1.0014965e10, 0.882 at 3.801005490295739e7]
             [0.881 at 2.3745208, 0.882 at -1.432054780625708e14],
}

/// Angles in degrees, within 1 ULP, and exact at every multiple of 90.
///
/// ```
/// use hastings_trig::degrees::sin_cos_of;
///
/// assert_eq!(sin_cos_of(270.0_f32), (-1.0, 0.0));
/// ```
pub mod degrees {
    functions! {
        OneUlp, Degrees, "degrees";
        sin: [0.880 at 2.6910894e-36, 0.893 at 5.022921385093785e-306],
        cos: [0.878 at 44.63874, 0.877 at 44.999977592048964],
        sin_cos: [0.880 at 2.6910894e-36, 0.893 at 5.022921385093785e-306]
                 [0.878 at 44.63874, 0.877 at 44.999977592048964],
    }
}

/// Angles in whole turns, within 1 ULP, and exact at every multiple of a quarter.
///
/// ```
/// use hastings_trig::turns::sin_cos_of;
///
/// assert_eq!(sin_cos_of(1000.5_f64), (0.0, -1.0));
/// ```
pub mod turns {
    functions! {
        OneUlp, Turns, "turns";
        sin: [1.000 at 3.993136e-39, 0.991 at -1.046362022165328e-308],
        cos: [0.873 at 0.12091507, 0.880 at 0.124999999999131],
        sin_cos: [1.000 at 3.993136e-39, 0.991 at -1.046362022165328e-308]
                 [0.873 at 0.12091507, 0.880 at 0.124999999999131],
    }
}

/// The same functions, faster: within 2.5 ULP in `f32` and 3.5 ULP in `f64`.
///
/// Here `sin_cos` has a kernel of its own, so its last places can differ from those of `sin` and
/// `cos`.
///
/// ```
/// let mut phases = [0.0_f32, 0.5, 1.0];
/// hastings_trig::fast::cos_in_place(&mut phases);
/// assert_eq!(phases[0], 1.0);
/// ```
pub mod fast {
    functions! {
        Fast, Radians, "radians";
        sin: [2.358 at 504847.7, 3.190 at 58.2203234862121],
        cos: [2.288 at 1036048.6, 3.230 at 0.0960985760757526],
        sin_cos: [2.358 at 504847.7, 1.642 at -671.5154284433268]
                 [2.288 at 1036048.6, 1.627 at 587800.6444010285],
    }

    /// Angles in degrees, exact at every multiple of 90.
    ///
    /// ```
    /// assert_eq!(hastings_trig::fast::degrees::cos_of(180.0_f32), -1.0);
    /// ```
    pub mod degrees {
        functions! {
            Fast, Degrees, "degrees";
            sin: [1.758 at 87.4085, 3.239 at 83.85304627258047],
            cos: [1.855 at 25.530376, 3.267 at 7.013361929545418],
            sin_cos: [1.751 at 48.129723, 1.708 at -5.0494365000037186e7]
                     [1.751 at 41.870277, 1.708 at 3.8846204999962814e7],
        }
    }

    /// Angles in whole turns, exact at every multiple of a quarter.
    ///
    /// ```
    /// assert_eq!(hastings_trig::fast::turns::sin_of(0.75_f64), -1.0);
    /// ```
    pub mod turns {
        functions! {
            Fast, Turns, "turns";
            sin: [2.132 at 0.0012434106, 3.238 at -211239.23240911527],
            cos: [2.002 at 0.21010815, 3.244 at -96.98222926349777],
            sin_cos: [2.132 at 0.0012434106, 1.815 at 1786.874998202599]
                     [1.975 at 0.20999365, 1.818 at -40.289794817589694],
        }
    }
}
