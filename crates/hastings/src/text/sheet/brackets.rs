//! The nested lists in a program: braces, square brackets, tuples and R's `c(...)`.

use super::numeral::is_standard;

const DEEPEST: usize = 16;

/// What stands between two commas.
pub(super) struct Element {
    pub text: String,
    pub line: usize,
    /// Counts the line ends and the semicolons before it.
    pub row: usize,
}

#[derive(Default)]
pub(super) struct List {
    /// What it is assigned to.
    pub name: String,
    pub line: usize,
    /// The length that its declaration gives.
    pub declared: Option<usize>,
    pub in_braces: bool,
    /// The first line inside it that is for the preprocessor.
    pub directive: Option<usize>,
    pub elements: Vec<Element>,
    pub lists: Vec<List>,
}

/// A list that is still open.
#[derive(Default)]
struct Open {
    list: List,
    closer: char,
    pending: String,
    pending_at: (usize, usize),
    /// The round brackets open within the pending element.
    depth: usize,
    declared: Option<usize>,
}

impl Open {
    fn end_element(&mut self) {
        let (text, (line, row)) = (std::mem::take(&mut self.pending), self.pending_at);
        let element = |text: &str| Element { text: text.to_owned(), line, row };
        // NumPy and MATLAB put only spaces between numbers.
        if text.split_whitespace().all(is_standard) {
            self.list.elements.extend(text.split_whitespace().map(element));
        } else if text.contains(|letter: char| letter.is_alphanumeric() || letter == '.') {
            self.list.elements.push(element(text.trim()));
        }
        (self.depth, self.declared) = (0, None);
    }

    /// The last identifier before the `=` or the `:` of the pending declaration.
    fn name(&self) -> String {
        let line = self.pending.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default();
        let line = line.replace("::", " ").replace("<-", "=");
        let declared = line.split(['=', ':']).next().unwrap_or_default();
        let declared = declared.split('[').next().unwrap_or_default();
        let mut words = declared.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words
            .rfind(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
            .unwrap_or_default()
            .to_owned()
    }

    fn close(&mut self, mut inner: Self) {
        inner.end_element();
        let numbers: Vec<_> = inner
            .list
            .elements
            .iter()
            .filter(|element| element.text.starts_with(|c: char| !c.is_alphabetic()))
            .collect();
        let is_subscript = inner.closer == ']'
            && numbers.len() < 2
            && inner.list.lists.is_empty()
            && inner.list.elements.len() <= 2;
        if is_subscript && !self.pending.trim().is_empty() {
            self.declared =
                self.declared.or(numbers.first().and_then(|number| number.text.parse().ok()));
            self.pending += "[]";
        } else {
            self.list.lists.push(List {
                name: self.name(),
                declared: self.declared.take(),
                ..inner.list
            });
            // Numbers before a list are not part of its declaration.
            if self.pending.lines().any(|line| line.trim_start().starts_with(char::is_numeric)) {
                self.end_element();
            }
            self.pending.clear();
        }
    }
}

/// Whether a round bracket after `before`, with `after` behind it, holds a list.
fn opens_list(before: &str, after: &str, is_nested: bool) -> bool {
    let before = before.trim_end();
    let is_r = before.strip_suffix('c').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
    let next = after.chars().take(200).find(|letter| "()[]{},".contains(*letter));
    next == Some(',') && (is_nested || is_r || before.ends_with(['=', ']', '>']))
}

/// The whole text as a list, without its comments. `None` if it is nested too deeply to be a table.
pub(super) fn parse(text: &str) -> Option<List> {
    let (mut open, mut outer) = (Open::default(), Vec::new());
    let (mut line, mut row, mut rest) = (1, 0, text);
    while let Some(letter) = rest.chars().next() {
        let mut length = letter.len_utf8();
        let to_line_end = || rest.find('\n').unwrap_or(rest.len());
        match letter {
            '/' if rest.starts_with("/*") => {
                length = rest.find("*/").map_or(rest.len(), |end| end + 2)
            }
            '/' if rest.starts_with("//") => length = to_line_end(),
            '#' | '%' => {
                length = to_line_end();
                if ["#if", "#el"].iter().any(|directive| rest.starts_with(directive)) {
                    open.list.directive.get_or_insert(line);
                }
            }
            '{' | '[' | '('
                if letter != '(' || opens_list(&open.pending, &rest[1..], !outer.is_empty()) =>
            {
                let closer = if letter == '(' { ')' } else { char::from(letter as u8 + 2) };
                let list = List { line, in_braces: letter == '{', ..List::default() };
                outer.push(std::mem::replace(&mut open, Open { list, closer, ..Open::default() }));
                if outer.len() > DEEPEST {
                    return None;
                }
            }
            _ if letter == open.closer
                && !outer.is_empty()
                && (letter != ')' || open.depth == 0) =>
            {
                let inner = std::mem::replace(&mut open, outer.pop()?);
                open.close(inner);
            }
            ',' if !outer.is_empty() && open.depth == 0 => open.end_element(),
            ';' => {
                open.end_element();
                row += 1;
            }
            '\n' if !outer.is_empty()
                && open.pending.split_whitespace().next_back().is_some_and(is_standard) =>
            {
                open.end_element()
            }
            '\\' => {}
            _ => {
                if open.pending.is_empty() {
                    open.pending_at = (line, row);
                }
                if !(open.pending.is_empty() && letter.is_whitespace()) {
                    open.pending.push(letter);
                }
                open.depth = (open.depth + usize::from(letter == '('))
                    .saturating_sub(usize::from(letter == ')'));
            }
        }
        let line_ends = rest[..length].matches('\n').count();
        (line, row, rest) = (line + line_ends, row + line_ends, &rest[length..]);
    }
    // A list may be pasted without its end; but the bracket in a heading `T [K` opens none.
    if outer.first().is_some_and(|whole| whole.pending.trim_end().ends_with(char::is_alphanumeric))
    {
        return None;
    }
    while let Some(next) = outer.pop() {
        let inner = std::mem::replace(&mut open, next);
        open.close(inner);
    }
    open.end_element();
    Some(open.list)
}
