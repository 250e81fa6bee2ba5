//! The names that C code must keep clear of.

use crate::emit::code::is_among;
use crate::routine::{Program, Type};

/// Keywords of C and C++, what the code calls, and lower-case macros of common headers.
const KEYWORDS: &str = "alignas alignof and asm auto bitand bitor bool break case catch char class \
    compl complex const constexpr continue default delete do double else enum errno explicit export \
    extern false far float for friend goto i386 if imaginary inline int interface linux long main \
    mutable namespace near new not nullptr operator or private protected public register restrict \
    return short signed signgam sizeof small static stderr stdin stdout struct switch template this \
    throw true try typedef typename typeof union unix unsigned using virtual void volatile while xor \
    fabs fabsf floor floorf fma fmaf fmod fmodf copysign copysignf rint rintf sqrt sqrtf trunc \
    truncf isinf isnan isfinite signbit INFINITY NAN NULL HUGE_VAL";

/// Functions of doubles that a compiler knows. With `f` or `l` added they take the other floats.
const MATHEMATICAL: &str = "abs acos acosh asin asinh atan atan2 atanh cabs carg cbrt ccos ceil \
    cexp cimag clog conj cos cosh cpow creal csin csqrt drem erf erfc exp exp10 exp2 expm1 fdim \
    finite fmax fmin frexp gamma hypot ilogb j0 j1 jn ldexp lgamma llrint llround log log10 log1p \
    log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow pow10 remainder remquo round \
    roundeven scalb scalbln scalbn significand sin sincos sinh tan tanh tgamma y0 y1 yn";

/// Those that do not take one number and give one, as a routine does.
const OF_ANOTHER_TYPE: &str = "abs cabs carg ccos cexp cimag clog conj cpow creal csin csqrt finite \
    frexp ilogb jn ldexp llrint llround lrint lround modf nan nexttoward remquo scalbln scalbn yn";
const OF_TWO: &str = "atan2 drem fdim fmax fmin hypot nextafter pow remainder scalb";

/// Other names of the C library, POSIX and Arduino that one might pick for a function.
const LIBRARY: &str = "abort access alarm alloca assert atexit atof atoi atol bcmp bcopy bit \
    bsearch bzero calloc clock close constrain degrees delay div exit ffs fopen fork fpclassify \
    fprintf fputs free fwrite getchar getenv gets index isalpha isdigit isgreater isless isnormal kill \
    labs ldiv link llabs loop malloc map max memchr memcmp memcpy memmove memset millis min offsetof \
    open pause perror pipe printf putc putchar puts qsort radians raise rand random read realloc \
    remove rename rewind rindex scanf select setup signal sleep snprintf sprintf sq srand sscanf \
    strcat strchr strcmp strcpy strdup strlen strstr strtod strtol sync system time times tolower \
    toupper wait word write PI HALF_PI TWO_PI DEG_TO_RAD RAD_TO_DEG EULER HIGH LOW INPUT OUTPUT EOF \
    I MAX MIN";

pub(super) fn is_reserved(name: &str) -> bool {
    let families = ["M_", "FP_", "FLT_", "DBL_", "INT", "UINT"];
    is_among(name, KEYWORDS)
        || name.ends_with("_t")
        // These are the parameters that hold a 16-bit float in a type of its own.
        || name.ends_with("_half")
        || families.iter().any(|family| name.starts_with(family))
            && !name.ends_with(char::is_numeric)
}

/// The function of the mathematical library that a name is, and the type that it takes, if that is
/// one that a routine can have.
fn mathematical(name: &str) -> Option<(&str, Option<Type>)> {
    let spellings = [("", Some(Type::F64)), ("f", Some(Type::F32)), ("l", None)];
    let stems = spellings.into_iter().filter_map(|(end, ty)| Some((name.strip_suffix(end)?, ty)));
    stems.into_iter().find(|(stem, _)| is_among(stem, MATHEMATICAL))
}

/// Whether the C library has a function or a macro of this name.
pub(in crate::emit) fn is_in_library(name: &str) -> bool {
    mathematical(name).is_some() || is_among(name, LIBRARY)
}

/// Whether a program has the type of the library's function of this name, and so can replace it.
pub(super) fn replaces(name: &str, program: &Program) -> bool {
    mathematical(name).is_some_and(|(stem, ty)| {
        let arguments = &program.steps()[..program.arity()];
        arguments.iter().map(|x| x.ty).chain([program.result_type()]).all(|own| Some(own) == ty)
            && arguments.len() == 1 + usize::from(is_among(stem, OF_TWO))
            && program.results().len() == 1 + usize::from(stem == "sincos")
            && !is_among(stem, OF_ANOTHER_TYPE)
    })
}

/// Constants are in lower case, since capitals belong to macros: Arduino defines `PI`, and a chip's
/// header its registers. A coefficient such as `C3` keeps its capital.
pub(in crate::emit) fn constant_name(name: &str) -> String {
    let upper = name.to_uppercase();
    let power = upper.strip_prefix(['C', 'S', 'P', 'Q']);
    if power.is_some_and(|power| power.parse::<u32>().is_ok()) {
        upper
    } else {
        name.to_lowercase()
    }
}
