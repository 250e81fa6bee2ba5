//! Instructions a second on each processor, and that speed as a multiple of the real machine's.

use std::time::{Duration, Instant};

use datatron::{Machine, Processor, Stop, Subroutine, assemble};

const INSTRUCTIONS: u64 = 200_000;
const RUNS: usize = 250;

/// Sines of one angle after another: mostly floating point.
const SINES_205: &str =
    "LOCN 100\nGO: CUB *+1\nCAD X\nFAD +0.0123\nSTA X\nLDB +GO\nCUB 1001\nX: CNST 0";
const SINES_220: &str = "LOCN 100\nGO: CAD X\nFAD +0.0123\nSTA X\nSTP 1000\nBUN 1000\nBUN GO";

/// The primes, by trial division: fixed point, stores and branches.
const PRIMES_205: &str = "
        CUB  NEXT
NEXT:   CAD  N@7
        ADD  TWO@7
        STA  N@7
        CAD  ONE@7
TRY:    ADD  TWO@7
        STA  4000
        CAD  N@7
        SRT  10
        DIV  4000
        SLT  10
        CNZ  *+2@7
        BUN  NEXT@7
        CAD  4000
        BUN  TRY@7
N:      CNST 1
ONE:    CNST 1
TWO:    CNST 2";
const PRIMES_220: &str = "
NEXT:   IFL  N,00,2
        CAD  +3
        STA  D
TRY:    CAD  N
        SRT  10
        DIV  D
        BZR  NEXT
        IFL  D,00,2
        CFA  D
        BCH  TRY
        BUN  NEXT
N:      CNST 1";

fn measure(machine: Machine, name: &str, source: &str, library: &str) {
    let mut processor = Processor::new(machine);
    let sine = Subroutine::historic(library).expect("the routine exists");
    processor.load(sine.assembly()).expect("it fits");
    processor.load(&assemble(machine, source).expect("the source is sound")).expect("it fits");
    let mut quickest = Duration::MAX;
    for _ in 0..RUNS {
        let start = Instant::now();
        assert_eq!(processor.run(INSTRUCTIONS), Stop::InstructionLimit);
        quickest = quickest.min(start.elapsed());
    }
    let ours = INSTRUCTIONS as f64 / quickest.as_secs_f64();
    let real = processor.instructions() as f64 / processor.seconds();
    println!(
        "{machine} {name:6} {:5.0} million instructions a second, {:.0} times the machine's {real:.0}",
        ours / 1e6,
        ours / real
    );
}

fn main() {
    measure(Machine::Datatron205, "sines", SINES_205, "clevite-sin");
    measure(Machine::Datatron205, "primes", PRIMES_205, "clevite-sin");
    measure(Machine::Burroughs220, "sines", SINES_220, "balgol-sin");
    measure(Machine::Burroughs220, "primes", PRIMES_220, "balgol-sin");
}
