//! Named, exact parameters.

use crate::DoubleDouble;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub(super) struct Parameters<'a>(pub Vec<(&'a str, &'a BigRational)>);

impl Parameters<'_> {
    /// The values of these names, if they are exactly the ones given.
    pub fn get<const N: usize>(&self, names: [&str; N]) -> Option<[&BigRational; N]> {
        let mut values = [self.0.first().filter(|_| self.0.len() == N)?.1; N];
        for (value, name) in values.iter_mut().zip(names) {
            *value = self.0.iter().find(|(given, _)| *given == name)?.1;
        }
        Some(values)
    }

    /// The lower end and the width, from `lower, upper` or from `centre, half_width`.
    pub fn range(&self) -> Option<(DoubleDouble, f64)> {
        if let Some([lower, upper]) = self.get(["lower", "upper"]) {
            return Some((lower.into(), positive(&(upper - lower))?));
        }
        let [centre, half_width] = self.get(["centre", "half_width"])?;
        Some(((&(centre - half_width)).into(), 2.0 * positive(half_width)?))
    }

    /// The same from `mean, sd`, for a symmetric shape whose half-width is √`ratio` times its sd.
    pub fn range_from_sd(&self, ratio: f64) -> Option<(DoubleDouble, f64)> {
        let [mean, sd] = self.get(["mean", "sd"])?;
        let half_width = ratio.sqrt() * positive(sd)?;
        Some((DoubleDouble::from(mean) - half_width, 2.0 * half_width))
    }
}

pub(super) fn real(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

pub(super) fn positive(value: &BigRational) -> Option<f64> {
    Some(real(value)).filter(|double| value.is_positive() && double.is_normal())
}
