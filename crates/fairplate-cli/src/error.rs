//! Why a command failed.

use std::fmt;

/// What a command, or a step of one, returns.
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// Why a command failed: a message that says what is wrong, where, and what to do.
///
/// `?` turns any library's error into [`Failed`](Self::Failed), with its message unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The command line is wrong, whatever the files hold. The exit status is 2.
    Usage(String),
    /// The input is bad, or the solve failed. The exit status is 1.
    Failed(String),
}

impl Error {
    /// A fault in the command line.
    pub fn usage(message: impl fmt::Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// A fault in the input, or a failed solve.
    pub fn failed(message: impl fmt::Display) -> Self {
        Self::Failed(message.to_string())
    }

    /// The status that the program exits with.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Usage(_) => 2,
            Self::Failed(_) => 1,
        }
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::failed(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Usage(message) | Self::Failed(message)) = self;
        f.write_str(message)
    }
}
