//! Moments of a density in Pearson's family. If `(D f)′ = P f`, with D at most quadratic and P
//! linear, integrating `(zⁿ D f)′` gives `E[n Zⁿ⁻¹ D(Z) + Zⁿ P(Z)] = 0`: a recurrence.

use super::{Support, polynomial, recentred};
use crate::{Failure, Result};
use momex_algebra::{Field, Value, ratio};

/// A density up to its normalisation: `Π base^power × exp(exponent)`, with each polynomial given by
/// its coefficients from the constant up. The bases vanish at the ends of the support.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kernel {
    pub powers: Vec<(Vec<Value>, Value)>,
    pub exponent: Vec<Value>,
    pub support: Support,
    /// The normalised density at zero, if it is cut off there with no base to vanish.
    pub at_cut: Option<Value>,
}

/// The coefficients of D and P, about some centre.
#[derive(Clone, Debug)]
pub(super) struct Recurrence {
    pub d: Vec<Value>,
    pub p: Vec<Value>,
    at_cut: Option<Value>,
}

impl Kernel {
    pub(super) fn recurrence(&self, field: &mut Field) -> Result<Recurrence> {
        let z = field.symbol("z");
        let bases = self
            .powers
            .iter()
            .map(|(base, _)| polynomial(field, base, z))
            .collect::<Result<Vec<_>>>()?;
        let d = field.product(&bases)?;
        // P = D′ + D f′/f, and each base adds its own logarithmic derivative to f′/f.
        let exponent = polynomial(field, &self.exponent, z)?;
        let slope = field.derivative(&exponent, z)?;
        let mut terms = vec![field.derivative(&d, z)?, field.mul(&d, &slope)?];
        for (place, (_, power)) in self.powers.iter().enumerate() {
            let slope = field.derivative(&bases[place], z)?;
            terms.push(
                field.product(
                    bases[..place]
                        .iter()
                        .chain(&bases[place + 1..])
                        .chain([&slope, power]),
                )?,
            );
        }
        let p = field.sum(&terms)?;
        let mut padded = |value: &Value, length: usize| -> Result<Vec<Value>> {
            let mut coefficients = field
                .coefficients_in(value, z)?
                .filter(|found| found.len() <= length)
                .ok_or(Failure::NotPolynomial)?;
            coefficients.resize(length, 0.into());
            Ok(coefficients)
        };
        Ok(Recurrence {
            d: padded(&d, 3)?,
            p: padded(&p, 2)?,
            at_cut: self.at_cut.clone(),
        })
    }

    /// Far out, a density with no exponential falls as the sum of its powers, and `zⁿ f` is
    /// integrable if it falls faster than `1/z`.
    pub(super) fn tail_index(&self, field: &mut Field) -> Result<Option<Value>> {
        if !self.exponent.is_empty() || self.support.iter().all(Option::is_some) {
            return Ok(None);
        }
        let falls = self
            .powers
            .iter()
            .map(|(base, power)| power.scaled(&ratio(1 - base.len() as i64, 1)));
        Ok(Some(
            field.sum(&falls.chain([(-1).into()]).collect::<Vec<_>>())?,
        ))
    }

    /// `E[exp(tZ)]` for the exponential of a quadratic `a z² + b z`: completing the square only moves
    /// the peak, and raises it by `exp((b² − (b + t)²)/4a)`.
    pub(super) fn generating_function(&self, field: &mut Field, t: &Value) -> Result<Value> {
        let [_, b, a] = &self.exponent[..] else {
            return Err(Failure::NotPolynomial);
        };
        let moved = field.add(b, t)?;
        let squares = [field.pow(b, 2)?, -&field.pow(&moved, 2)?];
        let rise = field.sum(&squares)?;
        let rise = field.div(&rise, &a.scaled(&ratio(4, 1)))?;
        Ok(field.exp(&rise)?)
    }
}

impl Recurrence {
    pub fn about(&self, field: &mut Field, centre: &Value) -> Result<Self> {
        Ok(Self {
            d: recentred(field, &self.d, centre)?,
            p: recentred(field, &self.p, centre)?,
            at_cut: None,
        })
    }

    /// The weights of the moments n and n − 1 in the moment n + 1.
    pub fn weights(&self, field: &mut Field, n: &Value) -> Result<[Value; 2]> {
        let [constant, linear, square] = [0, 1, 2].map(|power| field.mul(n, &self.d[power]));
        let (own, lead) = (
            field.add(&linear?, &self.p[0])?,
            -&field.add(&square?, &self.p[1])?,
        );
        Ok([field.div(&own, &lead)?, field.div(&constant?, &lead)?])
    }

    /// The moment that follows those from order 0 up.
    pub fn next(&self, field: &mut Field, lower: &[Value]) -> Result<Value> {
        let weights = self.weights(field, &(lower.len() as i64 - 1).into())?;
        let mut terms = lower
            .iter()
            .rev()
            .zip(&weights)
            .map(|(moment, weight)| Ok(field.mul(moment, weight)?))
            .collect::<Result<Vec<_>>>()?;
        if let (Some(height), 1) = (&self.at_cut, lower.len()) {
            let boundary = field.mul(height, &self.d[0])?;
            terms.push(-&field.div(&boundary, &self.p[1])?);
        }
        Ok(field.sum(&terms)?)
    }
}
