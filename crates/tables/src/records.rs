//! Named columns of doubles that a program wrote, in CSV or JSON.

use crate::hepdata::json;
use crate::hepdata::tree::{NodeKind, Subtree};
use crate::sheet::delimited::Splitter;
use momex_syntax::{Diagnostic, Error, Refusal, Source, Span, quoted};

/// What the members of a JSON record's `parameters` are prefixed with.
pub const PARAMETER_PREFIX: &str = "parameter_";

#[derive(Default)]
pub struct Records {
    pub columns: Vec<ColumnName>,
    pub rows: Vec<Record>,
}

pub struct ColumnName {
    pub text: String,
    pub place: Span,
}

pub struct Record {
    pub place: Span,
    /// By column. An empty cell or a null is NaN, and a key that a JSON record lacks is `None`.
    values: Vec<Option<f64>>,
}

impl Record {
    pub fn get(&self, column: usize) -> Option<f64> {
        self.values.get(column).copied().flatten()
    }
}

/// Far more than any distribution needs. It keeps the search for a column's name short.
const MAX_COLUMNS: usize = 256;
const JSON_HELP: &str =
    "write a list of objects, an object of lists, or the layout of `momex vectors`";

pub fn read(source: &Source) -> Result<Records, Error> {
    let located = |fault| Error::at(source, fault);
    let text = source.text();
    if let Some(tree) = json::parse(text).map_err(located)? {
        let document = tree.documents().next();
        return document
            .map_or(Ok(Records::default()), from_json)
            .map_err(located);
    } else if text.trim_start().starts_with(['{', '[']) {
        let cause = serde_json::from_str::<serde_json::Value>(text).err();
        let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
        return Err(
            Error::in_file(source.name(), format!("this is not valid JSON{cause}"))
                .with_help(JSON_HELP),
        );
    }
    let header = text
        .lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let sheet = Splitter::by_commonest(header.unwrap_or_default())
        .over(text)
        .sheet(source, usize::MAX)?;
    let mut rows = sheet
        .rows
        .iter()
        .filter(|row| !crate::sheet::is_comment(row));
    let mut records = Records::default();
    let header = rows.next().map_or(&[][..], Vec::as_slice);
    // pandas and R write the rows' numbers first, under no name.
    let skipped = usize::from(header.first().is_some_and(|cell| cell.text.is_empty()));
    for cell in &header[skipped..] {
        records
            .add_column(&cell.text, cell.place)
            .map_err(located)?;
    }
    for row in rows {
        if let Some(cell) = row.get(header.len()) {
            let message = format!("{} stands in a column that has no name", quoted(&cell.text));
            let help = "name each column in the first row, and write decimals with a point";
            return Err(located(Diagnostic::new(cell.place, message).help(help)));
        }
        let value = |column: usize| {
            row.get(column)
                .map_or(Ok(f64::NAN), |cell| number(&cell.text, cell.place))
                .map(Some)
        };
        records.rows.push(Record {
            place: Span {
                end: row[row.len() - 1].place.end,
                ..row[0].place
            },
            values: (skipped..header.len())
                .map(value)
                .collect::<Result<_, _>>()
                .map_err(located)?,
        });
    }
    Ok(records)
}

impl Records {
    fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.text == name)
    }

    fn add_column(&mut self, name: &str, place: Span) -> Result<usize, Diagnostic> {
        if self.position(name).is_some() {
            return Err(twice(name, place));
        } else if self.columns.len() == MAX_COLUMNS {
            let message = format!("this is over the limit of {MAX_COLUMNS} columns");
            return Err(
                Diagnostic::new(place, message).help("keep only the parameters and the quantities")
            );
        }
        self.columns.push(ColumnName {
            text: name.to_owned(),
            place,
        });
        Ok(self.columns.len() - 1)
    }

    /// A row that is new begins at its first value.
    fn set(
        &mut self,
        row: usize,
        name: &str,
        key: Subtree,
        value: Subtree,
    ) -> Result<(), Diagnostic> {
        let column = self
            .position(name)
            .map_or_else(|| self.add_column(name, place(key)), Ok)?;
        let text = value.text().ok_or_else(|| {
            value
                .fault(format!("{} must be a number", quoted(name)))
                .help(JSON_HELP)
        })?;
        if row == self.rows.len() {
            self.rows.push(Record {
                place: place(value),
                values: Vec::new(),
            });
        }
        let values = &mut self.rows[row].values;
        values.resize(values.len().max(column + 1), None);
        match values[column].replace(number(text, place(value))?) {
            Some(_) => Err(twice(name, place(key))),
            None => Ok(()),
        }
    }
}

fn twice(name: &str, place: Span) -> Diagnostic {
    Diagnostic::new(place, format!("there are two columns {}", quoted(name))).help(format!(
        "remove one; if it is a parameter, call it `{PARAMETER_PREFIX}{name}`"
    ))
}

fn place(node: Subtree) -> Span {
    node.fault("").span
}

fn from_json(document: Subtree) -> Result<Records, Diagnostic> {
    let mut records = Records::default();
    let document = document.get("vectors").unwrap_or(document);
    if document.kind() == NodeKind::Map {
        for (order, (key, list)) in document.entries().enumerate() {
            let name = key.text().unwrap_or_default();
            if list.kind() != NodeKind::List
                || order > 0 && list.children().count() != records.rows.len()
            {
                return Err(key
                    .fault(format!(
                        "{} must be a list as long as the others",
                        quoted(name)
                    ))
                    .help(JSON_HELP));
            }
            for (row, value) in list.children().enumerate() {
                records.set(row, name, key, value)?;
            }
        }
        return Ok(records);
    }
    for (row, record) in document.children().enumerate() {
        if record.kind() != NodeKind::Map {
            return Err(record.fault("this is not an object").help(JSON_HELP));
        }
        records.rows.push(Record {
            place: place(record),
            values: Vec::new(),
        });
        for (key, value) in record.entries() {
            match key.text().unwrap_or_default() {
                "parameters" if value.kind() == NodeKind::Map => {
                    for (key, value) in value.entries() {
                        let name = format!("{PARAMETER_PREFIX}{}", key.text().unwrap_or_default());
                        records.set(row, &name, key, value)?;
                    }
                }
                name => records.set(row, name, key, value)?,
            }
        }
    }
    Ok(records)
}

/// The nearest double. Each language's word for a missing value gives NaN.
fn number(text: &str, place: Span) -> Result<f64, Diagnostic> {
    const MISSING: [&str; 11] = [
        "",
        "-",
        "na",
        "n/a",
        "null",
        "none",
        "nothing",
        "missing",
        "undefined",
        "nan(ind)",
        "-nan(ind)",
    ];
    let plain = text
        .trim()
        .to_lowercase()
        .replace(".inf", "inf")
        .replace('−', "-");
    if MISSING.contains(&&*plain) {
        return Ok(f64::NAN);
    }
    plain.parse().map_err(|_| {
        Diagnostic::new(place, format!("{} is not a number", quoted(text)))
            .help("write it like `0.25` or `-1.5e-3`; `inf`, `nan` or nothing says that it does not exist")
    })
}
