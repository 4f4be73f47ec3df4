//! Where a command's text comes from: a file, standard input or `-e`.

use crate::console;
use crate::output::Output;
use crate::status::Failure;
use momex::{Error, Source};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Input {
    /// The file to read, or - for standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Text that stands for a .mx file; `;` separates statements
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Vec<String>,
}

impl Input {
    /// Reads the input, having made sure that `output` will not replace it.
    pub fn read(&self, output: &Output) -> Result<Source, Failure> {
        let Some(path) = &self.file else {
            return Ok(inline(&self.text));
        };
        output.spare(path)?;
        Ok(file(path)?)
    }
}

/// Each `-e` is a line of one text.
pub fn inline(lines: &[String]) -> Source {
    Source::new("<text>", lines.join("\n"))
}

pub fn file(path: &Path) -> Result<Source, Error> {
    let source = match path.to_str() {
        Some("-") => Source::from_reader("<stdin>", std::io::stdin().lock())?,
        _ => Source::read(path)?,
    };
    if let Some(encoding) = source.guessed_encoding() {
        console::warning(&format!(
            "{} is not UTF-8; it was read as {encoding}",
            source.name()
        ));
    }
    Ok(source)
}
