//! A budget's header: which column is which.

use super::sheet::{Cell, is_comment};
use crate::decimal::plain;
use crate::spelling::keyword;
use crate::wording::{nearest, quoted};
use momex_syntax::Diagnostic;

/// How far down the header may stand.
pub const SEARCHED_ROWS: usize = 200;

pub const COLUMNS_HELP: &str = "the columns are `source`, `up`, and optionally `down`, `distribution`, `at`, `output` and `notes`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Source,
    Up,
    Down,
    Distribution,
    At,
    Output,
    Notes,
}

const NAMES: [(&str, Column); 17] = [
    ("source", Column::Source),
    ("sources", Column::Source),
    ("source of uncertainty", Column::Source),
    ("uncertainty source", Column::Source),
    ("up", Column::Up),
    ("plus", Column::Up),
    ("down", Column::Down),
    ("minus", Column::Down),
    ("distribution", Column::Distribution),
    ("at", Column::At),
    ("output", Column::Output),
    ("notes", Column::Notes),
    ("note", Column::Notes),
    ("comment", Column::Notes),
    ("comments", Column::Notes),
    ("remarks", Column::Notes),
    ("description", Column::Notes),
];

/// Splits `Up (mm)` into its keyword and its unit.
pub fn without_unit(text: &str) -> (String, String) {
    let text = plain(text);
    let text = text
        .strip_suffix('%')
        .map_or(text.clone(), |name| format!("{name}(%)"));
    let (name, unit) = text.split_once(['(', '[', '{', '/']).unwrap_or((&text, ""));
    let unit = unit.trim_end_matches([')', ']', '}']).trim();
    (keyword(name), unit.to_owned())
}

fn column_of(cell: &Cell) -> Option<Column> {
    let name = without_unit(&cell.text).0;
    NAMES.iter().find(|(known, _)| *known == name).map(|n| n.1)
}

/// Whether the row names two columns that a title would not.
pub fn is_header(row: &[Cell]) -> bool {
    let telling = |cell: &&Cell| column_of(cell).is_some_and(|column| column != Column::Notes);
    !is_comment(row) && row.iter().filter(telling).count() >= 2
}

pub struct Header {
    /// By position. A column without a name is `None`.
    columns: Vec<Option<Column>>,
    /// Whether the unit of `up` and `down` is the per cent.
    pub percent: bool,
}

impl Header {
    pub fn read(row: &[Cell]) -> Result<Self, Diagnostic> {
        let mut header = Self {
            columns: Vec::new(),
            percent: false,
        };
        for cell in row {
            let column = column_of(cell);
            if column.is_none() && !cell.text.is_empty() {
                return Err(unknown_column(cell));
            }
            let earlier = column
                .filter(|&c| c != Column::Notes)
                .and_then(|c| header.cell(row, c));
            if let Some(earlier) = earlier {
                let message = format!("the column {} is given twice", quoted(&cell.text));
                let fault =
                    Diagnostic::new(cell.place, message).related(earlier.place, "first here");
                return Err(fault.help("keep one of the two"));
            }
            header.columns.push(column);
        }
        for (column, name) in [(Column::Source, "source"), (Column::Up, "up")] {
            if !header.columns.contains(&Some(column)) {
                let message = format!("the header has no `{name}` column");
                return Err(Diagnostic::new(row[0].place, message).help(COLUMNS_HELP));
            }
        }
        header.read_units(row)?;
        Ok(header)
    }

    /// Takes the units from the header, or from a row of units below it.
    pub fn read_units(&mut self, row: &[Cell]) -> Result<(), Diagnostic> {
        let unit = |column| {
            self.cell(row, column)
                .map(|cell| (without_unit(&cell.text).1, cell))
        };
        let is_percent = |unit: &str| {
            unit.contains('%') || unit.replace(' ', "").to_lowercase().contains("percent")
        };
        let (up, down) = (unit(Column::Up), unit(Column::Down));
        if let (Some((up, first)), Some((down, second))) = (&up, &down) {
            let both_given = !up.is_empty() && !down.is_empty();
            if is_percent(up) != is_percent(down) || (both_given && !up.eq_ignore_ascii_case(down))
            {
                let fault = Diagnostic::new(second.place, "`up` and `down` have different units");
                return Err(fault
                    .related(first.place, "the other unit")
                    .help("give both in one unit"));
            }
        }
        if let Some((unit, cell)) = up {
            let relative = ["ppm", "ppb", "‰", "rel", "rel.", "relative"];
            if relative.contains(&&*unit.to_lowercase()) {
                let message = format!("shifts in {} may or may not be relative", quoted(&unit));
                return Err(Diagnostic::new(cell.place, message).help(
                    "if the nominal value has this unit too, remove it from the header; \
                     otherwise give the shifts in per cent",
                ));
            }
            self.percent |= is_percent(&unit);
        }
        Ok(())
    }

    /// The row's cell in a column, unless it is empty.
    pub fn cell<'a>(&self, row: &'a [Cell], column: Column) -> Option<&'a Cell> {
        let position = self.columns.iter().position(|&c| c == Some(column))?;
        row.get(position).filter(|cell| !cell.text.is_empty())
    }

    /// A cell that stands under no heading. Notes in the last column may hold separators.
    pub fn stray<'a>(&self, row: &'a [Cell]) -> Option<&'a Cell> {
        let beyond = self.columns.last().filter(|&&c| c == Some(Column::Notes));
        let headed = |position| {
            self.columns
                .get(position)
                .or(beyond)
                .is_some_and(Option::is_some)
        };
        let mut cells = row.iter().enumerate();
        cells.find_map(|(position, cell)| {
            (!cell.text.is_empty() && !headed(position)).then_some(cell)
        })
    }
}

fn unknown_column(cell: &Cell) -> Diagnostic {
    let fault = Diagnostic::new(cell.place, format!("unknown column {}", quoted(&cell.text)));
    match nearest(&without_unit(&cell.text).0, NAMES.map(|(name, _)| name)) {
        Some(name) => fault.help(format!("did you mean `{name}`?")),
        None => fault.help(format!(
            "{COLUMNS_HELP}; to have this one ignored, name it `notes`"
        )),
    }
}
