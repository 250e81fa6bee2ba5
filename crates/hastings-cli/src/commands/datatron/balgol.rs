use std::path::{Path, PathBuf};
use std::process::ExitCode;

use datatron::Machine::Burroughs220;
use datatron::balgol::{self, Complaint, Ending, Job};
use datatron::{Deck, Processor, Stop};
use hastings::{Error, Result, text};

use super::devices::{Products, read_reel};
use super::{LIMIT, in_file, remark, report, warn};
use crate::commands::shared::watched;
use crate::output::print;

/// Compile a BALGOL program with the compiler of 1962, run it, and print the listing
#[derive(clap::Args)]
#[command(after_help = "Example:
  hastings datatron balgol sines.balgol --compiler BAC-220-Compiler.tape

The compiler's tape is in software/BALGOL of https://github.com/pkimpel/retro-220")]
pub struct Args {
    /// The program, as plain text or as a deck of cards; - for standard input
    source: PathBuf,
    /// The image of the compiler's reel
    #[arg(long, value_name = "TAPE")]
    compiler: PathBuf,
    /// What the program reads, as plain text or as a deck of cards
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// Switches to turn on, with commas between: 1, 2 and 3 list the code of the library, the
    /// program and its machine-language routines; 4 lists only errors
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    switches: Vec<String>,
    /// Press Start after each of the first N STOP statements
    #[arg(long = "continue", value_name = "N", default_value_t = 0)]
    restarts: u64,
    /// Give up after this many instructions
    #[arg(long, value_name = "INSTRUCTIONS", default_value_t = LIMIT)]
    limit: u64,
    /// The size of the memory, up to 10000 [default: the size that the compiler was made for]
    #[arg(long, value_name = "WORDS")]
    memory: Option<usize>,
    #[command(flatten)]
    products: Products,
    /// Print the listing, the ending, the cost and the registers as a JSON object
    #[arg(long)]
    json: bool,
}

fn lay_out(path: &Path, cards: fn(&str) -> Result<Deck, datatron::Error>) -> Result<Deck> {
    let text = text::read(path)?;
    let text = text::plain(&text);
    let deck = cards(&text).map_err(|fault| in_file(path, &text, &fault))?;
    deck.warnings().iter().for_each(|doubt| warn(path, doubt));
    Ok(deck)
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let inputs = [&self.source, &self.compiler].into_iter().chain(&self.data);
        self.products
            .check(&balgol::TAPES, inputs.map(|path| (path.as_path(), false)).collect())?;
        let source = lay_out(&self.source, balgol::source)?;
        let mut job = Job::new(read_reel(&self.compiler)?, source);
        job.data =
            self.data.iter().map(|path| lay_out(path, balgol::data)).collect::<Result<_>>()?;
        job.switches =
            self.switches.iter().flat_map(|list| list.split_whitespace()).map(Into::into).collect();
        (job.memory, job.restarts, job.limit) = (self.memory, self.restarts, self.limit);

        let balgol::Outcome { ending, stop, mut processor, .. } = watched(|| Ok(job.run()?))?;
        let verdict = self.verdict(&ending, &processor, stop);
        let lines = self.products.take_lines(&mut processor)?;
        if ending != Ending::BadReel {
            self.products.save_reels(&processor)?;
        }
        if self.json {
            let mut object = report::object(Burroughs220, &mut processor, stop, Some(lines));
            object["ending"] = ending.name().into();
            print(format!("{object:#}\n"))?;
        } else {
            report::print_text(self.products.unsaved(&lines), &processor.take_printed())?;
        }
        let message = verdict?;
        if !self.json {
            remark(&format!("{message}\n"));
        }
        Ok(ExitCode::SUCCESS)
    }

    /// Says in plain words how the job ended.
    fn verdict(&self, ending: &Ending, processor: &Processor, stop: Stop) -> Result<String> {
        let (count, seconds) = (processor.instructions(), processor.seconds());
        let cost =
            format!("the job took {count} instructions and {seconds:.1} s of the 220's time");
        let stopped = report::stopped(Burroughs220, processor, stop);
        let source = self.source.display();
        let first = |complaint: &Option<Complaint>| match complaint {
            Some(Complaint { message, line, .. }) => {
                format!("; the first error, on reaching line {line} of {source}, is {message}")
            }
            None => String::new(),
        };
        let (message, help) = match ending {
            Ending::Finished => return Ok(format!("the program ran to its FINISH; {cost}")),
            Ending::Stopped => {
                return Ok(format!(
                    "the program came to a STOP, which --continue N passes; {cost}"
                ));
            }
            Ending::EndOfData => return Ok(format!("the program read all of its data; {cost}")),
            Ending::BadReel => {
                let compiler = self.compiler.display();
                let message =
                    format!("{compiler} holds no sound BALGOL compiler: the 220 {stopped}");
                let help = match self.memory {
                    Some(_) if stop == Stop::StorageAlarm => {
                        "leave out --memory, which is too small"
                    }
                    _ => "use software/BALGOL/BAC-220-Compiler.tape of Paul Kimpel's retro-220",
                };
                return Err(Error::bad_input(message).with_help(help));
            }
            Ending::NoData => (
                "the program reads data, and has none".to_owned(),
                "give it with --data FILE, or on the lines after FINISH;",
            ),
            Ending::Rejected(complaint) => (
                format!("the program has errors, and was not run{}", first(complaint)),
                "the listing shows each error under the line where the compiler noticed it",
            ),
            Ending::Unfinished => (
                format!("the compiler came to the end of {source}, and met no FINISH statement"),
                "end the program with FINISH; and close every COMMENT with ; and all text with *",
            ),
            Ending::CompilerFailed(complaint) => (
                format!("the compiler {stopped}{}", first(complaint)),
                "look at the last lines listed: a badly formed statement can derail the compiler",
            ),
            _ if stop == Stop::StorageAlarm => {
                (format!("the program {stopped}"), "look for a subscript outside its array")
            }
            _ => (format!("the program {stopped}"), "--switches 2 lists the code at each address"),
        };
        let at_limit = matches!(stop, Stop::InstructionLimit);
        let help = if at_limit { "if the program should end, raise --limit" } else { help };
        Err(Error::unmet(message).with_help(help))
    }
}
