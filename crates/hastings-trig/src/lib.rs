#![doc = include_str!("../README.md")]
#![no_std]

#[macro_use]
mod functions;

mod backend;
mod dispatch;
mod family;
mod float;
#[rustfmt::skip]
mod generated;
mod kernel;
mod lanes;

pub use backend::Backend;
pub use float::Float;

functions! {
    OneUlp, Radians, "radians";
    sin: [0.878 at 7.073985, 0.873 at 0.7878119524686275],
    cos: [0.851 at 4.450332e20, 0.872 at 129.58890334345148],
    sin_cos: [0.878 at 7.073985, 0.873 at 0.7878119524686275]
             [0.851 at 4.450332e20, 0.872 at 129.58890334345148],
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
        sin: [0.863 at 2.337427e-36, 0.861 at 460034.31101414515],
        cos: [0.848 at 12463.38, 0.863 at 888435.3810009137],
        sin_cos: [0.863 at 2.337427e-36, 0.861 at 460034.31101414515]
                 [0.848 at 12463.38, 0.863 at 888435.3810009137],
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
        sin: [0.889 at 5.745472e-39, 0.866 at 1.1125369292536e-308],
        cos: [0.828 at 2.115319, 0.838 at 501.87500125234754],
        sin_cos: [0.889 at 5.745472e-39, 0.866 at 1.1125369292536e-308]
                 [0.828 at 2.115319, 0.838 at 501.87500125234754],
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
        sin: [1.717 at 918435.25, 3.053 at 157354.63370128907],
        cos: [2.074 at 801176.75, 3.156 at 0.11385106841656141],
        sin_cos: [1.974 at 3.7289907e20, 1.561 at 190510.10550450205]
                 [2.074 at 801176.75, 1.538 at 43.196899342857435],
    }

    /// Angles in degrees, exact at every multiple of 90.
    pub mod degrees {
        functions! {
            Fast, Degrees, "degrees";
            sin: [1.610 at 91.78875, 2.989 at 84.07759434610641],
            cos: [1.735 at 15.923374, 3.149 at 6.523185713324153],
            sin_cos: [1.639 at 56387.844, 1.653 at 134.99999999743076]
                     [1.639 at 12462.156, 1.614 at 419804.9999997189],
        }
    }

    /// Angles in whole turns, exact at every multiple of a quarter.
    pub mod turns {
        functions! {
            Fast, Turns, "turns";
            sin: [1.969 at 0.9178564, 2.929 at -14.768204520666066],
            cos: [1.871 at 38.790104, 3.156 at 0.018119960314789314],
            sin_cos: [1.783 at 1.0801638, 1.721 at -455.37499999665727]
                     [1.871 at 38.790104, 1.719 at 1435.8750000021776],
        }
    }
}
