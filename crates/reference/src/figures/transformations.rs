//! Figures 3 to 5: inputs under a quadratic, and their sums.

use super::curves::{Charts, distribution, moments, of_input, of_sum, sum_of};
use crate::error::GenerationError;
use momex_number::format::fixed;
use momex_numeric::Distribution;
use momex_numeric::density::Density;
use momex_report::plot::{Chart, Mark, gaussian, sampled};

const DENSITY: &str = "probability density";
const TRANSFORMATION: [f64; 2] = [1.0, 0.1];
const SHAPES: [(&str, &str); 3] = [
    ("uniform", "Uniform"),
    ("triangular", "Triangular"),
    ("normal", "Gaussian"),
];

fn standardised() -> Result<Vec<Distribution>, GenerationError> {
    SHAPES
        .iter()
        .map(|(name, _)| distribution(name, &[("mean", 0), ("sd", 100)]))
        .collect()
}

/// The mean and sd, from the quantiles at the middles of many equal masses.
fn mean_and_sd(density: &Density) -> (f64, f64) {
    const COUNT: u32 = 20_000;
    let values: Vec<f64> = (0..COUNT)
        .map(|k| density.quantile((f64::from(k) + 0.5) / f64::from(COUNT)))
        .collect();
    let average =
        |f: &dyn Fn(f64) -> f64| values.iter().map(|&y| f(y)).sum::<f64>() / f64::from(COUNT);
    let mean = average(&|y| y);
    (mean, average(&|y| (y - mean) * (y - mean)).sqrt())
}

pub(super) fn each() -> Charts {
    let (range, [linear, quadratic]) = ([-4.0, 4.0], TRANSFORMATION);
    let mut charts = vec![
        Chart::new("The transformation", ("x", range), ("y", [-4.0, 6.0]))
            .with(
                "Y = X + X²/10",
                Mark::Line,
                0,
                sampled(range, |x| x * (linear + quadratic * x)),
            )
            .with("Y = X", Mark::Dashed, 3, sampled(range, |x| x)),
    ];
    for (input, (_, title)) in standardised()?.chunks(1).zip(SHAPES) {
        let chart = Chart::new(
            format!("{title} input"),
            ("x or y", range),
            (DENSITY, [0.0, 0.5]),
        );
        charts.push(
            chart
                .with("X", Mark::Dashed, 3, of_input(range, &input[0]))
                .with(
                    "Y",
                    Mark::Line,
                    0,
                    of_sum(range, &sum_of(input, &TRANSFORMATION)?),
                ),
        );
    }
    Ok(charts)
}

pub(super) fn sums() -> Charts {
    let chart = |(title, axis, coefficients): (&str, &str, &[f64])| {
        let (density, range) = (sum_of(&standardised()?, coefficients)?, [-6.5, 6.5]);
        let (mean, sd) = mean_and_sd(&density);
        Ok(Chart::new(title, (axis, range), (DENSITY, [0.0, 0.25]))
            .with("density", Mark::Line, 0, of_sum(range, &density))
            .with(
                format!("Gaussian {} ± {}", fixed(mean, 2), fixed(sd, 2)),
                Mark::Dashed,
                1,
                sampled(range, |y| gaussian(mean, sd, y)),
            ))
    };
    [
        ("U = X₁ + X₂ + X₃", "u", &[1.0][..]),
        ("V = Y₁ + Y₂ + Y₃", "v", &TRANSFORMATION),
    ]
    .into_iter()
    .map(chart)
    .collect()
}

pub(super) fn parabola() -> Charts {
    const CURVATURE: f64 = 0.167;
    let input = distribution("normal", &[("mean", 0), ("sd", 30)])?;
    let density = sum_of(std::slice::from_ref(&input), &[0.0, CURVATURE])?;
    let ((mean, sd), input_sd) = (mean_and_sd(&density), moments(&input)[1]);
    let (across, range) = ([-1.0, 1.0], [-0.005, 0.085]);
    let response = |x: f64| (x, 10.0 * CURVATURE * x * x);
    Ok(vec![
        Chart::new(
            "The input and the response",
            ("x", across),
            ("density, or 10 y", [0.0, 1.75]),
        )
        .with("density of X", Mark::Line, 0, of_input(across, &input))
        .with(
            format!("Y = {CURVATURE} X²"),
            Mark::Dashed,
            1,
            sampled(across, |x| response(x).1),
        )
        .with(
            "at ±1σ",
            Mark::Dots,
            2,
            vec![response(-input_sd), response(input_sd)],
        ),
        Chart::new("The output", ("y", range), (DENSITY, [0.0, 150.0]))
            .with(
                format!("density, σ = {}", fixed(sd, 3)),
                Mark::Line,
                0,
                sampled([1e-4, range[1]], |y| density.at(y)),
            )
            .with(
                format!("mean {}", fixed(mean, 3)),
                Mark::Dashed,
                1,
                vec![(mean, 0.0), (mean, 150.0)],
            ),
    ])
}
