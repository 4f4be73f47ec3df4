//! The parts of a page that no single statement gives.

use crate::display::Equations;
use crate::grid::Grid;
use crate::prose::Prose;
use crate::verification::{appendix_c_table, error_bound, quadrature_table};
use crate::{conditions, expansion};
use momex_algebra::Formula;
use momex_derive::expansion::{Contraction, MOMENT_LETTERS, index_names, joint_cumulant};
use momex_paper::{Expansion, Statistic, Verification};
use momex_prove::moments::{Options, moments};

pub(super) fn insert(
    prose: &mut Prose,
    directive: &str,
    argument: &str,
    verification: &Verification,
) -> Result<(), String> {
    match directive {
        "%domain" => {
            let table = moments(argument, &Options::default().order(1))
                .map_err(|error| error.to_string())?;
            let domain = prose.math(&conditions::latex(&table.domain.join(", ")));
            prose.markup(&format!(
                "It is written `{argument}`, and assumes {domain}."
            ));
        }
        "%expansion" => prose.equations(&expansion::equations(&expanded(argument, false)?)),
        "%mixed" => {
            let expansion = expanded(argument, true)?;
            let added = expansion
                .sums
                .iter()
                .filter(|sum| sum.is_mixed())
                .map(|sum| expansion.in_notation(sum));
            display(
                prose,
                &format!(r"\text{{{argument}: added}}"),
                added.collect(),
            );
        }
        "%contractions" => {
            let order: usize = argument.parse().map_err(|_| "the order is no number")?;
            display(
                prose,
                &format!(r"\kappa_{order}[Y]"),
                joint_cumulant(&vec![0; order])
                    .iter()
                    .map(contraction)
                    .collect(),
            );
        }
        "%census" => prose.table(&census()?),
        "%quadrature" => quadrature(prose, argument, verification)?,
        "%worst" => worst(prose, argument, verification)?,
        "%appendix-c" => prose.table(&appendix_c_table(verification)),
        _ => return Err("there is no such directive".to_owned()),
    }
    Ok(())
}

/// The triangle's sixth and eighth standardised moments, as the reduction leaves them.
pub(super) fn reduced(equations: &mut Equations) -> Result<(), String> {
    let table = moments("triangular(mode=0, minus=m, plus=p)", &Options::default())
        .map_err(|error| error.to_string())?;
    for row in &table.rows {
        if let Some(reduced) = &row.reduced {
            equations.push(MOMENT_LETTERS[row.order as usize - 3], reduced, None);
        }
    }
    Ok(())
}

fn display(prose: &mut Prose, left: &str, terms: Vec<Formula>) {
    let mut equations = Equations::default();
    equations.push_formula(left, &Formula::sum(terms));
    prose.equations(&equations);
}

fn expanded(name: &str, mixed: bool) -> Result<Expansion, String> {
    let statistic = Statistic::named(name).ok_or("there is no such expansion")?;
    momex_paper::expansion(statistic, mixed).map_err(|error| error.to_string())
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
fn census() -> Result<Grid, String> {
    let mut grid = Grid::new(["Formula", "1 index", "2", "3", "4"]).right_from(1);
    for mixed in [false, true] {
        for name in Statistic::ALL.map(Statistic::name) {
            let sums = expanded(name, mixed)?.sums;
            let counts = (1..=4).map(|indices| {
                sums.iter()
                    .filter(|sum| sum.indices == indices)
                    .count()
                    .to_string()
            });
            grid.row(
                [format!(
                    "{name}{}",
                    if mixed { ", with mixed terms" } else { "" }
                )]
                .into_iter()
                .chain(counts),
            );
        }
    }
    Ok(grid)
}

/// `TOPIC: WORDS|WORDS` gives the last case's rows whose quantities begin with any of the words.
fn quadrature(
    prose: &mut Prose,
    argument: &str,
    verification: &Verification,
) -> Result<(), String> {
    let (topic, wanted) = argument.split_once(": ").unwrap_or((argument, ""));
    let rows = || {
        verification
            .quadrature
            .iter()
            .filter(|row| row.topic == topic)
    };
    let case = &rows()
        .next_back()
        .ok_or("nothing of this topic was checked")?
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
        return Err("no such quantity was checked".to_owned());
    }
    prose.paragraph(&format!("For two {case}, with numbers for the coefficients, these are the derived values and their relative differences from quadrature:"));
    prose.table(&quadrature_table(&rows));
    Ok(())
}

/// The largest error of each case of a distribution.
fn worst(prose: &mut Prose, topic: &str, verification: &Verification) -> Result<(), String> {
    let rows: Vec<_> = verification
        .quadrature
        .iter()
        .filter(|row| row.topic == topic)
        .collect();
    let rules = [0, 1].map(|rule| rows.get(rule).map(|row| row.method));
    let [Some(first), Some(second)] = rules else {
        return Err("this distribution was not checked".to_owned());
    };
    let mut grid = Grid::new(["Parameters", "Orders", first, second]).right_from(1);
    for case in rows.chunk_by(|a, b| a.case == b.case) {
        let errors = |rule| {
            case.iter()
                .filter(move |row| row.method == rule)
                .map(|row| row.error)
        };
        let [a, b] = [first, second].map(|rule| error_bound(errors(rule).fold(0.0, f64::max)));
        let parameters = case[0].case[topic.len() + 1..]
            .strip_suffix(')')
            .unwrap_or_default();
        grid.row([
            parameters.to_owned(),
            format!("1 to {}", errors(first).count()),
            a,
            b,
        ]);
    }
    prose.table(&grid);
    Ok(())
}
