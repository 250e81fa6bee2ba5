//! The options that attach the 220's magnetic tape, card equipment and line printer.

use std::path::{Path, PathBuf};

use datatron::balgol::{PRINTER, PUNCH, READER};
use datatron::{Deck, Device, Processor, Reel, Typeface};
use hastings::{Error, Result, text};

use super::{in_file, remark, warn};
use crate::output::save;
use crate::paths::check_files;

/// A `UNIT=FILE` argument.
#[derive(Clone)]
struct OnUnit {
    unit: u8,
    path: PathBuf,
}

fn unit(text: &str) -> Result<u8, String> {
    match text.trim().parse() {
        // An instruction names unit 10 by a 0.
        Ok(0) => Ok(10),
        Ok(unit @ 1..=10) => Ok(unit),
        _ => Err("the tape units are 1 to 10".to_owned()),
    }
}

fn on_unit(text: &str) -> Result<OnUnit, String> {
    match text.split_once('=') {
        Some((number, path)) if !path.is_empty() => {
            Ok(OnUnit { unit: unit(number)?, path: path.into() })
        }
        _ => Err("write a tape unit and a file, as in 2=compiler.tape".to_owned()),
    }
}

impl OnUnit {
    /// The reel that a name stands for, if it is not a file's.
    fn new_reel(&self) -> Option<fn() -> Reel> {
        match self.path.to_str() {
            Some("formatted") => Some(Reel::formatted),
            Some("blank") => Some(Reel::blank),
            _ => None,
        }
    }
}

/// What goes into the machine.
#[derive(clap::Args)]
#[command(next_help_heading = "The 220's magnetic tape, cards and line printer")]
pub struct Devices {
    /// Stack these cards in input unit 1. With no paper tape, the machine boots from them
    #[arg(long = "deck", value_name = "FILE")]
    pub decks: Vec<PathBuf>,
    /// Mount a reel on a tape unit, 1 to 10. Its file is only read
    #[arg(long = "reel", value_name = "UNIT=FILE|formatted|blank", value_parser = on_unit)]
    reels: Vec<OnUnit>,
    /// Make a write to this tape unit raise the alarm
    #[arg(long = "protect", value_name = "UNIT", value_parser = unit)]
    protected: Vec<u8>,
    #[command(flatten)]
    pub products: Products,
}

/// Where to keep what comes out of it.
#[derive(clap::Args)]
pub struct Products {
    /// Write the reel on a tape unit to a file when the run ends
    #[arg(long = "save-reel", value_name = "UNIT=FILE", value_parser = on_unit)]
    saved: Vec<OnUnit>,
    /// Write what the line printer (output unit 2) prints to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    printer: Option<PathBuf>,
    /// Write the cards that output unit 1 punches to this file
    #[arg(long, value_name = "FILE")]
    card_punch: Option<PathBuf>,
}

/// The text of the line printer and of the card punch.
pub struct Lines {
    pub printer: String,
    pub cards: String,
}

pub fn read_reel(path: &Path) -> Result<Reel> {
    let image = text::read(path)?;
    Reel::from_image(&image).map_err(|fault| in_file(path, &image, &fault))
}

/// A CR and a form feed end one card together, so they are joined before each CR becomes a LF.
fn read_deck(path: &Path) -> Result<String> {
    let image = text::read(path)?;
    if !image.contains("\n\u{c}") || !path.is_file() {
        return Ok(image);
    }
    let saved = std::fs::read_to_string(path);
    saved.map_or(Ok(image), |saved| text::decode(saved.replace("\r\u{c}", "\u{c}")))
}

impl Devices {
    /// Whether any of these options is given. Without one, the machine has no such equipment.
    pub fn are_attached(&self) -> bool {
        let Products { saved, printer, card_punch } = &self.products;
        let has_media =
            self.decks.len() + self.reels.len() + self.protected.len() + saved.len() > 0;
        has_media || printer.is_some() || card_punch.is_some()
    }

