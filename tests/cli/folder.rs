//! Runs the program in a temporary folder.

use std::fs;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A folder of input files.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_setconv"));
        command.current_dir(&self.0).env_remove("SETCONV_SIMD").args(arguments.split_whitespace());
        command
    }

    #[cfg(target_os = "linux")]
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .current_dir(&self.0)
            .args(["-c", &script.replace("setconv", env!("CARGO_BIN_EXE_setconv"))]);
        command
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Runs the program, and checks its status, its lines of standard output joined by `|`, and
    /// that standard error contains `message`. If `message` is empty, standard error must be empty.
    #[track_caller]
    pub fn expect(&self, arguments: &str, status: i32, lines: &str, message: &str) {
        let output = self.command(arguments).output().unwrap();
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            (output.status.code(), &*out.lines().collect::<Vec<_>>().join("|")),
            (Some(status), lines),
            "{arguments}: {error}"
        );
        assert!(error.contains(message), "{arguments}: {error}");
        assert!(error.is_empty() == message.is_empty(), "{arguments}: {error}");
    }
}

pub fn numbers() -> Folder {
    Folder::with(&[
        ("f", "1 2 3 4"),
        ("g", "[5, 6, 7, 8]"),
        ("e", "0\n1\n1\n1\n"),
        ("x", "0.5,-1.5,2,0"),
        ("three", "1 2 3"),
        ("two", "1 2"),
    ])
}
