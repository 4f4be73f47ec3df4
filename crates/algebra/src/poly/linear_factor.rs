//! Linear factors with small coefficients. Modulo a small prime every root can be tried, and at a
//! simple root the gradient is that of the factor.

use super::modular::Modulo;
use super::{Monomial, Poly, Var};
use crate::fault::{Result, Work};

const PRIME: u64 = 1009;
/// No larger coefficient is looked for.
pub(super) const SMALL: i64 = Small::FRACTION_BOUND;
type Small = Modulo<PRIME>;

impl Poly {
    /// Of a polynomial with no repeated factor: some of total degree one that involve `var`, and the rest of it.
    pub(super) fn linear_factors(&self, var: Var, work: &mut Work) -> Result<Option<Vec<Poly>>> {
        let mut parts: Vec<Poly> = Vec::new();
        for attempt in 0..3 {
            let image = Small::image(self, var, attempt);
            work.spend(self.weight() + 40 * image.len() as u64)?;
            let mut unlucky = image.last() == Some(&0);
            for root in roots(&image) {
                let at = |other| {
                    if other == var {
                        root
                    } else {
                        Small::generic(other, attempt)
                    }
                };
                let gradient = self.gradient(at);
                let slope = gradient
                    .iter()
                    .find(|entry| entry.0 == var)
                    .map_or(0, |entry| entry.1);
                unlucky |= slope == 0;
                if let Some(factor) = (slope != 0)
                    .then(|| tangent(&gradient, slope, at))
                    .flatten()
                    && let Some(rest) = parts.first().unwrap_or(self).divided(&factor, work)?
                {
                    match parts.first_mut() {
                        Some(earlier) => *earlier = rest,
                        None => parts.push(rest),
                    }
                    parts.push(factor);
                }
            }
            if !parts.is_empty() {
                return Ok(Some(parts));
            }
            if !unlucky {
                break;
            }
        }
        Ok(None)
    }

    /// At a point with no zero coordinate.
    fn gradient(&self, at: impl Fn(Var) -> u64 + Copy) -> Vec<(Var, u64)> {
        let values: Vec<u64> = Small::term_values(self, at).collect();
        let slope = |var| {
            let terms = self
                .terms
                .iter()
                .zip(&values)
                .map(|(term, value)| u64::from(term.0.exponent(var)) * value);
            terms.sum::<u64>() % PRIME * Small::inverse(at(var)) % PRIME
        };
        self.variables()
            .into_iter()
            .map(|var| (var, slope(var)))
            .collect()
    }
}

/// The roots other than zero.
fn roots(image: &[u64]) -> Vec<u64> {
    // Single-precision floats hold these residues exactly, and take four or more at a time.
    const ROUNDING: f32 = 1.5 * (1 << 23) as f32;
    const MODULUS: f32 = PRIME as f32;
    let points: [f32; PRIME as usize] = std::array::from_fn(|x| x as f32);
    let mut values = [0f32; PRIME as usize];
    for &coefficient in image.iter().rev() {
        for (value, x) in values.iter_mut().zip(&points) {
            let next = *value * x + coefficient as f32;
            *value = next - (next * (1.0 / MODULUS) + ROUNDING - ROUNDING) * MODULUS;
        }
    }
    (1..PRIME).filter(|&x| values[x as usize] == 0.0).collect()
}

/// The plane through the point with this gradient, if its coefficients are small fractions.
fn tangent(gradient: &[(Var, u64)], slope: u64, at: impl Fn(Var) -> u64) -> Option<Poly> {
    let constant = PRIME
        - gradient
            .iter()
            .map(|&(var, slope)| slope * at(var))
            .sum::<u64>()
            % PRIME;
    let (monomials, residues): (Vec<_>, Vec<_>) = gradient
        .iter()
        .map(|&(var, slope)| (Monomial::power(var, 1), slope))
        .chain([(Monomial::default(), constant)])
        .unzip();
    let coefficients = Small::proportions(&residues, slope)?
        .into_iter()
        .map(Into::into);
    Some(Poly::from_terms(monomials.into_iter().zip(coefficients).collect()).primitive())
}
