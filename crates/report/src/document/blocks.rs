//! What a document can hold.

use super::equations::Equations;
use super::inline::Line;
use super::table::Table;

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(super) blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(super) enum Block {
    Heading {
        level: usize,
        title: Line,
    },
    RunInHeading {
        level: usize,
        title: Line,
        rest: Line,
    },
    /// Plain text starts each of its lines afresh.
    Paragraph(Vec<Line>),
    List(Vec<Line>),
    Equations(Equations),
    Table(Table),
    Markdown(String),
    Svg(String),
    Preformatted(String),
    Panel(Panel, Document),
}

/// How a web page sets a part of a document. The other formats give only its content.
#[derive(Clone, Debug)]
pub enum Panel {
    Section,
    /// Hidden under this line until it is opened.
    Folded(Line),
    Notes,
    Warnings,
    /// Its blocks stand side by side where there is room.
    Row,
    Column,
}

impl Document {
    /// The first level is 1.
    pub fn heading(&mut self, level: usize, title: impl Into<Line>) {
        let title = title.into();
        self.blocks.push(Block::Heading { level, title });
    }

    /// A heading that LaTeX sets in the line, with only its `title` bold.
    pub fn run_in_heading(&mut self, level: usize, title: impl Into<Line>, rest: impl Into<Line>) {
        let (title, rest) = (title.into(), rest.into());
        self.blocks.push(Block::RunInHeading { level, title, rest });
    }

    pub fn paragraph(&mut self, line: impl Into<Line>) {
        self.lines([line]);
    }

    /// A paragraph of several sentences, or nothing if there are none.
    pub fn lines(&mut self, lines: impl IntoIterator<Item = impl Into<Line>>) {
        let lines: Vec<Line> = lines.into_iter().map(Into::into).collect();
        self.blocks
            .extend((!lines.is_empty()).then_some(Block::Paragraph(lines)));
    }

    /// An empty list, like an empty table or display, is left out.
    pub fn list(&mut self, items: impl IntoIterator<Item = impl Into<Line>>) {
        let items: Vec<Line> = items.into_iter().map(Into::into).collect();
        self.blocks
            .extend((!items.is_empty()).then_some(Block::List(items)));
    }

    pub fn equations(&mut self, equations: Equations) {
        self.blocks
            .extend((!equations.is_empty()).then_some(Block::Equations(equations)));
    }

    pub fn table(&mut self, table: Table) {
        self.blocks
            .extend((!table.is_empty()).then_some(Block::Table(table)));
    }

    /// A passage of our own, already in Markdown. It is for pages that have no other format.
    pub fn markdown(&mut self, passage: impl Into<String>) {
        self.blocks.push(Block::Markdown(passage.into()));
    }

    /// A plot, which only a web page shows.
    pub fn svg(&mut self, svg: String) {
        self.blocks.push(Block::Svg(svg));
    }

    /// A drawing in characters, which only plain text shows.
    pub fn preformatted(&mut self, drawing: String) {
        self.blocks.push(Block::Preformatted(drawing));
    }

    pub fn panel(&mut self, panel: Panel, content: Self) {
        self.blocks.push(Block::Panel(panel, content));
    }

    pub fn append(&mut self, other: Self) {
        self.blocks.extend(other.blocks);
    }
}