    /// Checks the options against each other, and against the command's `other` files.
    pub fn check(&self, other: &[(&Path, bool)]) -> Result<()> {
        let units: Vec<u8> = self.reels.iter().map(|reel| reel.unit).collect();
        if let Some((_, unit)) = units.iter().enumerate().find(|(at, u)| units[..*at].contains(u)) {
            return Err(Error::bad_input(format!("tape unit {unit} is given two reels"))
                .with_help("give each reel a unit of its own"));
        }
        self.protected.iter().try_for_each(|&unit| check_mounted(unit, &units))?;
        let mut files = other.to_vec();
        files.extend(self.decks.iter().map(|deck| (deck.as_path(), false)));
        // A reel may be saved over the file that it came from, and over no other input.
        let is_saved_in_place = |reel: &OnUnit| {
            let place = reel.path.canonicalize().ok();
            let mut saved = self.products.saved.iter().filter(|saved| saved.unit == reel.unit);
            place.is_some() && saved.any(|saved| saved.path.canonicalize().ok() == place)
        };
        let kept =
            self.reels.iter().filter(|reel| reel.new_reel().is_none() && !is_saved_in_place(reel));
        files.extend(kept.map(|reel| (reel.path.as_path(), false)));
        self.products.check(&units, files)
    }

    /// Attaches the equipment, and gives the text of each deck.
    pub fn attach(&self, processor: &mut Processor) -> Result<Vec<String>> {
        if !self.are_attached() {
            return Ok(Vec::new());
        }
        processor.attach(PRINTER, Device::Printer, Typeface::Algol)?;
        processor.attach(PUNCH, Device::CardPunch, Typeface::Algol)?;
        for on_unit in &self.reels {
            let reel =
                on_unit.new_reel().map_or_else(|| read_reel(&on_unit.path), |new| Ok(new()))?;
            let is_protected = self.protected.contains(&on_unit.unit);
            processor
                .mount_reel(on_unit.unit, if is_protected { reel.protected() } else { reel })?;
        }
        let stack = |path: &PathBuf| {
            let image = read_deck(path)?;
            let deck = Deck::from_image(&image).map_err(|fault| in_file(path, &image, &fault))?;
            deck.warnings().iter().for_each(|doubt| warn(path, doubt));
            processor.stack_deck(READER, &deck)?;
            Ok(image)
        };
        self.decks.iter().map(stack).collect()
    }
}

fn check_mounted(unit: u8, mounted: &[u8]) -> Result<()> {
    if mounted.contains(&unit) {
        return Ok(());
    }
    Err(Error::bad_input(format!("tape unit {unit} has no reel"))
        .with_help(format!("with `datatron run`, mount one: --reel {unit}=blank")))
}

impl Products {
    fn printer_file(&self) -> Option<&Path> {
        self.printer.as_deref().filter(|path| *path != "-")
    }

    /// Checks that each product can be kept without the loss of one of the command's `files`, each
    /// of which is marked if it is written.
    pub fn check<'a>(&'a self, mounted: &[u8], mut files: Vec<(&'a Path, bool)>) -> Result<()> {
        self.saved.iter().try_for_each(|saved| check_mounted(saved.unit, mounted))?;
        if files.iter().filter(|(path, _)| *path == "-").count() > 1 {
            return Err(Error::bad_input("standard input can be read only once")
                .with_help("give - for one file at most"));
        }
        files.retain(|(path, _)| *path != "-");
        let saved = self.saved.iter().map(|saved| saved.path.as_path());
        for path in saved.chain(self.card_punch.as_deref()).chain(self.printer_file()) {
            if path == "-" {
                return Err(Error::bad_input("standard output is for what the machine prints")
                    .with_help("give --save-reel and --card-punch a file"));
            }
            files.push((path, true));
        }
        check_files(&files)
    }

    /// Takes the printer's and the punch's text, and writes the files that were asked for.
    pub fn take_lines(&self, processor: &mut Processor) -> Result<Lines> {
        let (printer, cards) = (processor.take_lines(PRINTER), processor.take_lines(PUNCH));
        self.printer_file().map_or(Ok(()), |path| save(path, &printer))?;
        self.card_punch.as_ref().map_or(Ok(()), |path| save(path, &cards))?;
        Ok(Lines { printer, cards })
    }

    pub fn save_reels(&self, processor: &Processor) -> Result<()> {
        let reels =
            self.saved.iter().filter_map(|saved| Some((saved, processor.reel(saved.unit)?)));
        reels.into_iter().try_for_each(|(saved, reel)| save(&saved.path, reel.image()))
    }

    /// What standard output shows of the lines. A remark tells of cards that go nowhere.
    pub fn unsaved<'a>(&self, lines: &'a Lines) -> &'a str {
        if self.card_punch.is_none() && !lines.cards.is_empty() {
            let count = lines.cards.lines().count();
            remark(&format!(
                "warning: the cards punched ({count}) are lost without --card-punch FILE\n"
            ));
        }
        if self.printer_file().is_some() { "" } else { &lines.printer }
    }
}
