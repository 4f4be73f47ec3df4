//! What is written about the catalogue. All of it follows from each family's own file.

pub(crate) mod coverage;
pub(crate) mod listing;
mod method;
mod notation;
pub(crate) mod page;
mod plot;

pub(crate) use method::Method;

use crate::error::GenerationError::{self, Missing};
use momex_catalogue::{Case, Entry};
use momex_prove::Exact;
use momex_prove::estimate::Formulas;
use momex_prove::moments::{Options, Table, moments};
use momex_report::plot::Figure;
use notation::Notation;
use rayon::prelude::*;

/// A family, with what was derived of it.
pub(crate) struct Profile {
    entry: &'static Entry,
    notation: Notation,
    examples: Vec<Case>,
    pub method: Method,
    /// With a symbol for each parameter.
    pub table: Table,
    /// With the first example's numbers, if the other lacks one of the first four moments.
    numeric: Option<Table>,
    pub plot: Figure,
}

/// By method, and within each with the shortest formulas first.
pub(crate) fn profiles() -> Result<Vec<Profile>, GenerationError> {
    let profile = |entry: &'static Entry| {
        Profile::new(entry).map_err(|cause| GenerationError::InFamily {
            name: entry.name,
            cause: cause.into(),
        })
    };
    let entries = momex_catalogue::entries().par_iter().with_max_len(1);
    let mut all = entries.map(profile).collect::<Result<Vec<_>, _>>()?;
    all.sort_by_cached_key(|profile| {
        let lengths =
            first_four(&profile.table).map(|entry| entry.map(|entry| entry.to_string().len()));
        (
            profile.method,
            lengths.contains(&None),
            lengths.into_iter().flatten().sum::<usize>(),
        )
    });
    Ok(all)
}

/// The moment tables: those of order 8 first, in their own order.
pub(crate) fn tables(profiles: &[Profile]) -> Result<Vec<Table>, GenerationError> {
    let table = |written: &str| match profiles
        .iter()
        .find(|profile| profile.notation.written == written)
    {
        Some(profile) => Ok(profile.table.clone()),
        None => moments(written, &Options::default()),
    };
    let mut all = notation::to_order_8()
        .into_iter()
        .map(table)
        .collect::<Result<Vec<_>, _>>()?;
    let others = by_name(profiles)
        .into_iter()
        .filter(|profile| profile.notation.tabulated < 8);
    all.extend(others.map(|profile| profile.table.clone()));
    Ok(all)
}

fn by_name(profiles: &[Profile]) -> Vec<&Profile> {
    let mut all = Vec::from_iter(profiles);
    all.sort_by_key(|profile| profile.entry.name);
    all
}

/// The mean, variance, skewness and kurtosis.
fn first_four(table: &Table) -> [Option<&Exact>; 4] {
    let row = |order: usize| table.rows.get(order - 2);
    [
        table.mean.as_ref(),
        row(2).and_then(|row| row.central.as_ref()),
        row(3).and_then(|row| row.standardised.as_ref()),
        row(4).and_then(|row| row.standardised.as_ref()),
    ]
}

impl Profile {
    fn new(entry: &'static Entry) -> Result<Self, GenerationError> {
        let examples = entry
            .examples()
            .ok_or(Missing("example within the domain"))?;
        let notation = Notation::of(entry);
        let table = moments(
            &notation.written,
            &Options::default().order(notation.tabulated),
        )?;
        let numeric = first_four(&table)
            .contains(&None)
            .then(|| moments(&examples[0].to_string(), &Options::default().order(4)));
        let program = momex_syntax::read_distribution(&notation.written)?;
        let route = Formulas::new(&program, 2)?.route();
        Ok(Self {
            method: Method::of(
                &route.map_err(|stop| GenerationError::NoValue(stop.reason().to_owned()))?,
            ),
            plot: plot::figure(entry, &examples)?,
            numeric: numeric.transpose()?,
            entry,
            notation,
            examples,
            table,
        })
    }

    /// Without its ending.
    fn file(entry: &Entry) -> String {
        entry.name.replace('_', "-")
    }

    pub fn page_name(&self) -> String {
        Self::file(self.entry) + ".md"
    }

    /// Its name in the language, as a link from a folder that has this path to `derivations/`.
    pub fn link(&self, path: &str) -> String {
        format!("[`{}`]({path}{})", self.entry.name, self.page_name())
    }
}
