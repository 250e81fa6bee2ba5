//! Card and magnetic-tape units, as the operator attaches them. Only the 220 has any, and their
//! orders are in `b220`.

use std::collections::BTreeMap;

use crate::b220::cardatron::{self, Input, Output};
use crate::b220::magnetic::Drive;
use crate::processor::{Flow, Phase};
use crate::{Deck, Device, Error, Machine, Processor, Reel, Typeface};

const TAPE_UNITS: u8 = 10;
const CARDATRON_UNITS: u8 = 7;

/// The 205 carries on, and its tests for a ready unit do not jump.
pub(crate) fn obey_205(cpu: &mut Processor) -> Flow {
    cpu.clock += 4;
    Ok(())
}

/// The units that are attached, by their numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Units {
    pub drives: BTreeMap<u8, Drive>,
    pub inputs: BTreeMap<u8, Input>,
    pub outputs: BTreeMap<u8, Output>,
    /// How many decks have been stacked.
    decks: usize,
    /// How far tape has moved under op codes 50 and 51.
    pub spaces_searched: u64,
    /// Which instruction, by its count, was the last to come from a card.
    pub control_word: Option<u64>,
    /// Why a unit raised its alarm.
    pub cause: Option<String>,
    pub damage: Option<(usize, Error)>,
}

/// The 220's magnetic tape, cards and line printers.
///
/// ```
/// use datatron::{Deck, Machine, Processor, Reel, Stop};
///
/// // The card holds a control word, which writes ten words from 0100 on tape unit 3.
/// let deck = format!("6{:>79}\n", "63110540100");
/// let mut processor = Processor::new(Machine::Burroughs220);
/// processor.write(100, "00000001960".parse()?)?;
/// processor.mount_reel(3, Reel::blank())?;
/// processor.stack_deck(1, &Deck::from_image(&deck)?)?;
/// processor.boot_from_cards(None);
/// assert_eq!(processor.run(1000), Stop::Halt);
/// assert_eq!(processor.reel(3).unwrap().image(), "0,10,1960\n");
/// # Ok::<(), datatron::Error>(())
/// ```
impl Processor {
    fn check_unit(&self, kind: &str, unit: u8, last: u8) -> Result<(), Error> {
        if self.machine() != Machine::Burroughs220 {
            return Err(Error::new(format!("the {} has no {kind} units here", self.machine()))
                .with_help("only the 220 has magnetic tape, cards and a line printer"));
        }
        if !(1..=last).contains(&unit) {
            return Err(Error::new(format!("there is no {kind} unit {unit}"))
                .with_help(format!("the {kind} units are 1 to {last}")));
        }
        Ok(())
    }

    /// Mounts a reel on a tape unit, in place of any other. It is at its start, on lane 0.
    ///
    /// # Errors
    ///
    /// On a 205, or for a unit outside 1 to 10.
    pub fn mount_reel(&mut self, unit: u8, reel: Reel) -> Result<(), Error> {
        self.check_unit("tape", unit, TAPE_UNITS)?;
        self.units.drives.insert(unit, Drive::new(reel));
        Ok(())
    }

    /// The reel on a tape unit, with all that has been written on it.
    pub fn reel(&self, unit: u8) -> Option<&Reel> {
        self.units.drives.get(&unit).map(|drive| &drive.reel)
    }

    /// Puts a deck behind any others in the card reader of an input unit, which this attaches.
    ///
    /// # Errors
    ///
    /// On a 205, or for a unit outside 1 to 7.
    pub fn stack_deck(&mut self, unit: u8, deck: &Deck) -> Result<(), Error> {
        self.check_unit("input", unit, CARDATRON_UNITS)?;
        self.units.inputs.entry(unit).or_default().stack(deck, self.units.decks, self.clock);
        self.units.decks += 1;
        Ok(())
    }

    /// Attaches a line printer or a card punch to an output unit, in place of any other.
    ///
    /// # Errors
    ///
    /// On a 205, or for a unit outside 1 to 7.
    pub fn attach(&mut self, unit: u8, device: Device, typeface: Typeface) -> Result<(), Error> {
        self.check_unit("output", unit, CARDATRON_UNITS)?;
        self.units.outputs.insert(unit, Output::new(device, typeface));
        Ok(())
    }

    /// Takes the lines that an output unit has printed, or the cards that it has punched.
    pub fn take_lines(&mut self, unit: u8) -> String {
        let output = self.units.outputs.get_mut(&unit);
        output.map(|output| std::mem::take(&mut output.text)).unwrap_or_default()
    }

    /// As [`boot`](Self::boot), but a 220 loads from the cards in input unit 1.
    pub fn boot_from_cards(&mut self, start: Option<u16>) {
        self.boot(start);
        if self.machine() == Machine::Burroughs220 {
            self.phase = Phase::Execute(cardatron::BOOTSTRAP);
        }
    }

    /// Whether the [latest instruction](Self::latest_instruction) was a control word on a card.
    pub fn latest_is_from_card(&self) -> bool {
        self.units.control_word == Some(self.instructions)
    }

    /// Why the magnetic tape alarm or the Cardatron alarm is on: `tape unit 2 has no reel`.
    pub fn alarm_cause(&self) -> Option<&str> {
        self.units.cause.as_deref()
    }

    /// The card that raised the Cardatron alarm: which deck, counted from 0, and where.
    pub fn deck_damage(&self) -> Option<(usize, &Error)> {
        self.units.damage.as_ref().map(|(deck, error)| (*deck, error))
    }
}
