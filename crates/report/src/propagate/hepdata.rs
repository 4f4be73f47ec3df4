//! The shifted, symmetrised results and their covariance, as two HEPData tables.

use super::write_pieces;
use momex_propagate::layout::{Axis, Bin, Column, Heading, Layout, Point};
use momex_propagate::{Output, Propagation};
use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::{self, Write};

/// Each file starts with this, which tells it from a user's own.
pub const MARK: &str = "# Written by momex.";
pub const TABLE_FILE: &str = "table.yaml";
pub const COVARIANCE_FILE: &str = "covariance.yaml";

/// Both tables, as two YAML documents.
pub fn both(propagation: &Propagation, out: &mut dyn Write) -> io::Result<()> {
    table(propagation, out)?;
    out.write_all(b"---\n")?;
    covariance(propagation, out)
}

/// The `submission.yaml` that lists the two tables' files.
pub fn submission(propagation: &Propagation, out: &mut dyn Write) -> io::Result<()> {
    let remarks = propagation
        .assumptions
        .iter()
        .chain(&propagation.warnings)
        .map(|remark| format!("\n{remark}"));
    let comment = "Propagated to second order by momex, following arXiv:hep-ex/0002056.".to_owned()
        + &remarks.collect::<String>();
    writeln!(out, "{MARK}\ncomment: {}", text(&comment))?;
    for (name, description, file) in [
        (
            "Values",
            "Expected values, with each source's standard deviation.",
            TABLE_FILE,
        ),
        (
            "Covariance",
            "Covariances of the values, numbered column by column.",
            COVARIANCE_FILE,
        ),
    ] {
        writeln!(
            out,
            "---\nname: {name}\ndescription: {description}\nkeywords: []\ndata_file: {file}"
        )?;
    }
    Ok(())
}

pub fn table(propagation: &Propagation, out: &mut dyn Write) -> io::Result<()> {
    let layout = propagation.layout.as_ref().map_or_else(
        || Cow::Owned(one_column(&propagation.outputs)),
        Cow::Borrowed,
    );
    writeln!(
        out,
        "{MARK} Each value is the second-order mean. A symerror has the sign of its source's slope."
    )?;
    writeln!(
        out,
        "independent_variables:{}",
        if layout.independent.is_empty() {
            " []"
        } else {
            ""
        }
    )?;
    for axis in &layout.independent {
        writeln!(out, "- header: {}\n  values:", heading(&axis.header))?;
        axis.bins
            .iter()
            .try_for_each(|entry| writeln!(out, "  - {}", bin(entry)))?;
    }
    let points = layout.points.iter().zip(&propagation.outputs);
    let points: HashMap<_, _> = points
        .map(|(point, output)| ((point.variable, point.bin), (point, output)))
        .collect();
    writeln!(out, "dependent_variables:")?;
    for (variable, column) in layout.dependent.iter().enumerate() {
        writeln!(out, "- header: {}", heading(&column.header))?;
        if !column.qualifiers.is_empty() {
            writeln!(out, "  qualifiers:")?;
        }
        column
            .qualifiers
            .iter()
            .try_for_each(|qualifier| writeln!(out, "  - {}", heading(qualifier)))?;
        writeln!(out, "  values:")?;
        write_pieces(out, column.bins, |bin, out| {
            measurement(points.get(&(variable, bin)).copied(), out)
        })?;
    }
    Ok(())
}

/// A model's or a budget's outputs as the bins of one variable.
fn one_column(outputs: &[Output]) -> Layout {
    let named = |name: &str| Heading {
        name: name.into(),
        ..Heading::default()
    };
    let bins = outputs.iter().map(|output| Bin {
        value: Some(output.name.clone()),
        edges: None,
    });
    let point = |(bin, output): (usize, &Output)| {
        let errors = output.second_order.sd.map(|sd| (Some("total".into()), sd));
        Point {
            variable: 0,
            bin,
            errors: errors.into_iter().collect(),
        }
    };
    Layout {
        independent: vec![Axis {
            header: named("output"),
            bins: bins.collect(),
        }],
        dependent: vec![Column {
            header: named("value"),
            qualifiers: Vec::new(),
            bins: outputs.len(),
        }],
        points: outputs.iter().enumerate().map(point).collect(),
    }
}

