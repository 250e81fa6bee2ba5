//! C functions in shared libraries, on the systems that have them.

use libloading::Library;

use super::foreign::{Entry, Foreign};
use crate::expr::Expr;
use crate::format::{Format, IntegerType};
use crate::routine::{Function, Port, Type, Unit};
use crate::{Error, Result};

/// The function that a word names.
fn named(name: &str) -> Option<Function> {
    if let Some(function) = super::Binary::parse(name) {
        return Some(function.to_string().into());
    }
    let formula = format!("{}(x)", name.replace("tgamma", "gamma"));
    let is_word = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (is_word && Expr::parse(&formula).is_ok()).then(|| Function::from(formula))
}

/// The function and the format that a name has in the C library.
fn standard(symbol: &str) -> Option<(Function, Format)> {
    let single = symbol.strip_suffix('f').and_then(named).map(|function| (function, Format::F32));
    single.or_else(|| Some((named(symbol)?, Format::F64)))
}

/// The port for a TYPE that a C function can take or give.
fn port(text: &str) -> Result<Port> {
    match text.parse() {
        Ok(format @ (Format::F32 | Format::F64)) => Ok(Port::new(Type::of(format)?, 0)),
        Ok(Format::F16 | Format::Bf16) => {
            Err(Error::bad_input(format!("a C function cannot be called with {text}"))
                .with_help("wrap it in one that takes and gives a float, and use f32"))
        }
        _ => text.parse::<IntegerType>().map(Port::from),
    }
}

/// Loads a library, and finds every symbol that it needs at once. One that was left until its first
/// call would end the process there.
///
/// # Safety
///
/// Loading a library runs its code.
#[cfg(unix)]
unsafe fn load(path: &str) -> Result<Library, libloading::Error> {
    use libloading::os::unix::{self, RTLD_LOCAL, RTLD_NOW};
    unsafe extern "C" {
        fn fegetenv(environment: *mut [u64; 64]) -> std::ffi::c_int;
        fn fesetenv(environment: *const [u64; 64]) -> std::ffi::c_int;
    }
    // A library that was linked with -ffast-math makes the thread flush subnormals to zero, which
    // would spoil the references.
    let mut environment = [0; 64];
    // SAFETY: the caller vouches for the library, and no system's `fenv_t` has 512 bytes.
    unsafe {
        fegetenv(&raw mut environment);
        let library = unix::Library::open(Some(path), RTLD_NOW | RTLD_LOCAL);
        fesetenv(&raw const environment);
        library.map(Library::from)
    }
}

/// # Safety
///
/// Loading a library runs its code.
#[cfg(windows)]
unsafe fn load(path: &str) -> Result<Library, libloading::Error> {
    // SAFETY: the caller vouches for the library.
    unsafe { Library::new(path) }
}

impl Foreign {
    /// Loads a function. Without a `format`, it must have the name of one in the C library.
    ///
    /// # Safety
    ///
    /// Loading a library runs its code. The symbol must be a function of the type that the format
    /// says, and safe to call from several threads with any argument.
    pub unsafe fn open(library: &str, symbol: &str, format: Option<Format>) -> Result<Self> {
        let cure = "give --format f32 for `float f(float)`, --format f64 for `double f(double)`, \
                    or --in TYPE and --out TYPE";
        let format = match (format, standard(symbol)) {
            (Some(given), Some((_, usual))) if given != usual && library.contains("libm.") => {
                return Err(Error::bad_input(format!("{symbol} takes {usual}, not {given}"))
                    .with_help(cure));
            }
            (Some(format @ (Format::F32 | Format::F64)), _) | (None, Some((_, format))) => format,
            _ => {
                return Err(
                    Error::bad_input(format!("the type of {symbol} is not known")).with_help(cure)
                );
            }
        };
        // SAFETY: the caller's promise is the same.
        unsafe { Self::open_with(library, symbol, [Port::new(Type::of(format)?, 0); 2]) }
    }

    /// Loads a function whose argument and result each have a TYPE: `f32`, `f64`, or an integer type
    /// such as `q15` or `u12:0.01`.
    ///
    /// # Safety
    ///
    /// As for [`Foreign::open`].
    pub unsafe fn open_typed(
        library: &str,
        symbol: &str,
        argument: &str,
        result: &str,
    ) -> Result<Self> {
        // SAFETY: the caller's promise is the same.
        unsafe { Self::open_with(library, symbol, [port(argument)?, port(result)?]) }
    }

    unsafe fn open_with(library: &str, symbol: &str, ports: [Port; 2]) -> Result<Self> {
        let refused = |error: libloading::Error| {
            let cause = std::error::Error::source(&error)
                .map_or(error.to_string(), |cause| cause.to_string());
            let cure = match cause.contains("undefined symbol")
                && !cause.ends_with(&format!(" {symbol}"))
            {
                true => "link the library with all that it calls, as with -lm",
                false => {
                    "name a shared library and a function that it exports, as in libm.so.6:sinf"
                }
            };
            Error::bad_input(format!("cannot load {library}:{symbol}: {cause}")).with_help(cure)
        };
        // The loader looks for a bare name anywhere but here.
        let is_here = !library.contains('/') && std::path::Path::new(library).is_file();
        let path = if is_here { format!("./{library}") } else { library.to_owned() };
        // SAFETY: the caller vouches for the library and the type, and `_library` keeps it loaded.
        let (entry, loaded) = unsafe {
            let loaded = load(&path).map_err(refused)?;
            (Entry::Compiled(*loaded.get(symbol.as_bytes()).map_err(refused)?, ports), loaded)
        };
        // A name such as `my_sinf` or `fast_cos` has a telling word.
        let words = symbol.split('_').flat_map(|word| [word.strip_suffix('f').unwrap_or(""), word]);
        let guess = || words.filter(|word| word.len() > 2).find_map(named);
        let takes_turns = ports[0].integer.is_some_and(IntegerType::is_phase);
        let function = match standard(symbol).map(|(function, _)| function).or_else(guess) {
            Some(Function::Sin(_)) if takes_turns => Some(Function::Sin(Unit::Turns)),
            Some(Function::Cos(_)) if takes_turns => Some(Function::Cos(Unit::Turns)),
            function => function,
        };
        let name = format!("{library}:{symbol}");
        Ok(Self { _library: Some(loaded), function, ..Self::new(name, entry) })
    }
}
