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
fn transcripts_in_the_manual_match_the_program() {
    let root = Path::new(ROOT);
    let mut commands = 0;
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
fn the_help_of_every_command_has_an_example_that_runs() {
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
    assert_eq!(commands.len(), 25);
    for command in commands {
        let help = text(&format!("setconv {command} --help"));
        let example =
            help.lines().find(|line| line.starts_with(&format!("  setconv {command} "))).unwrap();
        assert!(shell(example, folder.path()).status.success(), "{example}");
    }
}

/// Each cell in a table of examples is a file. It must give the expected result with its row's
/// flag. It must give the same result without the flag, unless the program asks for it.
#[test]
fn the_examples_of_formats_are_read_as_the_page_says() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/formats.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let tables = [
        ("graphs", "tutte f", "--format", "x^3 + x^2 + x*y", 23),
        ("families", "covers f --kind packing --by-size", "--format", "1 3 1", 15),
        ("functions", "transform mobius f", "--labels", "0 6 12 12", 8),
    ];
    for (name, command, flag, expected, cells) in tables {
        let table = page
            .split(&format!("<!-- {name} -->"))
            .nth(1)
            .unwrap()
            .split("</table>")
            .next()
            .unwrap();
        let within = |text: &'_ str, tag: &str| -> Vec<String> {
            text.split(&format!("<{tag}>"))
                .skip(1)
                .map(|rest| rest.split("</").next().unwrap().trim_start().into())
                .collect()
        };
        assert_eq!(within(table, "pre").len(), cells);
        for row in table.split("<tr>") {
            let values = within(row, "code");
            for (i, file) in within(row, "pre").iter().enumerate() {
                fs::write(folder.path().join("f"), file).unwrap();
                let told = values
                    .get(i)
                    .or(values.last())
                    .map_or(String::new(), |value| format!("{flag} {value}"));
                for flags in [&*told, ""] {
                    let output =
                        shell(&format!("setconv {command} {flags} | cut -f 2"), folder.path());
                    let [out, said] = [output.stdout, output.stderr]
                        .map(|bytes| String::from_utf8(bytes).unwrap());
                    let is_asked = flags != told && out.is_empty() && said.contains(flag);
                    let is_noticed = flags != told && flag == "--labels" && said.contains(flag);
                    assert!(
                        is_asked || is_noticed || out.trim_end().replace('\n', " ") == expected,
                        "{file}{flags}: {out}{said}"
                    );
                }
            }
        }
    }
}
