//! Rows of cells, from delimited text or a workbook.

use momex_syntax::{Diagnostic, Error, Refusal, Source, Span};

#[derive(Clone, Debug, Default)]
pub struct Cell {
    /// Without quotes and outer spaces.
    pub text: String,
    /// Bytes of a text; or, in a workbook, the row and the column, counted from 0.
    pub place: Span,
    pub stored: Stored,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stored {
    #[default]
    Text,
    /// A workbook's number, whose point is surely a decimal point.
    Number,
    /// Text, which a workbook's percentage format does not apply to.
    TextInPercentCell,
}

/// Empty cells at its end are left off.
pub type Row = Vec<Cell>;

pub struct Sheet<'a> {
    pub source: &'a Source,
    /// The name of a workbook's sheet.
    pub name: Option<String>,
    pub separator: Option<char>,
    /// Without the empty ones.
    pub rows: Vec<Row>,
}

impl Sheet<'_> {
    pub fn error(&self, fault: Diagnostic) -> Error {
        let Some(name) = &self.name else {
            return Error::at(self.source, fault);
        };
        let (cell, name) = (cell_name(fault.span), crate::wording::quoted(name));
        let message = format!("sheet {name}, cell {cell}: {}", fault.message);
        let error = Error::in_file(self.source.name(), message);
        fault.help.into_iter().fold(error, Error::with_help)
    }
}

fn cell_name(place: Span) -> String {
    let mut name = (u64::from(place.start) + 1).to_string();
    let mut column = place.end + 1;
    while column > 0 {
        name.insert(0, char::from(b'A' + ((column - 1) % 26) as u8));
        column = (column - 1) / 26;
    }
    name
}

pub fn is_comment(row: &[Cell]) -> bool {
    let first = row.iter().find(|cell| !cell.text.is_empty());
    first.is_some_and(|cell| starts_comment(&cell.text))
}

pub fn starts_comment(text: &str) -> bool {
    let failures = ["#N/A", "#REF!", "#NAME?", "#VALUE!"];
    text.starts_with('#') && !failures.iter().any(|failure| text.starts_with(failure))
}

/// Whether the `#` that starts a text may stand for "number", as in `#2 gauge` and `# of events`.
pub fn could_be_a_name(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_ascii_digit()) || rest.trim_start().starts_with("of ")
    })
}

pub fn drop_empty_end(row: &mut Row) {
    while row.pop_if(|cell| cell.text.is_empty()).is_some() {}
}
