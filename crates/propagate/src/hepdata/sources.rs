//! From a table's errors to sources, matched between bins by label.

use super::layout::{Layout, Point};
use super::points::{Measured, Table, Uncertainty};
use super::sharing;
use crate::Options;
use crate::spelling::{doubt_of_sources, tidy};
use crate::variables::{Shape, Variable};
use crate::variations::{Shift, Variations, Varied};
use crate::wording::{Remarks, listed, quoted};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub fn match_up(
    table: Table,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Variations, Layout), String> {
    let Table {
        mut layout,
        measured,
        skipped,
    } = table;
    let (variables, bins) = layout.names();
    let name_of = |variable: usize, bin: usize| match (&*variables[variable], &*bins[bin]) {
        ("", "") => "Y".to_owned(),
        (name, "") | ("", name) => name.to_owned(),
        (variable, bin) => format!("{variable} [{bin}]"),
    };
    let (labels, places) = distinct_labels(&measured);
    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    let shared = sharing::decide(&labels, options, remarks)?;
    let of_shared = labels.iter().zip(&shared).filter(|pair| *pair.1);
    remarks
        .warnings
        .extend(doubt_of_sources(of_shared.map(|pair| *pair.0)));
    let kept: Vec<Option<Arc<str>>> = labels
        .iter()
        .map(|&l| (!l.is_empty()).then(|| l.into()))
        .collect();

    let mut variations = Variations::default();
    variations.sources.shapes.push(Shape::normal());
    let mut known = FxHashMap::<(usize, usize, usize), u32>::default();
    let (mut repeats, mut oddities) = (FxHashMap::<usize, usize>::default(), Oddities::default());
    for point in measured {
        let name = name_of(point.variable, point.bin);
        let (mut shifts, mut errors) = (Vec::with_capacity(point.errors.len()), Vec::new());
        repeats.clear();
        for error in &point.errors {
            let label = places[error.label];
            let repeat = *repeats
                .entry(label)
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let mut create = || {
                variations.sources.list.push(Variable {
                    name: source_name(&kept[label], repeat),
                    shape: 0,
                });
                variations.sources.list.len() as u32 - 1
            };
            let source = if shared[label] {
                *known
                    .entry((point.variable, label, repeat))
                    .or_insert_with(create)
            } else {
                create()
            };
            let (up, down) = (
                error.plus.unwrap_or_default(),
                error.minus.unwrap_or_default(),
            );
            shifts.push(Shift {
                source,
                up,
                down,
                limits: None,
            });
            errors.push((kept[label].clone(), 0.0));
            oddities.note(error, &name);
        }
        layout.points.push(Point {
            variable: point.variable,
            bin: point.bin,
            errors,
        });
        variations.outputs.push(Varied {
            name,
            nominal: point.value,
            shifts,
        });
    }
    let describe = |&(variable, bin, text): &(usize, usize, &str)| {
        format!("{} ({})", name_of(variable, bin), quoted(text))
    };
    oddities.skipped = skipped.iter().map(describe).collect();
    oddities.report(remarks);
    Ok((variations, layout))
}

/// The different labels, and the place among them of each spelling.
fn distinct_labels<'a>(measured: &[Measured<'a>]) -> (Vec<String>, FxHashMap<&'a str, usize>) {
    let (mut labels, mut places, mut tidied) =
        (Vec::new(), FxHashMap::default(), FxHashMap::default());
    for error in measured.iter().flat_map(|point| &point.errors) {
        places.entry(error.label).or_insert_with(|| {
            *tidied.entry(tidy(error.label)).or_insert_with_key(|label| {
                labels.push(label.clone());
                labels.len() - 1
            })
        });
    }
    (labels, places)
}

fn source_name(label: &Option<Arc<str>>, repeat: usize) -> Arc<str> {
    let label = label.clone().unwrap_or_else(|| "error".into());
    if repeat == 1 {
        label
    } else {
        format!("{label} #{repeat}").into()
    }
}

/// The points that are worth a warning, by name.
#[derive(Default)]
struct Oddities {
    skipped: Vec<String>,
    one_sided: Vec<String>,
    empty: Vec<String>,
    asymmetric_statistics: bool,
}

impl Oddities {
    fn note(&mut self, error: &Uncertainty, point: &str) {
        let points = match (error.plus, error.minus) {
            (Some(plus), Some(minus)) => {
                self.asymmetric_statistics |=
                    plus != -minus && sharing::is_statistical(error.label);
                return;
            }
            (None, None) => &mut self.empty,
            _ => &mut self.one_sided,
        };
        if points.last().is_none_or(|last| last != point) {
            points.push(point.to_owned());
        }
    }

    fn report(self, remarks: &mut Remarks) {
        for (points, sentence) in [
            (self.skipped, "left out, for want of a numeric value"),
            (
                self.one_sided,
                "an error is one-sided, and its empty side is taken as 0",
            ),
            (self.empty, "an error is empty, and is taken as 0"),
        ] {
            if !points.is_empty() {
                remarks
                    .warnings
                    .push(format!("{}: {sentence}", listed(&points)));
            }
        }
        if self.asymmetric_statistics {
            remarks.warnings.push(
                "an asymmetric statistical error is treated as the response to a Gaussian source, \
                 which D'Agostini and Raso claim only for systematic effects"
                    .into(),
            );
        }
    }
}
