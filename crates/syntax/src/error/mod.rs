//! Bad input: its file, place, cause and fix.

mod excerpt;

use crate::Diagnostic;
use crate::Source;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use excerpt::{Excerpt, tamed};
use std::fmt;

/// Why an input was refused. It displays as a message for the user, with the line at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    message: String,
    help: Option<String>,
    /// The place at fault, then those that have a part in it.
    excerpts: Vec<Excerpt>,
}

/// Makes an [`Error`]. It is a trait so that it stays out of the public API.
pub trait Refusal {
    /// A fault of the file as a whole.
    fn in_file(file: &str, message: impl Into<String>) -> Self;
    /// A fault at a place in the source's text.
    fn at(source: &Source, diagnostic: Diagnostic) -> Self;
    fn with_help(self, help: impl Into<String>) -> Self;
    /// Puts words before the message that say when the fault arose.
    fn with_context(self, context: &str) -> Self;
}

impl Refusal for Error {
    fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            message: message.into(),
            help: None,
            excerpts: Vec::new(),
        }
    }

    fn at(source: &Source, diagnostic: Diagnostic) -> Self {
        let places = [(diagnostic.span, String::new())]
            .into_iter()
            .chain(diagnostic.related);
        Self {
            help: diagnostic.help,
            excerpts: places
                .map(|(span, label)| Excerpt::new(source, span, &label))
                .collect(),
            ..Self::in_file(source.name(), diagnostic.message)
        }
    }

    fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    fn with_context(mut self, context: &str) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }
}

impl Error {
    /// The name of the file at fault.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.excerpts.first().map(|excerpt| excerpt.line)
    }

    /// The cause, without the place or the fix.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The fix.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut origin = Origin::path(tamed(&self.file));
        if let Some(place) = self.excerpts.first() {
            origin = origin.line(place.line).char_column(place.column);
        }
        let title = Level::ERROR.primary_title(tamed(&self.message));
        let mut group = Group::with_title(title).element(origin);
        let mut excerpts: Vec<&Excerpt> = self.excerpts.iter().collect();
        excerpts.sort_by_key(|excerpt| excerpt.line);
        for same_line in excerpts.chunk_by(|a, b| (a.line, &a.text) == (b.line, &b.text)) {
            let marks = same_line.iter().map(|excerpt| match &*excerpt.label {
                "" => AnnotationKind::Primary.span(excerpt.marked.clone()),
                label => AnnotationKind::Context
                    .span(excerpt.marked.clone())
                    .label(label),
            });
            let snippet = Snippet::source(&same_line[0].text).line_start(same_line[0].line);
            group = group.element(snippet.annotations(marks));
        }
        let help = self
            .help
            .iter()
            .map(|help| Level::HELP.message(tamed(help)));
        let renderer = Renderer::plain().term_width(4 * excerpt::WIDTH);
        let rendered = renderer.render(&[group.elements(help)]);
        // The origin has the true column, which a cut line lacks; the snippets' empty headings go.
        let lines: Vec<&str> = rendered
            .lines()
            .filter(|line| line.trim() != ":::")
            .collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(text: &str) -> String {
        let fault = crate::read(text).map(drop).unwrap_err();
        Error::at(&Source::new("a.mx", text), fault).to_string()
    }

    #[test]
    fn both_places_are_shown() {
        let expected = "\
error: `σ` is declared twice
 --> a.mx:3:8
  |
1 | σ = 1
  | - also declared here
  |
3 | é = 2; σ = 3
  |        ^
  |
  = help: a name has one meaning in the whole file: rename one of them";
        assert_eq!(message("σ = 1\n\né = 2; σ = 3"), expected);
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_true_column() {
        let sum = "é + ".repeat(100_000);
        let message = message(&format!("Y = {sum}\x1b[2J + {sum}1"));
        assert!(message.contains("a.mx:1:400005"), "{message}");
        assert!(
            message.len() < 600 && !message.contains('\x1b'),
            "{message}"
        );
    }
}
