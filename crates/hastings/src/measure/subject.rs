//! What can be measured: a routine, or a compiled function.

use super::Foreign;
use super::block::LANES;
use crate::Result;
use crate::expr::Interval;
use crate::format::Format;
use crate::routine::{Function, Machine, Number, Port, Routine};

/// Something that computes a function of one machine number.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A routine, run by the interpreter.
    Routine(&'a Routine),
    /// A C function or a Rust closure, run by the processor.
    Foreign(&'a Foreign),
}

impl<'a> From<&'a Routine> for Subject<'a> {
    fn from(routine: &'a Routine) -> Self {
        Self::Routine(routine)
    }
}

impl<'a> From<&'a Foreign> for Subject<'a> {
    fn from(foreign: &'a Foreign) -> Self {
        Self::Foreign(foreign)
    }
}

impl<'a> Subject<'a> {
    /// The name in reports.
    pub fn name(self) -> &'a str {
        match self {
            Self::Routine(routine) => routine.name(),
            Self::Foreign(foreign) => &foreign.name,
        }
    }

    /// The format of the results.
    pub fn format(self) -> Format {
        self.ports()[1].format()
    }

    /// The arguments that it is meant for, unless it is meant for all.
    pub fn range(self) -> Option<&'a Interval> {
        self.routine()?.range()
    }

    /// The routine, unless this is a C function.
    pub fn routine(self) -> Option<&'a Routine> {
        if let Self::Routine(routine) = self { Some(routine) } else { None }
    }

    /// The argument nearest to a number or a constant formula.
    pub fn argument(self, text: &str) -> Result<Number> {
        self.ports()[0].parse(text)
    }

    /// The results, or the message of an error exit.
    pub fn run(self, argument: Number) -> Result<Vec<Number>, &'a str> {
        match self {
            Self::Routine(routine) => routine.run(argument),
            Self::Foreign(foreign) => {
                let ([from, port], mut bits) = (foreign.ports(), [0]);
                foreign.call_each(&[argument.bits_for(from)], &mut bits);
                Ok(vec![Number { port, bits: bits[0] }])
            }
        }
    }

    /// That of the argument, and that of the results.
    pub(crate) fn ports(self) -> [Port; 2] {
        match self {
            Self::Routine(routine) => [routine.argument_port(), routine.result_port()],
            Self::Foreign(foreign) => foreign.ports(),
        }
    }

    pub(super) fn functions(self) -> &'a [Function] {
        match self {
            Self::Routine(routine) => &routine.about.functions,
            Self::Foreign(foreign) => foreign.function.as_slice(),
        }
    }
}

/// A subject, with the memory to run a block in.
pub(super) enum Runner<'a> {
    Routine(&'a Routine, Machine<'a>),
    Foreign(&'a Foreign, Vec<u64>),
}

impl<'a> Runner<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        match subject {
            Subject::Routine(routine) => Self::Routine(routine, routine.program.machine()),
            Subject::Foreign(foreign) => Self::Foreign(foreign, Vec::new()),
        }
    }

    /// Runs a block, and gives the lanes that took an error exit.
    pub(super) fn run(&mut self, arguments: &[u64]) -> Vec<usize> {
        let mut exited = Vec::new();
        match self {
            Self::Routine(routine, machine) => {
                machine.run(arguments);
                for &(condition, _) in routine.program.exits() {
                    let mut taken = [0; LANES];
                    machine.read(condition, &mut taken);
                    exited.extend((0..arguments.len()).filter(|&lane| taken[lane] != 0));
                }
                exited.sort_unstable();
                exited.dedup();
            }
            Self::Foreign(foreign, results) => {
                results.resize(arguments.len(), 0);
                foreign.call_each(arguments, results);
            }
        }
        exited
    }

    pub(super) fn read(&self, result: usize, bits: &mut [u64]) {
        match self {
            Self::Routine(routine, machine) => {
                machine.read(routine.program.results()[result], bits)
            }
            Self::Foreign(_, results) => bits.copy_from_slice(results),
        }
    }
}
