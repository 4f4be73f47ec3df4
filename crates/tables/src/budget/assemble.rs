//! From a budget's rows to its outputs and their shared sources.

use super::distributions::Stated;
use super::entry::{BudgetRow, Content, SourceRow};
use super::rows::Rows;
use super::units;
use crate::limits;
use crate::remarks::Remarks;
use crate::spelling::{self, tidy};
use crate::variations::{
    NO_NOMINAL, ONLY_OUTPUT, Shift, Step, UncertaintySource, Variations, Varied,
    WrittenDistribution,
};
use momex_number::DoubleDouble;
use momex_syntax::{Diagnostic, Span, quoted};
use rustc_hash::FxHashMap;

/// The rows of one output.
pub struct Group<'a> {
    name: String,
    rows: Vec<&'a BudgetRow<'a>>,
}

impl<'a> Group<'a> {
    fn sources(&self) -> impl Iterator<Item = (&'a BudgetRow<'a>, &'a SourceRow<'a>)> {
        self.rows
            .iter()
            .filter_map(|&entry| Some((entry, entry.source()?)))
    }
}

pub fn group_by_output<'a>(entries: &'a [BudgetRow]) -> Result<Vec<Group<'a>>, Diagnostic> {
    if entries.iter().all(|entry| entry.output.is_none()) {
        return Ok(vec![Group {
            name: ONLY_OUTPUT.into(),
            rows: entries.iter().collect(),
        }]);
    }
    let (mut places, mut groups) = (FxHashMap::default(), Vec::<Group>::new());
    for entry in entries {
        let Some(output) = entry.output else {
            let fault = Diagnostic::new(entry.name.place, "this row does not name its output");
            return Err(fault.help("fill in the `output` column on every row"));
        };
        let place = *places.entry(tidy(&output.text)).or_insert_with_key(|name| {
            groups.push(Group {
                name: name.clone(),
                rows: Vec::new(),
            });
            groups.len() - 1
        });
        groups[place].rows.push(entry);
    }
    Ok(groups)
}

/// `given` is the value of `--nominal`.
pub fn assemble(
    rows: &Rows,
    groups: &[Group],
    given: Option<DoubleDouble>,
    remarks: &mut Remarks,
) -> Result<Variations, Diagnostic> {
    let mut sources = Sources::default();
    for entry in &rows.entries {
        entry
            .source()
            .map_or(Ok(()), |row| sources.add(entry, row))?;
    }
    let names = sources
        .variations
        .sources
        .iter()
        .map(|source| &*source.name);
    remarks.warnings.extend(spelling::doubt_of_sources(names));
    let alike = spelling::lookalikes(groups.iter().map(|group| &*group.name));
    for group in groups {
        let nominal = match stated_nominal(group, given, remarks)? {
            Some(nominal) => nominal,
            None => usual_nominal(group, rows.is_laboratory, alike.as_deref(), remarks)?,
        };
        let output = sources.output(group, nominal, remarks)?;
        sources.variations.outputs.push(output);
    }
    Ok(sources.variations)
}

/// What the rows so far have said of a source.
#[derive(Clone, Copy, Default)]
struct Declared {
    distribution: Option<Span>,
    /// The `at` of the row that gave the distribution.
    at: Option<Step>,
    dof: Option<Span>,
}

#[derive(Default)]
struct Sources {
    variations: Variations,
    places: FxHashMap<String, u32>,
    declared: Vec<Declared>,
    /// The place of each distribution, by its form without spaces.
    forms: FxHashMap<String, u32>,
}

impl Sources {
    fn distribution(&mut self, stated: Option<&Stated>) -> Result<u32, Diagnostic> {
        let written =
            stated.map_or_else(WrittenDistribution::normal, |stated| WrittenDistribution {
                form: stated.form.clone(),
                place: stated.cell.place,
            });
        let (all, limit) = (
            &mut self.variations.distributions,
            limits::BUDGET_DISTRIBUTIONS,
        );
        let place = *self
            .forms
            .entry(written.form.replace(' ', ""))
            .or_insert(all.len() as u32);
        if place as usize == limit {
            let message =
                format!("the budget is over the limit of {limit} different distributions");
            return Err(Diagnostic::new(written.place, message)
                .help("only a source's shape matters: give like shapes alike"));
        } else if place as usize == all.len() {
            all.push(written);
        }
        Ok(place)
    }

