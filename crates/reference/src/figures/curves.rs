//! The densities and moments that the figures draw.

use crate::error::GenerationError;
use momex_algebra::ratio;
use momex_numeric::Distribution;
use momex_numeric::density::{Density, Sum};
use momex_numeric::quadrature::{self, Rule};
use momex_report::plot::{self, Chart};

pub(super) type Charts = Result<Vec<Chart>, GenerationError>;

/// A distribution whose parameters are given in hundredths.
pub(super) fn distribution(
    name: &str,
    hundredths: &[(&str, i64)],
) -> Result<Distribution, GenerationError> {
    let parameters = hundredths
        .iter()
        .map(|&(name, value)| (name, ratio(value, 100)));
    Ok(Distribution::new(name, &Vec::from_iter(parameters), &[])?)
}

/// The mean, sd, skewness and kurtosis, by quadrature.
pub(super) fn moments(input: &Distribution) -> [f64; 4] {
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
pub(super) fn sum_of(
    inputs: &[Distribution],
    coefficients: &[f64],
) -> Result<Density, GenerationError> {
    let mut sum = Sum::new(0.0);
    inputs.iter().for_each(|input| sum.add(input, coefficients));
    Ok(sum.density(0.95)?)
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

pub(super) fn of_input(range: [f64; 2], input: &Distribution) -> Vec<(f64, f64)> {
    outline(range, input.support().into(), |x| input.density(x))
}

pub(super) fn of_sum(range: [f64; 2], sum: &Density) -> Vec<(f64, f64)> {
    outline(range, [sum.quantile(0.0), sum.quantile(1.0)], |y| sum.at(y))
}
