//! Why a check could not be made. Its inputs are built in, so each is a fault of momex.

use momex_numeric::NoDensity;
use momex_numeric::density::DensityError;
use momex_numeric::estimate::Failure;
use momex_numeric::monte_carlo::CorrelationError;
use momex_syntax::{Diagnostic, Error};
use std::fmt;

#[derive(Debug)]
pub enum AuditError {
    Syntax(Diagnostic),
    Refused(Error),
    NoDensity(NoDensity),
    Density(DensityError),
    Correlation(CorrelationError),
    Quadrature(Failure),
    /// What a comparison needs, and was not found.
    Missing(&'static str),
}

impl fmt::Display for AuditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(fault) => f.write_str(&fault.message),
            Self::Refused(error) => f.write_str(error.message()),
            Self::NoDensity(cause) => cause.fmt(f),
            Self::Density(cause) => write!(f, "there is no density: {cause}"),
            Self::Correlation(cause) => write!(f, "there is no Monte Carlo: {cause:?}"),
            Self::Quadrature(cause) => write!(f, "there is no quadrature: {cause:?}"),
            Self::Missing(what) => write!(f, "there is no {what}"),
        }
    }
}

impl std::error::Error for AuditError {}

macro_rules! causes {
    ($($variant:ident($cause:ty)),*) => {$(
        impl From<$cause> for AuditError {
            fn from(cause: $cause) -> Self {
                Self::$variant(cause)
            }
        }
    )*};
}

causes!(
    Syntax(Diagnostic),
    Refused(Error),
    NoDensity(NoDensity),
    Density(DensityError),
    Correlation(CorrelationError),
    Quadrature(Failure)
);
