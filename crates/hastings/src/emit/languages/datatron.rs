//! Assembly and paper tape for the Datatrons.

use datatron::assemble;

use crate::emit::{Language, code, head};
use crate::routine::Routine;
use crate::{Error, Result};

/// The source, or a tape that loads it and runs on into the tape of the calling program.
pub(in crate::emit) fn write(
    routine: &Routine,
    language: Language,
    name: Option<&str>,
) -> Result<String> {
    let subroutine = routine.subroutine(0)?;
    if language == Language::Tape {
        return Ok(subroutine.assembly().tape());
    }
    let mut head = head::paragraphs(routine);
    head.extend(routine.words_and_seconds().map(|(words, seconds)| {
        format!("{words} words; a call takes about {:.0} ms.", seconds * 1e3)
    }));
    head.push(String::new());
    let mut source = code::comments(";", &head).join("\n") + "\n";
    if let Some(name) = name.filter(|name| !name.eq_ignore_ascii_case(routine.entries()[0])) {
        let alias = format!("{name}: DEFN {}\n", routine.entries()[0]);
        let machine = routine.program.argument_type().datatron();
        let is_free = |machine| assemble(machine, &(alias.clone() + subroutine.source())).is_ok();
        if !machine.is_some_and(is_free) {
            return Err(Error::bad_input(format!("`{name}` cannot label this routine"))
                .with_help("choose another name, with a letter first"));
        }
        source += &alias;
    }
    Ok(source + subroutine.source())
}
