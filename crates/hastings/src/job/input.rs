//! What a job is given to read.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::measure::{Foreign, Subject};
use crate::routine::Routine;
use crate::{Error, Result, catalog, text};

/// A SOURCE, a ROUTINE or a table: an entry of the catalog, or the content of a file.
///
/// In JSON it is `{"name": ...}` for an entry, and has `text` or `bytes` too for a file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Input {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bytes: Option<Vec<u8>>,
    /// The function that is meant, if the text is code with several.
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
    /// No serialised request can load a library.
    #[serde(skip)]
    foreign: Option<Arc<Foreign>>,
}

impl Input {
    /// An entry of the catalog.
    pub fn catalog(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Some text, and what messages are to call it.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..Self::catalog(name) }
    }

    /// The bytes of a file, in any encoding, and what messages are to call it.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: Some(bytes.into()), ..Self::catalog(name) }
    }

    /// A C function that the caller has loaded.
    pub fn foreign(function: Foreign) -> Self {
        let name = Subject::from(&function).name().to_owned();
        Self { foreign: Some(Arc::new(function)), ..Self::catalog(name) }
    }

    /// The same source file, of which the function with this name is meant.
    #[must_use]
    pub fn with_function(self, name: impl Into<String>) -> Self {
        Self { function: Some(name.into()), ..self }
    }

    /// Whether the ending of a file's name is that of a language that is read.
    pub fn is_source_file(name: &str) -> bool {
        crate::read::Language::of_file(name).is_some() || name.ends_with(".h")
    }

    pub(super) fn function(&self) -> Option<&str> {
        self.function.as_deref()
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The entry of the catalog, if this is one.
    pub(super) fn entry(&self) -> Option<&'static catalog::Entry> {
        catalog::find(&self.name).filter(|_| self.text.is_none() && self.bytes.is_none())
    }

    /// The text of a file, as a clean one would have it.
    pub(super) fn text(&self) -> Result<Cow<'_, str>> {
        match (&self.text, &self.bytes) {
            (Some(text), _) if !text.contains(['\r', '\0', '\u{1a}', '\u{feff}']) => {
                Ok(text.into())
            }
            (Some(text), _) => text::decode(text.as_bytes()).map(Cow::Owned),
            (None, Some(bytes)) => text::decode(bytes.as_slice()).map(Cow::Owned),
            (None, None) => Err(catalog::unknown(&self.name)),
        }
    }

    /// The content of a file, which need not be text.
    pub(super) fn bytes(&self) -> Result<&[u8]> {
        let text = self.text.as_ref().map(String::as_bytes);
        text.or(self.bytes.as_deref()).ok_or_else(|| catalog::unknown(&self.name))
    }

    /// Takes this for a ROUTINE.
    pub(super) fn load(&self, warnings: &mut Vec<String>) -> Result<Loaded> {
        if let Some(foreign) = &self.foreign {
            return Ok(Loaded::Foreign(Arc::clone(foreign)));
        } else if let Some(entry) = self.entry() {
            return Ok(Loaded::Routine(Box::new(entry.routine()?)));
        }
        if let Some(routine) = super::source::loaded(self, warnings)? {
            return Ok(Loaded::Routine(routine.into()));
        }
        let name = self.name();
        let named = |error: Error| error.reworded(|cause| format!("{name}: {cause}"));
        let routine = Routine::from_json(&self.text()?).map_err(named)?;
        warnings.extend(self.warning_if_edited(&routine));
        // Two files may hold routines of one name.
        let is_nameless = matches!(name, "" | "-");
        Ok(Loaded::Routine(Box::new(if is_nameless { routine } else { routine.with_name(name) })))
    }

    /// A warning, if the routine's file has lost its claims.
    pub(super) fn warning_if_edited(&self, routine: &Routine) -> Option<String> {
        let name = self.name();
        routine.was_edited().then(|| {
            format!(
                "{name} was changed after it was written, so what it says of its error is ignored"
            )
        })
    }
}

/// What a ROUTINE stands for.
#[derive(Clone, Debug)]
pub(super) enum Loaded {
    Routine(Box<Routine>),
    Foreign(Arc<Foreign>),
}

impl Loaded {
    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Routine(routine) => Subject::Routine(routine),
            Self::Foreign(foreign) => Subject::Foreign(foreign),
        }
    }

    pub fn routine(&self) -> Option<&Routine> {
        self.subject().routine()
    }
}
