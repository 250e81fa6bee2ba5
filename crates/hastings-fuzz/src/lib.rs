//! Fuzz targets. Each reads some text as one kind of input, and uses what it read.
//!
//! No input may cause a panic or a hang. An input that once did is kept in `seeds/`, which the tests run.

use datatron::{Deck, Device, Machine, Processor, Reel, Typeface, Word, assemble, balgol};
use hastings::approximation::{Approximation, Problem};
use hastings::emit::{self, Language};
use hastings::expr::{Expr, Interval};
use hastings::fit::{Data, Request, Shape};
use hastings::job::{Check, Eval, Input, Job, Recover};
use hastings::recover::{Pasted, StoredFormat};
use hastings::routine::Routine;
use hastings::table::Audit;

/// A target says whether it accepted the text.
pub type Target = fn(&str) -> bool;

/// Every target, by the name of its folder of seeds.
pub const TARGETS: [(&str, Target); 9] = [
    ("formula", formula),
    ("pasted", pasted),
    ("code", code),
    ("table", table),
    ("file", file),
    ("assembly", assembly),
    ("tape", tape),
    ("reel", reel),
    ("deck", deck),
];

const MACHINES: [Machine; 2] = [Machine::Datatron205, Machine::Burroughs220];

/// Decodes bytes as a file's would be, and hands them to a target.
pub fn feed(target: Target, bytes: &[u8]) {
    if let Ok(text) = hastings::text::decode(bytes) {
        target(&text);
    }
}

fn formula(text: &str) -> bool {
    let interval = Interval::parse(text);
    let Ok(formula) = Expr::parse(text) else { return interval.is_ok() };
    assert_eq!(
        Expr::parse(formula.text()).as_ref(),
        Ok(&formula),
        "the text that is saved reads back"
    );
    formula.eval_f64(0.5);
    // Longer formulas would slow the search for faults in the parser.
    if text.len() <= 24 {
        let on = Interval::parse("-0.5:1").expect("an interval");
        if let Ok(fit) = Request::new(Problem::new(formula, on), Shape::Degree(2)).run() {
            let best = fit.best_possible.unwrap_or_default();
            assert!(best.max(fit.error.lower) <= fit.error.upper, "the bounds are in order");
        }
    }
    true
}

fn pasted(text: &str) -> bool {
    let (first, rest) = text.split_once('\n').unwrap_or_default();
    let pasted = match first.parse::<StoredFormat>() {
        Ok(format) => Pasted::read_stored(rest, format),
        Err(_) => Pasted::read(text),
    };
    let Ok(pasted) = pasted else { return false };
    // Working out the order and the powers is slow, so only some texts go so far.
    if text.len().is_multiple_of(8) {
        let _ = pasted.read_against(&Problem::parse("sin(x)", "0:1").expect("a problem"));
    }
    true
}

/// The first line may be the name of the file, which tells the language.
fn code(text: &str) -> bool {
    let file = text.lines().next().unwrap_or_default().trim_start_matches(['/', '#', ' ']);
    let mut request = Eval::default();
    (request.routine, request.arguments) =
        (Input::from_text(file, text), vec!["0".into(), "1".into()]);
    let is_read = request.answer().is_ok();
    // Proofs are slow, so only some texts go so far.
    if text.len().is_multiple_of(16) {
        let mut check = Check::default();
        (check.source, check.against, check.on) =
            (request.routine, Some("x".into()), Some("1:1.001".into()));
        let _ = check.answer();
    } else if text.len() % 256 == 1 {
        let mut recover = Recover::default();
        (recover.source, recover.against) = (request.routine, Some("sin(x)".into()));
        let _ = recover.answer();
    }
    is_read
}

fn table(text: &str) -> bool {
    let audit = Audit::new(&Expr::parse("x/3").expect("a formula"), text, None, None);
    let fit =
        Data::parse(text, None).and_then(|data| Request::from_data(data, Shape::Degree(1))?.run());
    audit.is_ok() || fit.is_ok()
}

fn file(text: &str) -> bool {
    if let Ok(fit) = Approximation::from_json(text) {
        assert_eq!(
            Approximation::from_json(&fit.to_json()).as_ref(),
            Ok(&fit),
            "a fit survives saving"
        );
        return true;
    }
    let Ok(routine) = Routine::from_json(text) else { return false };
    assert!(Routine::from_json(&routine.to_json()).is_ok(), "a routine survives saving");
    if let Ok(argument) = routine.argument("0.75") {
        routine.trace(argument);
    }
    routine.cost();
    for language in ["c", "python", "wgsl", "asm"].map(str::parse::<Language>).into_iter().flatten()
    {
        let _ = emit::routine(&routine, language, None);
    }
    true
}

fn assembly(text: &str) -> bool {
    let _ = (text.parse::<Word>(), Word::from_decimal(text));
    let programs = MACHINES
        .map(|machine| assemble(machine, text).map(|program| (program.tape(), program.listing())));
    programs.iter().any(Result::is_ok)
}

fn tape(text: &str) -> bool {
    let is_sound = |machine| {
        let mut processor = Processor::new(machine);
        let damage = processor.mount(text);
        processor.boot(None);
        processor.run(2000);
        damage.is_none()
    };
    MACHINES.map(is_sound).contains(&true)
}

/// Runs a 220 with every kind of unit. What the cards load may give any order to any of them.
fn run_equipped(deck: &Deck, reel: Reel) -> Result<(), datatron::Error> {
    let mut processor = Processor::new(Machine::Burroughs220);
    processor.stack_deck(1, deck)?;
    processor.mount_reel(1, reel)?;
    processor.mount_reel(10, Reel::blank())?;
    processor.attach(1, Device::CardPunch, Typeface::Commercial)?;
    processor.attach(2, Device::Printer, Typeface::Algol)?;
    processor.boot_from_cards(None);
    processor.run(200);
    Ok(())
}

fn reel(text: &str) -> bool {
    let Ok(reel) = Reel::from_image(text) else { return false };
    assert_eq!(Reel::from_image(&reel.image()).as_ref(), Ok(&reel), "a reel survives saving");
    // This card reads the first block to address 0, where the machine then obeys it.
    let deck = Deck::from_image(&format!("6{:>79}", "61100520000")).expect("a deck");
    run_equipped(&deck, reel).is_ok()
}

fn deck(text: &str) -> bool {
    let _ = (balgol::source(text), balgol::data(text));
    let reel = Reel::from_image("3*0,10,5\n0,1\n1,20,70000000001").expect("a reel");
    Deck::from_image(text).and_then(|deck| run_equipped(&deck, reel)).is_ok()
}

#[cfg(test)]
mod tests {
    /// Seeds named `refused-*` are inputs that once caused a panic or a hang.
    #[test]
    fn seeds_are_read_or_refused_as_named() {
        for (name, target) in super::TARGETS {
            for entry in
                std::fs::read_dir(format!("{}/seeds/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
            {
                let path = entry.unwrap().path();
                let accepted = hastings::text::read(&path).is_ok_and(|text| target(&text));
                let refused = path.file_name().unwrap().to_string_lossy().starts_with("refused-");
                assert_eq!(accepted, !refused, "{}", path.display());
            }
        }
    }
}
