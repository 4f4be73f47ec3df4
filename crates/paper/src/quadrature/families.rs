//! Each family's formulas, as they were derived with symbols, against a table of its density.

use super::comparison::{Comparison, Derived, INTERPOLATED_TOLERANCE, relative_error};
use crate::error::AuditError;
use momex_catalogue::Entry;
use momex_numeric::quadrature::Status;
use momex_numeric::{Distribution, general};
use momex_prove::derivation::derive;
use momex_prove::estimate::Formulas;
use momex_prove::inputs::Tabulated;
use momex_syntax::{Source, read_distribution};

const HIGHEST: u32 = 4;

/// At its examples, and at two awkward cases made from the first.
pub(super) fn compare(entry: &'static Entry) -> Vec<Comparison> {
    try_compare(entry).unwrap_or_else(|cause| {
        vec![Comparison::impossible(
            Derived::Moment,
            entry.name,
            entry.name,
            cause,
        )]
    })
}

fn try_compare(entry: &'static Entry) -> Result<Vec<Comparison>, AuditError> {
    let mut cases = entry
        .examples()
        .ok_or(AuditError::Missing("example within the domain"))?;
    cases.extend(cases[0].awkward());
    let symbols = cases[0]
        .parameters()
        .map(|(name, _)| format!("{name}={name}"));
    let general = read_distribution(&format!(
        "{}({})",
        entry.name,
        Vec::from_iter(symbols).join(", ")
    ))?;
    let (mut formulas, first) = (Formulas::new(&general, HIGHEST)?, cases[0].to_string());
    let mut rows = Vec::new();
    // Enclosures are dear, and no formula rests on them, so one case is enough.
    if formulas.is_cut_short {
        rows = compare_case(
            entry,
            &first,
            &mut Formulas::new(&read_distribution(&first)?, HIGHEST)?,
        )?;
        cases.remove(0);
    }
    for case in cases
        .iter()
        .filter(|_| !formulas.is_empty())
        .collect::<Vec<_>>()
    {
        rows.extend(compare_case(entry, &case.to_string(), &mut formulas)?);
    }
    if rows.is_empty() {
        rows.push(compare_quartile(entry, &first)?);
    }
    Ok(rows)
}

fn row(
    entry: &Entry,
    case: &str,
    distribution: &Distribution,
    quantity: String,
    (exact, derived): (String, f64),
    numeric: f64,
    unit: f64,
) -> Comparison {
    let error = relative_error(numeric, derived, unit);
    Comparison {
        of: Derived::Moment,
        topic: entry.name,
        case: case.to_owned(),
        quantity,
        method: if distribution.is_discrete() {
            "summation"
        } else {
            "Gauss–Legendre"
        },
        exact,
        derived,
        numeric,
        error,
        passed: error <= INTERPOLATED_TOLERANCE,
    }
}

/// The moments that exist there, as far as the table reaches into their tails.
fn compare_case(
    entry: &Entry,
    case: &str,
    formulas: &mut Formulas,
) -> Result<Vec<Comparison>, AuditError> {
    let Tabulated {
        parameters,
        distribution,
    } = Tabulated::new(case)?;
    let derived = formulas.at(&parameters);
    let found = general::moments(&distribution, HIGHEST as usize);
    let spread = found
        .get(1)
        .filter(|variance| variance.status == Status::Converged)
        .map_or(0.0, |variance| variance.value.sqrt());
    let within_reach = (1..)
        .zip(derived)
        .zip(found)
        .take_while(|(_, found)| found.status != Status::HeavyTail);
    let rows = within_reach.map(|((order, derived), found)| {
        let quantity = if order == 1 {
            "mean".to_owned()
        } else {
            format!("central moment {order}")
        };
        row(
            entry,
            case,
            &distribution,
            quantity,
            derived,
            found.value,
            spread.powi(order),
        )
    });
    Ok(rows.collect())
}

/// For a family that has no moment.
fn compare_quartile(entry: &Entry, case: &str) -> Result<Comparison, AuditError> {
    let source = Source::new("<catalogue>", format!("X ~ {case}; show quantile(X, 3/4)"));
    let quartile = derive(&source, false)?.remove(0).value;
    let derived = quartile.and_then(|exact| Some((exact.to_string(), exact.value()?)));
    let derived = derived.ok_or(AuditError::Missing("derived quartile"))?;
    let distribution = Tabulated::new(case)?.distribution;
    let [lower, upper] = [0.25, 0.75].map(|probability| distribution.quantile(probability));
    Ok(row(
        entry,
        case,
        &distribution,
        "upper quartile".to_owned(),
        derived,
        upper,
        upper - lower,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_is_checked_and_passes() {
        let mut failed = Vec::new();
        for entry in momex_catalogue::entries() {
            let rows = compare(entry);
            assert!(!rows.is_empty(), "{}", entry.name);
            failed.extend(rows.into_iter().filter(|row| !row.passed));
        }
        assert!(failed.is_empty(), "{failed:#?}");
    }

    #[test]
    fn another_familys_formulas_fail() {
        let program = read_distribution("gamma(shape=shape, scale=scale)").unwrap();
        let mut formulas = Formulas::new(&program, HIGHEST).unwrap();
        let entry = momex_catalogue::find("weibull").unwrap();
        let rows = compare_case(entry, "weibull(shape=1.000001, scale=2)", &mut formulas).unwrap();
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| row.passed)),
            [false; 4]
        );
    }
}
