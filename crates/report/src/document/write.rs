//! A document as text, Markdown or LaTeX.

use super::blocks::{Block, Document};
use super::columns::wrapped;
use super::inline::{Inline, Line};
use crate::Format;

impl Document {
    /// The blocks, with each panel's content in its place.
    fn flattened(&self) -> Vec<&Block> {
        let mut blocks = Vec::new();
        for block in &self.blocks {
            match block {
                Block::Panel(_, content) => blocks.extend(content.flattened()),
                _ => blocks.push(block),
            }
        }
        blocks
    }

    /// It ends in a newline. JSON is no document, and gets the text.
    pub fn render(&self, format: Format) -> String {
        let blocks = self.flattened();
        let (mut out, mut previous) = (String::new(), None::<&Block>);
        for &block in &blocks {
            let written = match format {
                Format::Text | Format::Json => block.text(),
                Format::Markdown => block.markdown(),
                Format::Latex => block.latex(),
            };
            if written.trim_end().is_empty() {
                continue;
            }
            if previous.is_some_and(|previous| !block.follows_closely(previous, format)) {
                out.push('\n');
            }
            out.extend([written.trim_end(), "\n"]);
            previous = Some(block);
        }
        match format {
            Format::Latex => latex_fragment(&blocks, out),
            _ => out,
        }
    }
}

/// The body under a comment that names the packages that it needs.
fn latex_fragment(blocks: &[&Block], body: String) -> String {
    let has = |wanted: fn(&Inline) -> bool| {
        let mut lines = blocks.iter().flat_map(|block| block.lines());
        lines.any(|line| line.0.iter().any(wanted))
    };
    let has_numbers = has(|inline| {
        matches!(
            inline,
            Inline::Number(_) | Inline::Measured { .. } | Inline::Asymmetric { .. }
        )
    });
    let has_equations = (blocks.iter()).any(|block| matches!(block, Block::Equations(_)))
        || has(|inline| matches!(inline, Inline::Label(label) if label.contains('$')));
    let packages = match (has_numbers, has_equations) {
        (true, true) => "amsmath,siunitx",
        (true, false) => "siunitx",
        (false, _) => "amsmath",
    };
    // Code is not hyphenated, so a justified line with some would stick out.
    let (open, close) = match has(|inline| matches!(inline, Inline::Code(_))) {
        true => ("\\begingroup\\raggedright\n", "\\par\\endgroup\n"),
        false => ("", ""),
    };
    format!("% Needs \\usepackage{{{packages}}}.\n{open}{body}{close}")
}

impl Block {
    fn lines(&self) -> Vec<&Line> {
        match self {
            Self::Heading { title, .. } => vec![title],
            Self::RunInHeading { title, rest, .. } => vec![title, rest],
            Self::Paragraph(lines) | Self::List(lines) => lines.iter().collect(),
            Self::Table(table) => table.cells().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether no empty line comes between the two.
    fn follows_closely(&self, previous: &Self, format: Format) -> bool {
        match format {
            Format::Markdown => false,
            // A display belongs to the paragraph before it.
            Format::Latex => matches!(self, Self::Equations(_)),
            Format::Text | Format::Json => {
                matches!(previous, Self::Heading { .. } | Self::RunInHeading { .. })
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Heading { title, .. } => wrapped(&title.text()),
            Self::RunInHeading { title, rest, .. } => {
                wrapped(&(title.clone() + rest.clone()).text())
            }
            Self::Paragraph(lines) | Self::List(lines) => lines
                .iter()
                .map(|line| wrapped(&line.text()) + "\n")
                .collect(),
            Self::Equations(equations) => equations.aligned(),
            Self::Table(table) => table.render(Format::Text),
            Self::Markdown(text) | Self::Preformatted(text) => text.clone(),
            Self::Svg(_) | Self::Panel(..) => String::new(),
        }
    }

    fn markdown(&self) -> String {
        let heading = |level: &usize, title: String| format!("{} {title}", "#".repeat(*level));
        match self {
            Self::Heading { level, title } => heading(level, title.markdown()),
            Self::RunInHeading { level, title, rest } => {
                heading(level, title.markdown() + &rest.markdown())
            }
            Self::Paragraph(lines) => lines.iter().map(|line| line.markdown() + "\n").collect(),
            Self::List(items) => (items.iter())
                .map(|item| format!("- {}\n", item.markdown()))
                .collect(),
            Self::Equations(equations) => format!("```math\n{}\n```", equations.aligned()),
            Self::Table(table) => table.render(Format::Markdown),
            Self::Markdown(passage) => passage.clone(),
            Self::Svg(_) | Self::Preformatted(_) | Self::Panel(..) => String::new(),
        }
    }

    fn latex(&self) -> String {
        match self {
            Self::Heading { level, title } => {
                let depth = "sub".repeat(level.clamp(&1, &3) - 1);
                format!("\\{depth}section*{{{}}}", title.latex())
            }
            Self::RunInHeading { title, rest, .. } => {
                let (title, rest) = (title.latex(), rest.latex());
                format!("\\medskip\\noindent\\textbf{{{title}}}{rest}")
            }
            Self::Paragraph(lines) => lines.iter().map(|line| line.latex() + "\n").collect(),
            Self::List(items) => {
                let item = |item: &Line| format!("\\item{{}} {}\n", item.latex());
                let items: String = items.iter().map(item).collect();
                format!("\\begin{{itemize}}\n{items}\\end{{itemize}}")
            }
            Self::Equations(equations) => equations.latex(),
            Self::Table(table) => table.render(Format::Latex),
            Self::Markdown(passage) => crate::escape::latex(passage),
            Self::Svg(_) | Self::Preformatted(_) | Self::Panel(..) => String::new(),
        }
    }
}
