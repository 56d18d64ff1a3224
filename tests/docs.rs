//! Runs the commands that the manual and `--help` show. The Rust examples run as doc tests.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn shell(line: &str, folder: &Path) -> Output {
    let programs = Path::new(env!("CARGO_BIN_EXE_setconv")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(folder).output().unwrap()
}

/// In a `console` block, a line after `$` is a command, and the lines below it are all it prints.
#[test]
fn the_manual_s_transcripts_are_true() {
    let (root, mut commands) = (Path::new(ROOT), 0);
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .chain([root.join("README.md")])
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        for block in fs::read_to_string(&page).unwrap().split("```console").skip(1) {
            for transcript in block.split("```").next().unwrap().split("\n$ ").skip(1) {
                let (command, expected) = transcript.split_once('\n').unwrap_or((transcript, ""));
                let output = shell(&format!("({command}) 2>&1"), root);
                assert_eq!(
                    String::from_utf8_lossy(&output.stdout).trim_end(),
                    expected.trim_end(),
                    "{command}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn every_command_s_help_has_an_example_that_runs() {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(Path::new(ROOT).join("examples/data")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let text = |line: &str| String::from_utf8(shell(line, folder.path()).stdout).unwrap();
    let help = text("setconv --help");
    let rows = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = rows
        .filter_map(|row| row.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert_eq!(commands.len(), 15);
    for command in commands {
        let help = text(&format!("setconv {command} --help"));
        let example =
            help.lines().find(|line| line.starts_with(&format!("  setconv {command} "))).unwrap();
        assert!(shell(example, folder.path()).status.success(), "{example}");
    }
}
