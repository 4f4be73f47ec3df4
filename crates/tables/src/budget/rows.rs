//! Which of a budget's rows are sources, and which are comments, totals or headings.

use super::columns::{Column, Heading};
use super::doubts::{Doubt, Doubts};
use super::entry::{BudgetRow, COMMA_HELP, Content, Reader};
use super::factors::is_blank;
use super::header::{Header, filled};
use crate::remarks::Remarks;
use crate::settings::{Down, Ignore};
use crate::sheet::{Cell, Notation, Row, Sheet, Stored, could_be_a_name, is_comment};
use crate::spelling::words;
use crate::totals::{self, Total};
use momex_syntax::{Diagnostic, quoted};

pub struct Rows<'a> {
    pub entries: Vec<BudgetRow<'a>>,
    pub is_laboratory: bool,
}

/// Reads the header, which is the row at `start`, and the rows below it.
pub fn read<'a>(
    sheet: &'a Sheet,
    start: usize,
    rule: Option<Down>,
    ignore: &Ignore,
    remarks: &mut Remarks,
) -> Result<Rows<'a>, Diagnostic> {
    let (mut header, mut doubts) = (Header::read(&sheet.rows[start])?, Doubts::default());
    let is_repeat = |row: &Row| {
        row.iter()
            .map(|c| &c.text)
            .eq(header.cells.iter().map(|c| &c.text))
    };
    let mut body: Vec<(usize, &Row)> = Vec::new();
    for (place, row) in sheet.rows.iter().enumerate().skip(start + 1) {
        if is_remark(row, &header) {
            let name = header
                .cell(row, Column::Name(0))
                .filter(|name| could_be_a_name(&name.text));
            name.filter(|_| has_number(row, &header))
                .into_iter()
                .for_each(|name| doubts.note(Doubt::Comment, name));
        } else if !is_rule(row) && !is_repeat(row) {
            body.push((place, row));
        }
    }
    while body.first().is_some_and(|(_, row)| header.read_units(row)) {
        body.remove(0);
    }
    header.check_units()?;
    for position in header.unknown() {
        // Numbers under a heading that is not understood may be a factor.
        if body
            .iter()
            .filter_map(|(_, row)| filled(row, position))
            .any(starts_like_number)
        {
            return Err(header.unknown_column(position));
        }
        doubts.note(Doubt::UnusedColumn, &header.cells[position]);
    }
    let numbers = body.iter().flat_map(|(_, row)| header.numbers(row));
    let notation = Notation::of(numbers, sheet.separator);
    let mut reader = Reader::new(&header, notation, sheet.separator, rule, doubts);
    let (mut entries, mut names, mut is_past_total) = (Vec::new(), Vec::new(), false);
    for &(place, row) in &body {
        // A spreadsheet's total is often labelled in its first column, whichever that is.
        let named = header.cell(row, Column::Name(0));
        let Some(label) = named.or(row.iter().find(|cell| !cell.text.is_empty())) else {
            continue;
        };
        let is_nominal = named.is_some_and(|name| is_nominal(name, row, &header));
        if !is_nominal {
            names.push(&*label.text);
            if ignore.matches(&label.text) {
                continue;
            }
        }
        let is_summary = header.is_laboratory() && is_summary(label, row, &header, is_past_total);
        match totals::classify(&label.text) {
            total if is_summary || total == Some(Total::Whole) => {
                is_past_total = true;
                reader.doubts.note(Doubt::Total, label);
                continue;
            }
            Some(Total::Part) => return Err(subtotal(label)),
            Some(Total::BothKinds) if body.len() <= 2 => {}
            Some(_) => reader.doubts.note(Doubt::PerhapsTotal, label),
            None => {}
        }
        let name = name(row, &header, sheet.separator)?;
        let content = if is_nominal {
            Content::Nominal(reader.nominal(row, name)?)
        } else if header.is_laboratory() && gives_no_size(row, &header) {
            reader.doubts.note(Doubt::NoSize, name);
            continue;
        } else {
            Content::Source(reader.source(row, name)?.into())
        };
        if sheet.hidden.binary_search(&place).is_ok() && !is_nominal {
            reader.doubts.note(Doubt::Hidden, name);
        }
        let output = header.cell(row, Column::Output);
        entries.push(BudgetRow {
            name,
            output,
            content,
        });
    }
    ignore.report(names, remarks);
    reader.finish(remarks)?;
    Ok(Rows {
        entries,
        is_laboratory: header.is_laboratory(),
    })
}

