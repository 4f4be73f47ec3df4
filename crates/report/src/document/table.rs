//! A table, in each format.

use super::columns::{WIDTH, shortened};
use super::inline::Line;
use super::tabular;
use crate::Format;
use unicode_width::UnicodeWidthStr;

/// A header and rows. Columns are aligned left unless [`Table::right_from`] says otherwise.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Vec<Line>>,
    right: Vec<bool>,
    /// If there are any, one for each row below the header.
    bars: Vec<f64>,
    shrinking: Vec<usize>,
    optional: Vec<usize>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Into<Line>>) -> Self {
        let header: Vec<Line> = header.into_iter().map(Into::into).collect();
        Self {
            right: vec![false; header.len()],
            rows: vec![header],
            bars: Vec::new(),
            shrinking: Vec::new(),
            optional: Vec::new(),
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

    /// Lets this column's cells be cut short where plain text would be too wide.
    pub fn shrinking(mut self, column: usize) -> Self {
        self.shrinking.push(column);
        self
    }

    /// Lets this column be left out where plain text would be too wide, after those named before it.
    pub fn optional(mut self, column: usize) -> Self {
        self.optional.push(column);
        self
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Line>>) {
        let mut row: Vec<Line> = cells.into_iter().map(Into::into).collect();
        row.resize(self.right.len(), Line::default());
        self.rows.push(row);
    }

    /// Ends the latest row with a bar, which only a web page shows. The longest fills its column.
    pub fn bar(&mut self, length: f64) {
        self.bars.resize(self.rows.len() - 2, 0.0);
        self.bars.push(length);
    }

    /// The table, ending in a newline. JSON has no tables, and gets the text.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text | Format::Json => self.text(),
            Format::Markdown => self.markdown(),
            Format::Latex => tabular::table(&self.written(Line::latex), &self.right),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Line> {
        self.rows.iter().flatten()
    }

    fn written(&self, write: fn(&Line) -> String) -> Vec<Vec<String>> {
        let row = |row: &Vec<Line>| row.iter().map(write).collect();
        self.rows.iter().map(row).collect()
    }

    /// Each column's width in plain text, or `None` if it is left out.
    fn fitted(&self, rows: &[Vec<String>]) -> Vec<Option<usize>> {
        // Names are cut to the first of these before a column is given up, and to the second after.
        const READABLE: usize = 32;
        const NARROWEST: usize = 12;
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max();
        let mut widths: Vec<Option<usize>> = (0..self.right.len()).map(widest).collect();
        let cut_to = |widths: &[Option<usize>], most: usize| {
            let mut cut = widths.to_vec();
            self.shrinking
                .iter()
                .for_each(|&column| cut[column] = cut[column].map(|width| width.min(most)));
            cut
        };
        let fits = |widths: &Vec<Option<usize>>| {
            widths
                .iter()
                .flatten()
                .map(|width| width + 2)
                .sum::<usize>()
                <= WIDTH + 2
        };
        for &column in &self.optional {
            widths[column] = widths[column].filter(|_| fits(&cut_to(&widths, READABLE)));
        }
        let mut tries = (NARROWEST..=WIDTH).rev().map(|most| cut_to(&widths, most));
        tries
            .find(fits)
            .unwrap_or_else(|| cut_to(&widths, NARROWEST))
    }

    fn text(&self) -> String {
        let rows = self.written(Line::text);
        let (widths, mut out) = (self.fitted(&rows), String::new());
        for row in &rows {
            let mut line = String::new();
            for ((cell, width), &right) in row.iter().zip(&widths).zip(&self.right) {
                let Some(width) = *width else { continue };
                let cell = shortened(cell, width);
                let pad = " ".repeat(width.saturating_sub(cell.width()));
                let (first, second) = if right { (&pad, &cell) } else { (&cell, &pad) };
                line.extend([first, second, "  "]);
            }
            out.extend([line.trim_end(), "\n"]);
        }
        out
    }

    fn markdown(&self) -> String {
        let line = |row: Vec<String>| format!("| {} |\n", row.join(" | "));
        let mut lines: Vec<String> = self
            .written(Line::markdown_cell)
            .into_iter()
            .map(line)
            .collect();
        let rule = |&right| if right { "--:|" } else { "---|" };
        let rules: String = self.right.iter().map(rule).collect();
        lines.insert(1, format!("|{rules}\n"));
        lines.concat()
    }

    pub(super) fn html(&self) -> String {
        let rows = self.written(Line::html);
        let class = |column: usize| {
            if self.right[column] {
                ""
            } else {
                " class=\"words\""
            }
        };
        let heading = |(column, name)| format!("<th scope=\"col\"{}>{name}</th>", class(column));
        let header: String = rows[0].iter().enumerate().map(heading).collect();
        let longest = self
            .bars
            .iter()
            .map(|bar| bar.abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        let mut body = String::new();
        for (place, row) in rows[1..].iter().enumerate() {
            body += &format!("<tr><th scope=\"row\">{}</th>", row[0]);
            let cells = row.iter().enumerate().skip(1);
            body.extend(cells.map(|(column, cell)| format!("<td{}>{cell}</td>", class(column))));
            if let Some(&bar) = self.bars.get(place) {
                let class = if bar < 0.0 { "bar negative" } else { "bar" };
                body += &format!(
                    "<td class=\"{class}\" aria-hidden=\"true\"><div style=\"width: {:.1}%\"></div></td>",
                    100.0 * bar.abs() / longest
                );
            }
            body += "</tr>\n";
        }
        format!(
            "<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{body}</tbody>\n</table></div>\n"
        )
    }
}

#[test]
fn columns_line_up_and_cells_are_escaped() {
    let mut table = Table::new(["name", "σ"]).right_from(1);
    table.row(["Δ̄|b", "0.25"]);
    assert_eq!(table.render(Format::Text), "name     σ\nΔ̄|b   0.25\n");
    let markdown = "| name | σ |\n|---|--:|\n| Δ̄\\|b | 0.25 |\n";
    assert_eq!(table.render(Format::Markdown), markdown);
}
