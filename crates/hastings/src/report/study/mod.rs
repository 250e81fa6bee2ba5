//! The study of two sine routines of 1960, computed afresh from the library's public calls.
//!
//! It follows the post "Recovering the SIN() and COS() Functions" (Datatron 205 and 220 Blog,
//! 6 November 2022). The only figures written here are facts about the original programs.

mod answers;
mod desk;
mod machines;
mod others;
mod remez;
mod series;

use desk::Desk;
use serde_json::json;

use super::svg;
use crate::Result;

const TITLE: &str = "The two sines of 1960";

const OPENING: [&str; 2] = [
    "Two decimal computers of 1960 each had a sine. The Burroughs 220's came with its BALGOL \
     compiler, and took its polynomial from Cecil Hastings's book. The Datatron 205's was written by \
     Donald Knuth for the Clevite Corporation. Both survive in Paul Kimpel's emulators, and the \
     Datatron 205 and 220 Blog describes them in “Recovering the SIN() and COS() Functions” \
     (6 November 2022), called the post below.",
    "This page works through the post's subjects and takes up its open questions. The routines run \
     digit for digit in their machines' arithmetic, and every figure was computed by \
     `hastings study`, unless it is credited to the originals. Point at a curve to read it, and \
     drag across it to zoom.",
];

/// A section: its anchor, its heading, and the work that fills it.
type Section = (&'static str, &'static str, fn(&mut Desk) -> Result<()>);

const SECTIONS: [Section; 16] = [
    ("maclaurin", "1. The Maclaurin series", series::maclaurin),
    ("reduction", "2. Reducing the angle", machines::reduction),
    ("balgol", "3. BALGOL's coefficients", series::balgol),
    ("criteria", "4. Spreading the error", series::criteria),
    ("accuracy", "5. The routines as they ran", machines::accuracy),
    ("whole_turn", "6. A whole turn in one polynomial", series::whole_turn),
    ("decades", "7. Large angles", machines::decades),
    ("time", "8. Time on the machines", machines::time),
    ("cordic", "9. Without a multiplier: CORDIC", others::cordic),
    ("tables", "10. Printed tables", others::tables),
    ("digits", "11. Minimax to 36 digits", others::digits),
    ("remez", "12. Remez's exchange", remez::exchange),
    ("knuth", "Where did Knuth's coefficients come from?", answers::knuth),
    ("narrower", "Would ±180° have served better?", answers::narrower),
    ("short", "Is there a 30-word sine?", answers::short),
    ("differences", "Where the post and the code differ", answers::differences),
];

/// The sines of the Burroughs 220 and the Datatron 205, measured, explained and improved.
#[derive(Clone, Debug)]
pub struct Study(Desk);

impl Study {
    /// Does all the work, in a few seconds. `progress` is told how many sections are done, and how
    /// many there are.
    pub fn compute(progress: &dyn Fn(u64, u64)) -> Result<Self> {
        let mut desk = Desk::default();
        for (done, (id, heading, work)) in (1..).zip(SECTIONS) {
            desk.begin(id, heading);
            work(&mut desk)?;
            progress(done, SECTIONS.len() as u64);
        }
        Ok(Self(desk))
    }

    /// The three open questions, each with its answer.
    pub fn findings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.findings.iter().map(|(question, answer)| (*question, answer.as_str()))
    }

    /// The whole study as one self-contained HTML page.
    pub fn to_html(&self) -> String {
        let findings = self.findings().map(|(question, answer)| format!("**{question}** {answer}"));
        self.0.page.finish(
            TITLE,
            &OPENING.map(String::from).into_iter().chain(findings).collect::<Vec<_>>(),
        )
    }

    /// The figures, as one JSON object with a member for each section.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!({"format_version": 1, "sections": self.0.figures}))
    }

    /// The main pictures: for each, a name for its file and its SVG.
    pub fn pictures(&self) -> impl Iterator<Item = (String, String)> {
        self.0.pictures.iter().map(|(name, charts)| (format!("{name}.svg"), svg::picture(charts)))
    }
}
