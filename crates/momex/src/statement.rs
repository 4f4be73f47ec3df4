//! What the commands that read statements have in common.

use crate::{Error, Source};
use momex_syntax::{Program, Span};

/// The programs of a source: one, or in Markdown one for each fenced block.
pub(crate) fn programs(source: &Source) -> Result<Vec<Program>, Error> {
    let name = source.name().to_lowercase();
    let fenced = |line: &str| {
        line.trim()
            .strip_prefix("```")
            .is_some_and(|info| info.trim() == "momex")
    };
    let programs = match name.ends_with(".md")
        || name.ends_with(".markdown")
        || source.text().lines().any(fenced)
    {
        true => momex_syntax::read_markdown(source.text()),
        false => momex_syntax::read(source.text()).map(|program| vec![program]),
    };
    programs.map_err(|fault| Error::at(source, fault))
}

/// Where each line of a text ends.
pub(crate) struct Lines(Vec<u32>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(
            text.match_indices('\n')
                .map(|(place, _)| place as u32)
                .collect(),
        )
    }

    /// The line on which a span starts, counted from 1.
    pub fn of(&self, span: Span) -> usize {
        1 + self.0.partition_point(|&end| end < span.start)
    }
}

/// An expression's text without its comments and line breaks.
pub(crate) fn one_line(text: &str) -> String {
    let words = text
        .lines()
        .flat_map(|line| line.split('#').next().unwrap_or("").split_whitespace());
    words.collect::<Vec<_>>().join(" ")
}
