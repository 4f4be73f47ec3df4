//! What every method of solving a sum takes and gives.

use super::convolution::Placed;
use super::features::Features;
use super::term::Term;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub coverage: f64,
    /// In units of σ.
    pub tolerance: f64,
    /// The frequencies worth spending on the mode and the shortest interval; 0 if they are not wanted.
    pub peak_frequencies: usize,
    pub most_frequencies: usize,
}

/// The law of `(sum − origin)/unit`.
pub(super) struct Solved {
    pub method: &'static str,
    pub placed: Placed,
    pub features: Features,
    /// Whether the median and the interval have met the goal.
    pub settled: bool,
}

/// The terms of a sum, with the coefficients of Z and Z² for those in standard normals.
#[derive(Clone, Debug, Default)]
pub(super) struct Terms {
    pub gaussians: Vec<(f64, f64)>,
    pub others: Vec<Term>,
}

impl Solved {
    /// Of the median and the interval, in the sum's own unit.
    pub fn error(&self) -> f64 {
        self.features.error * self.placed.unit
    }
}
