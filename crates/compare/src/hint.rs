//! The likely slip behind wrong numbers. A hint is given only if it accounts for every number tried.

use crate::case::Case;
use crate::{Quantity, Reference, Truth};
use momex_number::format::{at_most, round_to_digits};
use std::f64::consts::{LN_2, LN_10};

/// Other parameters are tried at no more points than this, as each costs a derivation.
const MAX_REEVALUATED: usize = 8;

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs()) + 1e-300
}

/// Whether the given numbers are those of another formula, wherever it has one.
fn accounts_for(cases: &[&Case], other: impl Fn(&Case) -> Option<f64>) -> bool {
    let mut explains = false;
    for case in cases {
        let Some(((given, truth), other)) = case.numbers().zip(other(case)) else {
            continue;
        };
        if !is_close(given, other) {
            return false;
        }
        explains |= !is_close(given, truth);
    }
    explains
}

/// The cases all have both numbers.
pub fn slip(reference: &Reference, quantity: Quantity, cases: &[&Case]) -> Option<String> {
    other_quantity(quantity, cases)
        .or_else(|| constant_factor(quantity, cases))
        .or_else(|| {
            other_parameters(
                reference,
                quantity,
                &cases[..cases.len().min(MAX_REEVALUATED)],
                cases,
            )
        })
        .or_else(|| constant_offset(cases))
}

fn other_quantity(quantity: Quantity, cases: &[&Case]) -> Option<String> {
    use Quantity::*;
    type Formula<'a> = &'a dyn Fn(&dyn Fn(Quantity) -> Option<f64>) -> Option<f64>;
    let others: &[(&str, Formula)] = match quantity {
        Variance => &[
            ("sd", &|of| of(Sd)),
            ("raw moment of order 2", &|of| {
                Some(of(Variance)? + of(Mean)?.powi(2))
            }),
            ("mean", &|of| of(Mean)),
        ],
        Sd => &[("variance", &|of| of(Variance))],
        Skewness => &[("central moment of order 3", &|of| {
            Some(of(Skewness)? * of(Sd)?.powi(3))
        })],
        Kurtosis => &[
            ("excess kurtosis", &|of| of(ExcessKurtosis)),
            ("central moment of order 4", &|of| {
                Some(of(Kurtosis)? * of(Variance)?.powi(2))
            }),
        ],
        ExcessKurtosis => &[
            ("kurtosis", &|of| of(Kurtosis)),
            ("cumulant of order 4", &|of| {
                Some(of(ExcessKurtosis)? * of(Variance)?.powi(2))
            }),
        ],
        Median => &[("mean", &|of| of(Mean))],
        Entropy => &[("entropy of a normal with the same sd", &|of| {
            Some((std::f64::consts::TAU * of(Variance)?).ln() / 2.0 + 0.5)
        })],
        _ => &[],
    };
    let fits = |formula: Formula| {
        accounts_for(cases, |case| {
            formula(&|other| case.truths.get(other).value())
        })
    };
    let (name, _) = others.iter().find(|(_, formula)| fits(formula))?;
    Some(format!(
        "this is the {name}, not the {}",
        quantity.in_words()
    ))
}

/// Any one pair of numbers has a ratio and a difference, so it takes two truths to show a constant one.
fn varies(cases: &[&Case]) -> bool {
    let mut truths = cases.iter().filter_map(|case| case.truth);
    truths
        .next()
        .is_some_and(|first| truths.any(|truth| !is_close(first, truth)))
}

fn constant_factor(quantity: Quantity, cases: &[&Case]) -> Option<String> {
    let (given, truth) = cases
        .iter()
        .filter_map(|case| case.numbers())
        .find(|&(_, truth)| truth != 0.0)?;
    let factor = given / truth;
    if factor == 0.0 || !accounts_for(cases, |case| Some(case.truth? * factor)) {
        return None;
    }
    let is_simple = |x: f64| is_close(x, x.round());
    match factor {
        _ if is_close(factor, -1.0) => {
            Some("the sign is wrong: this is the negative of the true value".to_owned())
        }
        _ if quantity == Quantity::Entropy && is_close(factor, 1.0 / LN_2) => {
            Some("off by a constant factor: this is the entropy in bits, not in nats".to_owned())
        }
        _ if quantity == Quantity::Entropy && is_close(factor, 1.0 / LN_10) => {
            Some("off by a constant factor: this is the entropy to base 10, not in nats".to_owned())
        }
        _ => (varies(cases)
            || factor.abs().log2().abs() < 4.0 && is_simple(144.0 * factor * factor))
        .then(|| {
            format!(
                "off by a constant factor: this is {} times the true value",
                at_most(factor, 7)
            )
        }),
    }
}

