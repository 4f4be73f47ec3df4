//! Tables of moments.

mod data;
mod document;
mod text;

pub use data::{csv, json};
pub use document::sections;

use crate::Format;
use momex_prove::Exact;
use momex_prove::moments::{Row, Table};

pub fn render(table: &Table, format: Format) -> String {
    match format {
        Format::Text => text::text(table),
        Format::Json => crate::json_document(data::table_json(table)),
        Format::Markdown | Format::Latex => sections(table, 1).render(format),
    }
}

/// One of the four kinds of moment.
pub(crate) struct MomentKind {
    /// Its name in the language, and its key in JSON and CSV.
    pub name: &'static str,
    title: &'static str,
    /// Its letter in LaTeX.
    letter: &'static str,
    pub entry: fn(&Row) -> Option<&Exact>,
}

pub(crate) const KINDS: [MomentKind; 4] = [
    MomentKind {
        name: "central",
        title: "Central moments",
        letter: r"\mu",
        entry: |row| row.central.as_ref(),
    },
    MomentKind {
        name: "standardised",
        title: "Standardised moments",
        letter: r"\tilde{\mu}",
        entry: |row| row.standardised.as_ref(),
    },
    MomentKind {
        name: "raw",
        title: "Raw moments",
        letter: r"\mu'",
        entry: |row| row.raw.as_ref(),
    },
    MomentKind {
        name: "cumulant",
        title: "Cumulants",
        letter: r"\kappa",
        entry: |row| row.cumulant.as_ref(),
    },
];

impl MomentKind {
    /// The entry in the form that reads best.
    fn shown<'a>(&self, row: &'a Row) -> Option<&'a Exact> {
        let entry = (self.entry)(row);
        let is_symbolic = entry.is_some_and(|entry| entry.value().is_none());
        row.reduced
            .as_ref()
            .filter(|_| self.name == "standardised" && is_symbolic)
            .or(entry)
    }

    /// The everyday name of its moment of this order.
    pub fn common_name(&self, order: u32) -> Option<&'static str> {
        match (self.name, order) {
            ("central", 2) => Some("variance"),
            ("standardised", 3) => Some("skewness"),
            ("standardised", 4) => Some("kurtosis"),
            _ => None,
        }
    }
}

/// Where the standard deviation exists.
pub(crate) fn sd_condition(table: &Table) -> Option<&str> {
    table.rows.first()?.condition.as_deref()
}
