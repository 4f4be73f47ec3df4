//! What a reader is shown of the results, whatever the format.

use crate::document::{Inline, Line, Table};
use momex_number::format::{Rounding, grouped, percent, plus_minus, significant};
use momex_propagate::{DensityMethod, Estimate, Moments, Output, Propagation, Verdict};

/// More sources than this are added into one row.
const MOST_SOURCES: usize = 15;
/// More outputs than this get no matrix of correlations.
const MOST_CORRELATED: usize = 10;

fn table<H: Into<Line>>(header: impl IntoIterator<Item = H>, rows: Vec<Vec<Line>>) -> Table {
    let mut table = Table::new(header).right_from(1);
    rows.into_iter().for_each(|row| table.row(row));
    table
}

fn missing() -> Line {
    "n/a".into()
}

fn number(value: Option<f64>, write: impl Fn(f64) -> String) -> Line {
    value.map_or_else(missing, |value| Inline::Number(write(value)).into())
}

fn shape(value: Option<f64>) -> Line {
    number(value, |value| {
        if value.abs() < 1e3 {
            Rounding::new(1.0, 1.0, 4).write(value)
        } else {
            significant(value, 3)
        }
    })
}

/// The mean and the sd to quote, and whether they are Monte Carlo's for want of an expansion.
pub fn headline(output: &Output) -> Option<(f64, f64, bool)> {
    let of = |moments: Moments, sampled| Some((moments.mean?, moments.sd?, sampled));
    of(output.second_order, false).or_else(|| of(output.monte_carlo.as_ref()?.moments, true))
}

/// Rounds an output's values to so many digits of its spread.
pub fn rounding(output: &Output, digits: i32) -> Rounding {
    let of_density = output
        .density
        .as_ref()
        .map(|d| (d.median, (d.interval[1] - d.interval[0]) / 4.0));
    let of_moments = headline(output).map(|(mean, sd, _)| (mean, sd));
    // Outliers can make an sd far wider than the density.
    let candidates = of_moments
        .into_iter()
        .chain(of_density.map(|(median, spread)| (median, 3.0 * spread)));
    let narrowest = candidates
        .filter(|&(_, spread)| spread > 0.0)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let (value, spread) = narrowest.unwrap_or((
        output.second_order.mean.or(output.nominal).unwrap_or(0.0),
        // An sd that is known to be 0 is not made up for.
        of_moments.map_or(output.first_order.sd.unwrap_or(0.0), |_| 0.0),
    ));
    Rounding::new(value, spread, digits)
}

/// One sentence on how far the result is to be trusted.
pub fn verdict(output: &Output) -> String {
    let sampled = output
        .monte_carlo
        .as_ref()
        .and_then(|trials| trials.moments.mean.zip(trials.moments.sd));
    match (output.verdict, headline(output), sampled) {
        (_, None, _) => match output.second_order.mean {
            Some(mean) => format!(
                "The second-order mean is {}, but no sd can be quoted: see the warnings.",
                rounding(output, 3).write(mean)
            ),
            None => "No mean and sd can be quoted: see the warnings.".into(),
        },
        (_, Some((.., true)), _) => {
            "From Monte Carlo, as second order gives no result: see the warnings.".into()
        }
        (Verdict::Exact, ..) => "Second order, which is exact for a quadratic response.".into(),
        (Verdict::Confirmed, ..) => "Second order, confirmed by Monte Carlo.".into(),
        (Verdict::Contradicted, _, Some((mean, sd))) => {
            format!(
                "Second order, not to be trusted here: Monte Carlo gives {}.",
                plus_minus(mean, sd)
            )
        }
        _ => "Second order, not checked by Monte Carlo.".into(),
    }
}

