//! Every flag and JSON field of the first release is still there. `scripts/record_release.py` made
//! the record from that release's binary, and it is never made again.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use super::{hastings, json};

fn record() -> Value {
    serde_json::from_str(include_str!("../data/release-1.json")).unwrap()
}

/// Adds the path of everything in a value, with its type. What was null may since have a value.
fn collect(value: &Value, path: &str, fields: &mut HashSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            members.iter().for_each(|(name, it)| collect(it, &format!("{path}.{name}"), fields));
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|item| collect(item, &format!("{path}[]"), fields));
            "array"
        }
        Value::String(_) => "string",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::Null => "null",
    };
    fields.extend([format!("{path} {kind}"), format!("{path} null")]);
}

#[test]
fn every_flag_is_still_offered() {
    for (command, flags) in record()["flags"].as_object().unwrap() {
        let arguments: Vec<_> = command.split(' ').chain(["--help"]).collect();
        let help = String::from_utf8(hastings(".".as_ref(), &arguments).stdout).unwrap();
        for flag in flags.as_str().unwrap().split(' ') {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn every_command_keeps_its_status_and_its_fields() {
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples");
    for file in fs::read_dir(examples).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    for case in record()["cases"].as_array().unwrap() {
        let command = case["command"].as_str().unwrap();
        let output = hastings(folder.path(), &command.split(' ').collect::<Vec<_>>());
        assert_eq!(Value::from(output.status.code()), case["status"], "{command}: {output:?}");
        if command.contains("--json") {
            let mut fields = HashSet::new();
            collect(&json(&output), "", &mut fields);
            let recorded = case["fields"].as_str().unwrap().split(", ");
            let lost: Vec<_> = recorded.filter(|field| !fields.contains(*field)).collect();
            assert!(lost.is_empty(), "{command} has lost {lost:?}");
        }
    }
}
