//! The `datatron` crate.

use datatron::*;

use super::*;

fn datatron() {
    let _: Option<(u16, Word)> = Assembly::words(any::<&Assembly>()).next();
    let _: Option<u16> = Assembly::label(any::<&Assembly>(), any::<&str>());
    let _: Option<u16> = Assembly::start(any::<&Assembly>());
    let _: String = Assembly::tape(any::<&Assembly>());
    let _: String = Assembly::listing(any::<&Assembly>());
    implements!(Assembly: Send + Sync + Clone + fmt::Debug);
    let _: std::result::Result<Assembly, Error> = assemble(any::<Machine>(), any::<&str>());
    let _: String = disassemble(any::<Machine>(), any::<Word>());
    let _: Option<&str> = Error::help(any::<&Error>());
    let _: Option<&Place> = Error::place(any::<&Error>());
    implements!(Error: Send + Sync + Clone + fmt::Debug);
    implements!(Error: Eq + error::Error + fmt::Display);
    let _: &usize = &any::<Place>().line;
    let _: &std::ops::Range<usize> = &any::<Place>().columns;
    implements!(Place: Send + Sync + Clone + fmt::Debug);
    implements!(Place: Eq);
    let _ = [Machine::Datatron205, Machine::Burroughs220];
    let _: Outcome = Machine::add(any::<Machine>(), any::<Word>(), any::<Word>());
    let _: Outcome = Machine::subtract(any::<Machine>(), any::<Word>(), any::<Word>());
    let _: Outcome = Machine::multiply(any::<Machine>(), any::<Word>(), any::<Word>());
    let _: Outcome = Machine::divide(any::<Machine>(), any::<Word>(), any::<Word>(), any::<Word>());
    implements!(Machine: Send + Sync + Copy + fmt::Debug);
    implements!(Machine: Eq + hash::Hash + fmt::Display + str::FromStr);
    let _: &Word = &any::<Outcome>().a;
    let _: &Word = &any::<Outcome>().r;
    let _: &bool = &any::<Outcome>().overflow;
    implements!(Outcome: Send + Sync + Copy + fmt::Debug);
    implements!(Outcome: Eq);
    let _: Processor = Processor::new(any::<Machine>());
    let _: std::result::Result<(), Error> =
        Processor::set_memory_size(any::<&mut Processor>(), any::<usize>());
    let _: std::result::Result<(), Error> =
        Processor::set_switch(any::<&mut Processor>(), any::<&str>());
    let _: Registers = Processor::registers(any::<&Processor>());
    Processor::set_registers(any::<&mut Processor>(), any::<Registers>());
    Processor::reset_overflow(any::<&mut Processor>());
    let _: Option<Word> = Processor::read(any::<&Processor>(), any::<u16>());
    let _: std::result::Result<(), Error> =
        Processor::write(any::<&mut Processor>(), any::<u16>(), any::<Word>());
    let _: std::result::Result<(), Error> =
        Processor::load(any::<&mut Processor>(), any::<&Assembly>());
    let _: Option<Error> = Processor::mount(any::<&mut Processor>(), any::<&str>());
    let _: std::result::Result<(), Error> = Processor::key(any::<&mut Processor>(), any::<&str>());
    Processor::boot(any::<&mut Processor>(), any::<Option<u16>>());
    let _: Stop = Processor::run(any::<&mut Processor>(), any::<u64>());
    let _: u64 = Processor::instructions(any::<&Processor>());
    let _: (Option<u16>, Word) = Processor::latest_instruction(any::<&Processor>());
    let _: u64 = Processor::clock(any::<&Processor>());
    Processor::set_clock(any::<&mut Processor>(), any::<u32>());
    let _: f64 = Processor::seconds(any::<&Processor>());
    let _: String = Processor::take_printed(any::<&mut Processor>());
    let _: String = Processor::take_punched(any::<&mut Processor>());
    let _: Option<(usize, &Error)> = Processor::damage(any::<&Processor>());
    implements!(Processor: Send + Sync + Clone + fmt::Debug);
    let _: &Word = &any::<Registers>().a;
    let _: &Word = &any::<Registers>().r;
    let _: &u16 = &any::<Registers>().b;
    let _: &u16 = &any::<Registers>().p;
    let _: &bool = &any::<Registers>().overflow;
    let _: &u8 = &any::<Registers>().special_counter;
    let _: &u8 = &any::<Registers>().external_switches;
    let _: &bool = &any::<Registers>().repeat;
    let _: &Option<std::cmp::Ordering> = &any::<Registers>().compare;
    let _: &bool = &any::<Registers>().stop_on_overflow;
    implements!(Registers: Send + Sync + Copy + fmt::Debug);
    implements!(Registers: Default + Eq);
    let _ = [
        Stop::Halt,
        Stop::Breakpoint,
        Stop::Overflow,
        Stop::Keyboard,
        Stop::NormalisationLimit,
        Stop::EndOfTape,
        Stop::OutputOff,
        Stop::ForbiddenCombination,
        Stop::ProgramAlarm,
        Stop::StorageAlarm,
        Stop::PaperTapeAlarm,
        Stop::MagneticTapeAlarm,
        Stop::CardatronAlarm,
        Stop::InstructionLimit,
        Stop::OutputLimit,
    ];
    let _: &'static str = Stop::name(any::<Stop>());
    implements!(Stop: Send + Sync + Copy + fmt::Debug);
    implements!(Stop: Eq + fmt::Display);
    let _: &std::result::Result<Word, String> = &any::<Call>().result;
    let _: &u64 = &any::<Call>().instructions;
    let _: &f64 = &any::<Call>().seconds;
    implements!(Call: Send + Sync + Clone + fmt::Debug);
    implements!(Call: PartialEq);
    let _: std::result::Result<Subroutine, Error> =
        Subroutine::new(any::<Machine>(), any::<&str>(), any::<&str>());
    let _: Option<Subroutine> = Subroutine::historic(any::<&str>());
    let _: &str = Subroutine::source(any::<&Subroutine>());
    let _: &Assembly = Subroutine::assembly(any::<&Subroutine>());
    let _: usize = Subroutine::words(any::<&Subroutine>());
    let _: Call = Subroutine::call(any::<&Subroutine>(), any::<Word>());
    implements!(Subroutine: Send + Sync + Clone + fmt::Debug);
    let _: Option<Word> = Word::from_scaled(any::<i64>(), any::<i32>());
    let _: (i64, i32) = Word::to_scaled(any::<Word>());
    let _: std::result::Result<Word, Error> = Word::from_decimal(any::<&str>());
    let _: String = Word::to_decimal(any::<Word>());
    let _: Option<Word> = Word::from_f64(any::<f64>());
    let _: f64 = Word::to_f64(any::<Word>());
    let _: Word = Word::ZERO;
    let _: Word = Word::new(any::<u8>(), any::<u64>());
    let _: Word = Word::from_digits(any::<u64>());
    let _: u64 = Word::digits(any::<Word>());
    let _: u8 = Word::sign(any::<Word>());
    let _: u64 = Word::magnitude(any::<Word>());
    let _: u64 = Word::exponent(any::<Word>());
    let _: u64 = Word::mantissa(any::<Word>());
    let _: bool = Word::is_negative(any::<Word>());
    let _: bool = Word::is_normalised(any::<Word>());
    let _: Word = Word::negated(any::<Word>());
    let _: Word = Word::abs(any::<Word>());
    implements!(Word: Send + Sync + Copy + Default);
    implements!(Word: Eq + hash::Hash + fmt::Display + fmt::Debug);
    implements!(Word: str::FromStr);
}
