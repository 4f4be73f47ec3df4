//! The outputs' covariance matrix.

/// The covariances and correlations of the outputs, by their places in the list of outputs.
#[derive(Clone, Debug, Default)]
pub struct Covariance {
    /// Each output's standard deviation, or NaN if it has none.
    sds: Vec<f64>,
    /// The correlations below the diagonal, row by row, with NaN for those not determined.
    /// It is empty if they were not asked for.
    below: Vec<f64>,
}

impl Covariance {
    pub(super) fn new(sds: Vec<f64>, below: Vec<f64>) -> Self {
        Self { sds, below }
    }

    /// A pair of outputs that both vary, but whose correlation is not determined.
    pub(super) fn undetermined_pair(&self) -> Option<(usize, usize)> {
        let place = self.below.iter().position(|value| value.is_nan())?;
        let row = (8 * place + 1).isqrt().div_ceil(2);
        Some((place - row * (row - 1) / 2, row))
    }

    /// The covariance of two outputs, if it exists, is determined and was asked for.
    ///
    /// # Panics
    /// If there is no such output.
    pub fn get(&self, first: usize, second: usize) -> Option<f64> {
        let scale = self.sds[first] * self.sds[second];
        let value = self.correlation(first, second).map(|r| r * scale);
        let constant = self.sds[first] == 0.0 || self.sds[second] == 0.0;
        (value.filter(|value| value.is_finite())).or((constant && scale == 0.0).then_some(0.0))
    }

    /// The correlation of two outputs, if both vary and it is determined and was asked for.
    ///
    /// # Panics
    /// If there is no such output.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f64> {
        let (row, column) = (first.max(second), first.min(second));
        if !(self.sds[row] > 0.0 && self.sds[column] > 0.0) {
            return None;
        }
        if row == column {
            return Some(1.0);
        }
        let value = self.below.get(row * (row - 1) / 2 + column);
        value.copied().filter(|value| !value.is_nan())
    }
}
