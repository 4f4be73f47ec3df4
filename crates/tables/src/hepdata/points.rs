//! A table from its tree, by HEPData's schema.

use super::layout::{Axis, Bin, DependentVariable, Heading, Scalar};
use super::schema::{fields, list, optional_scalar, required, scalar};
use super::table::{self, AMOUNT_HELP, Measured, Table, Uncertainty};
use super::tree::{NodeKind, Subtree};
use crate::decimal::{self, Amount, NotDecimal};
use momex_syntax::Diagnostic;

/// A submission in a single file puts each table's description beside its data. After the first two,
/// these are the keys of every version of its schema.
const KEYS: [&str; 15] = [
    "independent_variables",
    "dependent_variables",
    "name",
    "description",
    "keywords",
    "location",
    "data_file",
    "data_schema",
    "data_license",
    "additional_resources",
    "table_doi",
    "related_to_table_dois",
    "group",
    "license",
    "associated_records",
];

/// The keys that describe a whole submission, which a file with one table may also have.
const RECORD_KEYS: [&str; 8] = [
    "comment",
    "record_ids",
    "preprintyear",
    "publicationyear",
    "dateupdated",
    "modifications",
    "related_to_hepdata_records",
    "hepdata_doi",
];

pub fn read(document: Subtree) -> Result<Table, Diagnostic> {
    let keys: [&str; 23] = std::array::from_fn(|at| {
        *KEYS
            .get(at)
            .unwrap_or_else(|| &RECORD_KEYS[at - KEYS.len()])
    });
    let [independent, dependent, ..] = fields(document, "a table", keys)?;
    let axes = list(required(independent, document, KEYS[0])?, KEYS[0])?.map(axis);
    let mut table = Table::default();
    table.layout.binnings.push(axes.collect::<Result<_, _>>()?);
    for variable in list(required(dependent, document, KEYS[1])?, KEYS[1])? {
        add_variable(&mut table, variable)?;
    }
    match table.fault_without_value.take() {
        Some(fault) if table.points.iter().all(|point| point.value.is_err()) => Err(fault),
        _ => Ok(table),
    }
}

fn typed(value: Subtree, key: &str) -> Result<Scalar, Diagnostic> {
    Ok(Scalar {
        text: scalar(value, key)?.into(),
        is_text: value.kind() == NodeKind::Quoted,
    })
}

fn heading(
    map: Subtree,
    name: Option<Subtree>,
    units: Option<Subtree>,
    value: Option<Scalar>,
) -> Result<Heading, Diagnostic> {
    Ok(Heading {
        name: scalar(required(name, map, "name")?, "name")?.to_owned(),
        units: optional_scalar(units, "units")?,
        value,
    })
}

fn header(map: Subtree) -> Result<Heading, Diagnostic> {
    let [name, units] = fields(map, "a header", ["name", "units"])?;
    heading(map, name, units, None)
}

fn qualifier(map: Subtree) -> Result<Heading, Diagnostic> {
    let [name, units, value] = fields(map, "a qualifier", ["name", "units", "value"])?;
    heading(
        map,
        name,
        units,
        Some(typed(required(value, map, "value")?, "value")?),
    )
}

fn axis(map: Subtree) -> Result<Axis, Diagnostic> {
    let [heading, values] = fields(map, "an independent variable", ["header", "values"])?;
    let bins = list(required(values, map, "values")?, "values")?.map(bin);
    Ok(Axis {
        header: header(required(heading, map, "header")?)?,
        bins: bins.collect::<Result<_, _>>()?,
    })
}

fn bin(map: Subtree) -> Result<Bin, Diagnostic> {
    let [value, low, high] = fields(map, "a bin", ["value", "low", "high"])?;
    let edges = match (optional_scalar(low, "low")?, optional_scalar(high, "high")?) {
        (Some(low), Some(high)) => Some([low, high]),
        (None, None) if value.is_some() => None,
        _ => {
            let fault = map.fault("this bin is incomplete");
            return Err(fault.help("give it a `value`, or both `low` and `high`"));
        }
    };
    let value = value.filter(|value| value.kind() != NodeKind::Null);
    Ok(Bin {
        value: value.map(|value| typed(value, "value")).transpose()?,
        edges,
    })
}