/// The moments by each method.
pub fn methods(output: &Output) -> Table {
    let rounding = rounding(output, 4);
    let value = |value| number(value, |value| rounding.write(value));
    let two = |name: &str, of: Estimate| {
        (of != Estimate::default()).then(|| vec![name.into(), value(of.mean), value(of.sd)])
    };
    let four = |name: String, of: Moments| {
        (of != Moments::default()).then(|| {
            vec![
                name.into(),
                value(of.mean),
                value(of.sd),
                shape(of.skewness),
                shape(of.kurtosis),
            ]
        })
    };
    let mut rows = vec![four("second order".into(), output.second_order)];
    rows.extend(
        output
            .higher_order
            .map(|(order, moments)| four(format!("order {order}"), moments)),
    );
    if let Some(trials) = &output.monte_carlo {
        rows.push(four(
            format!("Monte Carlo, {} trials", grouped(trials.trials)),
            trials.moments,
        ));
        rows.push(two("its standard error", trials.standard_error));
    }
    rows.extend([
        two("first order", output.first_order),
        two("simple formulas", output.simple),
    ]);
    let rows = rows.into_iter().flatten().collect();
    table(["method", "mean", "sd", "skewness", "kurtosis"], rows)
}

/// The habit that the paper warns against, and what it costs.
pub fn separate_quadrature(output: &Output) -> Option<String> {
    let (habit, nominal) = (output.separate_quadrature?, output.nominal?);
    let rounding = Rounding::new(nominal, habit.plus.max(habit.minus), 2);
    let [nominal, plus, minus] =
        [nominal, habit.plus, habit.minus].map(|value| rounding.write(value));
    let bias = Rounding::new(1.0, 1.0, 3).signed(habit.bias?);
    // Without an asymmetry, the habit is only the usual sum in quadrature.
    (plus != minus || bias != "0.00").then(|| {
        format!(
            "Separate quadrature would give {nominal} +{plus}/-{minus}, with a bias of {bias} σ."
        )
    })
}

fn interval(rounding: Rounding, [lower, upper]: [f64; 2]) -> Line {
    Line::from(format!(
        "[{}, {}]",
        rounding.write(lower),
        rounding.write(upper)
    ))
}

/// The mode, the median and the intervals, by the density and by Monte Carlo.
pub fn intervals(output: &Output, coverage: f64) -> Table {
    let rounding = rounding(output, 3);
    let row = |name: &str, mode: Option<Option<f64>>, median: f64, ends: [[f64; 2]; 2]| {
        let mode = mode.map_or(Line::from(String::new()), |mode| {
            number(mode, |mode| rounding.write(mode))
        });
        vec![
            name.into(),
            mode,
            Inline::Number(rounding.write(median)).into(),
            interval(rounding, ends[0]),
            interval(rounding, ends[1]),
        ]
    };
    let mut rows = Vec::new();
    if let Some(density) = &output.density {
        let name = match density.method {
            DensityMethod::Exact => "exact",
            DensityMethod::Expansion => "of the expansion",
            _ => "Monte Carlo",
        };
        rows.push(row(
            name,
            Some(density.mode),
            density.median,
            [density.interval, density.shortest],
        ));
        let trials = output
            .monte_carlo
            .as_ref()
            .filter(|_| density.method != DensityMethod::MonteCarlo);
        rows.extend(trials.map(|trials| {
            row(
                "Monte Carlo",
                None,
                trials.median,
                [trials.interval, trials.shortest],
            )
        }));
    }
    table(
        [
            "density",
            "mode",
            "median",
            &format!("symmetric {}", percent(coverage)),
            "shortest",
        ],
        rows,
    )
}

/// The part of the output's variance that a variance is.
pub fn share(output: &Output, variance: Option<f64>) -> Option<f64> {
    let sd = output.second_order.sd.filter(|&sd| sd > 0.0)?;
    Some(variance? / sd / sd)
}

fn share_field(share: Option<f64>) -> Line {
    share.map_or(missing(), |share| {
        Line::from(Rounding::new(1.0, 1.0, 2).write(100.0 * share) + "%")
    })
}

