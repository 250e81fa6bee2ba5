//! A tape unit: a reel, the lane selected, and the motion of the head between blocks.

use std::cmp::Ordering;

use super::reel::{Block, Lane, Reel, SHORTEST};
use crate::Word;

const SPACE_TIME: u64 = 480;
const START_STOP_TIME: u64 = 20_000;
const LANE_TIME: u64 = 70_000;

/// Why a unit raises the magnetic tape alarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("has no reel")]
    NoReel,
    #[error("has been locked out by MDA")]
    LockedOut,
    #[error("has a protected reel, which cannot be written")]
    Protected,
    #[error("cannot use a block of {0} words: a length is 1, or 10 to 100")]
    Length(usize),
    #[error("is before the end of its blocks, and an initial write needs blank tape")]
    NotBlank,
    #[error("cannot write {new} words over a block of {old}")]
    OtherLength { old: usize, new: usize },
    #[error("ran on to blank tape")]
    Blank,
    #[error("searched back past the start of its reel")]
    Start,
    #[error("has no room left on its lane")]
    Full,
}

/// Refuses the lengths that a block cannot have.
pub(super) fn check_length(length: usize) -> Result<usize, Fault> {
    if (2..SHORTEST).contains(&length) { Err(Fault::Length(length)) } else { Ok(length) }
}

pub(super) fn is_end_of_tape(block: &[Word]) -> bool {
    block.len() == 1
}

pub(super) fn is_control(block: &[Word]) -> bool {
    block[0].sign() == 7
}

#[derive(Clone, Debug)]
pub(crate) struct Drive {
    pub reel: Reel,
    pub(super) locked_out: bool,
    lane: usize,
    /// The spaces from the start of the reel. After a change of lane, this may lie inside a block.
    head: u32,
    /// The block that is read next.
    next: usize,
    /// What the order in hand has cost so far.
    spaces_moved: u64,
    changed_lane: bool,
}

impl Drive {
    pub fn new(reel: Reel) -> Self {
        let (lane, head, next) = (0, 0, 0);
        Self { reel, locked_out: false, lane, head, next, spaces_moved: 0, changed_lane: false }
    }

    fn lane(&self) -> &Lane {
        &self.reel.lanes[self.lane]
    }

    /// The spaces moved and the time spent since this was last asked.
    pub(super) fn take_cost(&mut self) -> (u64, u64) {
        let spaces = std::mem::take(&mut self.spaces_moved);
        let lane = LANE_TIME * u64::from(std::mem::take(&mut self.changed_lane));
        (spaces, SPACE_TIME * spaces + START_STOP_TIME * u64::from(spaces > 0) + lane)
    }

    pub(super) fn select(&mut self, lane: usize) {
        if lane != self.lane {
            (self.lane, self.changed_lane) = (lane, true);
            self.next = self.lane().first_from(self.head);
        }
    }

    /// Moves to just before a block.
    pub(super) fn move_to(&mut self, block: usize) {
        let head = self.lane().start_of(block);
        self.spaces_moved += u64::from(head.abs_diff(self.head));
        (self.head, self.next) = (head, block);
    }

    pub(super) fn move_to_end(&mut self) {
        self.move_to(self.lane().blocks.len());
    }

    pub(super) fn move_back(&mut self, blocks: usize) {
        self.move_to(self.next.saturating_sub(blocks));
    }

    pub(super) fn move_forward(&mut self, blocks: usize) -> Result<(), Fault> {
        let wanted = self.next + blocks;
        self.move_to(wanted.min(self.lane().blocks.len()));
        if self.next == wanted { Ok(()) } else { Err(Fault::Blank) }
    }

    fn block(&self, index: usize) -> Result<&Block, Fault> {
        let block = self.lane().blocks.get(index).ok_or(Fault::Blank)?;
        check_length(block.len()).map(|_| block)
    }

    /// The block after the head.
    pub(super) fn ahead(&self) -> Result<&Block, Fault> {
        self.block(self.next)
    }

    /// Moves over the next block, and gives it.
    pub(super) fn pass(&mut self) -> Result<Block, Fault> {
        let block = self.ahead()?.clone();
        self.move_to(self.next + 1);
        Ok(block)
    }

    /// Moves forward until the next block is one that is sought, or an end-of-tape block.
    pub(super) fn scan(&mut self, is_sought: impl Fn(&[Word]) -> bool) -> Result<(), Fault> {
        loop {
            let block = self.ahead()?;
            if is_end_of_tape(block) || is_sought(block) {
                return Ok(());
            }
            self.move_to(self.next + 1);
        }
    }

    /// Moves to the block whose key is the one sought, or else to the first with a higher key.
    /// `rank` says how a key stands to the one sought.
    pub(super) fn search(&mut self, rank: impl Fn(Word) -> Ordering) -> Result<(), Fault> {
        self.scan(|block| rank(block[0]).is_ge())?;
        let block = self.ahead()?;
        if is_end_of_tape(block) || rank(block[0]).is_eq() {
            return Ok(());
        }
        loop {
            let behind = self.next.checked_sub(1).ok_or(Fault::Start)?;
            let rank = rank(self.block(behind)?[0]);
            if rank.is_ge() {
                self.move_to(behind);
            }
            if rank.is_le() {
                return Ok(());
            }
        }
    }

    pub(super) fn check_blank(&self) -> Result<(), Fault> {
        if self.next == self.lane().blocks.len() { Ok(()) } else { Err(Fault::NotBlank) }
    }

    /// Writes over the next block, which has the same length, or else on blank tape.
    pub(super) fn write(&mut self, block: Block) -> Result<(), Fault> {
        let lane = &mut self.reel.lanes[self.lane];
        if let Some(old) = lane.blocks.get_mut(self.next) {
            *old = block;
        } else if !lane.push(block) {
            return Err(Fault::Full);
        }
        self.move_to(self.next + 1);
        Ok(())
    }
}
