//! The routine file: JSON, with one step to a line.

use std::collections::HashMap;
use std::hash::Hasher;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{About, Claims, Op, Program, Routine, Step, Table, Type, Value};
use crate::{Error, Result};

/// The latest version. A file is written in the earliest that can hold it.
const FORMAT_VERSION: u64 = 2;
/// The most entries in all the tables of a file.
const MAX_ENTRIES: usize = 1_000_000;

#[derive(Serialize, Deserialize)]
struct File {
    format_version: u64,
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    claims: Claims,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checksum: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tables: Vec<StoredTable>,
    steps: Vec<StoredStep>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    exits: Vec<StoredExit>,
    results: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredTable {
    name: String,
    #[serde(rename = "type")]
    ty: String,
    entries: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    /// A name that starts with `%` only serves to refer to the step.
    name: String,
    #[serde(rename = "type")]
    ty: String,
    op: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    of: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shift: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredExit {
    #[serde(rename = "if")]
    condition: String,
    message: String,
}

impl Routine {
    /// The text of the routine's file.
    pub fn to_json(&self) -> String {
        let file = File { checksum: Some(self.checksum()), ..self.stored() };
        let Ok(Json::Object(fields)) = serde_json::to_value(file) else {
            unreachable!("a routine file is an object with strings for keys")
        };
        let lines = fields.iter().map(|(key, value)| match value {
            Json::Array(rows) if rows.first().is_some_and(Json::is_object) => {
                let rows: Vec<String> = rows.iter().map(|row| format!("    {row}")).collect();
                format!("  \"{key}\": [\n{}\n  ]", rows.join(",\n"))
            }
            _ => format!("  \"{key}\": {value}"),
        });
        format!("{{\n{}\n}}\n", lines.collect::<Vec<_>>().join(",\n"))
    }

    /// Reads a routine file, or a saved fit that has a format.
    ///
    /// If the file was changed after it was written, what it says of its error is dropped, and
    /// [`Routine::was_edited`] is true.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Outline {
            format_version: Option<u64>,
            steps: Option<serde::de::IgnoredAny>,
        }
        let outline: Outline = serde_json::from_str(text).map_err(malformed)?;
        match outline.format_version {
            Some(1..=FORMAT_VERSION) if outline.steps.is_none() => {
                return Self::from_saved_fit(text);
            }
            Some(1..=FORMAT_VERSION) => {}
            Some(version @ 1..) => {
                let message = format!(
                    "the file has format version {version}, which is later than the \
                     {FORMAT_VERSION} that this version of Hastings reads"
                );
                return Err(Error::bad_input(message).with_help("install a newer Hastings"));
            }
            _ => return Err(malformed("`format_version` must be 1 or 2")),
        }
        let file: File = serde_json::from_str(text).map_err(malformed)?;
        let is_intact = file.checksum.is_some()
            && file.checksum == serde_json::from_str(text).ok().map(checksum);
        let mut routine = Self::new(file.program()?, file.about)?;
        routine.claims = file.claims;
        if !is_intact && file.checksum != Some(routine.checksum()) {
            let Claims { proved, measured, remarks, .. } = std::mem::take(&mut routine.claims);
            let assembly = routine.about.assembly.take();
            routine.edited =
                proved.is_some() || measured.is_some() || !remarks.is_empty() || assembly.is_some();
            routine.about.command = None;
        }
        Ok(routine)
    }

    /// The checksum of the file as this version writes it. A file whose fields a tool has only
    /// put in another order has this one, and not that of its own text.
    fn checksum(&self) -> String {
        checksum(serde_json::to_value(self.stored()).unwrap_or_default())
    }

    /// The earliest version of the file that can hold the routine.
    fn format_version(&self) -> u64 {
        let program = &self.program;
        let is_new = program.arity() > 1
            || self.about.argument_type.or(self.about.result_type).is_some()
            || self.claims.parts.is_some()
            || self.claims.holds_fused
            || self.proved().is_some_and(|proved| proved.relative.is_some())
            || program.steps().iter().any(|step| step.ty.width() == 8);
        let versions = program.steps().iter().map(|step| step.op.format_version());
        versions.fold(if is_new { 2 } else { 1 }, u64::max)
    }

    fn stored(&self) -> File {
        let program = &self.program;
        let name = |value: &Value| program[*value].name.clone().unwrap_or(format!("%{}", value.0));
        let steps = program.steps().iter().enumerate().map(|(index, step)| {
            let mut stored = StoredStep {
                name: name(&Value(index)),
                ty: step.ty.to_string(),
                op: step.op.name().into(),
                of: step.operands.iter().map(name).collect(),
                note: step.note.clone(),
                ..StoredStep::default()
            };
            match step.op {
                Op::Constant(bits) => stored.value = Some(step.ty.show(bits)),
                Op::MulShift(shift) | Op::MulRound(shift) => stored.shift = Some(shift),
                Op::Lookup(table) => stored.table = Some(program.tables()[table].name.clone()),
                _ => {}
            }
            stored
        });
        let tables = program.tables().iter().map(|table| StoredTable {
            name: table.name.clone(),
            ty: table.ty.to_string(),
            entries: table.entries.iter().map(|&bits| table.ty.show(bits)).collect(),
        });
        let exits = program.exits().iter();
        File {
            format_version: self.format_version(),
            about: self.about.clone(),
            claims: self.claims.clone(),
            checksum: None,
            tables: tables.collect(),
            steps: steps.collect(),
            exits: exits
                .map(|(v, text)| StoredExit { condition: name(v), message: text.clone() })
                .collect(),
            results: program.results().iter().map(name).collect(),
        }
    }
}

