//! From a budget's rows to its outputs and their shared sources.

use super::distributions::{At, Catalogue, check_count};
use super::entry::{Content, Entry};
use super::sheet::{Cell, Sheet};
use crate::Options;
use crate::decimal;
use crate::spelling::{self, tidy};
use crate::variables::{Variable, Variables};
use crate::variations::{Shift, Variations, Varied};
use crate::wording::{Remarks, quoted};
use momex_numeric::DoubleDouble;
use momex_syntax::{Diagnostic, Error, Refusal};
use rustc_hash::FxHashMap;

/// The name of the result in a budget without an `output` column.
const ONLY_OUTPUT: &str = "Y";

pub fn assemble(
    sheet: &Sheet,
    entries: &[Entry],
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Variations, Error> {
    let in_file = |message: String| Error::in_file(sheet.source.name(), message);
    if !entries
        .iter()
        .any(|entry| matches!(entry.content, Content::Shift { .. }))
    {
        let help = "add a row for each below the header, such as `stat,0.05`; a total is not one";
        return Err(in_file("the budget has no sources".into()).with_help(help));
    }
    let groups = group_by_output(entries).map_err(|fault| sheet.error(fault))?;
    let given = match &options.nominal {
        Some(_) if groups.len() > 1 => {
            let error = in_file(format!(
                "`--nominal` gives one value, but there are {} outputs",
                groups.len()
            ));
            return Err(error.with_help("give each output its own `nominal` row"));
        }
        Some(text) => Some(decimal::parse(&decimal::plain(text)).map_err(|fault| {
            in_file(format!("`--nominal`: {}", fault.describe(text)))
                .with_help("write it like `1.25` or `3e-4`")
        })?),
        None => None,
    };
    let mut sources = Sources::of(entries, remarks).map_err(|fault| sheet.error(fault))?;
    let alike = spelling::lookalikes(groups.iter().map(|group| &*group.0));
    let mut outputs = Vec::new();
    for (name, rows) in groups {
        let lacks_nominal = !rows
            .iter()
            .any(|row| matches!(row.content, Content::Nominal(_)));
        if let (true, Some(pair)) = (lacks_nominal, &alike) {
            let message = format!("the output {} has no nominal value", quoted(&name));
            let help = format!("{pair} are two outputs; if they are one, spell them alike");
            return Err(sheet.error(Diagnostic::new(rows[0].name.place, message).help(help)));
        }
        let output = sources.output(name, &rows, given, remarks);
        outputs.push(output.map_err(|fault| sheet.error(fault))?);
    }
    Ok(Variations {
        sources: Variables {
            list: sources.variables,
            shapes: sources.catalogue.into_shapes(),
            ..Variables::default()
        },
        outputs,
    })
}

type Group<'a> = (String, Vec<&'a Entry<'a>>);

fn group_by_output<'a>(entries: &'a [Entry]) -> Result<Vec<Group<'a>>, Diagnostic> {
    if entries.iter().all(|entry| entry.output.is_none()) {
        return Ok(vec![(ONLY_OUTPUT.into(), entries.iter().collect())]);
    }
    let (mut places, mut groups) = (FxHashMap::default(), Vec::<Group>::new());
    for entry in entries {
        let Some(output) = entry.output else {
            let fault = Diagnostic::new(entry.name.place, "this row does not name its output");
            return Err(fault.help("fill in the `output` column on every row"));
        };
        let place = *places.entry(tidy(&output.text)).or_insert_with_key(|name| {
            groups.push((name.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(entry);
    }
    Ok(groups)
}

/// The first row to give a source's distribution.
#[derive(Clone, Copy)]
struct Declared<'a> {
    distribution: &'a Cell,
    at: Option<&'a Cell>,
}

#[derive(Default)]
struct Sources<'a> {
    places: FxHashMap<String, u32>,
    variables: Vec<Variable>,
    declared: Vec<Option<Declared<'a>>>,
    catalogue: Catalogue,
}

impl<'a> Sources<'a> {
    fn of(entries: &'a [Entry], remarks: &mut Remarks) -> Result<Self, Diagnostic> {
        check_count(entries.iter().filter_map(|entry| match entry.content {
            Content::Shift { distribution, .. } => distribution,
            Content::Nominal(_) => None,
        }))?;
        let mut sources = Self::default();
        for entry in entries {
            let Content::Shift {
                distribution, at, ..
            } = entry.content
            else {
                continue;
            };
            let shape = sources.catalogue.shape(distribution)?;
            let place = *sources
                .places
                .entry(tidy(&entry.name.text))
                .or_insert_with_key(|name| {
                    sources.variables.push(Variable {
                        name: name.as_str().into(),
                        shape,
                    });
                    sources.declared.push(None);
                    sources.variables.len() as u32 - 1
                }) as usize;
            let (Some(distribution), variable) = (distribution, &mut sources.variables[place])
            else {
                continue;
            };
            match sources.declared[place] {
                None => {
                    variable.shape = shape;
                    sources.declared[place] = Some(Declared { distribution, at });
                }
                Some(first) if variable.shape != shape => {
                    let message = format!(
                        "the source {} has two distributions",
                        quoted(&variable.name)
                    );
                    return Err(Diagnostic::new(distribution.place, message)
                        .related(first.distribution.place, "the first")
                        .help("rows with the same name are one source: give them one distribution, or two names"));
                }
                Some(_) => {}
            }
        }
        let names = sources.variables.iter().map(|variable| &*variable.name);
        remarks.warnings.extend(spelling::doubt_of_sources(names));
        Ok(sources)
    }

    fn output(
        &mut self,
        name: String,
        rows: &[&Entry],
        given: Option<DoubleDouble>,
        remarks: &mut Remarks,
    ) -> Result<Varied, Diagnostic> {
        let nominal = nominal(&name, rows, given, remarks)?;
        let (mut seen, mut shifts) = (FxHashMap::default(), Vec::new());
        for entry in rows {
            let Content::Shift {
                up,
                down,
                distribution,
                at,
            } = entry.content
            else {
                continue;
            };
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
            let inherited = self.declared[source as usize].filter(|_| distribution.is_none());
            let at = at.or(inherited.and_then(|declared| declared.at));
            let limits = match at {
                Some(cell) if At::read(cell)? == At::Limits => Some(
                    self.catalogue
                        .limits(self.variables[source as usize].shape, cell)?,
                ),
                _ => None,
            };
            let (up, down) = (up.of(nominal), down.of(nominal));
            shifts.push(Shift {
                source,
                up,
                down,
                limits,
            });
        }
        Ok(Varied {
            name,
            nominal,
            shifts,
        })
    }
}

fn nominal(
    output: &str,
    rows: &[&Entry],
    given: Option<DoubleDouble>,
    remarks: &mut Remarks,
) -> Result<DoubleDouble, Diagnostic> {
    let mut nominals = rows.iter().filter_map(|entry| match entry.content {
        Content::Nominal(value) => Some((entry.name.place, value)),
        Content::Shift { .. } => None,
    });
    let nominal = match (nominals.next(), nominals.next(), given) {
        (Some((first, _)), Some((second, _)), _) => {
            return Err(Diagnostic::new(second, "the nominal value is given twice")
                .related(first, "first here")
                .help("keep one; for several results, add an `output` column"));
        }
        (row, _, Some(given)) => {
            if row.is_some_and(|(_, value)| value != given) {
                remarks
                    .assumptions
                    .push("`--nominal` replaces the value in the nominal row.".into());
            }
            given
        }
        (Some((_, value)), ..) => value,
        (None, ..) => {
            let of = rows[0].output.map_or("the budget".into(), |_| {
                format!("the output {}", quoted(output))
            });
            let fault = Diagnostic::new(rows[0].name.place, format!("{of} has no nominal value"));
            return Err(fault.help("add a row named `nominal` with the unvaried result under `up`, or pass `--nominal X`"));
        }
    };
    let relative = |entry: &&Entry| matches!(entry.content, Content::Shift { up, down, .. } if up.percent || down.percent);
    if nominal.value() == 0.0 && rows.iter().any(relative) {
        remarks.warnings.push(format!(
            "{output}: the nominal value is 0, so shifts in per cent are 0 too"
        ));
    }
    Ok(nominal)
}
