//! The paper in a printer.

const TAB: usize = 8;

/// What has been printed, and where the carriage stands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paper {
    pub text: String,
    column: usize,
    /// How far the carriage has backed over `text`. Only the Flexowriter backs, over ASCII.
    backed: usize,
}

impl Paper {
    pub fn column(&self) -> usize {
        self.column
    }

    /// Prints a character. One struck over another replaces it, unless it is a space.
    pub fn put(&mut self, character: char) {
        let at = self.text.len() - self.backed;
        if self.backed == 0 {
            self.text.push(character);
        } else if character != ' ' {
            self.text.replace_range(at..=at, character.encode_utf8(&mut [0; 4]));
        }
        self.backed = self.backed.saturating_sub(1);
        self.column += 1;
    }

    pub fn backspace(&mut self) {
        if self.column > 0 {
            self.column -= 1;
            self.backed = (self.backed + 1).min(self.text.len());
        }
    }

    /// Takes the text. What is torn off cannot be struck over.
    pub fn tear_off(&mut self) -> String {
        self.backed = 0;
        std::mem::take(&mut self.text)
    }

    /// The columns to the next tab stop.
    pub fn to_tab_stop(&self) -> usize {
        TAB - self.column % TAB
    }

    pub fn new_line(&mut self) {
        self.text.push('\n');
        (self.column, self.backed) = (0, 0);
    }
}
