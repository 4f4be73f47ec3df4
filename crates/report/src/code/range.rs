//! Keeps what is computed on the way to a result within the range of a double.
//!
//! A kurtosis may be a ratio of polynomials of degree 16 in some lengths, each of which underflows
//! long before any length does. As the ratio is homogeneous, the lengths can be given in any unit.

use super::tree::{distinct_parts, map_operands};
use momex_algebra::Formula::{self, *};

/// Of more names than this, only all together are tried for lengths.
const MAX_SUBSET_NAMES: usize = 8;

#[derive(Clone, Copy)]
struct Degree {
    total: f64,
    /// The greatest size of any part's degree.
    peak: f64,
}

/// The formula's degree in some of its parts, if it is homogeneous in them.
fn degree(formula: &Formula, parts: &[&Formula]) -> Option<Degree> {
    let mut peak: f64 = 0.0;
    let mut of = |part: &Formula| {
        let degree = degree(part, parts)?;
        peak = peak.max(degree.peak);
        Some(degree.total)
    };
    let total = match formula {
        Name(_) | Call(..) if parts.contains(&formula) => 1.0,
        Integer(_) | Decimal(_) | Pi | Name(_) => 0.0,
        Negative(inner) => of(inner)?,
        Sum(terms) => {
            let first = of(&terms[0])?;
            terms[1..]
                .iter()
                .all(|term| of(term) == Some(first))
                .then_some(first)?
        }
        Product(factors) => factors.iter().map(&mut of).sum::<Option<f64>>()?,
        Quotient(above, below) => of(above)? - of(below)?,
        Power(base, above, below) => of(base)? * f64::from(*above) / f64::from(*below),
        Call("abs", arguments) => of(&arguments[0])?,
        Call(_, arguments) => arguments
            .iter()
            .all(|argument| of(argument) == Some(0.0))
            .then_some(0.0)?,
    };
    Some(Degree {
        total,
        peak: peak.max(total.abs()),
    })
}

/// Names that are better given in a unit near their size, and the power of it that the result has.
pub(super) fn lengths(formula: &Formula) -> Option<(Vec<&str>, f64)> {
    let names = distinct_parts(formula, |part| matches!(part, Name(_)));
    let subsets: Vec<Vec<&Formula>> = match names.len() {
        count @ 0..=MAX_SUBSET_NAMES => {
            let subset = |bits: usize| {
                (0..count)
                    .filter(|place| bits >> place & 1 == 1)
                    .map(|place| names[place])
                    .collect()
            };
            (1..1 << count).map(subset).collect()
        }
        _ => vec![names],
    };
    let excess = |degree: &Degree| degree.peak - degree.total.abs();
    let homogeneous = subsets
        .into_iter()
        .filter_map(|subset| Some((degree(formula, &subset)?, subset)));
    let (degree, subset) = homogeneous
        .filter(|found| excess(&found.0) >= 1.0)
        .max_by(|a, b| excess(&a.0).total_cmp(&excess(&b.0)))?;
    let names = subset.into_iter().filter_map(|name| {
        if let Name(name) = name {
            Some(&**name)
        } else {
            None
        }
    });
    Some((names.collect(), degree.total))
}

/// Where the values of Γ that depend on a name enter only as ratios, divides them all by the first.
pub(super) fn with_gamma_ratios(formula: Formula) -> Formula {
    let is_name = |part: &Formula| matches!(part, Name(_));
    let gammas = distinct_parts(&formula, |part| matches!(part, Call("gamma", _)));
    let depending_on = |name: &Formula| {
        gammas
            .iter()
            .copied()
            .filter(|gamma| distinct_parts(gamma, is_name).contains(&name))
            .collect::<Vec<_>>()
    };
    let mut groups = distinct_parts(&formula, is_name)
        .into_iter()
        .map(depending_on);
    match groups.find(|group| {
        group.len() > 1 && degree(&formula, group).is_some_and(|degree| degree.total == 0.0)
    }) {
        Some(group) => with_gamma_ratios(as_ratios(&formula, &group)),
        None => formula,
    }
}

fn as_ratios(formula: &Formula, group: &[&Formula]) -> Formula {
    let one = Formula::whole(1);
    match (formula, group[0]) {
        _ if formula == group[0] => one,
        (Call(_, own), Call(_, first)) if group.contains(&formula) => {
            Call("gamma_ratio", vec![own[0].clone(), first[0].clone()])
        }
        _ => match map_operands(formula, &mut |part| as_ratios(part, group)) {
            Product(factors) => Formula::product(
                factors
                    .into_iter()
                    .filter(|factor| *factor != one)
                    .collect(),
            ),
            Power(base, ..) if *base == one => one,
            Quotient(above, below) if *below == one => *above,
            other => other,
        },
    }
}
