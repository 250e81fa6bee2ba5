//! The coefficients that `check` and `recover` are given.

use hastings::recover::{Pasted, Reading};
use hastings::{Error, Result, text};

/// The SOURCE argument, with the options that say how to read it.
#[derive(clap::Args)]
pub struct Source {
    /// A file of pasted constants or code, a saved fit, a catalog name, or - for standard input
    #[arg(value_name = "SOURCE")]
    name: String,
    /// The power of each number, in the order in which they stand, such as 9,7,5,3,1
    #[arg(long, value_name = "LIST")]
    powers: Option<String>,
    /// Read bytes in this format: mbf40, mbf32, mbf32-le, zx-packed, bbc-z80, atari-bcd,
    /// burroughs-float, f32, f32-le, f64 or f64-le
    #[arg(long, value_name = "STORED-FORMAT")]
    bytes: Option<String>,
}

impl Source {
    pub fn read(&self) -> Result<Pasted> {
        let format = self.bytes.as_deref().map(str::parse).transpose()?;
        let content = text::read(&self.name)?;
        let pasted = match format {
            Some(format) => Pasted::read_stored(&content, format)?,
            None => Pasted::read(&content)?,
        };
        match &self.powers {
            Some(list) => pasted.with_powers(&powers(list)?),
            None => Ok(pasted),
        }
    }
}

fn powers(list: &str) -> Result<Vec<u32>> {
    let power = |word: &str| {
        word.parse().map_err(|_| {
            Error::bad_input(format!("`{}` is not a power", word.escape_debug()))
                .with_help("give whole numbers from 0 up, as in --powers 1,3,5")
        })
    };
    list.split([',', ' ']).filter(|word| !word.is_empty()).map(power).collect()
}

/// What had to be assumed in reading the numbers, a line each.
pub fn assumptions(reading: &Reading) -> String {
    reading.assumptions.iter().map(|assumption| format!("  assumed: {assumption}\n")).collect()
}
