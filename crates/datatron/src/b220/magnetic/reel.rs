//! A reel of magnetic tape, and its `.tape` image.

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use crate::reader::clean;
use crate::word::last_digits;
use crate::{Error, Word};

/// The words in the longest block.
pub(super) const LONGEST: usize = 100;
/// The words in the shortest block, but for an end-of-tape block, which has one.
pub(super) const SHORTEST: usize = 10;
/// The spaces, each the length of a word, that a block's preface and gap take up.
const GAP: u32 = 6;
/// A lane is as long as this many of the shortest blocks.
const MOST_BLOCKS: u32 = 45_572;
const LANE_SPACES: u32 = MOST_BLOCKS * (SHORTEST as u32 + GAP);
/// The blocks on each lane of a formatted reel, before its end-of-tape block.
const FORMATTED_BLOCKS: usize = 6832;

/// The words of a block. Copies share them, so a formatted reel costs little.
pub(super) type Block = Arc<[Word]>;

/// The blocks on one side of a reel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Lane {
    pub blocks: Vec<Block>,
    /// The spaces from the start of the reel to the end of each block.
    ends: Vec<u32>,
}

impl Lane {
    /// Where a block begins. One past the last block is where blank tape begins.
    pub fn start_of(&self, block: usize) -> u32 {
        block.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// The first block that begins at or after a place, or else the number of blocks.
    pub fn first_from(&self, place: u32) -> usize {
        let before = self.ends.partition_point(|&end| end < place) + usize::from(place > 0);
        before.min(self.blocks.len())
    }

    /// Adds a block, if there is room for it.
    #[must_use]
    pub fn push(&mut self, block: Block) -> bool {
        let end = self.start_of(self.blocks.len()) + block.len().max(SHORTEST) as u32 + GAP;
        if end <= LANE_SPACES {
            self.blocks.push(block);
            self.ends.push(end);
        }
        end <= LANE_SPACES
    }
}

/// A reel of the 220's magnetic tape: two lanes side by side, each a list of blocks of words.
///
/// ```
/// use datatron::Reel;
///
/// let reel = Reel::from_image("1,10,007\r\n0, 10, -5, 0\r\n1,10,7\r\n")?;
/// assert_eq!(reel.image(), "0,10,10000000005\n2*1,10,7\n");
/// # Ok::<(), datatron::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reel {
    pub(super) lanes: [Lane; 2],
    pub(super) protected: bool,
}

impl Reel {
    /// A reel with no blocks, ready for initial writes.
    pub fn blank() -> Self {
        Self { lanes: Default::default(), protected: false }
    }

    /// A reel whose lanes are full of 100-word blocks of zeros, ready to be overwritten. An
    /// end-of-tape block closes each lane.
    pub fn formatted() -> Self {
        let mut lane = Lane::default();
        let zeros = std::iter::repeat_n(Block::from([Word::ZERO; LONGEST]), FORMATTED_BLOCKS);
        let fits = zeros.chain([Block::from([Word::new(0, 1)])]).all(|block| lane.push(block));
        debug_assert!(fits);
        Self { lanes: [lane.clone(), lane], protected: false }
    }

    /// The same reel, but a write to it raises the magnetic tape alarm.
    #[must_use]
    pub fn protected(self) -> Self {
        Self { protected: true, ..self }
    }

    /// Reads a `.tape` image, which has a block on each line: `[repeat*]lane,length,word,...`.
    ///
    /// # Errors
    ///
    /// At the first line that is no block, or that does not fit on its lane.
    pub fn from_image(image: &str) -> Result<Self, Error> {
        let mut reel = Self::blank();
        for (line, number) in clean(image).lines().zip(1..) {
            if line.trim().is_empty() {
                continue;
            }
            reel.add(line).map_err(|(error, bytes)| {
                let column = |byte| line[..byte].chars().count() + 1;
                error.at(number, column(bytes.start)..column(bytes.end))
            })?;
        }
        Ok(reel)
    }