fn add_variable(table: &mut Table, map: Subtree) -> Result<(), Diagnostic> {
    let [heading, qualifiers, values] = fields(
        map,
        "a dependent variable",
        ["header", "qualifiers", "values"],
    )?;
    let header = header(required(heading, map, "header")?)?;
    let qualifiers = qualifiers
        .map(|value| list(value, "qualifiers"))
        .transpose()?;
    let qualifiers = qualifiers
        .into_iter()
        .flatten()
        .map(qualifier)
        .collect::<Result<_, _>>()?;
    let (variable, mut bins) = (table.layout.dependent.len(), 0);
    for point in list(required(values, map, "values")?, "values")? {
        add_point(table, point, variable, bins)?;
        bins += 1;
    }
    let layout = &mut table.layout;
    let axes = layout.binnings[0].iter().map(|axis| axis.bins.len());
    if let Some(other) = axes
        .chain(layout.dependent.first().map(|c| c.bins))
        .find(|&n| n != bins)
    {
        let message = format!("this variable has {bins} values, but another has {other}");
        return Err(map
            .fault(message)
            .help("give every variable a value for each bin, with '-' for a missing one"));
    }
    layout.dependent.push(DependentVariable {
        header,
        qualifiers,
        binning: 0,
        bins,
    });
    Ok(())
}

fn add_point(
    table: &mut Table,
    map: Subtree,
    variable: usize,
    bin: usize,
) -> Result<(), Diagnostic> {
    let [value, errors] = fields(map, "a point", ["value", "errors"])?;
    let node = required(value, map, "value")?;
    let text = scalar(node, "value")?;
    let value = match decimal::parse(&table::plain(text)) {
        Ok(value) => Ok(value),
        Err(NotDecimal::Malformed) => Err(text.into()),
        Err(fault) => {
            return Err(node
                .fault(decimal::refusal(fault, text))
                .help("use another unit"));
        }
    };
    let mut read = |errors| {
        list(errors, "errors")?
            .map(|map| error(table, map))
            .collect()
    };
    let errors = match errors.map_or(Ok(Vec::new()), &mut read) {
        Ok(errors) => errors,
        // A point without a value is left out whatever it holds, unless it is a row of a breakdown.
        Err(fault) if value.is_err() => {
            table.fault_without_value.get_or_insert(fault);
            Vec::new()
        }
        Err(fault) => return Err(fault),
    };
    table.points.push(Measured {
        variable,
        bin,
        value,
        errors,
    });
    Ok(())
}

fn error(table: &mut Table, map: Subtree) -> Result<Uncertainty, Diagnostic> {
    let [symmetric, asymmetric, label] =
        fields(map, "an error", ["symerror", "asymerror", "label"])?;
    let (plus, minus, pair) = match (symmetric, asymmetric) {
        (Some(size), None) => {
            let size = amount(size, "symerror")?;
            (size, size.map(Amount::negated), None)
        }
        (None, Some(pair)) => {
            let [plus, minus] = fields(pair, "an asymerror", ["plus", "minus"])?;
            let plus = amount(required(plus, pair, "plus")?, "plus")?;
            (
                plus,
                amount(required(minus, pair, "minus")?, "minus")?,
                Some(pair.place()),
            )
        }
        _ => {
            let fault = map.fault("an error needs exactly one of `symerror` and `asymerror`");
            return Err(fault.help("start each error with its own `- `"));
        }
    };
    let label = table
        .labels
        .place(label.map_or(Ok(""), |label| scalar(label, "label"))?);
    Ok(Uncertainty {
        label,
        plus,
        minus,
        pair,
    })
}

fn amount(node: Subtree, key: &str) -> Result<Option<Amount>, Diagnostic> {
    let text = scalar(node, key)?;
    table::amount(text).map_err(|fault| node.fault(decimal::refusal(fault, text)).help(AMOUNT_HELP))
}
