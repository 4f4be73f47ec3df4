//! Why the density of a sum cannot be had.

use std::fmt;

/// The most inputs that products and correlations may tie together: the work grows as the cube.
pub(super) const LARGEST_BLOCK: usize = 3000;

/// It displays as a clause about the sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DensityError {
    Constant,
    /// An input is discrete, or can only be sampled.
    NotContinuous,
    Overflow,
    TailsTooLong,
    /// The quantiles were found, but not to the accuracy that is promised.
    Inaccurate,
    TooManyCoupled,
    NotPositiveSemiDefinite,
    NotDiagonalised,
}

impl fmt::Display for DensityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Constant => "it has no spread",
            Self::NotContinuous => "an input of it has no density",
            Self::Overflow => "its coefficients are beyond the range of doubles",
            Self::TailsTooLong => "its tails are too long to be resolved",
            Self::Inaccurate => "its tails are too long, or its peak too sharp, to be resolved",
            Self::TooManyCoupled => {
                return write!(f, "it ties more than {LARGEST_BLOCK} inputs together");
            }
            Self::NotPositiveSemiDefinite => "the correlations are not positive semi-definite",
            Self::NotDiagonalised => "its matrix could not be diagonalised",
        })
    }
}

impl std::error::Error for DensityError {}
