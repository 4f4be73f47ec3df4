//! Why there is no result.

use momex_algebra::Fault;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Algebra(Fault),
    /// No distribution has these parameters: what is wrong, and what to do.
    Impossible {
        cause: String,
        fix: String,
    },
    DoesNotExist(String),
    /// The expression is no polynomial in the inputs.
    NotPolynomial,
    OrderTooHigh,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Algebra(fault)
    }
}
