//! Why there is no result.

use momex_algebra::{Fault, Value};

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Algebra(Fault),
    /// No distribution has these parameters: what is wrong, and what to do.
    Impossible {
        cause: String,
        fix: String,
    },
    /// It exists nowhere, except perhaps where one of `unless_zero` is zero.
    DoesNotExist {
        reason: String,
        unless_zero: Vec<Value>,
    },
    /// The inputs do not determine it.
    NotDetermined(String),
    /// No rule gives it exactly, though a numerical method may.
    NoRule,
    /// It could not be shown to exist, nor not to.
    Unsettled(String),
    OrderTooHigh,
}

impl Failure {
    pub fn impossible(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::Impossible {
            cause: cause.into(),
            fix: fix.into(),
        }
    }

    pub fn does_not_exist(reason: impl Into<String>) -> Self {
        Self::DoesNotExist {
            reason: reason.into(),
            unless_zero: Vec::new(),
        }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Algebra(fault)
    }
}
