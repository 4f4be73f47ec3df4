//! The meaning of each row of a budget.

use super::header::{Column, Header, is_header, without_unit};
use super::number::Notation;
use super::sheet::{Cell, Row, could_be_a_name, is_comment};
use super::totals::{self, Total};
use crate::Down;
use crate::decimal::{Amount, plain};
use crate::spelling::keyword;
use crate::variations::{SIGN_HELP, SignEvidence};
use crate::wording::{Remarks, listed, quoted};
use momex_numeric::DoubleDouble;
use momex_syntax::Diagnostic;

pub struct Entry<'a> {
    pub name: &'a Cell,
    pub output: Option<&'a Cell>,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    Nominal(DoubleDouble),
    Shift {
        up: Amount,
        down: Amount,
        distribution: Option<&'a Cell>,
        at: Option<&'a Cell>,
    },
}

impl Entry<'_> {
    fn is_half_percent(&self) -> bool {
        matches!(self.content, Content::Shift { up, down, .. }
            if up.percent != down.percent && up.number.value() != 0.0 && down.number.value() != 0.0)
    }
}

/// Reads the header, which is the first row, and the rows below it.
pub fn read_all<'a>(
    rows: &'a [Row],
    separator: Option<char>,
    rule: Option<Down>,
    remarks: &mut Remarks,
) -> Result<Vec<Entry<'a>>, Diagnostic> {
    let mut header = Header::read(&rows[0])?;
    let is_repeat = |row: &Row| {
        row.iter()
            .map(|c| &c.text)
            .eq(rows[0].iter().map(|c| &c.text))
            && is_header(row)
    };
    let mut body: Vec<&Row> = rows[1..]
        .iter()
        .filter(|row| !is_comment(row) && !is_rule(row) && !is_repeat(row))
        .collect();
    if body.first().is_some_and(|row| is_units(row, &header)) {
        header.read_units(body.remove(0))?;
    }
    let numbers = body
        .iter()
        .flat_map(|row| [Column::Up, Column::Down].map(|c| header.cell(row, c)));
    let mut reader = Reader {
        notation: Notation::of(numbers.flatten(), separator),
        header,
        separator,
        rule,
        signs: SignEvidence::new(),
    };
    let (mut entries, mut left_out, mut counted) = (Vec::new(), Vec::new(), Vec::new());
    for row in body {
        // A spreadsheet's total is often labelled in its first column, whichever that is.
        let label = row.iter().find(|cell| !cell.text.is_empty());
        let total = label.filter(|label| totals::classify(&label.text) == Some(Total::Whole));
        let name = match (reader.header.cell(row, Column::Source), total) {
            (None, Some(total)) => total,
            _ => reader.name(row)?,
        };
        match totals::classify(&name.text) {
            Some(Total::Whole) => {
                left_out.push(quoted(&name.text));
                continue;
            }
            Some(Total::Part) => return Err(subtotal(name)),
            Some(Total::Perhaps) => counted.push(quoted(&name.text)),
            None => {}
        }
        entries.push(reader.entry(row, name)?);
    }
    let doubtful = |row: &'a Row| {
        let name = reader.header.cell(row, Column::Source)?;
        reader
            .notation
            .read(reader.header.cell(row, Column::Up)?)
            .ok()?;
        could_be_a_name(&name.text).then(|| quoted(&name.text))
    };
    let comments = rows[1..].iter().filter(|row| is_comment(row));
    // In a workbook, the `%` is a cell's format, which retyping or pasting easily loses.
    let mixed = entries
        .iter()
        .filter(|entry| separator.is_none() && entry.is_half_percent());
    for (mut names, sentence) in [
        (
            mixed.map(|entry| quoted(&entry.name.text)).collect(),
            "one shift is a percentage and the other is not; check the cells' formats",
        ),
        (
            comments.filter_map(doubtful).collect(),
            "left out as a comment; if it is a source, rename it",
        ),
        (
            left_out,
            "left out as a total of other rows; if it is a source of its own, rename it",
        ),
        (
            counted,
            "counted as a source; if it is a total of other rows, delete it",
        ),
    ] {
        names.sort();
        names.dedup();
        if !names.is_empty() {
            remarks
                .warnings
                .push(format!("{}: {sentence}", listed(&names)));
        }
    }
    match reader.signs.doubt() {
        None => Ok(entries),
        Some(cell) => {
            let message =
                "the file is ambiguous: no `down` has a sign, and here both shifts are above zero";
            Err(Diagnostic::new(cell.place, message).help(SIGN_HELP))
        }
    }
}

/// A line drawn across the table.
fn is_rule(row: &Row) -> bool {
    row.iter()
        .all(|cell| cell.text.chars().all(|c| "-=_:*—– ".contains(c)))
}

fn is_units(row: &Row, header: &Header) -> bool {
    let is_unit = |cell: &Cell| {
        let (name, unit) = without_unit(&cell.text);
        name.is_empty() && !unit.starts_with(|c: char| c.is_ascii_digit())
    };
    header.cell(row, Column::Up).is_some() && row.iter().all(is_unit)
}

fn subtotal(name: &Cell) -> Diagnostic {
    let message = format!(
        "{} may be a total of other rows, or a source of its own",
        quoted(&name.text)
    );
    Diagnostic::new(name.place, message)
        .help("delete the row if its parts are listed; if not, rename it, for instance to `syst`")
}

