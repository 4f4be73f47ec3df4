//! Budgets: CSV, TSV and xlsx, as signed shifts or as laboratories write them.

mod assemble;
mod columns;
mod distributions;
mod doubts;
mod entry;
mod factors;
mod header;
mod rows;
mod units;

use crate::remarks::{Remarks, listed};
use crate::settings::{Ignore, Settings};
use crate::sheet::delimited::{self, Splitter};
use crate::sheet::{self, Sheet, xlsx};
use crate::variations::Variations;
use momex_syntax::{Diagnostic, Error, Refusal, Source, SourceContent, quoted};

pub fn has_header(text: &str) -> bool {
    find_header(text).is_some()
}

pub fn read(
    file: &Source,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Variations, Error> {
    let sheets = match file.workbook() {
        Some(bytes) => xlsx::read(file, bytes)?,
        None => vec![read_text(file)?],
    };
    let (mut sheet, start) = choose_sheet(file, sheets, remarks)?;
    sheet.fill_merged_below(start);
    let at = |fault| sheet::error(file, sheet.name.as_deref(), fault);
    let in_file =
        |message: String, help: &str| Error::in_file(file.name(), message).with_help(help);
    let ignore = Ignore::new(file, settings.ignore)?;
    let rows = rows::read(&sheet, start, settings.down, &ignore, remarks).map_err(at)?;
    if rows.entries.iter().all(|entry| entry.source().is_none()) {
        let help = match settings.ignore {
            Some(_) => "check that `--ignore` does not match them all",
            None => "add a row for each below the header, such as `stat,0.05`; a total is not one",
        };
        return Err(in_file("the budget has no sources".into(), help));
    }
    let groups = assemble::group_by_output(&rows.entries).map_err(at)?;
    if settings.nominal.is_some() && groups.len() > 1 {
        let message = format!(
            "`--nominal` gives one value, but there are {} outputs",
            groups.len()
        );
        return Err(in_file(message, "give each output its own `nominal` row"));
    }
    let variations = assemble::assemble(&rows, &groups, settings.nominal_value(file)?, remarks);
    Ok(Variations {
        sheet: sheet.name.clone(),
        ..variations.map_err(at)?
    })
}

/// A splitter at the start of the header's line. What stands above it need not be CSV.
fn find_header(text: &str) -> Option<Splitter<'_>> {
    let candidates = delimited::line_starts(text, header::SEARCHED_ROWS);
    let scored = candidates.filter_map(|splitter| {
        let score = header::score(&splitter.clone().row().ok()?)?;
        Some((splitter, score))
    });
    header::surest(scored).map(|(splitter, _)| splitter)
}

fn read_text(file: &Source) -> Result<Sheet, Error> {
    let Some(mut splitter) = find_header(file.text()).map(|found| found.over(file.text())) else {
        // Without a header, the commonest separator gives the most helpful message.
        return Splitter::by_commonest(file.text()).sheet(file, header::SEARCHED_ROWS);
    };
    splitter.free_text = header::free_text(&splitter.clone().row().unwrap_or_default());
    splitter.sheet(file, usize::MAX)
}

/// The sheet that holds the budget, and the place of its header.
fn choose_sheet(
    file: &Source,
    mut sheets: Vec<Sheet>,
    remarks: &mut Remarks,
) -> Result<(Sheet, usize), Error> {
    let header_of = |(place, sheet): (usize, &Sheet)| {
        let rows = sheet.rows.iter().take(header::SEARCHED_ROWS).enumerate();
        let (start, score) =
            header::surest(rows.filter_map(|(start, row)| Some((start, header::score(row)?))))?;
        Some(((place, start), score))
    };
    let budgets: Vec<_> = sheets.iter().enumerate().filter_map(header_of).collect();
    let Some(((chosen, start), _)) = header::surest(budgets.iter().copied()) else {
        return Err(no_header(file, &sheets));
    };
    let name = |place: usize| quoted(sheets[place].name.as_deref().unwrap_or_default());
    let others = budgets
        .iter()
        .map(|&((place, _), _)| place)
        .filter(|&place| place != chosen);
    let others: Vec<String> = others.map(name).collect();
    if !others.is_empty() {
        let (name, others) = (name(chosen), listed(&others));
        (remarks.warnings).push(format!("only the sheet {name} was read, and not {others}"));
    }
    Ok((sheets.swap_remove(chosen), start))
}

fn no_header(file: &Source, sheets: &[Sheet]) -> Error {
    let rows = (sheets.iter()).flat_map(|sheet| sheet.rows.iter().map(move |row| (sheet, row)));
    let mut rows = rows.filter(|(_, row)| !sheet::is_comment(row));
    let Some((sheet, row)) = rows
        .clone()
        .find(|(_, row)| row.len() > 1)
        .or_else(|| rows.next())
    else {
        let error = Error::in_file(file.name(), "the budget is empty");
        return error.with_help("start it with the header `source,up,down`");
    };
    let message = match header::Header::read(row) {
        Err(fault) if row.len() > 1 && !header::has_number(row) => {
            format!("the budget has no header: {}", fault.message)
        }
        _ => "the budget has no header".to_owned(),
    };
    let help = format!(
        "{}; commas, semicolons or tabs separate them",
        header::COLUMNS_HELP
    );
    sheet::error(
        file,
        sheet.name.as_deref(),
        Diagnostic::new(row[0].place, message).help(help),
    )
}