    fn add(&mut self, entry: &BudgetRow, row: &SourceRow) -> Result<(), Diagnostic> {
        let distribution = self.distribution(row.distribution.as_ref())?;
        let all = &mut self.variations.sources;
        let place = *self
            .places
            .entry(tidy(&entry.name.text))
            .or_insert_with_key(|name| {
                all.push(UncertaintySource {
                    name: name.as_str().into(),
                    distribution,
                    dof: f64::INFINITY,
                });
                self.declared.push(Declared::default());
                all.len() as u32 - 1
            }) as usize;
        let (source, declared) = (&mut all[place], &mut self.declared[place]);
        let conflict = |what: &str, here, first| {
            Diagnostic::new(
                here,
                format!("the source {} has two {what}", quoted(&entry.name.text)),
            )
            .related(first, "the first")
            .help("rows with the same name are one source: make them agree, or give them two names")
        };
        match (&row.distribution, declared.distribution) {
            (Some(stated), None) => {
                (source.distribution, declared.distribution, declared.at) =
                    (distribution, Some(stated.cell.place), row.at)
            }
            (Some(stated), Some(first)) if source.distribution != distribution => {
                return Err(conflict("distributions", stated.cell.place, first));
            }
            _ => {}
        }
        match (row.dof, declared.dof) {
            (Some(dof), None) => (source.dof, declared.dof) = (dof, Some(entry.name.place)),
            (Some(dof), Some(first)) if source.dof != dof => {
                return Err(conflict(
                    "numbers of degrees of freedom",
                    entry.name.place,
                    first,
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn output(
        &self,
        group: &Group,
        nominal: DoubleDouble,
        remarks: &mut Remarks,
    ) -> Result<Varied, Diagnostic> {
        let (mut seen, mut shifts) = (FxHashMap::default(), Vec::new());
        for (entry, row) in group.sources() {
            let source = self.places[&tidy(&entry.name.text)];
            if let Some(first) = seen.insert(source, entry.name.place) {
                let message = format!(
                    "the source {} is listed twice for one output",
                    quoted(&entry.name.text)
                );
                return Err(Diagnostic::new(entry.name.place, message)
                    .related(first, "first here")
                    .help("delete one row, or rename it if it is another source"));
            }
            if let Some((heading, unit)) = row.relative.as_ref().filter(|_| nominal.value() != 0.0)
            {
                let message = format!("shifts in {} may or may not be relative", quoted(unit));
                return Err(Diagnostic::new(heading.place, message).help(
                    "if the nominal value has this unit too, remove it from the header; \
                     otherwise give the shifts in per cent",
                ));
            }
            let inherited = self.declared[source as usize]
                .at
                .filter(|_| row.distribution.is_none());
            let step = row.at.or(inherited).unwrap_or(row.usual_step);
            shifts.push(Shift {
                source,
                up: row.up.of(nominal),
                down: row.down.of(nominal),
                step,
            });
        }
        if nominal.value() == 0.0 && has_percentage(group) {
            let name = &group.name;
            (remarks.warnings).push(format!(
                "{name}: the nominal value is 0, so shifts in per cent are 0 too"
            ));
        }
        let mut all = group.sources().filter_map(|(_, row)| row.unit.as_deref());
        let unit = all
            .next()
            .filter(|first| all.all(|other| units::same(first, other)));
        Ok(Varied {
            name: group.name.clone(),
            unit: unit.map(String::from),
            nominal,
            shifts,
        })
    }
}

fn has_percentage(group: &Group) -> bool {
    group
        .sources()
        .any(|(_, row)| row.up.percent || row.down.percent)
}

fn stated_nominal(
    group: &Group,
    given: Option<DoubleDouble>,
    remarks: &mut Remarks,
) -> Result<Option<DoubleDouble>, Diagnostic> {
    let mut nominals = group.rows.iter().filter_map(|entry| match entry.content {
        Content::Nominal(value) => Some((entry.name.place, value)),
        Content::Source(_) => None,
    });
    let first = nominals.next();
    if let Some(((first, _), (second, _))) = first.zip(nominals.next()) {
        return Err(Diagnostic::new(second, "the nominal value is given twice")
            .related(first, "first here")
            .help("keep one; for several results, add an `output` column"));
    }
    let in_row = first.map(|(_, value)| value);
    if given
        .zip(in_row)
        .is_some_and(|(given, in_row)| given != in_row)
    {
        (remarks.assumptions).push("`--nominal` replaces the value in the nominal row.".into());
    }
    Ok(given.or(in_row))
}

/// A laboratory's budget need not say what was measured. `alike` names two outputs that look alike.
fn usual_nominal(
    group: &Group,
    is_laboratory: bool,
    alike: Option<&str>,
    remarks: &mut Remarks,
) -> Result<DoubleDouble, Diagnostic> {
    let of = match group.rows[0].output {
        Some(_) => format!("the output {}", quoted(&group.name)),
        None => "the budget".into(),
    };
    let help = match alike {
        Some(pair) => format!("{pair} are two outputs; if they are one, spell them alike"),
        None if !is_laboratory => "add a row named `nominal` with the unvaried result under `up`, or pass `--nominal X`".into(),
        None if has_percentage(group) => {
            "its percentages need one: add a row named `nominal`, or pass `--nominal X`; `--nominal 100` gives the result in per cent".into()
        }
        None => {
            remarks.assume_once(NO_NOMINAL);
            return Ok(DoubleDouble::default());
        }
    };
    Err(Diagnostic::new(
        group.rows[0].name.place,
        format!("{of} has no nominal value"),
    )
    .help(help))
}