fn constant_offset(cases: &[&Case]) -> Option<String> {
    let (given, truth) = cases.first()?.numbers()?;
    let offset = given - truth;
    let is_same = |case: &&Case| {
        case.numbers()
            .is_some_and(|(given, truth)| is_close(given - truth, offset))
    };
    let direction = if offset > 0.0 { "more" } else { "less" };
    (varies(cases) && cases.iter().all(is_same)).then(|| {
        format!(
            "off by a constant: this is {} {direction} than the true value",
            at_most(offset.abs(), 7)
        )
    })
}

/// The formula may be right for another convention about the parameters.
fn other_parameters(
    reference: &Reference,
    quantity: Quantity,
    first: &[&Case],
    all: &[&Case],
) -> Option<String> {
    type Change = (fn(f64) -> f64, &'static str, &'static str);
    const CHANGES: [Change; 4] = [
        (f64::recip, "1/{}", ", as when a rate is taken for a scale"),
        (|x| 1.0 - x, "1 - {}", ""),
        (
            f64::sqrt,
            "sqrt({})",
            ", as when an sd is taken for a variance",
        ),
        (|x| x * x, "{}^2", ", as when a variance is taken for an sd"),
    ];
    // The first points may be those at which the formula happens to be right.
    let wrong = all.iter().filter(|case| {
        case.numbers()
            .is_some_and(|(given, truth)| !is_close(given, truth))
    });
    let cases: Vec<&Case> = wrong.take(2).chain(first).copied().collect();
    let fits = |change: &dyn Fn(&mut [f64])| {
        accounts_for(&cases, |case| {
            let mut point = case.point.to_vec();
            change(&mut point);
            reference
                .at(&point, &[quantity])
                .ok()?
                .get(quantity)
                .value()
        })
    };
    let names = reference.parameters();
    for (change, formula, remark) in CHANGES {
        if let Some(place) =
            (0..names.len()).find(|&place| fits(&|point| point[place] = change(point[place])))
        {
            let name = &names[place];
            return Some(format!(
                "this is right for `{}` in place of `{name}`{remark}",
                formula.replace("{}", name)
            ));
        }
    }
    let mut pairs =
        (0..names.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let (first, second) =
        pairs.find(|&(first, second)| fits(&|point| point.swap(first, second)))?;
    Some(format!(
        "this is right with `{}` and `{}` exchanged",
        names[first], names[second]
    ))
}

/// Numbers that were printed short, or a constant that was typed short.
pub fn rounded(cases: &[&Case]) -> Option<String> {
    let fits = |digits: usize| {
        let is_rounded = |(given, truth): (f64, f64)| {
            given == round_to_digits(given, digits)
                && (given - truth).abs()
                    <= 0.51 * 10f64.powi(1 - digits as i32) * truth.abs() + 1e-15
        };
        cases
            .iter()
            .filter_map(|case| case.numbers())
            .all(is_rounded)
    };
    let digits = (4..=12).find(|&digits| fits(digits))?;
    Some(format!(
        "these are the true values to {digits} digits; if they were printed so, print 17"
    ))
}

pub fn existence(reference: &Reference, quantity: Quantity, case: &Case) -> Option<String> {
    let name = quantity.in_words();
    match (reference.condition(quantity), case.truths.get(quantity)) {
        (Some(condition), Truth::DoesNotExist) => {
            Some(format!("the {name} exists only if {condition}"))
        }
        (Some(condition), _) => Some(format!("the {name} exists wherever {condition}")),
        (None, _) => None,
    }
}
