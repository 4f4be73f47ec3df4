//! A text or a file, as Python hands it over.

use momex_syntax::{Error, Source};
use pyo3::prelude::*;
use std::path::PathBuf;

#[derive(FromPyObject)]
pub enum Given {
    /// Its name in messages, and its content.
    Text(String, String),
    File(PathBuf),
}

impl Given {
    pub fn read(self) -> Result<Source, Error> {
        match self {
            Self::Text(name, text) => Ok(Source::new(name, text)),
            Self::File(path) => Source::read(path),
        }
    }
}

/// The warning for a file that is not Unicode.
pub fn encoding_warning(source: &Source) -> Option<String> {
    let (name, encoding) = (source.name(), source.guessed_encoding()?);
    Some(format!("{name} is not UTF-8; it was read as {encoding}"))
}
