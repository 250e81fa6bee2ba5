//! The jobs of Hastings for its web page: one JSON request in, and a few JSON messages out.
//!
//! A request is `{"job": "fit", "options": {"function": "exp(x)", "on": "0:1", "degree": "3"}}`,
//! with the options that [`Job::from_options`] reads. Each message is an object of one member:
//!
//! | Member | When | What it holds |
//! |---|---|---|
//! | `progress` | during long work | the stage, and the steps done of its total |
//! | `refusal` | in place of an answer | the cause, the cure and the place |
//! | `answer` | when the work is done | the report, the code and the command line |
//! | `charts` | after the answer, which need not wait for them | HTML for the script of the reports |
//! | `menus` | for the job `menus` | the options of each job, the languages and the formats |

#[cfg(target_family = "wasm")]
mod exports;
mod refusal;
mod shown;
#[cfg(test)]
mod tests;

use hastings::emit::Language;
use hastings::format::Format;
use hastings::job::{Build, Check, Compare, Eval, Fit, Job, Recover, Report, Watch};
use hastings::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use refusal::Refusal;
use shown::{Figure, Shown};

#[derive(Deserialize)]
struct Request {
    job: String,
    #[serde(default)]
    options: Value,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Message<'a> {
    Progress { stage: &'a str, done: u64, total: u64 },
    Refusal(Refusal),
    Answer(Box<Reply<'a>>),
    Charts(String),
    Menus(Value),
}

#[derive(Serialize)]
struct Reply<'a> {
    command: String,
    title: String,
    figures: Vec<Figure>,
    origin: Option<&'a str>,
    text: String,
    json: String,
    code: Option<&'a str>,
    warnings: &'a [String],
    shortfall: Option<Refusal>,
}

/// What is given each message, as JSON.
pub type Listener = fn(&str);

impl Message<'_> {
    fn send(&self, listener: Listener) {
        listener(&serde_json::to_string(self).expect("every field has a JSON form"));
    }
}

/// Does what a request asks, and tells the listener.
pub fn serve(request: &[u8], listener: Listener) {
    if let Err(error) = dispatch(request, listener) {
        Message::Refusal(Refusal::from(&error)).send(listener);
    }
}

fn dispatch(request: &[u8], listener: Listener) -> Result<()> {
    let Request { job, options } = serde_json::from_slice(request)
        .map_err(|error| Error::bad_input(format!("the request cannot be read: {error}")))?;
    match job.as_str() {
        Build::NAME => run::<Build>(options, listener),
        Check::NAME => run::<Check>(options, listener),
        Compare::NAME => run::<Compare>(options, listener),
        Eval::NAME => run::<Eval>(options, listener),
        Fit::NAME => run::<Fit>(options, listener),
        Recover::NAME => run::<Recover>(options, listener),
        "menus" => {
            Message::Menus(menus()).send(listener);
            Ok(())
        }
        _ => Err(Error::bad_input(format!("there is no job called `{job}`"))),
    }
}

fn run<J: Shown>(options: Value, listener: Listener) -> Result<()> {
    let request = J::from_options(options)?;
    let watch = Watch::new(move |now| {
        Message::Progress { stage: now.stage, done: now.done, total: now.total }.send(listener);
    });
    let answer = request.run(&watch)?;
    let value = &answer.value;
    let reply = Reply {
        command: request.command_line(),
        title: J::title(value),
        figures: request.figures(value),
        origin: value.origin(),
        text: shown::without_plot(&value.text()?),
        json: J::json(value),
        code: value.code().map(|code| code.text.as_str()),
        warnings: &answer.warnings,
        shortfall: answer.shortfall.as_ref().map(Refusal::from),
    };
    Message::Answer(Box::new(reply)).send(listener);
    // A result whose curve cannot be drawn is still a result.
    Message::Charts(request.charts(value).unwrap_or_default()).send(listener);
    Ok(())
}

/// What the page makes its forms from. An option's default shows its kind: `false` for a switch,
/// `[]` for a list.
fn menus() -> Value {
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "languages": Language::all().map(|language| language.to_string()).collect::<Vec<_>>(),
        "formats": Format::usual().collect::<Vec<_>>(),
        "options": {
            Build::NAME: Build::default(),
            Check::NAME: Check::default(),
            Fit::NAME: Fit::default(),
            Recover::NAME: Recover::default(),
        },
    })
}