fn starts_like_number(cell: &Cell) -> bool {
    let digits = cell
        .text
        .trim_start_matches(['+', '-', '−', '±', '√', '.', ' ']);
    digits.starts_with(|c: char| c.is_ascii_digit())
        || digits.to_lowercase().starts_with("sqrt")
        || cell.stored == Stored::Uncalculated
}

fn has_number(row: &Row, header: &Header) -> bool {
    header
        .sizes
        .iter()
        .filter_map(|&position| filled(row, position))
        .any(starts_like_number)
}

/// A `#` that starts a row of numbers is text if it is in quotes, or in a column of notes.
fn is_remark(row: &Row, header: &Header) -> bool {
    let first = row
        .iter()
        .position(|cell| !cell.text.is_empty())
        .unwrap_or(0);
    let is_notes = header
        .headings
        .get(first)
        .is_some_and(|heading| heading.column == Some(Column::Notes));
    is_comment(row)
        && !((is_notes || row[first].stored == Stored::Quoted) && has_number(row, header))
}

/// A line drawn across the table.
fn is_rule(row: &Row) -> bool {
    row.iter()
        .all(|cell| cell.text.chars().all(|c| "-=_:*—– ".contains(c)))
}

/// Whether the row says anything that only a source would.
fn is_described(row: &Row, header: &Header) -> bool {
    let columns = [Column::Distribution, Column::Divisor, Column::Sensitivity];
    columns
        .into_iter()
        .filter_map(|column| header.cell(row, column))
        .any(|cell| !is_blank(cell))
}

fn is_nominal(name: &Cell, row: &Row, header: &Header) -> bool {
    let may_be = name.text.len() < 60
        && name
            .text
            .starts_with(['n', 'N', 'r', 'R', 'm', 'M', 'b', 'B', 'ｎ', 'Ｎ'])
        || !name.text.is_ascii();
    may_be
        && match &*Heading::read(&name.text).name {
            "nominal" | "nominal value" => true,
            "result" | "measurement result" | "measured value" | "measurand" | "best estimate" => {
                header.is_laboratory() && !is_described(row, header)
            }
            _ => false,
        }
}

/// Whether a row is one of those below a laboratory's sources, such as its coverage factor.
fn is_summary(label: &Cell, row: &Row, header: &Header, is_past_total: bool) -> bool {
    let words = words(&Heading::read(&label.text).name);
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    match &*words.concat() {
        "uc" | "veff" | "νeff" | "nueff" => true,
        // These may be a voltage and a constant.
        "u" | "k" => is_past_total && !is_described(row, header),
        _ => {
            has("coverage") && (has("factor") || has("probability"))
                || has("confidence") && has("level")
                || has("effective") && (has("freedom") || has("dof"))
        }
    }
}

/// A heading within the table, an input with no uncertainty, or the row of the result.
fn gives_no_size(row: &Row, header: &Header) -> bool {
    let says = |column| header.cell(row, column).is_some_and(|cell| !is_blank(cell));
    let is_empty = header
        .sizes
        .iter()
        .all(|&position| filled(row, position).is_none());
    if is_empty && (says(Column::Distribution) || says(Column::Divisor)) && !says(Column::Estimate)
    {
        // Its size was forgotten.
        return false;
    }
    let mut sizes = header
        .sizes
        .iter()
        .filter_map(|&position| filled(row, position));
    sizes.all(|cell| is_blank(cell) || cell.text.eq_ignore_ascii_case("negligible"))
        && header.cell(row, Column::Down).is_none()
        && (!is_described(row, header)
            || header
                .derived
                .iter()
                .filter_map(|&position| filled(row, position))
                .all(is_blank))
}

fn name<'a>(
    row: &'a Row,
    header: &Header,
    separator: Option<char>,
) -> Result<&'a Cell, Diagnostic> {
    if let Some(cell) = header.stray(row) {
        let message = format!("{} stands in a column that has no name", quoted(&cell.text));
        let help = "name the column in the header, as `notes` for instance";
        return Err(Diagnostic::new(cell.place, message).help(match separator {
            Some(',') => format!("{help}; {COMMA_HELP}"),
            _ => help.into(),
        }));
    }
    header.cell(row, Column::Name(0)).ok_or_else(|| {
        let last = row.last().map(|cell| cell.place).unwrap_or_default();
        Diagnostic::new(last, "this row has no source")
            .help("name its source; or, if the row is a total or a remark, start it with `#`")
    })
}

fn subtotal(name: &Cell) -> Diagnostic {
    let message = format!(
        "{} may be a total of other rows, or a source of its own",
        quoted(&name.text)
    );
    Diagnostic::new(name.place, message)
        .help("if its parts are listed, delete the row or leave it out with `--ignore`; if not, rename it, for instance to `syst`")
}
