//! A card reader: its hopper, its buffer for one card, and the way from columns to words.

use std::collections::VecDeque;

use super::deck::{COLUMNS, Card, Deck, Select, select};
use super::{BAND_DIGITS, Band, Bands, WORD_DIGITS};
use crate::Word;
use crate::word::TEN;

const FEED_TIME: u64 = 250_000;

/// Band 6 is built in. It takes the numeric half of each column, and fills out 14 words with zeros.
const BAND_6: Band = {
    let mut band = [3; BAND_DIGITS];
    let mut index = 0;
    while index < 2 * COLUMNS + 77 {
        band[index] = if index < 2 * COLUMNS { [1, 3][index % 2] } else { 0 };
        index += 1;
    }
    band
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub(super) bands: Bands,
    /// The cards to come, each with the number of its deck.
    hopper: VecDeque<(usize, Card)>,
    pub(super) buffer: Option<(usize, Card)>,
    /// A card with the extra 8 punch has been fed, so the next order keeps it.
    hold: bool,
    /// The buffered card has been kept, so even a CRF releases it.
    locked: bool,
    /// When the feed in progress will be done.
    pub(super) ready_at: u64,
    /// The band and the line of the last card read.
    pub latest: Option<(Select, usize)>,
}

impl Input {
    pub fn stack(&mut self, deck: &Deck, number: usize, now: u64) {
        self.hopper.extend(deck.cards.iter().map(|card| (number, card.clone())));
        if self.buffer.is_none() {
            self.feed(now);
        }
    }

    fn feed(&mut self, now: u64) {
        self.buffer = None;
        while let Some((deck, card)) = self.hopper.pop_front() {
            self.ready_at = self.ready_at.max(now) + FEED_TIME;
            let (select, hold) = select(card.first);
            self.hold |= hold;
            if select != Select::Reject {
                self.buffer = Some((deck, card));
                return;
            }
        }
    }

    /// Ends a CRD or a CRF, by keeping the card or by feeding the next.
    pub(super) fn finish(&mut self, was_read: bool, lock: bool, now: u64) {
        if lock || self.hold {
            (self.locked, self.hold) = (true, false);
        } else if was_read || self.locked {
            self.locked = false;
            self.feed(now);
        }
    }

    /// The buffered card and its band, if it has one.
    pub(super) fn ready(&self) -> Option<(&Card, &Band)> {
        let (_, card) = self.buffer.as_ref()?;
        let Select::Band(number) = select(card.first).0 else { return None };
        Some((card, self.bands.0.get(usize::from(number) - 1).unwrap_or(&BAND_6)))
    }
}

/// The words that a band makes of a card, from its right-hand end.
pub(super) fn words(card: &Card, band: &Band) -> Vec<Word> {
    let mut words = Vec::new();
    let (mut halves, mut digits, mut place) = (0, 0, 0);
    for &action in band {
        let is_zone = halves % 2 == 1;
        let code = card.codes[(COLUMNS - 1).saturating_sub(halves / 2)];
        halves += usize::from(action % 2);
        if action == 3 {
            continue;
        }
        // A word is delivered only once the next has begun.
        if place == WORD_DIGITS {
            words.push(Word::from_digits(digits));
            (digits, place) = (0, 0);
        }
        let digit = match action {
            1 if is_zone && place == WORD_DIGITS - 1 => (code / 10) & !4,
            1 if is_zone => code / 10,
            1 => code % 10,
            zero_or_two => zero_or_two,
        };
        digits += u64::from(digit) * TEN[place];
        place += 1;
    }
    words
}
