//! Card and magnetic-tape units. None is attached: every order to one arrives here, and does what
//! it does on a machine without them.

use crate::processor::Flow;
use crate::{Processor, Stop};

/// The 205 carries on, and its tests for a ready unit do not jump.
pub(crate) fn obey_205(cpu: &mut Processor) -> Flow {
    cpu.clock += 4;
    Ok(())
}

/// The 220's op codes 50 to 67.
#[cold]
pub(crate) fn obey_220(cpu: &mut Processor, op: u64) -> Flow {
    match op {
        50..=58 => Err(Stop::MagneticTapeAlarm),
        59 => {
            cpu.clock += 10;
            Ok(())
        }
        60..=65 => Err(Stop::CardatronAlarm),
        _ => Err(Stop::ProgramAlarm),
    }
}
