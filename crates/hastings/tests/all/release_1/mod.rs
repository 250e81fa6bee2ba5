//! A program written against the first release. It uses every public function, constant, field,
//! variant and trait of that release, at the types that it had there, so it stops compiling if one
//! is lost or changed. It was listed from that release's rustdoc, and is never run or edited.

#![expect(dead_code, reason = "compiling is the test")]
#![allow(unused_imports, deprecated, clippy::type_complexity, clippy::useless_conversion)]

use std::{error, fmt, hash, iter, ops, str};

use serde::Serialize;
use serde::de::DeserializeOwned;

fn any<T>() -> T {
    unreachable!("this program is only compiled")
}

macro_rules! implements {
    ($subject:ty: $($bounds:tt)+) => {{
        fn holds<T: $($bounds)+>() {}
        holds::<$subject>();
    }};
}

mod fits;
mod formulas;
mod machines;
mod routines;
mod trig;
