//! The cumulants of one input, and of a quadratic in it alone.

use momex_derive::expansion::{Contraction, joint_cumulant};
use momex_numeric::DoubleDouble;
use std::sync::LazyLock;

/// The contractions of one output's cumulants, of orders 1 to 4.
pub static CUMULANTS: LazyLock<[Vec<Contraction>; 4]> =
    LazyLock::new(|| [1, 2, 3, 4].map(|order| joint_cumulant(&vec![0; order])));

/// The cumulants of `a Z + b Z²` in one input: for each order, the weight of each power of `b`.
#[derive(Debug)]
pub struct OwnCumulants([[f64; 5]; 4]);

impl OwnCumulants {
    /// Gathers the contractions with every index naming the input that has these cumulants.
    pub fn new(cumulants: &[f64; 9]) -> Self {
        Self(CUMULANTS.each_ref().map(|terms| {
            let mut weights = [0.0; 5];
            for term in terms {
                let weight: f64 = term
                    .cumulants
                    .iter()
                    .map(|&order| cumulants[order])
                    .product();
                weights[term.quadratic.len()] += f64::from(term.coefficient) * weight;
            }
            weights
        }))
    }

    pub fn at(&self, order: usize, a: f64, b: f64) -> f64 {
        let term = |squares: usize| match power(a, order - squares) * power(b, squares) {
            // Its weight may have overflowed.
            0.0 => 0.0,
            factors => self.0[order - 1][squares] * factors,
        };
        (0..=order).map(term).sum()
    }
}

/// The part of the variance in which two indices name two inputs, in either order.
pub fn mixed_part(b: f64) -> f64 {
    let terms = CUMULANTS[1].iter().filter(|term| term.cumulants.len() == 2);
    terms
        .map(|term| 2.0 * f64::from(term.coefficient) * power(b, term.quadratic.len()))
        .sum()
}

pub fn power(base: f64, exponent: usize) -> f64 {
    match exponent {
        0 => 1.0,
        1 => base,
        2 => base * base,
        3 => base * base * base,
        4 => (base * base) * (base * base),
        _ => base.powi(exponent as i32),
    }
}

/// From `m_n = Σ_k C(n−1, k−1) κ_k m_(n−k)`.
pub fn from_moments(moment: impl Fn(usize) -> f64) -> [f64; 9] {
    let mut cumulants = [0.0; 9];
    for n in 1..=8 {
        let (mut rest, mut binomial) = (DoubleDouble::from(moment(n)), 1);
        for (k, &cumulant) in cumulants.iter().enumerate().take(n).skip(1) {
            rest = rest - DoubleDouble::from(cumulant) * moment(n - k) * binomial as f64;
            binomial = binomial * (n - k) / k;
        }
        cumulants[n] = rest.value();
    }
    cumulants
}
