//! Each source's share of the shift and of the variance.

use super::expansion::Expansion;
use super::needs;
use super::quadratic::Quadratic;
use crate::correlations::place_in;
use crate::cumulants::mixed_part;
use crate::result::Contribution;
use crate::variables::Variables;

/// The most rows for mixed terms, and for correlations. The smaller ones are added into one row.
const MOST_PAIRS: usize = 1_000;

/// A term in two inputs.
struct Pair {
    inputs: [u32; 2],
    shift: f64,
    variance: f64,
}

/// `variance` is the output's, in units of the expansion's scale.
pub fn contributions(
    expansion: &Expansion,
    variables: &Variables,
    variance: Option<f64>,
) -> Vec<Contribution> {
    let quadratic = &expansion.quadratic;
    let mut rows = Vec::with_capacity(expansion.parts.len());
    for part in &expansion.parts {
        let (a, b) = (part.linear / expansion.scale, part.square / expansion.scale);
        let shape = variables.shape(part.input);
        let known = if shape.is_complete() {
            [true; 4]
        } else {
            needs::known(&part.alone(), variables).orders
        };
        let own = |order: usize| known[order - 1].then(|| shape.own.at(order, a, b));
        let shift = own(1).map(|shift| shift + part.offset / expansion.scale);
        rows.push(Contribution {
            source: variables.name(part.input).clone(),
            shift,
            variance: own(2),
        });
    }
    let varies = |input: u32| variables.shape(input).moments[2].is_ok();
    let mixed = quadratic.mixed().map(|(i, j, b)| Pair {
        inputs: [i, j],
        shift: 0.0,
        variance: if varies(i) && varies(j) {
            mixed_part(b)
        } else {
            f64::NAN
        },
    });
    add_pairs(
        &mut rows,
        mixed.collect(),
        variables,
        |a, b| format!("{a} × {b}"),
        "mixed terms",
    );
    if add_correlations(&mut rows, quadratic, variables) && !quadratic.square.is_empty() {
        rows.extend(remainder(&rows, variance));
    }
    unscaled(rows, expansion.scale)
}

/// The same for `scale` times a sum of linear terms, in inputs whose variances are 1.
pub fn linear_contributions(
    linear: &Quadratic,
    scale: f64,
    variables: &Variables,
) -> Vec<Contribution> {
    let row = |&(input, slope): &(u32, f64)| Contribution {
        source: variables.name(input).clone(),
        shift: Some(0.0),
        variance: Some(slope * slope),
    };
    let mut rows = linear.linear.iter().map(row).collect();
    add_correlations(&mut rows, linear, variables);
    unscaled(rows, scale)
}

/// Whether there are any.
fn add_correlations(
    rows: &mut Vec<Contribution>,
    quadratic: &Quadratic,
    variables: &Variables,
) -> bool {
    if variables.correlations.is_empty() {
        return false;
    }
    let (inputs, before) = (quadratic.inputs(), rows.len());
    // There can be a million pairs, so each input's slope is looked up once.
    let slopes = Vec::from_iter(inputs.iter().map(|&input| quadratic.a(input)));
    let slope = |input| place_in(&inputs, input).map_or(0.0, |place| slopes[place]);
    let has_mixed = quadratic.mixed().next().is_some();
    let linked = variables.correlations.among(&inputs).map(|(i, link)| {
        let (j, both_ways) = (link.other, 2.0 * link.value.value());
        Pair {
            inputs: [i, j],
            shift: both_ways * if has_mixed { quadratic.b(i, j) } else { 0.0 },
            variance: both_ways * slope(i) * slope(j),
        }
    });
    add_pairs(
        rows,
        linked.collect(),
        variables,
        |a, b| format!("corr({a}, {b})"),
        "correlations",
    );
    rows.len() > before
}

/// In the output's unit, with the largest variance first.
fn unscaled(mut rows: Vec<Contribution>, scale: f64) -> Vec<Contribution> {
    let size = |row: &Contribution| row.variance.map_or(f64::INFINITY, f64::abs);
    rows.sort_by(|a, b| size(b).total_cmp(&size(a)));
    for row in &mut rows {
        let unscaled = |value: f64| Some(value * scale + 0.0).filter(|value| value.is_finite());
        row.shift = row.shift.and_then(unscaled);
        row.variance = row.variance.and_then(unscaled).and_then(unscaled);
    }
    rows
}

fn add_pairs(
    rows: &mut Vec<Contribution>,
    mut pairs: Vec<Pair>,
    variables: &Variables,
    name: fn(&str, &str) -> String,
    kind: &str,
) {
    let row = |source: String, shift: f64, variance: f64| Contribution {
        source: source.into(),
        shift: Some(shift),
        variance: Some(variance).filter(|variance| !variance.is_nan()),
    };
    if pairs.len() > MOST_PAIRS + 1 {
        pairs.select_nth_unstable_by(MOST_PAIRS, |a, b| {
            let by_size = b.variance.abs().total_cmp(&a.variance.abs());
            by_size.then(a.inputs.cmp(&b.inputs))
        });
        let rest = &pairs[MOST_PAIRS..];
        let (shift, variance) = (
            rest.iter().map(|pair| pair.shift).sum(),
            rest.iter().map(|pair| pair.variance).sum(),
        );
        rows.push(row(
            format!("{} smaller {kind}", rest.len()),
            shift,
            variance,
        ));
        pairs.truncate(MOST_PAIRS);
        pairs.sort_unstable_by_key(|pair| pair.inputs);
    }
    for Pair {
        inputs: [i, j],
        shift,
        variance,
    } in pairs
    {
        rows.push(row(
            name(variables.name(i), variables.name(j)),
            shift,
            variance,
        ));
    }
}

/// Correlations change the variance of the quadratic terms too, and that belongs to no one pair.
fn remainder(rows: &[Contribution], variance: Option<f64>) -> Option<Contribution> {
    let parts = || rows.iter().filter_map(|row| row.variance);
    let rest = variance.map(|variance| variance - parts().sum::<f64>());
    let rounding = 1e-14 * parts().map(f64::abs).sum::<f64>();
    rest.is_none_or(|rest| rest.abs() > rounding)
        .then(|| Contribution {
            source: "correlations, at second order".into(),
            shift: Some(0.0),
            variance: rest,
        })
}