/// A digest of all that a file says, but for its name. It shows an edit, not a forgery.
///
/// It is of the fields as they stand in the file, so it does not depend on which fields the version
/// that reads the file knows.
fn checksum(mut file: Json) -> String {
    if let Json::Object(fields) = &mut file {
        fields.shift_remove("checksum");
        fields.insert("name".into(), "".into());
        if fields.get("format_version") == Some(&1.into()) {
            // These only add to a head. Left out, they do not make the first release, which passes
            // over them, take the file for edited.
            fields.retain(|name, _| name != "asked" && name != "seen");
            if let Some(Json::Object(measured)) = fields.get_mut("measured") {
                measured.shift_remove("relative");
            }
        }
    }
    let mut digest = fnv::FnvHasher::default();
    digest.write(&serde_json::to_vec(&file).unwrap_or_default());
    format!("{:016x}", digest.finish())
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::bad_input(format!("not a routine file: {cause}")).with_help(
        "write one with `hastings build ... -o FILE`, or `hastings fit ... --format FORMAT --json`",
    )
}

fn parse_type(name: &str) -> Result<Type> {
    Type::parse(name).ok_or_else(|| malformed(format!("`{name}` is not a type")))
}

impl File {
    fn program(&self) -> Result<Program> {
        if self.tables.iter().map(|table| table.entries.len()).sum::<usize>() > MAX_ENTRIES {
            return Err(Error::limit(format!(
                "a routine's tables may have at most {MAX_ENTRIES} entries"
            )));
        }
        let mut tables = Vec::new();
        let mut table_numbers = HashMap::new();
        for table in &self.tables {
            let ty = parse_type(&table.ty)?;
            let entries =
                table.entries.iter().map(|entry| read(ty, entry)).collect::<Result<_>>()?;
            if table_numbers.insert(table.name.as_str(), tables.len()).is_some() {
                return Err(malformed(format!("two tables are named `{}`", table.name)));
            }
            tables.push(Table { name: table.name.clone(), ty, entries });
        }
        let mut values: HashMap<&str, Value> = HashMap::new();
        let find = |values: &HashMap<&str, Value>, name: &String| {
            let missing = || malformed(format!("`{name}` is used before any step has that name"));
            values.get(name.as_str()).copied().ok_or_else(missing)
        };
        let mut steps = Vec::new();
        for stored in &self.steps {
            let ty = parse_type(&stored.ty)?;
            steps.push(Step {
                op: stored.op(ty, &table_numbers)?,
                ty,
                operands: stored
                    .of
                    .iter()
                    .map(|name| find(&values, name))
                    .collect::<Result<_>>()?,
                name: (!stored.name.starts_with('%')).then(|| stored.name.clone()),
                note: stored.note.clone(),
            });
            if values.insert(&stored.name, Value(steps.len() - 1)).is_some() {
                return Err(malformed(format!("two steps are named `{}`", stored.name)));
            }
        }
        let results = self.results.iter().map(|name| find(&values, name)).collect::<Result<_>>()?;
        let exits =
            self.exits.iter().map(|e| Ok((find(&values, &e.condition)?, e.message.clone())));
        Program::new(steps, tables, results, exits.collect::<Result<_>>()?)
    }
}

/// A constant. Its size is limited, since a file may hold a million of them.
fn read(ty: Type, text: &str) -> Result<u64> {
    let exponent = text.rsplit_once(['e', 'E', 'p', 'P']).and_then(|(_, e)| e.parse::<i32>().ok());
    if text.len() > 1200
        || exponent.is_some_and(|e| e.unsigned_abs() > 1200) && ty.format().floating().is_some()
    {
        return Err(malformed(format!("a constant is too long, or out of range: {text}")));
    }
    ty.read(text)
}

impl StoredStep {
    fn op(&self, ty: Type, tables: &HashMap<&str, usize>) -> Result<Op> {
        let lacks = |what: &str| malformed(format!("the step `{}` needs {what}", self.name));
        let shift = || self.shift.ok_or_else(|| lacks("a `shift`"));
        Ok(match self.op.as_str() {
            "constant" => {
                Op::Constant(read(ty, self.value.as_ref().ok_or_else(|| lacks("a `value`"))?)?)
            }
            "mul_shift" => Op::MulShift(shift()?),
            "mul_round" => Op::MulRound(shift()?),
            "lookup" => {
                let table = self.table.as_deref().and_then(|name| tables.get(name));
                Op::Lookup(*table.ok_or_else(|| lacks("the name of a `table`"))?)
            }
            op => Op::parse(op).ok_or_else(|| malformed(format!("`{op}` is not an operation")))?,
        })
    }
}