struct Reader<'a> {
    header: Header,
    notation: Notation,
    separator: Option<char>,
    rule: Option<Down>,
    signs: SignEvidence<&'a Cell>,
}

const COMMA_HELP: &str = "if a comma belongs to a number or a name, put that cell in quotes";

impl<'a> Reader<'a> {
    fn name(&self, row: &'a Row) -> Result<&'a Cell, Diagnostic> {
        if let Some(cell) = self.header.stray(row) {
            let message = format!("{} stands in a column that has no name", quoted(&cell.text));
            let help = match self.separator {
                Some(',') => {
                    format!("name the column in the header, as `notes` for instance; {COMMA_HELP}")
                }
                _ => "name the column in the header, as `notes` for instance".into(),
            };
            return Err(Diagnostic::new(cell.place, message).help(help));
        }
        self.header.cell(row, Column::Source).ok_or_else(|| {
            let last = row.last().map(|cell| cell.place).unwrap_or_default();
            Diagnostic::new(last, "this row has no source")
                .help("name its source; or, if the row is a total or a remark, start it with `#`")
        })
    }

    fn entry(&mut self, row: &'a Row, name: &'a Cell) -> Result<Entry<'a>, Diagnostic> {
        let cell = |column| self.header.cell(row, column);
        let (up, down, output) = (cell(Column::Up), cell(Column::Down), cell(Column::Output));
        let (distribution, at) = (cell(Column::Distribution), cell(Column::At));
        let content =
            if without_unit(&name.text).0 == "nominal" || keyword(&name.text) == "nominal value" {
                Content::Nominal(self.nominal(name, up, down)?)
            } else {
                let (up, down) = self.shifts(name, up, down)?;
                Content::Shift {
                    up,
                    down,
                    distribution,
                    at,
                }
            };
        Ok(Entry {
            name,
            output,
            content,
        })
    }

    fn nominal(
        &self,
        name: &Cell,
        up: Option<&Cell>,
        down: Option<&Cell>,
    ) -> Result<DoubleDouble, Diagnostic> {
        let cell = match (up, down) {
            (Some(cell), None) | (None, Some(cell)) => cell,
            (None, None) => {
                let fault = Diagnostic::new(name.place, "the nominal row has no value");
                return Err(fault.help("put the unvaried result in its `up` column"));
            }
            (Some(_), Some(second)) => {
                let fault = Diagnostic::new(second.place, "the nominal row has two values");
                return Err(fault.help(format!("leave its `down` empty; {COMMA_HELP}")));
            }
        };
        match self.notation.read(cell)? {
            (amount, false) if !amount.percent => Ok(amount.number),
            _ => Err(
                Diagnostic::new(cell.place, "the nominal value must be a plain number").help(
                    "write it without `%` or `±`: a shift in per cent is a fraction of this value",
                ),
            ),
        }
    }

    fn amount(&self, cell: &Cell) -> Result<(Amount, bool), Diagnostic> {
        let (mut amount, both_ways) = self.notation.read(cell)?;
        amount.percent |= self.header.percent;
        Ok((amount, both_ways))
    }

    fn shifts(
        &mut self,
        name: &Cell,
        up: Option<&Cell>,
        down: Option<&'a Cell>,
    ) -> Result<(Amount, Amount), Diagnostic> {
        let Some(up_cell) = up else {
            let fault = Diagnostic::new(
                name.place,
                format!("{} has no `up` shift", quoted(&name.text)),
            );
            return Err(fault.help(match down {
                Some(_) => "write 0 if the result does not move when the source goes up",
                None => {
                    "give its shift; or, if the row is a heading or a remark, start it with `#`"
                }
            }));
        };
        let (up, symmetric) = self.amount(up_cell)?;
        let Some(cell) = down else {
            return Ok((up, up.negated()));
        };
        if self.separator == Some(',') && looks_like_decimals(up_cell, cell) {
            let message = format!(
                "`{},{}` looks like one number, split at its comma",
                up_cell.text, cell.text
            );
            let help = format!("{COMMA_HELP}; if these are two shifts, give the second its sign");
            return Err(Diagnostic::new(cell.place, message).help(help));
        }
        let (down, also_symmetric) = self.amount(cell)?;
        if !symmetric && !also_symmetric {
            return Ok((up, self.signs.read(up, down, self.rule, cell)));
        }
        if up.percent == down.percent && [up.number, -up.number].contains(&down.number) {
            return Ok((up, up.negated()));
        }
        let fault = Diagnostic::new(
            cell.place,
            "± says that the shifts are equal and opposite, but they differ",
        );
        Err(fault.help("give each shift with its own sign, or leave `down` empty"))
    }
}

/// Whether two neighbours are the halves of a number, such as `0,05`, `1,5E-03` or `3,2 %`.
fn looks_like_decimals(first: &Cell, second: &Cell) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let ending = second.text.trim_start_matches(is_digit);
    let fraction = &second.text[..second.text.len() - ending.len()];
    let is_odd_alone = match ending.trim_start() {
        "" => fraction.len() > 1 && fraction.starts_with('0'),
        ending => !fraction.trim_matches('0').is_empty() && ending.starts_with(['e', 'E', '%']),
    };
    let whole = plain(&first.text);
    is_odd_alone && whole.trim_start_matches(['+', '-']).chars().all(is_digit)
}