fn measurement(found: Option<(&Point, &Output)>, out: &mut Vec<u8>) -> io::Result<()> {
    let mean = found.and_then(|(_, output)| output.second_order.mean);
    writeln!(out, "  - value: {}", optional(mean))?;
    let errors = found
        .filter(|_| mean.is_some())
        .map_or(&[][..], |(point, _)| &point.errors);
    // HEPData refuses a point whose errors are all zero.
    if errors.iter().all(|error| error.1 == 0.0) {
        return Ok(());
    }
    writeln!(out, "    errors:")?;
    errors.iter().try_for_each(|(label, size)| {
        let label = label
            .as_deref()
            .map(|label| format!(", label: {}", text(label)));
        writeln!(
            out,
            "    - {{symerror: {}{}}}",
            number(*size),
            label.unwrap_or_default()
        )
    })
}

pub fn covariance(propagation: &Propagation, out: &mut dyn Write) -> io::Result<()> {
    let size = propagation.outputs.len();
    writeln!(
        out,
        "{MARK} The covariances of the table's numeric values, numbered column by column."
    )?;
    writeln!(out, "independent_variables:")?;
    for (name, is_row) in [("first value", true), ("second value", false)] {
        writeln!(out, "- header: {{name: {name}}}\n  values:")?;
        write_pieces(out, size, |row, out| {
            (0..size).try_for_each(|column| {
                writeln!(
                    out,
                    "  - {{value: {}}}",
                    1 + if is_row { row } else { column }
                )
            })
        })?;
    }
    writeln!(
        out,
        "dependent_variables:\n- header: {{name: covariance}}\n  values:"
    )?;
    write_pieces(out, size, |row, out| {
        (0..size).try_for_each(|column| {
            writeln!(
                out,
                "  - {{value: {}}}",
                optional(propagation.covariance.get(row, column))
            )
        })
    })
}

fn heading(heading: &Heading) -> String {
    let mut fields = format!("name: {}", text(&heading.name));
    fields.extend(
        heading
            .units
            .iter()
            .map(|units| format!(", units: {}", text(units))),
    );
    fields.extend(
        heading
            .value
            .iter()
            .map(|value| format!(", value: {}", scalar(value))),
    );
    format!("{{{fields}}}")
}

fn bin(bin: &Bin) -> String {
    // Older tables write a range as text, which HEPData now refuses.
    let range = bin
        .value
        .as_deref()
        .filter(|_| bin.edges.is_none())
        .and_then(split_range);
    let edges = bin
        .edges
        .as_ref()
        .map(|[low, high]| (&**low, &**high))
        .or(range);
    let edges = edges.map(|(low, high)| format!("low: {}, high: {}", scalar(low), scalar(high)));
    let value = range
        .is_none()
        .then(|| bin.value.as_deref().map(scalar))
        .flatten();
    let value = value
        .or_else(|| edges.is_none().then(|| text("")))
        .map(|value| format!("value: {value}"));
    format!(
        "{{{}}}",
        edges
            .into_iter()
            .chain(value)
            .collect::<Vec<_>>()
            .join(", ")
    )
}

fn split_range(value: &str) -> Option<(&str, &str)> {
    let halves = value
        .match_indices('-')
        .map(|(at, _)| (value[..at].trim(), value[at + 1..].trim()));
    halves.into_iter().find(|halves| {
        [halves.0, halves.1]
            .iter()
            .all(|half| half.parse().is_ok_and(f64::is_finite))
    })
}

/// A scalar of the original table: a number stays one, and all else is text.
fn scalar(written: &str) -> String {
    let is_whole = written
        .parse::<i64>()
        .is_ok_and(|whole| whole.to_string() == written);
    match written.to_lowercase().replace(".inf", "inf").parse::<f64>() {
        _ if is_whole => written.to_owned(),
        Ok(value) if value.is_finite() => number(value),
        Ok(f64::INFINITY) if written != "inf" => ".inf".into(),
        Ok(f64::NEG_INFINITY) => "-.inf".into(),
        _ => text(written),
    }
}

fn optional(value: Option<f64>) -> String {
    value.map_or("'-'".into(), number)
}

/// YAML 1.1 reads an exponent as a number only after a point, and with its sign.
fn number(value: f64) -> String {
    let written = momex_number::format::float_literal(value);
    let Some((mantissa, exponent)) = written.split_once('e') else {
        return written;
    };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) {
        ""
    } else {
        "+"
    };
    format!("{mantissa}{point}e{sign}{exponent}")
}

fn text(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        let unprintable = character.is_control()
            || matches!(
                character,
                '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
            );
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if unprintable => drop(write!(quoted, "\\u{:04x}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
