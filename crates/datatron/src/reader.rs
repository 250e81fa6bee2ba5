//! The paper tape reader, and text as people save it.

/// Text with every line ended by one LF, and without a byte-order mark or end-of-file mark.
pub(crate) fn clean(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let mut lines = text.replace("\r\n", "\n").replace('\r', "\n");
    if !lines.is_empty() && !lines.ends_with('\n') {
        lines.push('\n');
    }
    lines
}

/// Tape images strung together, and the place reached in them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reader {
    tapes: Vec<String>,
    tape: usize,
    offset: usize,
    line: usize,
}

impl Reader {
    pub fn mount(&mut self, image: &str) {
        self.tapes.push(clean(image));
    }

    /// Moves on to a tape that has something left, if there is one.
    fn advance(&mut self) -> Option<()> {
        while self.offset == self.tapes.get(self.tape)?.len() {
            (self.tape, self.offset, self.line) = (self.tape + 1, 0, 0);
        }
        Some(())
    }

    /// The rest of the current line, without its end.
    pub fn line(&mut self) -> Option<&str> {
        self.advance()?;
        let (line, _) = self.tapes[self.tape][self.offset..].split_once('\n')?;
        self.offset += line.len() + 1;
        self.line += 1;
        Some(line)
    }

    /// The next digit, passing over everything else.
    pub fn digit(&mut self) -> Option<u64> {
        loop {
            self.advance()?;
            let byte = self.tapes[self.tape].as_bytes()[self.offset];
            self.offset += 1;
            if byte.is_ascii_digit() {
                return Some(u64::from(byte - b'0'));
            }
        }
    }

    /// The tape, counted from 0, and the line, counted from 1, that [`line`](Self::line) last gave.
    pub fn place(&self) -> (usize, usize) {
        (self.tape, self.line)
    }
}
