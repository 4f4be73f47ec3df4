//! The tables of the page.

use crate::escape::xml;
use crate::propagate::rounding::plus_minus;
use crate::propagate::view::{Field, Table};

fn content(field: &Field) -> String {
    match field {
        Field::Text(text) | Field::Number(text) => xml(text),
        Field::Measured(mean, sd) => plus_minus(*mean, *sd),
        Field::Missing => "n/a".into(),
    }
}

/// `extra` adds to the end of each row.
fn table(table: &Table, extra: impl Fn(&[Field]) -> String) -> String {
    if table.rows.is_empty() {
        return String::new();
    }
    let header: String = table
        .header
        .iter()
        .map(|name| format!("<th scope=\"col\">{}</th>", xml(name)))
        .collect();
    let row = |fields: &Vec<Field>| {
        let cell = |(column, field): (usize, &Field)| match column {
            0 => format!("<th scope=\"row\">{}</th>", content(field)),
            _ => format!("<td>{}</td>", content(field)),
        };
        format!(
            "<tr>{}{}</tr>\n",
            fields.iter().enumerate().map(cell).collect::<String>(),
            extra(fields)
        )
    };
    let rows: String = table.rows.iter().map(row).collect();
    format!(
        "<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}

pub(super) fn plain(rows: Table) -> String {
    table(&rows, |_| String::new())
}

/// With each row's number before its name.
pub(super) fn numbered(mut rows: Table) -> String {
    for (number, row) in (1..).zip(&mut rows.rows) {
        if let Some(Field::Text(name)) = row.first_mut() {
            *name = format!("{number}.\u{a0}{name}");
        }
    }
    plain(rows)
}

/// With a bar for the percentage that ends each row.
pub(super) fn with_bars(rows: Table) -> String {
    let share = |fields: &[Field]| match fields.last() {
        Some(Field::Text(text)) => text
            .strip_suffix('%')
            .and_then(|number| number.parse().ok())
            .unwrap_or(0.0),
        _ => 0.0_f64,
    };
    let longest = rows
        .rows
        .iter()
        .map(|fields| share(fields).abs())
        .fold(f64::MIN_POSITIVE, f64::max);
    table(&rows, |fields| {
        let class = if share(fields) < 0.0 {
            "bar negative"
        } else {
            "bar"
        };
        format!(
            "<td class=\"{class}\" aria-hidden=\"true\"><div style=\"width: {:.1}%\"></div></td>",
            100.0 * share(fields).abs() / longest
        )
    })
}
