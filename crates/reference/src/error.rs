//! Why the files could not be generated. Each is a fault of momex, or of a page being edited.

use momex_numeric::NoDensity;
use momex_numeric::density::DensityError;
use momex_paper::AuditError;
use momex_prove::check::Claim;
use momex_report::book::BadFormula;
use momex_syntax::{Diagnostic, Error};
use std::fmt;

#[derive(Debug)]
pub enum GenerationError {
    VerificationFailed,
    Refused(Error),
    Audit(AuditError),
    BadFormula(BadFormula),
    Unproved(Box<Claim>),
    /// A `show` has no value, for this reason.
    NoValue(String),
    /// What a page or a figure asks for, and is not there.
    Missing(&'static str),
    InFamily {
        name: &'static str,
        cause: Box<GenerationError>,
    },
    InPage {
        page: String,
        line: String,
        cause: Box<GenerationError>,
    },
}

impl fmt::Display for GenerationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::VerificationFailed => f.write_str("a check of the derivations failed"),
            Self::Refused(error) => f.write_str(error.message()),
            Self::Audit(error) => error.fmt(f),
            Self::BadFormula(error) => error.fmt(f),
            Self::Unproved(claim) => {
                write!(f, "the claim is {}", claim.verdict.as_str())?;
                claim.reason.iter().try_for_each(|why| write!(f, ": {why}"))
            }
            Self::NoValue(reason) => write!(f, "there is no value: {reason}"),
            Self::Missing(what) => write!(f, "there is no {what}"),
            Self::InFamily { name, cause } => write!(f, "{name}.mx: {cause}"),
            Self::InPage { page, line, cause } => write!(f, "{page}: {cause}, in `{line}`"),
        }
    }
}

impl std::error::Error for GenerationError {}

impl From<Error> for GenerationError {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<BadFormula> for GenerationError {
    fn from(error: BadFormula) -> Self {
        Self::BadFormula(error)
    }
}

macro_rules! as_in_the_audit {
    ($($cause:ty),*) => {$(
        impl From<$cause> for GenerationError {
            fn from(cause: $cause) -> Self {
                Self::Audit(cause.into())
            }
        }
    )*};
}

as_in_the_audit!(AuditError, Diagnostic, NoDensity, DensityError);
