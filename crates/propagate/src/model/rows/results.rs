//! What is found of one output on all rows.

use crate::result::Moments;

#[derive(Clone, Debug)]
pub struct RowResults {
    /// Each row's mean, sd, skewness and kurtosis. One that is missing is NaN, and in a gap.
    pub moments: Vec<[f64; 4]>,
    /// Whether the output is a quadratic in its inputs on every row, so that these are exact.
    pub exact: bool,
    /// Unless it is exact, the row that is most worth a check by Monte Carlo: that on which the
    /// second-order terms are largest beside the first-order ones.
    pub most_curved: Option<usize>,
    pub gaps: Vec<Gap>,
    /// That of the most curved row.
    curvature: f64,
}

/// The rows that lack some value for one reason.
#[derive(Clone, Debug)]
pub struct Gap {
    pub reason: String,
    pub first_row: usize,
    pub rows: usize,
}

impl Default for RowResults {
    fn default() -> Self {
        Self {
            moments: Vec::new(),
            exact: true,
            most_curved: None,
            gaps: Vec::new(),
            curvature: -1.0,
        }
    }
}

impl RowResults {
    pub(super) fn push(&mut self, moments: Moments) {
        let values = [moments.mean, moments.sd, moments.skewness, moments.kurtosis];
        self.moments.push(values.map(|v| v.unwrap_or(f64::NAN)));
    }

    /// Notes a row that is not exact. Of equally curved ones, the first is kept.
    pub(super) fn note_curvature(&mut self, row: usize, curvature: f64) {
        self.exact = false;
        if curvature > self.curvature {
            (self.most_curved, self.curvature) = (Some(row), curvature);
        }
    }

    pub(super) fn note_gap(&mut self, reason: &str, first_row: usize, rows: usize) {
        match self.gaps.iter_mut().find(|gap| gap.reason == reason) {
            Some(gap) => gap.rows += rows,
            None => self.gaps.push(Gap {
                reason: reason.to_owned(),
                first_row,
                rows,
            }),
        }
    }

    pub(super) fn append(&mut self, later: Self) {
        self.moments.extend(later.moments);
        self.exact &= later.exact;
        if let Some(row) = later.most_curved {
            self.note_curvature(row, later.curvature);
        }
        for gap in later.gaps {
            self.note_gap(&gap.reason, gap.first_row, gap.rows);
        }
    }
}
