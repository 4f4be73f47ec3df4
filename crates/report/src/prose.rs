//! Headings, paragraphs, tables and equations, put together as Markdown or LaTeX.

use crate::display::Equations;
use crate::grid::Grid;
use crate::{Format, escape};

pub(crate) struct Prose {
    format: Format,
    text: String,
}

impl Prose {
    pub fn new(format: Format) -> Self {
        let preamble = match format {
            Format::Latex => "% Needs \\usepackage{amsmath}.\n",
            _ => "",
        };
        Self {
            format,
            text: preamble.to_owned(),
        }
    }

    /// The first level is 1.
    pub fn heading(&mut self, level: usize, title: &str) {
        self.markup(&match self.format {
            Format::Latex => format!(
                "\\{}section*{{{}}}",
                "sub".repeat(level.clamp(1, 3) - 1),
                escape::latex(title)
            ),
            _ => format!("{} {}", "#".repeat(level), escape::markdown(title)),
        });
    }

    pub fn paragraph(&mut self, words: &str) {
        self.markup(&self.words(words));
    }

    pub fn equations(&mut self, equations: &Equations) {
        // In LaTeX a display belongs to the paragraph before it.
        if self.format == Format::Latex && self.text.ends_with("\n\n") {
            self.text.pop();
        }
        self.markup(&equations.render(self.format));
    }

    pub fn table(&mut self, grid: &Grid) {
        self.markup(&grid.render(self.format));
    }

    /// Adds a block that is already in the format.
    pub fn markup(&mut self, block: &str) {
        if !block.is_empty() {
            self.text.extend([block.trim_end(), "\n\n"]);
        }
    }

    /// Plain text, for a block of markup.
    pub fn words(&self, words: &str) -> String {
        match self.format {
            Format::Latex => escape::latex(words),
            _ => escape::markdown(words),
        }
    }

    /// LaTeX mathematics within a line, for a block of markup.
    pub fn math(&self, latex: &str) -> String {
        match self.format {
            Format::Latex => format!("${latex}$"),
            _ => format!("$`{latex}`$"),
        }
    }

    pub fn finish(self) -> String {
        self.text.trim_end().to_owned() + "\n"
    }
}
