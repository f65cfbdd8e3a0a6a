//! What is wrong with a file.

use std::{
    fmt,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

/// What reading or writing a file returns.
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// A file, and perhaps a place in it. It prints as `survey.csv, line 412`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    file: PathBuf,
    within: Option<(&'static str, u64)>,
}

impl Place {
    /// A whole file.
    #[doc(hidden)]
    pub fn file(file: impl AsRef<Path>) -> Self {
        Self { file: file.as_ref().to_owned(), within: None }
    }

    /// One `line`, `row` or `point` of the file, counted from 1.
    #[doc(hidden)]
    pub fn at(self, noun: &'static str, number: u64) -> Self {
        Self { within: Some((noun, number)), ..self }
    }

    /// A fault at this place.
    #[doc(hidden)]
    pub fn error(self, message: impl fmt::Display) -> Error {
        Error { place: self, message: message.to_string() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.display().fmt(f)?;
        self.within.map_or(Ok(()), |(noun, number)| write!(f, ", {noun} {number}"))
    }
}

/// What is wrong with a file, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {message}")]
pub struct Error {
    place: Place,
    message: String,
}

impl Error {
    /// A fault in a file as a whole.
    #[doc(hidden)]
    pub fn new(file: impl AsRef<Path>, message: impl fmt::Display) -> Self {
        Place::file(file).error(message)
    }

    /// The same fault, on a line counted from 1.
    pub(crate) fn at_line(self, line: u64) -> Self {
        Self { place: self.place.at("line", line), ..self }
    }

    /// A failure to read or write.
    #[doc(hidden)]
    pub fn io(file: impl AsRef<Path>, cause: &io::Error) -> Self {
        match cause.kind() {
            ErrorKind::NotFound => Self::new(file, "no such file; check its name and folder"),
            ErrorKind::IsADirectory => Self::new(file, "this is a folder; name a file in it"),
            ErrorKind::UnexpectedEof => Self::new(file, "the file is cut short; copy or export it again"),
            _ => Self::new(file, cause),
        }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}
