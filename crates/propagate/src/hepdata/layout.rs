//! Everything in a table but its measurements: what names its bins, and lets it be written again.

use super::schema::{fields, list, optional_scalar, required, scalar};
use super::tree::Value;
use momex_syntax::Diagnostic;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub independent: Vec<Axis>,
    pub dependent: Vec<Column>,
    /// One for each output.
    pub points: Vec<Point>,
}

/// A header or a qualifier.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Heading {
    pub name: String,
    pub units: Option<String>,
    pub value: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub header: Heading,
    pub bins: Vec<Bin>,
}

/// Numbers are kept as they were written.
#[derive(Clone, Debug)]
pub struct Bin {
    pub value: Option<String>,
    pub edges: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub header: Heading,
    pub qualifiers: Vec<Heading>,
    pub bins: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Point {
    /// The dependent variable and the bin, counted from 0.
    pub variable: usize,
    pub bin: usize,
    /// Each error's label and its symmetrised size, which keeps the sign of its slope.
    pub errors: Vec<(Option<Arc<str>>, f64)>,
}

impl Heading {
    pub(super) fn header(map: Value) -> Result<Self, Diagnostic> {
        let [name, units] = fields(map, "a header", ["name", "units"])?;
        Self::new(map, name, units, None)
    }

    pub(super) fn qualifier(map: Value) -> Result<Self, Diagnostic> {
        let [name, units, value] = fields(map, "a qualifier", ["name", "units", "value"])?;
        Self::new(
            map,
            name,
            units,
            Some(scalar(required(value, map, "value")?, "value")?),
        )
    }

    fn new(
        map: Value,
        name: Option<Value>,
        units: Option<Value>,
        value: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            name: scalar(required(name, map, "name")?, "name")?.to_owned(),
            units: optional_scalar(units, "units")?,
            value: value.map(String::from),
        })
    }
}

impl Axis {
    pub(super) fn read(map: Value) -> Result<Self, Diagnostic> {
        let [header, values] = fields(map, "an independent variable", ["header", "values"])?;
        let bins = list(required(values, map, "values")?, "values")?.map(Bin::read);
        Ok(Self {
            header: Heading::header(required(header, map, "header")?)?,
            bins: bins.collect::<Result<_, _>>()?,
        })
    }
}

impl Bin {
    fn read(map: Value) -> Result<Self, Diagnostic> {
        let [value, low, high] = fields(map, "a bin", ["value", "low", "high"])?;
        let edges = match (optional_scalar(low, "low")?, optional_scalar(high, "high")?) {
            (Some(low), Some(high)) => Some([low, high]),
            (None, None) if value.is_some() => None,
            _ => {
                let fault = map.fault("this bin is incomplete");
                return Err(fault.help("give it a `value`, or both `low` and `high`"));
            }
        };
        let value = optional_scalar(value, "value")?;
        Ok(Self { value, edges })
    }

    fn label(&self) -> String {
        match &self.edges {
            Some([low, high]) => format!("{} to {}", plain_number(low), plain_number(high)),
            None => plain_number(self.value.as_deref().unwrap_or("")),
        }
    }
}

/// A number in one spelling, so that a bin's name is the same in YAML and in JSON.
fn plain_number(text: &str) -> String {
    match text.to_lowercase().replace(".inf", "inf").parse::<f64>() {
        Ok(number) if number == 0.0 || (1e-5..1e15).contains(&number.abs()) => number.to_string(),
        Ok(number) if !number.is_nan() => format!("{number:e}"),
        _ => text.to_owned(),
    }
}

/// A heading cut to a length that suits a name.
fn short(text: &str) -> &str {
    text[..text.floor_char_boundary(120)].trim()
}

/// Adds `#1`, `#2` and so on, by position, to the names that are not unique.
fn number_repeats(names: &mut [String]) {
    let mut counts = FxHashMap::<String, usize>::default();
    names
        .iter()
        .for_each(|name| *counts.entry(name.clone()).or_default() += 1);
    for (position, name) in names.iter_mut().enumerate() {
        if counts[name] > 1 {
            *name = format!("{name} #{}", position + 1).trim_start().to_owned();
        }
    }
}

/// The variables' names. Namesakes are followed by the qualifiers in which they differ.
fn qualified_names(columns: &[Column]) -> Vec<String> {
    const LONGEST_QUALIFIERS: usize = 60;
    let mut namesakes = FxHashMap::<&str, usize>::default();
    let mut holders = FxHashMap::<(&str, &Heading), usize>::default();
    for Column {
        header, qualifiers, ..
    } in columns
    {
        *namesakes.entry(&header.name).or_default() += 1;
        for qualifier in qualifiers {
            *holders.entry((&header.name, qualifier)).or_default() += 1;
        }
    }
    let name = |column: &Column| {
        let name = &*column.header.name;
        let own = column.qualifiers.iter();
        let own = own.filter(|&qualifier| holders[&(name, qualifier)] < namesakes[name]);
        let values: Vec<&str> = own.filter_map(|own| own.value.as_deref()).collect();
        match values.join(", ") {
            values if (1..=LONGEST_QUALIFIERS).contains(&values.len()) => {
                format!("{} ({values})", short(name))
            }
            _ => short(name).to_owned(),
        }
    };
    columns.iter().map(name).collect()
}

impl Layout {
    /// A different name for each dependent variable, and one for each bin.
    pub(super) fn names(&self) -> (Vec<String>, Vec<String>) {
        let mut variables = qualified_names(&self.dependent);
        number_repeats(&mut variables);
        let label = |bin: usize| {
            let labels: Vec<String> = self
                .independent
                .iter()
                .map(|axis| axis.bins[bin].label())
                .collect();
            short(&labels.join(", ")).to_owned()
        };
        let mut bins: Vec<String> = (0..self.dependent.first().map_or(0, |c| c.bins))
            .map(label)
            .collect();
        number_repeats(&mut bins);
        (variables, bins)
    }
}