    fn add(&mut self, line: &str) -> Result<(), Fault> {
        let whole = Item { text: line, at: 0 };
        let (repeat, block) = match whole.split_once('*') {
            Some((repeat, block)) if !repeat.text.contains(',') => (repeat.repeat()?, block),
            _ => (1, whole),
        };
        let mut rest = Some(block);
        let mut items = std::iter::from_fn(|| {
            let list = rest.take()?;
            let Some((item, after)) = list.split_once(',') else { return Some(list) };
            rest = Some(after);
            Some(item)
        });
        let lane = last_digits(items.next().unwrap_or(block).digits("lane")?) % 2;
        let length = items.next().ok_or_else(|| whole.fault("has no length"))?.digits("length")?;
        let length = length.parse().ok().filter(|length| (1..=LONGEST).contains(length));
        let mut words = items.map(Item::word).collect::<Result<Vec<_>, _>>()?;
        words.resize(length.unwrap_or(LONGEST), Word::ZERO);

        let (block, lane) = (Block::from(words), &mut self.lanes[lane as usize]);
        if (0..repeat).all(|_| lane.push(block.clone())) {
            return Ok(());
        }
        let help = format!(
            "a lane has the length of {LANE_SPACES} words, and a block takes {GAP} more than its own"
        );
        Err((Error::new("this block runs past the end of the reel").with_help(help), 0..line.len()))
    }

    /// The `.tape` image: lane 0 and then lane 1, in the shortest form.
    pub fn image(&self) -> String {
        let mut image = String::new();
        for (number, lane) in self.lanes.iter().enumerate() {
            for run in lane.blocks.chunk_by(|one, next| one == next) {
                if run.len() > 1 {
                    let _ = write!(image, "{}*", run.len());
                }
                let block = &run[0];
                let _ = write!(image, "{number},{}", block.len());
                let used = block.iter().rposition(|&word| word != Word::ZERO);
                for word in &block[..used.map_or(0, |last| last + 1)] {
                    let _ = write!(image, ",{}", word.digits());
                }
                image.push('\n');
            }
        }
        image
    }
}

/// What is wrong with a line, and in which of its bytes.
type Fault = (Error, Range<usize>);

/// Part of a line of an image, and the byte at which it starts.
#[derive(Clone, Copy)]
struct Item<'a> {
    text: &'a str,
    at: usize,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Item<'a> {
    fn split_once(self, mark: char) -> Option<(Self, Self)> {
        let (before, after) = self.text.split_once(mark)?;
        Some((Self { text: before, ..self }, Self { text: after, at: self.at + before.len() + 1 }))
    }

    fn fault(self, fault: &str) -> Fault {
        let error = Error::new(format!("{} {fault}", Error::quote(self.text.trim())));
        let help = "a line of a reel is [repeat*]lane,length,word,word,... in digits";
        (error.with_help(help), self.at..self.at + self.text.len())
    }

    fn digits(self, name: &str) -> Result<&'a str, Fault> {
        let digits = Some(self.text.trim()).filter(|text| is_number(text));
        digits.ok_or_else(|| self.fault(&format!("is not a {name}")))
    }

    fn repeat(self) -> Result<u32, Fault> {
        let count = self.digits("repeat count")?.parse().ok();
        let count = count.filter(|count| (1..=MOST_BLOCKS).contains(count));
        count.ok_or_else(|| self.fault(&format!("is not a repeat count from 1 to {MOST_BLOCKS}")))
    }

    fn word(self) -> Result<Word, Fault> {
        let text = self.text.trim();
        if !text.is_empty() && !is_number(text.strip_prefix('-').unwrap_or(text)) {
            return Err(self.fault("is not a word"));
        }
        let word = Word::from_digits(last_digits(text));
        let negative = text.starts_with('-') && word != Word::ZERO;
        Ok(word.with_sign(word.sign() | u8::from(negative)))
    }
}
