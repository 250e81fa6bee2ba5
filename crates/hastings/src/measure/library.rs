//! C functions in shared libraries, on the systems that have them.

use libloading::Library;

use super::foreign::{Entry, Foreign};
use crate::expr::Expr;
use crate::format::Format;
use crate::routine::Function;
use crate::{Error, Result};

impl Foreign {
    /// Loads a function. Without a `format`, it must have the name of one in the C library.
    ///
    /// # Safety
    ///
    /// Loading a library runs its code. The symbol must be a function of the type that the format
    /// says, and safe to call from several threads with any argument.
    pub unsafe fn open(library: &str, symbol: &str, format: Option<Format>) -> Result<Self> {
        let named = |name: &str| {
            let formula = format!("{}(x)", name.replace("tgamma", "gamma"));
            let is_word = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
            (is_word && Expr::parse(&formula).is_ok()).then(|| Function::from(formula))
        };
        let single =
            symbol.strip_suffix('f').and_then(named).map(|function| (function, Format::F32));
        let standard = single.or_else(|| Some((named(symbol)?, Format::F64)));
        let cure = "give --format f32 for `float f(float)`, or --format f64 for `double f(double)`";
        let format = match (format, &standard) {
            (Some(given), Some((_, usual))) if given != *usual && library.contains("libm.") => {
                return Err(Error::bad_input(format!("{symbol} takes {usual}, not {given}"))
                    .with_help(cure));
            }
            (Some(format @ (Format::F32 | Format::F64)), _) | (None, &Some((_, format))) => format,
            _ => {
                return Err(
                    Error::bad_input(format!("the type of {symbol} is not known")).with_help(cure)
                );
            }
        };
        let refused = |error: libloading::Error| {
            let cause = std::error::Error::source(&error)
                .map_or(error.to_string(), |cause| cause.to_string());
            Error::bad_input(format!("cannot load {library}:{symbol}: {cause}")).with_help(
                "name a shared library and a function that it exports, as in libm.so.6:sinf",
            )
        };
        // The loader looks for a bare name anywhere but here.
        let is_here = !library.contains('/') && std::path::Path::new(library).is_file();
        let path = if is_here { format!("./{library}") } else { library.to_owned() };
        // SAFETY: the caller vouches for the library and the type, and `_library` keeps it loaded.
        let (entry, _library) = unsafe {
            let loaded = Library::new(path.as_str()).map_err(refused)?;
            let entry = match format {
                Format::F32 => Entry::Single(*loaded.get(symbol.as_bytes()).map_err(refused)?),
                _ => Entry::Double(*loaded.get(symbol.as_bytes()).map_err(refused)?),
            };
            (entry, loaded)
        };
        // A name such as `my_sinf` or `fast_cos` has a telling word.
        let mut words =
            symbol.split('_').flat_map(|word| [word.strip_suffix('f').unwrap_or(""), word]);
        let function = standard.map(|(function, _)| function).or_else(|| words.find_map(named));
        Ok(Self {
            _library: Some(_library),
            function,
            ..Self::new(format!("{library}:{symbol}"), entry)
        })
    }
}
