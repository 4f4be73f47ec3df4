//! Bad input: its file, place, cause and fix.

use crate::Source;
use momex_syntax::Diagnostic;
use std::fmt;

/// Why an input was refused. It displays as a message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: Option<usize>,
    message: String,
    help: Option<String>,
}

impl Error {
    /// A fault of the file as a whole.
    pub(crate) fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            message: message.into(),
            help: None,
        }
    }

    /// A fault at a place in the source's text.
    pub(crate) fn at(source: &Source, diagnostic: Diagnostic) -> Self {
        let before = source.text().bytes().take(diagnostic.span.start as usize);
        let line = Some(1 + before.filter(|&byte| byte == b'\n').count());
        Self {
            file: source.name().to_owned(),
            line,
            message: diagnostic.message,
            help: diagnostic.help,
        }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The name of the file at fault.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause, without the place or the fix.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error: {}\n --> {}", self.message, self.file)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\n  = help: {help}"))
    }
}

impl std::error::Error for Error {}
