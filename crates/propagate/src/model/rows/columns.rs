//! The numbers that differ from row to row.

use momex_syntax::{Error, Program, Refusal, Source};
use std::fmt::Write;

/// The value of one symbol on each row.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub values: Vec<f64>,
}

/// Columns of one length, which is not 0, whose values are all finite.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a>(pub &'a [Column]);

impl<'a> Columns<'a> {
    pub fn new(columns: &'a [Column], source: &Source) -> Result<Self, Error> {
        let rows = columns.first().map_or(0, |column| column.values.len());
        let is_sound = |column: &Column| {
            column.values.len() == rows && column.values.iter().all(|value| value.is_finite())
        };
        if rows == 0 || !columns.iter().all(is_sound) {
            let message = "the columns are empty, differ in length, or hold NaN or infinity";
            return Err(Error::in_file(source.name(), message)
                .with_help("give each a finite number for every row"));
        }
        Ok(Self(columns))
    }

    pub fn rows(self) -> usize {
        self.0[0].values.len()
    }

    pub fn value(self, column: usize, row: usize) -> f64 {
        self.0[column].values[row]
    }

    pub fn place(self, name: &str) -> Option<usize> {
        self.0.iter().position(|column| column.name == name)
    }

    /// For each of the program's symbols, the place of its column.
    pub fn places(self, program: &Program) -> Vec<Option<usize>> {
        let symbols = program.symbols.iter();
        symbols.map(|symbol| self.place(&symbol.name)).collect()
    }

    /// The text, with each column defined as its value on this row.
    pub fn bind(self, name: &str, text: &str, row: usize) -> Source {
        let mut text = text.to_owned();
        for column in self.0 {
            _ = write!(text, "\n{} = {:?}", column.name, column.values[row]);
        }
        Source::new(name, text)
    }

    /// Adds the row, counted from 0, and the values of its columns that the error mentions.
    pub fn in_row(self, row: usize, error: Error) -> Error {
        let shown = error.to_string();
        let words = || shown.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mentioned = (self.0.iter()).filter(|column| words().any(|word| word == column.name));
        let values: String = mentioned
            .map(|column| format!(", {} = {:?}", column.name, column.values[row]))
            .collect();
        error.with_context(&format!("in row {row}{values}"))
    }
}
