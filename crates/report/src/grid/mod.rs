//! A table of cells, laid out as text, Markdown or LaTeX.

mod latex;

use crate::{Format, escape};
use unicode_width::UnicodeWidthStr;

/// A string converts to a cell of plain text, which is escaped.
#[derive(Clone, Debug)]
pub enum Cell {
    Plain(String),
    /// Already written in the format that the table will be rendered in.
    Markup(String),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Plain(text.into())
    }
}

/// A header and rows. Columns are aligned left unless [`Grid::right_from`] says otherwise.
#[derive(Clone, Debug)]
pub struct Grid {
    rows: Vec<Vec<Cell>>,
    right: Vec<bool>,
}

impl Grid {
    pub fn new(header: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        let header: Vec<Cell> = header.into_iter().map(Into::into).collect();
        Self {
            right: vec![false; header.len()],
            rows: vec![header],
        }
    }

    /// Aligns this column, counted from 0, and all later ones to the right.
    pub fn right_from(mut self, column: usize) -> Self {
        self.right.iter_mut().skip(column).for_each(|r| *r = true);
        self
    }

    /// Aligns this column to the left again.
    pub fn left(mut self, column: usize) -> Self {
        self.right[column] = false;
        self
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        let mut row: Vec<Cell> = cells.into_iter().map(Into::into).collect();
        row.resize(self.right.len(), "".into());
        self.rows.push(row);
    }

    /// The table, ending in a newline. JSON has no tables, and gets the text.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text | Format::Json => self.text(),
            Format::Markdown => self.markdown(),
            Format::Latex => latex::table(&self.cells(escape::latex), &self.right),
        }
    }

    fn cells(&self, escape: impl Fn(&str) -> String) -> Vec<Vec<String>> {
        let write = |cell: &Cell| match cell {
            Cell::Plain(text) => escape(text),
            Cell::Markup(markup) => markup.clone(),
        };
        let row = |row: &Vec<Cell>| row.iter().map(write).collect();
        self.rows.iter().map(row).collect()
    }

    fn text(&self) -> String {
        let rows = self.cells(|text| escape::line_start(text).into_owned());
        let widths: Vec<usize> = (0..self.right.len())
            .map(|column| {
                rows.iter()
                    .map(|row| row[column].width())
                    .fold(0, usize::max)
            })
            .collect();
        let mut out = String::new();
        for row in &rows {
            let mut line = String::new();
            for ((cell, width), &right) in row.iter().zip(&widths).zip(&self.right) {
                let pad = " ".repeat(width - cell.width());
                let (first, second) = if right { (&pad, cell) } else { (cell, &pad) };
                line.extend([first, second, "  "]);
            }
            out.extend([line.trim_end(), "\n"]);
        }
        out
    }

    fn markdown(&self) -> String {
        let line = |row: Vec<String>| format!("| {} |\n", row.join(" | "));
        let mut lines: Vec<String> = self.cells(escape::markdown).into_iter().map(line).collect();
        let rule = |&right| if right { "--:|" } else { "---|" };
        let rules: String = self.right.iter().map(rule).collect();
        lines.insert(1, format!("|{rules}\n"));
        lines.concat()
    }
}

#[test]
fn columns_line_up_and_cells_are_escaped() {
    let mut grid = Grid::new(["name", "σ"]).right_from(1);
    grid.row(["Δ̄|b", "0.25"]);
    assert_eq!(grid.render(Format::Text), "name     σ\nΔ̄|b   0.25\n");
    let markdown = "| name | σ |\n|---|--:|\n| Δ̄\\|b | 0.25 |\n";
    assert_eq!(grid.render(Format::Markdown), markdown);
}
