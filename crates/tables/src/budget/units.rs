//! The units in a budget's header. None is converted, so those that do not fit together are refused.

use super::columns::{Column, Heading};
use super::header::{Header, filled};
use crate::sheet::Cell;
use momex_syntax::{Diagnostic, quoted};

pub fn is_percent(unit: &str) -> bool {
    unit.contains('%') || unit.replace(' ', "").to_lowercase().contains("percent")
}

/// Whether shifts in this unit are fractions of something, other than in per cent.
pub fn is_relative(unit: &str) -> bool {
    let relative = ["ppm", "ppb", "‰", "rel", "rel.", "relative"];
    relative.contains(&&*unit.to_lowercase())
}

/// Whether two spellings are of one unit. A prefix's case matters: mW is not MW.
pub fn same(first: &str, second: &str) -> bool {
    let usual = |unit: &str| match &*unit.replace(['µ', 'μ'], "u").replace(' ', "") {
        "°C" | "ºC" | "degC" | "℃" => "K".to_owned(),
        other => other.to_owned(),
    };
    usual(first) == usual(second)
}

impl Header<'_> {
    /// Takes units from the row below the header, if that is what it holds, and says whether it did.
    pub fn read_units(&mut self, row: &[Cell]) -> bool {
        let is_bracketed = |cell: &Cell| {
            Heading::read(&cell.text).name.is_empty()
                && !cell.text.contains(|c: char| c.is_ascii_digit())
        };
        let is_unnamed = self.cell(row, Column::Name(0)).is_none();
        let has_size = self
            .sizes
            .iter()
            .any(|&position| filled(row, position).is_some());
        // A row of symbols has one for the source too. Otherwise it is a source with a faulty size.
        let is_symbol = |cell: &Cell| {
            let heading = Heading::read(&cell.text);
            heading.column.is_some() || heading.name.chars().count() <= 3
        };
        let is_symbols = self.is_laboratory()
            && self.cell(row, Column::Name(0)).is_none_or(is_symbol)
            && !self.numbers(row).any(|cell| cell.text.starts_with('#'))
            && self
                .numbers(row)
                .all(|cell| Heading::read(&cell.text).column.is_some() || is_bracketed(cell));
        let has_digit = row.iter().any(|cell| {
            cell.text
                .starts_with(|c: char| c.is_ascii_digit() || "+-±.".contains(c))
                && cell.text.contains(|c: char| c.is_ascii_digit())
        });
        if !has_size || has_digit || !(is_unnamed || is_symbols || row.iter().all(is_bracketed)) {
            return false;
        }
        for (heading, cell) in self.headings.iter_mut().zip(row) {
            let below = Heading::read(&cell.text);
            if !below.unit.is_empty() && (below.name.is_empty() || below.column.is_some()) {
                heading.unit = below.unit;
            } else if is_unnamed && below.column.is_none() && !cell.text.is_empty() {
                heading.unit = cell.text.clone();
            }
        }
        true
    }

    pub fn unit_of(&self, column: Column) -> Option<&str> {
        Some(&*self.headings[self.position(column)?].unit).filter(|unit| !unit.is_empty())
    }

    /// Refuses an `up` and a `down` in different units.
    pub fn check_units(&self) -> Result<(), Diagnostic> {
        let (first, Some(second)) = (self.sizes[0], self.position(Column::Down)) else {
            return Ok(());
        };
        let [up, down] = [first, second].map(|position| &self.headings[position].unit);
        let both_given = !up.is_empty() && !down.is_empty();
        if is_percent(up) != is_percent(down) || (both_given && !up.eq_ignore_ascii_case(down)) {
            return Err(Diagnostic::new(
                self.cells[second].place,
                "`up` and `down` have different units",
            )
            .related(self.cells[first].place, "the other unit")
            .help("give both in one unit"));
        }
        Ok(())
    }

    /// The unit of a size times its sensitivity, given the size's own.
    pub fn unit_of_product<'u>(
        &'u self,
        size: &Cell,
        unit: Option<&'u str>,
    ) -> Result<Option<&'u str>, Diagnostic> {
        let stated = self.derived.iter().rev().filter(|&&position| {
            self.position(Column::Sensitivity)
                .is_some_and(|at| position > at)
        });
        let stated = stated
            .map(|&position| &*self.headings[position].unit)
            .find(|unit| !unit.is_empty());
        let Some((above, below)) = self
            .unit_of(Column::Sensitivity)
            .and_then(|unit| unit.split_once('/'))
        else {
            return Ok(stated);
        };
        match unit {
            Some(unit)
                if !same(unit, below.trim_matches([' ', '(', ')'])) && below.trim() != "unit" =>
            {
                let message = format!(
                    "this is in {}, but its sensitivity is for each {}",
                    quoted(unit),
                    quoted(below.trim())
                );
                Err(Diagnostic::new(size.place, message)
                    .help("give both in one unit; momex converts none"))
            }
            _ => Ok(Some(above.trim())),
        }
    }
}
