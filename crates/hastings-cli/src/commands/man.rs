use std::io;
use std::process::ExitCode;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use hastings::{Error, Result};

use crate::output::Destination;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  hastings man -o hastings.1 && man ./hastings.1")]
pub struct Args {
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let page = page()
            .map_err(|error| Error::bad_input(format!("cannot write the man page: {error}")))?;
        self.destination.write(page)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn page() -> io::Result<String> {
    let mut hastings = super::Cli::command().disable_help_subcommand(true);
    hastings.build();
    let (man, mut head) = (Man::new(hastings.clone()), Vec::new());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_extra_section,
    ] {
        section(&man, &mut head)?;
    }
    let mut page =
        String::from_utf8_lossy(&head).replace(".SH EXTRA", ".SH EXAMPLES\n.nf") + ".fi\n";
    hastings.get_subcommands().try_for_each(|command| describe(command, &mut page))?;
    Ok(
        page + ".SH \"EXIT STATUS\"\n0 when done; 1 when the request is sound but cannot be met; 2 for bad input.\n"
    )
}

/// Adds a section for a command, and one for each command under it.
fn describe(command: &Command, page: &mut String) -> io::Result<()> {
    let (man, mut body) = (Man::new(command.clone()), Vec::new());
    for section in [
        Man::render_description_section,
        Man::render_synopsis_section,
        Man::render_options_section,
        Man::render_extra_section,
    ] {
        section(&man, &mut body)?;
    }
    let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
    let body = String::from_utf8_lossy(&body)
        .replace(".SH EXTRA", ".PP\n.nf")
        .replace(".SH DESCRIPTION\n", "")
        .replace(".SH ", ".SS ");
    *page += &format!(".SH \"{title}\"\n{body}.fi\n");
    command.get_subcommands().try_for_each(|command| describe(command, page))
}
