//! The numeric crate against closed forms from the textbooks.

mod densities;
mod distributions;
mod general;
mod monte_carlo;
mod special;

use momex_numeric::{Distribution, Piece};
use num_rational::BigRational;

/// Reads `3/2`, `0.25` or `1e-9` exactly.
fn rational(text: &str) -> BigRational {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let decimals = digits
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len() as i32);
    let ten = BigRational::from_integer(10.into());
    digits.replace('.', "").parse::<BigRational>().unwrap()
        * ten.pow(exponent.parse::<i32>().unwrap() - decimals)
}

/// Reads `normal mean=0 sd=1`, or `piecewise lower,upper,c0,c1 …`.
fn distribution(text: &str) -> Distribution {
    try_distribution(text).unwrap()
}

fn try_distribution(text: &str) -> Result<Distribution, momex_numeric::NoDensity> {
    let mut words = text.split(' ');
    let name = words.next().unwrap();
    let (mut parameters, mut pieces) = (Vec::new(), Vec::new());
    for word in words {
        if let Some((name, value)) = word.split_once('=') {
            parameters.push((name, rational(value)));
        } else {
            let numbers: Vec<_> = word.split(',').map(rational).collect();
            pieces.push(Piece {
                lower: numbers[0].clone(),
                upper: numbers[1].clone(),
                coefficients: numbers[2..].to_vec(),
            });
        }
    }
    Distribution::new(name, &parameters, &pieces)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance:e} of {expected}"
    );
}
