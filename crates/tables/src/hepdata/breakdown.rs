//! A table that only breaks an uncertainty down: each row is a source, and the values are empty.
//! It is a budget, with an output for each dependent variable.

use super::labels::is_statistical;
use super::layout::{Axis, Bin, DependentVariable, Heading, Layout, Scalar};
use super::table::{Measured, Table, Uncertainty};
use crate::remarks::Remarks;
use crate::spelling::words;
use crate::totals::classify;
use momex_number::DoubleDouble;
use momex_syntax::{Error, Refusal, Source};

pub fn is_one(table: &Table) -> bool {
    let has_rows = table.layout.binnings.iter().all(|axes| !axes.is_empty());
    has_rows
        && table.points.iter().all(|point| point.value.is_err())
        && table.points.iter().any(|point| !point.errors.is_empty())
}

/// The table with a point for each variable, whose errors are labelled by their rows.
pub fn transposed(
    table: Table,
    nominal: Option<DoubleDouble>,
    file: &Source,
    remarks: &mut Remarks,
) -> Result<Table, Error> {
    let names = table.layout.names();
    let mut budget = Table::default();
    let mut outputs = Vec::new();
    for rows in table.points.chunk_by(|a, b| a.variable == b.variable) {
        let (variable, mut errors) = (rows[0].variable, Vec::new());
        let Heading { name, units, .. } = &table.layout.dependent[variable].header;
        let heading = format!("{name} {}", units.as_deref().unwrap_or(""));
        let says = |wanted: &[&str]| words(&heading).iter().any(|word| wanted.contains(&&**word));
        let is_percent = heading.contains('%') || says(&["percent", "pct"]);
        for row in rows {
            let name = names.bin(variable, row.bin);
            for error in &row.errors {
                let label = &table.labels.names[error.label as usize];
                let tells_more = is_statistical(label) && !is_statistical(name)
                    || classify(label).is_some() && classify(name).is_none();
                let label = match !label.is_empty() && (row.errors.len() > 1 || tells_more) {
                    true => budget.labels.place(&format!("{name} ({label})")),
                    false => budget.labels.place(name),
                };
                let [plus, minus] = [error.plus, error.minus]
                    .map(|side| side.map(|side| side.in_percent_if(is_percent)));
                errors.push(Uncertainty {
                    label,
                    plus,
                    minus,
                    ..*error
                });
            }
        }
        let has_percentage = errors
            .iter()
            .flat_map(|error| [error.plus, error.minus])
            .flatten()
            .any(|side| side.percent);
        let refusal = match nominal {
            None if has_percentage => Some((
                "the table breaks an uncertainty down in per cent, but has no numeric value to take them of",
                "give the measured value with `--nominal X`; `--nominal 100` gives the result in per cent",
            )),
            Some(_) if !has_percentage && says(&["relative", "rel", "fractional"]) => Some((
                "the table is ambiguous: its errors are relative, but it does not say that they are in per cent",
                "leave out `--nominal`, to have the result in the errors' own unit",
            )),
            _ => None,
        };
        if let Some((message, help)) = refusal {
            return Err(Error::in_file(file.name(), message).with_help(help));
        }
        let value = Ok(nominal.unwrap_or_default());
        budget.points.push(Measured {
            variable: 0,
            bin: outputs.len(),
            value,
            errors,
        });
        outputs.push((
            names.variables[variable].clone(),
            units.clone().filter(|_| !is_percent),
        ));
    }
    remarks
        .assumptions
        .push("The table has no values, so each row is read as a source of a budget.".into());
    if nominal.is_none() {
        remarks.assume_once(crate::variations::NO_NOMINAL);
    }
    let (mut names, units): (Vec<String>, Vec<_>) = outputs.into_iter().unzip();
    if let [only] = &mut names[..] {
        // Its name is that of an uncertainty, not of a result.
        only.clear();
    }
    let units = units[0]
        .clone()
        .filter(|_| units.iter().all(|unit| *unit == units[0]));
    let bin = |text| Bin {
        value: Some(Scalar {
            text,
            is_text: true,
        }),
        edges: None,
    };
    budget.layout = Layout {
        dependent: vec![DependentVariable {
            header: Heading {
                units,
                ..Heading::default()
            },
            qualifiers: Vec::new(),
            binning: 0,
            bins: names.len(),
        }],
        binnings: vec![vec![Axis {
            header: Heading::default(),
            bins: names.into_iter().map(bin).collect(),
        }]],
        points: Vec::new(),
    };
    Ok(budget)
}
