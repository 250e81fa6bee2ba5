//! Word wrapping.

/// Words set into lines of at most `width` characters. A longer word has a line to itself.
pub(crate) fn fill(words: impl Iterator<Item = impl AsRef<str>>, width: usize) -> Vec<String> {
    let (mut lines, mut used) = (Vec::<String>::new(), 0);
    for word in words {
        let word = word.as_ref();
        let length = word.chars().count();
        match lines.last_mut() {
            Some(line) if used + 1 + length <= width => {
                line.extend([" ", word]);
                used += 1 + length;
            }
            _ => {
                lines.push(word.to_owned());
                used = length;
            }
        }
    }
    lines
}