/// The sources by size. Their shifts and shares add up.
pub fn sources(output: &Output) -> Table {
    let rounding = rounding(output, 3);
    let mut table = Table::new(["source", "shift", "sd", "share of variance"]).right_from(1);
    let mut row = |name: String, shift: Option<f64>, variance: Option<f64>| {
        let sd = number(variance, |variance| {
            rounding.write(variance.abs().sqrt().copysign(variance))
        });
        let share = share(output, variance);
        table.row([
            name.into(),
            number(shift, |shift| rounding.signed(shift)),
            sd,
            share_field(share),
        ]);
        table.bar(share.unwrap_or(0.0));
    };
    let all: Vec<_> = output
        .contributions
        .iter()
        .filter(|c| (c.shift, c.variance) != (Some(0.0), Some(0.0)))
        .collect();
    let (shown, rest) = all.split_at(if all.len() > MOST_SOURCES + 1 {
        MOST_SOURCES
    } else {
        all.len()
    });
    shown
        .iter()
        .for_each(|c| row(c.source.to_string(), c.shift, c.variance));
    if !rest.is_empty() {
        let (shift, variance) = (
            rest.iter().map(|c| c.shift).sum(),
            rest.iter().map(|c| c.variance).sum(),
        );
        row(format!("{} others", rest.len()), shift, variance);
    }
    table
}

/// One line for each output.
pub fn summary(propagation: &Propagation, numbered: bool) -> Table {
    let any = |has: fn(&Output) -> bool| propagation.outputs.iter().any(has);
    let (sampled, higher) = (
        any(|o| o.monte_carlo.is_some()),
        any(|o| o.higher_order.is_some()),
    );
    let measured = |moments: Option<Moments>| {
        moments
            .and_then(|moments| {
                Some(
                    Inline::Measured {
                        mean: moments.mean?,
                        sd: moments.sd?,
                    }
                    .into(),
                )
            })
            .unwrap_or(missing())
    };
    let row = |(place, output): (usize, &Output)| {
        let rounding = rounding(output, 2);
        let mut row = vec![
            match numbered {
                true => format!("{}.\u{a0}{}", place + 1, output.name).into(),
                false => Line::from(&output.name),
            },
            measured(Some(output.second_order)),
        ];
        row.extend(higher.then(|| measured(output.higher_order.map(|higher| higher.1))));
        row.extend(
            sampled.then(|| measured(output.monte_carlo.as_ref().map(|trials| trials.moments))),
        );
        let largest = output
            .contributions
            .first()
            .filter(|largest| largest.variance != Some(0.0));
        row.extend([
            number(output.nominal, |nominal| rounding.write(nominal)),
            shape(output.second_order.skewness),
            output
                .density
                .as_ref()
                .map_or(missing(), |density| interval(rounding, density.interval)),
            largest.map_or(missing(), |largest| Line::from(largest.source.to_string())),
        ]);
        row
    };
    let coverage = format!("symmetric {}", percent(propagation.coverage));
    let mut header = vec!["output", "second order"];
    header.extend(
        higher
            .then_some("higher order")
            .into_iter()
            .chain(sampled.then_some("Monte Carlo")),
    );
    header.extend(["nominal", "skewness", &coverage, "largest source"]);
    table(
        header,
        propagation.outputs.iter().enumerate().map(row).collect(),
    )
}

/// The lower triangle of the correlation matrix, if it is small enough to read.
pub fn correlations(propagation: &Propagation) -> Option<Table> {
    let outputs = &propagation.outputs;
    if !(2..=MOST_CORRELATED).contains(&outputs.len()) {
        return None;
    }
    let numbered = outputs
        .iter()
        .any(|output| output.name.chars().count() > 10);
    let column = |place: usize| {
        if numbered {
            format!("({})", place + 1)
        } else {
            outputs[place].name.clone()
        }
    };
    let row = |place: usize| {
        let name = if numbered {
            format!("{} {}", column(place), outputs[place].name)
        } else {
            column(place)
        };
        let entries =
            (0..=place).map(|other| shape(propagation.covariance.correlation(place, other)));
        std::iter::once(Line::from(name)).chain(entries).collect()
    };
    let header = std::iter::once("correlation".into()).chain((0..outputs.len()).map(column));
    Some(table(header, (0..outputs.len()).map(row).collect()))
}
