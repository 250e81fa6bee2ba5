//! What every command promises: help, and care of the user's files.

use std::fs;

use super::hastings;

fn text(arguments: &[&str]) -> String {
    String::from_utf8(hastings(".".as_ref(), arguments).stdout).unwrap()
}

/// Checks the help of a command and of those under it, and counts them.
fn count_with_examples(command: &[&str]) -> usize {
    let help = text(&[command, &["--help"]].concat());
    let example = ["  hastings", &command.join(" ")].join(" ");
    assert!(help.lines().any(|line| line.starts_with(&example)), "{command:?}");
    let list = help.split("Commands:\n").nth(1).unwrap_or_default();
    let names = list.lines().map_while(|line| line.split_whitespace().next());
    let below = names
        .filter(|name| *name != "help")
        .map(|name| count_with_examples(&[command, &[name]].concat()));
    1 + below.sum::<usize>()
}

#[test]
fn every_help_has_an_example() {
    assert!(count_with_examples(&[]) >= 16);
}

#[test]
fn the_three_things_to_try_work() {
    let hints = text(&[]);
    let commands: Vec<_> =
        hints.lines().filter_map(|line| line.strip_prefix("  hastings ")).collect();
    assert_eq!(commands.len(), 3);
    for command in commands {
        let words =
            command.split("  ").next().unwrap().split(' ').map(|word| word.trim_matches('\''));
        assert!(hastings(".".as_ref(), &words.collect::<Vec<_>>()).status.success(), "{command}");
    }
}

#[test]
fn no_output_replaces_another_file_of_its_command() {
    let folder = tempfile::tempdir().unwrap();
    let table = "0,1\n1,2\n2,5\n";
    fs::write(folder.path().join("kept"), table).unwrap();
    for (line, cause) in [
        ("fit --data kept --degree 1 -o ./kept", "named twice"),
        ("fit --data=kept --degree 1 --plot kept", "named twice"),
        ("check kept --against x --on 0:1 -o kept", "named twice"),
        ("datatron asm --machine 220 kept -o kept", "named twice"),
        ("fit x --on 0:1 --degree 1 --plot new -o new", "named twice"),
        ("fit x --on 0:1 --degree 1 --plot new -o nowhere/new", "folder does not exist"),
        ("fit x --on 0:1 --degree 1 -o .", "is a folder"),
    ] {
        let output = hastings(folder.path(), &line.split(' ').collect::<Vec<_>>());
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{line}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("kept")).unwrap(), table);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
