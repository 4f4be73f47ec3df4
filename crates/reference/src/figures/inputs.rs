//! Figures 1 and 2: the models of an input, and the sum of two.

use super::curves::{Charts, distribution, moments, of_input, of_sum, sum_of};
use crate::error::GenerationError;
use momex_number::format::fixed;
use momex_numeric::Distribution;
use momex_report::plot::{Chart, Mark, gaussian, sampled};

fn asymmetric_triangle() -> Result<Distribution, GenerationError> {
    distribution(
        "triangular",
        &[("lower", -100), ("mode", 50), ("upper", 100)],
    )
}

pub(super) fn models() -> Charts {
    let within_one = [("centre", 0), ("half_width", 100)];
    let models = [
        ("Uniform", distribution("uniform", &within_one)?),
        (
            "Symmetric triangular",
            distribution("triangular", &within_one)?,
        ),
        ("Asymmetric triangular", asymmetric_triangle()?),
        (
            "Gaussian, 95% within ±1",
            distribution(
                "normal",
                &[("lower", -100), ("upper", 100), ("coverage", 95)],
            )?,
        ),
    ];
    let chart = |(title, input): &(&str, Distribution)| {
        let ([mean, sd, skewness, kurtosis], range) = (moments(input), [-1.6, 1.6]);
        Chart::new(*title, ("x", range), ("probability density", [0.0, 1.05]))
            .with(
                format!("mean ± σ: mean {}, σ = {}", fixed(mean, 2), fixed(sd, 2)),
                Mark::Shade,
                0,
                sampled([mean - sd, mean + sd], |x| input.density(x)),
            )
            .with(
                format!(
                    "skewness {}, kurtosis {}",
                    fixed(skewness, 2),
                    fixed(kurtosis, 1)
                ),
                Mark::Line,
                0,
                of_input(range, input),
            )
    };
    Ok(models.iter().map(chart).collect())
}

pub(super) fn two_triangles() -> Charts {
    let triangle = asymmetric_triangle()?;
    let [mean, sd, ..] = moments(&triangle);
    let chart = |(title, axis, count): (&str, &str, usize)| {
        let (density, range) = (sum_of(&vec![triangle.clone(); count], &[1.0])?, [-2.2, 2.2]);
        let (mean, sd) = (mean * count as f64, sd * (count as f64).sqrt());
        let mut chart = Chart::new(title, (axis, range), ("probability density", [0.0, 1.05]));
        let mode = density
            .mode
            .ok_or(GenerationError::Missing("mode of the sum"))?;
        for (name, place, mark, colour) in [
            ("mean", mean, Mark::Line, 1),
            ("median", density.median, Mark::Dashed, 2),
            ("mode", mode, Mark::Dots, 3),
        ] {
            let heights = (0..=8).map(|step| (place, density.at(place) * f64::from(step) / 8.0));
            chart = chart.with(
                format!("{name} {}", fixed(place, 2)),
                mark,
                colour,
                heights.collect(),
            );
        }
        let normal = sampled(range, |x| gaussian(mean, sd, x));
        Ok(chart
            .with("density", Mark::Line, 0, of_sum(range, &density))
            .with(
                format!("Gaussian, σ = {}", fixed(sd, 2)),
                Mark::Dashed,
                3,
                normal,
            ))
    };
    [
        ("Each input", "x₁ or x₂", 1),
        ("Their sum", "y = x₁ + x₂", 2),
    ]
    .into_iter()
    .map(chart)
    .collect()
}
