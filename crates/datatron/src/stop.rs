//! Why a processor is not running.

use std::fmt;

/// Why [`Processor::run`](crate::Processor::run) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// A halt instruction.
    Halt,
    /// 205: a breakpoint digit met the breakpoint switch, or op 71 had a negative operand.
    Breakpoint,
    /// An overflow that no conditional branch followed.
    Overflow,
    /// 220: the program asks for a word from the keyboard, and none has been keyed.
    Keyboard,
    /// 220: a floating sum lost more digits than its instruction allows.
    NormalisationLimit,
    /// The program reads, and no tape is left. The 205 waits; on the 220 this is an alarm.
    EndOfTape,
    /// 205: the program writes with the output knob off.
    OutputOff,
    /// 205: a digit above 9 reached the adder.
    ForbiddenCombination,
    /// 220: an unassigned op code, a field that runs off the word, or a branch on no comparison.
    ProgramAlarm,
    /// 220: an address beyond the memory.
    StorageAlarm,
    /// 220: no such reader, or a damaged tape: see [`damage`](crate::Processor::damage).
    PaperTapeAlarm,
    /// 220: a tape unit cannot obey: see [`alarm_cause`](crate::Processor::alarm_cause).
    MagneticTapeAlarm,
    /// 220: no such card unit or line printer, or a card that selects no format band.
    CardatronAlarm,
    /// The machine is still running, but has obeyed as many instructions as it was allowed.
    InstructionLimit,
    /// The machine is still running, but 16 MiB of output have not been taken.
    OutputLimit,
    /// 220: the program waits for a card, and the hopper is empty.
    EndOfCards,
    /// 220: the machine is still running, but has searched the length of 10,000 reels of tape.
    SearchLimit,
}

impl Stop {
    /// A short name in lower case, such as `halt` or `storage`.
    pub fn name(self) -> &'static str {
        self.wording().0
    }

    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Halt => ("halt", "halted"),
            Self::Breakpoint => ("breakpoint", "stopped at a breakpoint"),
            Self::Overflow => ("overflow", "stopped on an overflow"),
            Self::Keyboard => ("keyboard", "stopped for the keyboard"),
            Self::NormalisationLimit => ("limit", "stopped at a normalisation limit"),
            Self::EndOfTape => ("end-of-tape", "ran out of tape"),
            Self::OutputOff => ("output-off", "stopped with the output knob off"),
            Self::ForbiddenCombination => ("forbidden", "stopped on a forbidden combination"),
            Self::ProgramAlarm => ("program", "raised the program alarm"),
            Self::StorageAlarm => ("storage", "raised the storage alarm"),
            Self::PaperTapeAlarm => ("paper-tape", "raised the paper tape alarm"),
            Self::MagneticTapeAlarm => ("magnetic-tape", "raised the magnetic tape alarm"),
            Self::CardatronAlarm => ("cardatron", "raised the Cardatron alarm"),
            Self::InstructionLimit => ("instruction-limit", "reached the instruction limit"),
            Self::OutputLimit => ("output-limit", "reached the output limit of 16 MiB"),
            Self::EndOfCards => ("end-of-cards", "ran out of cards"),
            Self::SearchLimit => ("search-limit", "reached the limit of 10,000 reels searched"),
        }
    }

    /// Whether the machine refuses to start again until the operator resets it.
    pub(crate) fn is_alarm(self) -> bool {
        matches!(
            self,
            Self::ForbiddenCombination
                | Self::ProgramAlarm
                | Self::StorageAlarm
                | Self::PaperTapeAlarm
                | Self::MagneticTapeAlarm
                | Self::CardatronAlarm
        )
    }
}

impl fmt::Display for Stop {
    /// Says what the machine did: `halted`, `raised the storage alarm`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.wording().1)
    }
}
