//! One of a library's numbers beside the true one, and how friendly its parameters are.

use crate::{Quantity, Truth};
use momex_prove::vectors::Truths;

/// An ordinary parameter is 0, or within this factor of 1.
const ORDINARY_SIZE: f64 = 64.0;
/// It is no nearer than this to another or to a multiple of 1/2, where formulas have removable singularities.
const ORDINARY_GAP: f64 = 1.0 / 1024.0;
/// Where a moment is beyond this, a right formula's intermediate results may overflow.
const ORDINARY_MOMENT: f64 = 1e30;
/// A textbook formula that loses so many of a double's 53 bits is still far from a gross error.
const HARMLESS_BITS: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difficulty {
    /// Any right formula serves here.
    Ordinary,
    /// Nothing is known to cancel, but a parameter is very large or very small.
    Extreme,
    Cancelling,
}

pub struct Case<'a> {
    pub point: &'a [f64],
    pub truths: &'a Truths,
    pub given: Option<f64>,
    pub truth: Option<f64>,
    /// A typical size for the quantity, against which an error at or near 0 is measured.
    unit: f64,
    pub difficulty: Difficulty,
}

impl<'a> Case<'a> {
    /// Unless the truth is unknown.
    pub fn new(
        quantity: Quantity,
        point: &'a [f64],
        truths: &'a Truths,
        given: f64,
    ) -> Option<Self> {
        let truth = truths.get(quantity);
        let unit = match quantity {
            Quantity::Mean | Quantity::Median => {
                let largest = point
                    .iter()
                    .fold(0.0, |largest: f64, x| largest.max(x.abs()));
                truths.get(Quantity::Sd).value().unwrap_or(largest)
            }
            Quantity::Variance | Quantity::Sd => 0.0,
            _ => 1.0,
        };
        (truth != Truth::Unknown).then(|| Self {
            point,
            truths,
            given: Some(given).filter(|given| given.is_finite()),
            truth: truth.value(),
            unit,
            difficulty: difficulty(quantity, point, truths),
        })
    }

    /// The given number and the true one, if there are both.
    pub fn numbers(&self) -> Option<(f64, f64)> {
        self.given.zip(self.truth)
    }

    /// The size that an error is relative to. Nothing has a relative error at 0.
    fn scale(&self, truth: f64) -> f64 {
        if truth == 0.0 { self.unit } else { truth.abs() }.max(f64::MIN_POSITIVE)
    }

    /// The relative error, which is infinite if only one side is a number.
    pub fn error(&self) -> f64 {
        match (self.given, self.truth) {
            (Some(given), Some(truth)) => ((given - truth).abs() / self.scale(truth)).min(f64::MAX),
            (None, None) => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// As [`Self::error`], but rounding does not make it large where the truth is merely near 0.
    pub fn robust_error(&self) -> Option<f64> {
        let (given, truth) = self.numbers()?;
        Some((given - truth).abs() / self.scale(truth).max(1e-6 * self.unit.min(1.0)))
    }

    pub fn ulp(&self) -> Option<f64> {
        let (given, truth) = self.numbers()?;
        let scale = self.scale(truth);
        Some(((given - truth).abs() / (scale.next_up() - scale)).min(f64::MAX))
    }
}

fn difficulty(quantity: Quantity, point: &[f64], truths: &Truths) -> Difficulty {
    // A central moment of order n, if it is taken from raw moments, loses (mean/sd)^n.
    let spread = truths
        .get(Quantity::Mean)
        .value()
        .zip(truths.get(Quantity::Sd).value().filter(|&sd| sd > 0.0));
    let order = quantity.order().filter(|&order| order > 1).unwrap_or(0);
    let from_raw_moments = spread.map_or(0.0, |(mean, sd)| {
        f64::from(order) * (mean / sd).abs().max(1.0).log2()
    });
    let is_ordinary = |&x: &f64| {
        let is_near = |other: f64| x != other && (x - other).abs() < ORDINARY_GAP;
        let has_ordinary_size =
            x == 0.0 || (1.0 / ORDINARY_SIZE..=ORDINARY_SIZE).contains(&x.abs());
        has_ordinary_size
            && !is_near((2.0 * x).round() / 2.0)
            && !point.iter().copied().any(is_near)
    };
    let is_huge = truths
        .get(quantity)
        .value()
        .is_some_and(|truth| truth.abs() > ORDINARY_MOMENT);
    if from_raw_moments.max(truths.lost_bits(quantity).into()) > HARMLESS_BITS {
        Difficulty::Cancelling
    } else if point.iter().all(is_ordinary) && !is_huge {
        Difficulty::Ordinary
    } else {
        Difficulty::Extreme
    }
}
