//! A file with a column for each parameter and for some quantities.

use crate::judge::judge_or;
use crate::{Computed, Finding, Quantity, Reference};
use momex_prove::vectors::MAX_COUNT;
use momex_syntax::{Diagnostic, Error, Refusal, Source, nearest, quoted};
use momex_tables::all_listed;
use momex_tables::records::{self, ColumnName, PARAMETER_PREFIX, Record};

/// Judges the numbers in a CSV or JSON file, which has a column for each of the distribution's
/// parameters and for any of the quantities. `inf`, `nan` and an empty cell mean "does not exist".
///
/// `distribution` is a name such as `gamma`, a form such as `gamma(shape, rate)`, or anything that
/// may follow a `~`, with symbols for its parameters.
pub fn compare(distribution: &str, source: &Source) -> Result<Vec<Finding>, Error> {
    let located = |fault| Error::at(source, fault);
    let records = records::read(source)?;
    let columns = &records.columns;
    let names: Vec<_> = columns.iter().map(|column| &*column.text).collect();
    let reference = Reference::preferring(distribution, |parameter| {
        position(&names, parameter).is_some()
    })?;
    let help = || {
        let parameters: Vec<_> = reference
            .parameters()
            .iter()
            .map(|name| quoted(name))
            .collect();
        let quantities = Quantity::ALL.map(|quantity| quoted(quantity.as_str()));
        format!(
            "give a column for {}, and for any of {}",
            all_listed(&parameters),
            all_listed(&quantities)
        )
    };
    let refused = |message: String| Error::in_file(source.name(), message).with_help(help());
    let places: Vec<_> = reference
        .parameters()
        .iter()
        .map(|name| position(&names, name))
        .collect();
    let mut computed: Vec<Computed> = Vec::new();
    for (place, ColumnName { text, place: span }) in columns.iter().enumerate() {
        if places.contains(&Some(place)) {
            continue;
        }
        let Some(quantity) = Quantity::named(text) else {
            let known = reference
                .parameters()
                .iter()
                .map(String::as_str)
                .chain(Quantity::ALL.map(Quantity::as_str));
            let bare = text.strip_prefix(PARAMETER_PREFIX).unwrap_or(text);
            let near = nearest(bare, known)
                .filter(|near| *near != bare)
                .map(|near| format!("did you mean `{near}`? Otherwise "));
            let fault = Diagnostic::new(*span, format!("unknown column {}", quoted(bare)));
            return Err(located(fault.help(near.unwrap_or_default() + &help())));
        };
        computed.push(Computed {
            quantity,
            values: records.rows.iter().map(|row| row.get(place)).collect(),
        });
    }
    if let Some(missing) = places.iter().position(Option::is_none) {
        return Err(refused(format!(
            "there is no column for the parameter `{}`",
            reference.parameters()[missing]
        )));
    } else if computed.is_empty() {
        return Err(refused("there is no column for a quantity".to_owned()));
    } else if records.rows.is_empty() {
        return Err(Error::in_file(source.name(), "there is no row of numbers")
            .with_help("add a row for each set of parameters, such as `momex vectors` writes"));
    } else if let Some(row) = records.rows.get(MAX_COUNT) {
        let message = format!("this is over the limit of {MAX_COUNT} rows");
        return Err(located(
            Diagnostic::new(row.place, message).help("split the file"),
        ));
    }
    let point = |row: &Record| {
        let value = |(name, place): (&String, &Option<usize>)| {
            place
                .and_then(|place| row.get(place))
                .filter(|value| value.is_finite())
                .ok_or_else(|| {
                    let fault = Diagnostic::new(
                        row.place,
                        format!("the parameter `{name}` has no finite value here"),
                    );
                    located(fault.help("give it one, or remove the row"))
                })
        };
        reference
            .parameters()
            .iter()
            .zip(&places)
            .map(value)
            .collect()
    };
    let points: Vec<Vec<f64>> = records.rows.iter().map(point).collect::<Result<_, _>>()?;
    judge_or(&reference, &points, &computed, |row, fault| {
        let fault = Diagnostic::new(records.rows[row].place, fault.message());
        located(fault.help("correct or remove the row, and check that the columns mean what their names do in momex"))
    })
}

/// A parameter may be called `mean` or `sd`, so its prefixed name comes first.
fn position(names: &[&str], parameter: &str) -> Option<usize> {
    let prefixed = names
        .iter()
        .position(|name| name.strip_prefix(PARAMETER_PREFIX) == Some(parameter));
    prefixed.or_else(|| names.iter().position(|name| *name == parameter))
}
