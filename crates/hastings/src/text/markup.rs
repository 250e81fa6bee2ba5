//! Text in HTML and SVG.

/// Any text, made safe to stand in HTML or SVG, between tags or in quotes. XML has no way to write
/// most control characters.
pub(crate) fn markup(text: &str) -> String {
    let is_barred =
        |c: char| c.is_control() && !"\n\t".contains(c) || "\u{fffe}\u{ffff}".contains(c);
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let text = text.replace(is_barred, "\u{fffd}");
    entities.iter().fold(text, |text, (letter, entity)| text.replace(*letter, entity))
}

/// A page that asks for no other file. The title is plain text, and the body is markup.
pub(crate) fn html_page(title: &str, style: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<link rel=\"icon\" href=\"data:,\">\n<style>\n{style}</style>\n\
         </head>\n<body>\n{body}</body>\n</html>\n",
        markup(title)
    )
}
