//! The parts of a page that no single statement gives.

use crate::error::GenerationError::{self, Missing};
use momex_algebra::Formula;
use momex_derive::expansion::{Contraction, MOMENT_LETTERS, index_names, joint_cumulant};
use momex_paper::{Expansion, Statistic, Verification};
use momex_prove::moments::{Options, moments};
use momex_report::document::{Document, Equations, Table};
use momex_report::expansion;
use momex_report::verification::{appendix_c_table, cases_table, quadrature_table};

pub(super) fn insert(
    document: &mut Document,
    directive: &str,
    argument: &str,
    verification: &Verification,
) -> Result<(), GenerationError> {
    match directive {
        "%expansion" => document.equations(expansion::equations(&expanded(argument, false)?)),
        "%mixed" => {
            let expansion = expanded(argument, true)?;
            let added = expansion
                .sums
                .iter()
                .filter(|sum| sum.is_mixed())
                .map(|sum| expansion.in_notation(sum));
            display(
                document,
                &format!(r"\text{{{argument}: added}}"),
                added.collect(),
            );
        }
        "%contractions" => {
            let order: usize = argument.parse().map_err(|_| Missing("such order"))?;
            display(
                document,
                &format!(r"\kappa_{order}[Y]"),
                joint_cumulant(&vec![0; order])
                    .iter()
                    .map(contraction)
                    .collect(),
            );
        }
        "%census" => document.table(census()?),
        "%quadrature" => quadrature(document, argument, verification)?,
        "%worst" => worst(document, argument, verification)?,
        "%appendix-c" => document.table(appendix_c_table(verification)),
        _ => return Err(Missing("such directive")),
    }
    Ok(())
}

/// The triangle's sixth and eighth standardised moments, as the reduction leaves them.
pub(super) fn reduced(equations: &mut Equations) -> Result<(), GenerationError> {
    let table = moments("triangular(mode=0, minus=m, plus=p)", &Options::default())?;
    for row in &table.rows {
        if let Some(reduced) = &row.reduced {
            equations.push(MOMENT_LETTERS[row.order as usize - 3], reduced, None);
        }
    }
    Ok(())
}

fn display(document: &mut Document, left: &str, terms: Vec<Formula>) {
    let mut equations = Equations::default();
    equations.push_formula(left, &Formula::sum(terms));
    document.equations(equations);
}

fn expanded(name: &str, mixed: bool) -> Result<Expansion, GenerationError> {
    let statistic = Statistic::named(name).ok_or(Missing("such expansion"))?;
    Ok(momex_paper::expansion(statistic, mixed)?)
}

/// For standardised inputs, whose second cumulants are 1.
fn contraction(term: &Contraction) -> Formula {
    let names = index_names(term.cumulants.len());
    let cumulants = term
        .cumulants
        .iter()
        .zip(names)
        .filter(|entry| *entry.0 > 2)
        .map(|(order, index)| format!("kappa[{order},{index}]"));
    let slopes = term.linear.iter().map(|&(_, i)| format!("Δ̄[{}]", names[i]));
    let curvatures = term
        .quadratic
        .iter()
        .map(|&(_, i, j)| format!("δ[{},{}]", names[i], names[j]));
    let each: Vec<_> = cumulants.chain(slopes).chain(curvatures).collect();
    let factors = each
        .chunk_by(|a, b| a == b)
        .map(|run| Formula::name(&run[0]).to_power(run.len() as u32));
    let sum = Formula::Call(
        "sum",
        vec![
            Formula::name(names.join(",")),
            Formula::product(factors.collect()),
        ],
    );
    let count = (term.coefficient > 1).then(|| Formula::whole(term.coefficient));
    Formula::product(count.into_iter().chain([sum]).collect())
}

/// How many sums of each formula have one, two, three and four indices.
fn census() -> Result<Table, GenerationError> {
    let mut table = Table::new(["Formula", "1 index", "2", "3", "4"]).right_from(1);
    for mixed in [false, true] {
        for name in Statistic::ALL.map(Statistic::name) {
            let sums = expanded(name, mixed)?.sums;
            let counts = (1..=4).map(|indices| {
                sums.iter()
                    .filter(|sum| sum.indices == indices)
                    .count()
                    .to_string()
            });
            table.row(
                [format!(
                    "{name}{}",
                    if mixed { ", with mixed terms" } else { "" }
                )]
                .into_iter()
                .chain(counts),
            );
        }
    }
    Ok(table)
}

/// `TOPIC: WORDS|WORDS` gives the last case's rows whose quantities begin with any of the words.
fn quadrature(
    document: &mut Document,
    argument: &str,
    verification: &Verification,
) -> Result<(), GenerationError> {
    let (topic, wanted) = argument.split_once(": ").unwrap_or((argument, ""));
    let rows = || {
        verification
            .quadrature
            .iter()
            .filter(|row| row.topic == topic)
    };
    let case = &rows()
        .next_back()
        .ok_or(Missing("check of this topic"))?
        .case;
    let rows: Vec<_> = rows()
        .filter(|row| {
            row.case == *case
                && wanted
                    .split('|')
                    .any(|words| row.quantity.starts_with(words))
        })
        .collect();
    if rows.is_empty() {
        return Err(Missing("check of this quantity"));
    }
    document.paragraph(format!("For two {case}, with numbers for the coefficients, these are the derived values and their relative differences from quadrature:"));
    document.table(quadrature_table(&rows));
    Ok(())
}

/// The largest error of each case of a distribution.
fn worst(
    document: &mut Document,
    topic: &str,
    verification: &Verification,
) -> Result<(), GenerationError> {
    let rows: Vec<_> = verification
        .quadrature
        .iter()
        .filter(|row| row.topic == topic)
        .collect();
    if rows.is_empty() {
        return Err(Missing("check of this distribution"));
    }
    document.table(cases_table(&rows));
    Ok(())
}
