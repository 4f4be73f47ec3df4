//! The sheets of an xlsx file. `calamine` does not tell which cells are shown as percentages.

use super::sheet::{Cell, Row, Sheet, Stored};
use super::xml::{Step, attribute, walk};
use crate::limits;
use momex_syntax::{Error, Refusal, Source, Span};
use rustc_hash::FxHashMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// The visible sheets, in order.
pub fn read<'a>(source: &'a Source, bytes: &[u8]) -> Result<Vec<Sheet<'a>>, Error> {
    let sheets = Workbook::open(bytes).and_then(|mut workbook| workbook.sheets(source));
    sheets.map_err(|cause| {
        let message = format!("this cannot be read as an xlsx workbook: {cause}");
        Error::in_file(source.name(), message)
            .with_help("save the budget as xlsx or CSV; if this is an archive, unpack it first")
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Number,
    Percent,
    Date,
}

struct Workbook<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    bytes_left: u64,
    cells_left: usize,
    rows_left: usize,
    strings: Vec<String>,
    styles: Vec<Style>,
}

impl<'a> Workbook<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, String> {
        Ok(Self {
            archive: ZipArchive::new(Cursor::new(bytes)).or(Err("it is cut short or damaged"))?,
            bytes_left: limits::WORKBOOK_BYTES,
            cells_left: limits::BUDGET_CELLS,
            rows_left: limits::BUDGET_ROWS,
            strings: Vec::new(),
            styles: Vec::new(),
        })
    }

    fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let limit = limits::WORKBOOK_BYTES >> 20;
        let left = self.bytes_left.checked_sub(bytes as u64);
        self.bytes_left =
            left.ok_or_else(|| format!("unpacked, it is over the limit of {limit} MiB"))?;
        Ok(())
    }

    fn part(&mut self, path: &str) -> Result<String, String> {
        let part =
            (self.archive.by_name(path)).map_err(|_| format!("it has no readable {path}"))?;
        let mut bytes = Vec::new();
        let unpacked = part.take(self.bytes_left + 1).read_to_end(&mut bytes);
        unpacked.map_err(|_| format!("{path} is damaged"))?;
        self.spend(bytes.len())?;
        String::from_utf8(bytes).map_err(|_| format!("{path} is not UTF-8"))
    }

    fn sheets<'s>(&mut self, source: &'s Source) -> Result<Vec<Sheet<'s>>, String> {
        let mut named = Vec::new();
        walk(&self.part("xl/workbook.xml")?, |step| {
            if let Step::Open("sheet", tag) = step
                && !attribute(tag, "state").to_lowercase().contains("hidden")
            {
                named.push((attribute(tag, "name"), attribute(tag, "id")));
            }
            Ok(())
        })?;
        let mut paths = FxHashMap::default();
        walk(&self.part("xl/_rels/workbook.xml.rels")?, |step| {
            if let Step::Open("Relationship", tag) = step {
                let target = attribute(tag, "Target");
                let path = (target.strip_prefix('/')).map_or(format!("xl/{target}"), String::from);
                match attribute(tag, "Type").rsplit('/').next() {
                    Some("sharedStrings") => self.strings = shared_strings(&self.part(&path)?)?,
                    Some("styles") => self.styles = styles(&self.part(&path)?)?,
                    Some("worksheet") => drop(paths.insert(attribute(tag, "Id"), path)),
                    _ => {}
                }
            }
            Ok(())
        })?;
        let mut sheets = Vec::new();
        for (name, id) in named {
            if let Some(path) = paths.remove(&id) {
                sheets.push(Sheet {
                    source,
                    name: Some(name),
                    separator: None,
                    rows: self.rows(&path)?,
                });
            }
        }
        Ok(sheets)
    }

    fn rows(&mut self, path: &str) -> Result<Vec<Row>, String> {
        let (mut rows, mut row) = (Vec::new(), Row::new());
        let (mut row_number, mut next_column) = (0u32, 0u32);
        let (mut kind, mut style) = (String::new(), Style::Number);
        let (mut value, mut formula) = (String::new(), String::new());
        walk(&self.part(path)?, |step| {
            match step {
                Step::Open("row", tag) => {
                    row_number = attribute(tag, "r")
                        .parse()
                        .unwrap_or(row_number.saturating_add(1));
                    next_column = 0;
                }
                Step::Open("c", tag) => {
                    next_column = column_number(&attribute(tag, "r")).unwrap_or(next_column + 1);
                    kind = attribute(tag, "t");
                    let index = attribute(tag, "s").parse().unwrap_or(0usize);
                    style = self.styles.get(index).copied().unwrap_or(Style::Number);
                    value.clear();
                    formula.clear();
                }
                Step::Text("v" | "t", text) => value.push_str(text),
                Step::Text("f", text) => formula.push_str(text),
                Step::Close("c") => {
                    let (text, stored) = self.content(&kind, style, &value, &formula)?;
                    if !text.is_empty() {
                        self.place(&mut row, [row_number, next_column], text, stored)?;
                    }
                }
                Step::Close("row") if !row.is_empty() => {
                    rows.push(std::mem::take(&mut row));
                    self.rows_left = take(self.rows_left, 1, limits::BUDGET_ROWS, "rows")?;
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(rows)
    }

    fn content(
        &self,
        kind: &str,
        style: Style,
        value: &str,
        formula: &str,
    ) -> Result<(String, Stored), String> {
        let text = match (kind, value.trim().parse::<f64>()) {
            ("s", _) if !value.is_empty() => {
                let string = value
                    .trim()
                    .parse()
                    .ok()
                    .and_then(|i: usize| self.strings.get(i));
                string
                    .ok_or("a cell names a string that is missing")?
                    .clone()
            }
            ("" | "n", Ok(_)) if style == Style::Date => format!("date {value}"),
            ("" | "n", Ok(number)) => return Ok((typed(number, style), Stored::Number)),
            ("" | "n", _) if value.is_empty() && !formula.is_empty() => format!("={formula}"),
            ("b", _) => String::from(if value == "0" { "FALSE" } else { "TRUE" }),
            _ => value.to_owned(),
        };
        let stored = match style {
            Style::Percent => Stored::TextInPercentCell,
            _ => Stored::Text,
        };
        Ok((text.trim().to_owned(), stored))
    }

    fn place(
        &mut self,
        row: &mut Row,
        at: [u32; 2],
        text: String,
        stored: Stored,
    ) -> Result<(), String> {
        let [row_number, column] = at;
        if column as usize > limits::BUDGET_COLUMNS || column as usize <= row.len() {
            return Err(format!("the cells of row {row_number} are out of place"));
        }
        self.spend(text.len())?;
        let added = column as usize - row.len();
        self.cells_left = take(self.cells_left, added, limits::BUDGET_CELLS, "cells")?;
        let start = row_number.saturating_sub(1);
        row.extend((row.len() as u32..column).map(|end| Cell {
            place: Span { start, end },
            ..Cell::default()
        }));
        if let Some(cell) = row.last_mut() {
            (cell.text, cell.stored) = (text, stored);
        }
        Ok(())
    }
}

/// What is left of a limit once `count` more is taken.
fn take(left: usize, count: usize, limit: usize, things: &str) -> Result<usize, String> {
    (left.checked_sub(count)).ok_or_else(|| format!("it is over the limit of {limit} {things}"))
}

/// The shortest decimal that gives the stored double, which is what was typed.
fn typed(number: f64, style: Style) -> String {
    let scientific = format!("{number:e}");
    let shifted = scientific.split_once('e').and_then(|(digits, exponent)| {
        let shift = if style == Style::Percent { 2 } else { 0 };
        format!("{digits}e{}", exponent.parse::<i32>().ok()? + shift)
            .parse()
            .ok()
    });
    let number: f64 = shifted.unwrap_or(number);
    let unit = if style == Style::Percent { "%" } else { "" };
    format!("{number}{unit}")
}

/// The column of a reference such as `AB12`, counted from 1.
fn column_number(reference: &str) -> Option<u32> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters
        .map(|letter| u32::from(letter - b'A') + 1)
        .reduce(|n, digit| 26 * n + digit)
}

fn shared_strings(xml: &str) -> Result<Vec<String>, String> {
    let (mut strings, mut string) = (Vec::new(), String::new());
    let mut left = limits::BUDGET_CELLS;
    walk(xml, |step| {
        match step {
            Step::Text("t", text) => string.push_str(text),
            Step::Close("si") => {
                left = take(left, 1, limits::BUDGET_CELLS, "texts")?;
                strings.push(std::mem::take(&mut string).replace("_x000D_", ""));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(strings)
}

fn styles(xml: &str) -> Result<Vec<Style>, String> {
    let (mut custom, mut styles, mut of_cells) = (FxHashMap::default(), Vec::new(), false);
    walk(xml, |step| {
        match step {
            Step::Open("numFmt", tag) => {
                let style = style_of(&attribute(tag, "formatCode"));
                custom.entry(attribute(tag, "numFmtId")).or_insert(style);
            }
            Step::Open("cellXfs", _) => of_cells = true,
            Step::Close("cellXfs") => of_cells = false,
            Step::Open("xf", tag) if of_cells => {
                let id = attribute(tag, "numFmtId");
                // ECMA-376 numbers the built-in formats.
                styles.push(custom.get(&id).copied().unwrap_or(match id.parse() {
                    Ok(9 | 10) => Style::Percent,
                    Ok(14..=22 | 45..=47) => Style::Date,
                    _ => Style::Number,
                }));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// What a format code shows. Quoted, bracketed and escaped characters are only decoration.
fn style_of(code: &str) -> Style {
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => drop(characters.find(|&c| c == '"')),
            '[' => drop(characters.find(|&c| c == ']')),
            '\\' | '_' | '*' => drop(characters.next()),
            '%' => return Style::Percent,
            'd' | 'y' | 'h' | 'D' | 'Y' | 'H' if !code.contains(['0', '#']) => return Style::Date,
            _ => {}
        }
    }
    Style::Number
}
