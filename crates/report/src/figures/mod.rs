//! The paper's six figures from our own computation, and one of its kurtosis formula.

mod appendix_c;
mod inputs;
mod kurtosis;
mod transformations;

use crate::plot::{self, Chart};
use momex_algebra::ratio;
use momex_numeric::Distribution;
use momex_numeric::density::{Density, Sum};
use momex_numeric::quadrature::{self, Rule};
use rayon::prelude::*;

pub struct Figure {
    pub file: &'static str,
    pub caption: &'static str,
    pub svg: String,
}

type Charts = Result<Vec<Chart>, String>;
type Entry = (&'static str, &'static str, fn() -> Charts);

const FIGURES: [Entry; 7] = [
    (
        "models.svg",
        "Four models of an input believed to lie between −1 and 1 (the paper's Fig. 1)",
        inputs::models,
    ),
    (
        "two-triangles.svg",
        "The sum of two asymmetric triangles is already close to a Gaussian (Fig. 2)",
        inputs::two_triangles,
    ),
    (
        "quadratic-transformations.svg",
        "Three standardised inputs under Y = X + X²/10 (Fig. 3)",
        transformations::each,
    ),
    (
        "sums.svg",
        "The sums of those inputs and of their transformations (Fig. 4)",
        transformations::sums,
    ),
    (
        "parabola.svg",
        "A Gaussian input at the vertex of a parabola gives a scaled χ² (Fig. 5)",
        transformations::parabola,
    ),
    (
        "appendix-c.svg",
        "Appendix C's density from four cumulants, against the true one (Fig. 6)",
        appendix_c::charts,
    ),
    (
        "kurtosis.svg",
        "Appendix B's kurtosis formula against the true kurtosis, for two standardised triangular inputs with Δ̄ = 1 and δ = 1/5",
        kurtosis::charts,
    ),
];

pub fn all() -> Result<Vec<Figure>, String> {
    let draw = |&(file, caption, charts): &Entry| {
        Ok(Figure {
            file,
            caption,
            svg: plot::figure(caption, &charts()?),
        })
    };
    FIGURES.par_iter().map(draw).collect()
}

/// A distribution whose parameters are given in hundredths.
fn distribution(name: &str, hundredths: &[(&str, i64)]) -> Result<Distribution, String> {
    let parameters = hundredths
        .iter()
        .map(|&(name, value)| (name, ratio(value, 100)));
    Distribution::new(name, &Vec::from_iter(parameters), &[])
}

/// The mean, sd, skewness and kurtosis, by quadrature.
fn moments(input: &Distribution) -> [f64; 4] {
    let found = quadrature::moments(input, Rule::GaussKronrod, 4);
    let sd = found.central[2].value.sqrt();
    [
        found.mean.value(),
        sd,
        found.central[3].value / sd.powi(3),
        found.central[4].value / sd.powi(4),
    ]
}

/// The density of the sum of one polynomial in each of the inputs.
fn sum_of(inputs: &[Distribution], coefficients: &[f64]) -> Result<Density, String> {
    let mut sum = Sum::new(0.0);
    inputs.iter().for_each(|input| sum.add(input, coefficients));
    sum.density(0.95)
}

/// With a true minus, and none before a zero.
fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let shows = digits.contains(|digit| ('1'..='9').contains(&digit));
    if value < 0.0 && shows {
        format!("−{digits}")
    } else {
        digits
    }
}

/// A density over a range, dropping straight to zero at its hard edges.
fn outline(
    range: [f64; 2],
    [lower, upper]: [f64; 2],
    density: impl Fn(f64) -> f64,
) -> Vec<(f64, f64)> {
    let inside = [lower.max(range[0]), upper.min(range[1])];
    // It also keeps clear of the spike, with next to no mass, at a parabola's far vertex.
    let inset = 1e-4 * (inside[1] - inside[0]);
    let curve = plot::sampled([inside[0] + inset, inside[1] - inset], density);
    let before = [(range[0], 0.0), (lower, 0.0)]
        .into_iter()
        .filter(|_| lower >= range[0]);
    let after = [(upper, 0.0), (range[1], 0.0)]
        .into_iter()
        .filter(|_| upper <= range[1]);
    before.chain(curve).chain(after).collect()
}

fn of_input(range: [f64; 2], input: &Distribution) -> Vec<(f64, f64)> {
    outline(range, input.support().into(), |x| input.density(x))
}

fn of_sum(range: [f64; 2], sum: &Density) -> Vec<(f64, f64)> {
    outline(range, [sum.quantile(0.0), sum.quantile(1.0)], |y| sum.at(y))
}

#[cfg(test)]
mod tests {
    /// The numbers are the paper's, or SymPy's where its last digit is off.
    #[test]
    fn the_figures_show_the_known_numbers() {
        let figures = super::all().unwrap();
        let expected = [
            &[
                "σ = 0.58",
                "σ = 0.41",
                "σ = 0.42",
                "σ = 0.51",
                "kurtosis 2.4",
            ][..],
            &["median 0.22", "mean 0.33", "median 0.37", "mode 0.45"],
            &["Y = X + X²/10"],
            &["Gaussian 0.00 ± 1.73", "Gaussian 0.30 ± 1.74"],
            &["mean 0.015", "σ = 0.021"],
            &["Interpretation 2", "kurtosis limited to 3"],
            &["printed 3.27, true 2.58"],
        ];
        assert_eq!(figures.len(), expected.len());
        for (figure, texts) in figures.iter().zip(expected) {
            assert!(
                !figure.svg.contains("NaN") && !figure.svg.contains("inf"),
                "{}",
                figure.file
            );
            texts.iter().for_each(|text| {
                assert!(figure.svg.contains(text), "{} lacks {text}", figure.file)
            });
        }
    }
}
