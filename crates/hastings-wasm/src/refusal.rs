//! An error, in the parts that let a form show it beside the field at fault.

use std::cell::RefCell;

use hastings::Error;
use hastings::job::respell;
use serde::Serialize;

#[derive(Serialize)]
pub struct Refusal {
    message: String,
    help: Option<String>,
    /// The text before the fault, the fault, and the text after it. JavaScript cannot use offsets
    /// in bytes.
    place: Option<[String; 3]>,
    /// The options that the message names.
    blamed: Vec<Setting>,
    /// Those that the help names.
    advised: Vec<Setting>,
}

#[derive(Serialize)]
struct Setting {
    option: String,
    value: Option<String>,
}

impl From<&Error> for Refusal {
    fn from(error: &Error) -> Self {
        let message = error.to_string();
        let place = error.place().map(|place| {
            let (text, span) = (&place.text, &place.span);
            [&text[..span.start], &text[span.clone()], &text[span.end..]].map(String::from)
        });
        Self {
            blamed: settings(&message),
            advised: error.help().map_or(Vec::new(), settings),
            help: error.help().map(String::from),
            message,
            place,
        }
    }
}

fn settings(message: &str) -> Vec<Setting> {
    let found = RefCell::new(Vec::new());
    respell(message, |mention| {
        let value = mention.value.map(String::from);
        found.borrow_mut().push(Setting { option: mention.option.into(), value });
        String::new()
    });
    found.into_inner()
}
