//! What the commands that read statements have in common.

use momex_syntax::{Error, Length, Program, Refusal, Source};

/// The programs of a source: one, or in Markdown one for each fenced block.
pub(crate) fn programs(source: &Source) -> Result<Vec<Program>, Error> {
    programs_with(source, &[])
}

/// With numbers for the symbols that end ranges.
pub(crate) fn programs_with(source: &Source, lengths: &[Length]) -> Result<Vec<Program>, Error> {
    let name = source.name().to_lowercase();
    let fenced = |line: &str| {
        line.trim()
            .strip_prefix("```")
            .is_some_and(|info| info.trim() == "momex")
    };
    let programs = match name.ends_with(".md")
        || name.ends_with(".markdown")
        || source.text().contains("```") && source.text().lines().any(fenced)
    {
        true => momex_syntax::read_markdown_with(source.text(), lengths),
        false => momex_syntax::read_with(source.text(), lengths).map(|program| vec![program]),
    };
    let mut programs = programs.map_err(|fault| Error::at(source, fault))?;
    programs
        .iter_mut()
        .try_for_each(|program| crate::read_imports(program, source))?;
    Ok(programs)
}

/// An expression's text without its comments and line breaks.
pub(crate) fn one_line(text: &str) -> String {
    let words = text
        .lines()
        .flat_map(|line| line.split('#').next().unwrap_or("").split_whitespace());
    words.collect::<Vec<_>>().join(" ")
}
