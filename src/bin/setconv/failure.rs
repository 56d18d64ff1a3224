//! The ways that a run can fail, each with its message and exit status.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use setconv::Error;

pub enum Failure {
    /// Bad input, or a job that is too large.
    Refusal(String),
    Usage(String),
    Difference(String),
    /// The reader of the output has closed the pipe.
    ClosedPipe,
}

impl Failure {
    /// An error of the library, at a `place` such as a file.
    pub fn at(place: impl Display, error: Error) -> Self {
        let advice = match &error {
            Error::Io(error) if error.kind() == ErrorKind::BrokenPipe => return Self::ClosedPipe,
            Error::Mismatch { .. } => {
                return Self::Difference(format!("--verify found a difference: {error}"));
            }
            Error::NotPowerOfTwo { .. } => {
                "; see whether the file is cut off, or needs --header or --index"
            }
            Error::OutOfMemory { available: Some(_), .. }
            | Error::CoreTooLarge { available: Some(_), .. } => "; --max-memory sets the budget",
            Error::Undecided { .. } => "; --route search goes on without a limit",
            Error::Overflow { target: "i64", .. } => {
                ", the widest integer of .npy; write text, or use --mod"
            }
            Error::Overflow { .. } => "; scale the input down, or use --log",
            _ => "",
        };
        Self::Refusal(format!("{place}: {error}{advice}"))
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Refusal(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::Difference(message) => (3, message),
        };
        // If standard error is closed too, the status still reports the failure.
        _ = writeln!(std::io::stderr(), "setconv: error: {message}");
        status.into()
    }
}
