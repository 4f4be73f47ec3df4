//! Everything in a table but its measurements: what names its bins, and lets it be written again.

use crate::variations::ONLY_OUTPUT;
use momex_number::format::shortest;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// Each set of independent variables. Only a CSV file of several tables has more than one.
    pub binnings: Vec<Vec<Axis>>,
    pub dependent: Vec<DependentVariable>,
    /// One for each output.
    pub points: Vec<Point>,
}

/// A header or a qualifier.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Heading {
    pub name: String,
    pub units: Option<String>,
    pub value: Option<Scalar>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub header: Heading,
    pub bins: Vec<Bin>,
}

/// Numbers are kept as they were written.
#[derive(Clone, Debug, PartialEq)]
pub struct Bin {
    pub value: Option<Scalar>,
    pub edges: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
pub struct DependentVariable {
    pub header: Heading,
    pub qualifiers: Vec<Heading>,
    /// An index into [`Layout::binnings`].
    pub binning: usize,
    pub bins: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Point {
    /// The dependent variable and the bin, counted from 0.
    pub variable: usize,
    pub bin: usize,
    pub errors: Vec<SymmetricError>,
}

/// One of a point's errors, once it is symmetrised.
#[derive(Clone, Debug)]
pub struct SymmetricError {
    pub label: Option<Arc<str>>,
    /// It keeps the sign of its source's slope.
    pub size: f64,
}

/// A number or a text, as it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub text: String,
    /// Whether it is text even if it reads as a number, as `"1.10"` does.
    pub is_text: bool,
}

impl Scalar {
    /// CSV has no types, but no program writes a number as `007` or `1.10`.
    pub(super) fn of_csv(text: &str) -> Self {
        let is_padded = text
            .strip_prefix('0')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            || text.split_once('.').is_some_and(|(_, decimals)| {
                decimals.len() > 1 && decimals.ends_with('0') && !decimals.contains(['e', 'E'])
            });
        Self {
            text: text.into(),
            is_text: is_padded,
        }
    }
}

impl Bin {
    pub fn label(&self) -> String {
        match &self.edges {
            Some([low, high]) => format!("{} to {}", plain_number(low), plain_number(high)),
            None => match &self.value {
                Some(Scalar {
                    text,
                    is_text: false,
                }) => plain_number(text),
                value => value.clone().unwrap_or_default().text,
            },
        }
    }
}

/// A number in one spelling, so that a bin's name is the same in YAML and in JSON.
fn plain_number(text: &str) -> String {
    match text.to_lowercase().replace(".inf", "inf").parse::<f64>() {
        Ok(number) if !number.is_nan() => shortest(number),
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
fn qualified_names(columns: &[DependentVariable]) -> Vec<String> {
    const LONGEST_QUALIFIERS: usize = 60;
    let mut namesakes = FxHashMap::<&str, usize>::default();
    let mut holders = FxHashMap::<(&str, &Heading), usize>::default();
    for DependentVariable {
        header, qualifiers, ..
    } in columns
    {
        *namesakes.entry(&header.name).or_default() += 1;
        for qualifier in qualifiers {
            *holders.entry((&header.name, qualifier)).or_default() += 1;
        }
    }
    let name = |column: &DependentVariable| {
        let name = &*column.header.name;
        let own = column.qualifiers.iter();
        let own = own.filter(|&qualifier| holders[&(name, qualifier)] < namesakes[name]);
        let values: Vec<&str> = own
            .filter_map(|own| Some(&*own.value.as_ref()?.text))
            .collect();
        match values.join(", ") {
            values if (1..=LONGEST_QUALIFIERS).contains(&values.len()) => {
                format!("{} ({values})", short(name))
            }
            _ => short(name).to_owned(),
        }
    };
    columns.iter().map(name).collect()
}

/// A different name for each dependent variable, and for each of its bins.
pub(super) struct Names {
    pub variables: Vec<String>,
    /// For each variable, its place among `bins`.
    binnings: Vec<usize>,
    bins: Vec<Vec<String>>,
}

impl Names {
    pub fn bin(&self, variable: usize, bin: usize) -> &str {
        &self.bins[self.binnings[variable]][bin]
    }

    pub fn point(&self, variable: usize, bin: usize) -> String {
        match (&*self.variables[variable], self.bin(variable, bin)) {
            ("", "") => ONLY_OUTPUT.to_owned(),
            (name, "") | ("", name) => name.to_owned(),
            (variable, bin) => format!("{variable} [{bin}]"),
        }
    }
}

impl Layout {
    pub(super) fn names(&self) -> Names {
        let mut variables = qualified_names(&self.dependent);
        number_repeats(&mut variables);
        let mut counts = vec![0; self.binnings.len()];
        self.dependent
            .iter()
            .for_each(|column| counts[column.binning] = column.bins);
        let of_binning = |(axes, count): (&Vec<Axis>, usize)| {
            let label = |bin: usize| {
                let labels: Vec<String> = axes.iter().map(|axis| axis.bins[bin].label()).collect();
                short(&labels.join(", ")).to_owned()
            };
            let mut bins: Vec<String> = (0..count).map(label).collect();
            number_repeats(&mut bins);
            bins
        };
        Names {
            variables,
            binnings: self.dependent.iter().map(|column| column.binning).collect(),
            bins: self.binnings.iter().zip(counts).map(of_binning).collect(),
        }
    }

    /// Results that come from no table, as the bins of one variable, each with its total sd.
    pub fn of_results<'a>(
        results: impl Iterator<Item = (&'a str, Option<f64>)>,
        units: Option<String>,
    ) -> Self {
        let (mut bins, mut points) = (Vec::new(), Vec::new());
        for (bin, (name, sd)) in results.enumerate() {
            bins.push(Bin {
                value: Some(Scalar {
                    text: name.into(),
                    is_text: true,
                }),
                edges: None,
            });
            let total = |size| SymmetricError {
                label: Some("total".into()),
                size,
            };
            points.push(Point {
                variable: 0,
                bin,
                errors: sd.map(total).into_iter().collect(),
            });
        }
        let named = |name: &str, units| Heading {
            name: name.into(),
            units,
            value: None,
        };
        Self {
            dependent: vec![DependentVariable {
                header: named("value", units),
                qualifiers: Vec::new(),
                binning: 0,
                bins: bins.len(),
            }],
            binnings: vec![vec![Axis {
                header: named("output", None),
                bins,
            }]],
            points,
        }
    }
}
