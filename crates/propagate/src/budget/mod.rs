//! Budgets: CSV, TSV and xlsx.

mod assemble;
mod delimited;
mod distributions;
mod entry;
mod header;
mod number;
mod sheet;
mod totals;
mod workbook;
mod xml;

use super::Options;
use super::variations::Variations;
use super::wording::{Remarks, listed, quoted};
use momex_syntax::{Diagnostic, Error, Refusal, Source, SourceContent};
use sheet::Sheet;

pub fn has_header(text: &str) -> bool {
    delimited::find_header(text).is_some()
}

pub fn read(
    source: &Source,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Variations, Error> {
    let sheets = match source.workbook() {
        Some(bytes) => workbook::read(source, bytes)?,
        None => vec![delimited::read(source)?],
    };
    let mut budgets = sheets.iter().filter_map(|sheet| {
        let mut rows = sheet.rows.iter().take(header::SEARCHED_ROWS);
        Some((sheet, rows.position(|row| header::is_header(row))?))
    });
    let Some((sheet, start)) = budgets.next() else {
        return Err(no_header(source, &sheets));
    };
    let others: Vec<String> = budgets
        .flat_map(|(sheet, _)| sheet.name.as_deref().map(quoted))
        .collect();
    if let (Some(name), false) = (&sheet.name, others.is_empty()) {
        let (name, others) = (quoted(name), listed(&others));
        (remarks.warnings).push(format!("only the sheet {name} was read, and not {others}"));
    }
    let entries = entry::read_all(&sheet.rows[start..], sheet.separator, options.down, remarks);
    assemble::assemble(
        sheet,
        &entries.map_err(|fault| sheet.error(fault))?,
        options,
        remarks,
    )
}

fn no_header(source: &Source, sheets: &[Sheet]) -> Error {
    let rows = (sheets.iter()).flat_map(|sheet| sheet.rows.iter().map(move |row| (sheet, row)));
    let mut rows = rows.filter(|(_, row)| !sheet::is_comment(row));
    let Some((sheet, row)) = rows
        .clone()
        .find(|(_, row)| row.len() > 1)
        .or_else(|| rows.next())
    else {
        let error = Error::in_file(source.name(), "the budget is empty");
        return error.with_help("start it with the header `source,up,down`");
    };
    let message = match header::Header::read(row) {
        Err(fault) if row.len() > 1 => format!("the budget has no header: {}", fault.message),
        _ => "the budget has no header".to_owned(),
    };
    let help = format!(
        "{}; commas, semicolons or tabs separate them",
        header::COLUMNS_HELP
    );
    sheet.error(Diagnostic::new(row[0].place, message).help(help))
}
