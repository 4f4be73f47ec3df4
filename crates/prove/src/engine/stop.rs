//! Why an expression has no value.

use momex_algebra::{Fault, Value};
use momex_derive::{Failure, MAX_INPUT_ORDER};
use momex_syntax::{Diagnostic, Span};

pub(crate) type Outcome<T> = Result<T, Stop>;

#[derive(Clone, Debug)]
pub enum Stop {
    /// Bad input. Its span is empty until the place is known.
    Bad(Box<Diagnostic>),
    /// A moment that `moments` was not given, which is bad input wherever it is asked for by name.
    NotGiven(Box<Diagnostic>),
    /// Except perhaps where one of `unless_zero` is zero.
    DoesNotExist {
        reason: String,
        unless_zero: Vec<Value>,
    },
    /// It has no closed form, but may be found at a point.
    NoClosedForm(String),
    /// The inputs do not determine it, or momex has no route to it.
    Undecided(String),
    Limit(String),
}

impl Stop {
    pub fn bad(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Bad(Box::new(Diagnostic::new(span, message).help(help)))
    }

    /// Gives a fault its place, unless it has one.
    pub fn at(mut self, span: Span) -> Self {
        if let Self::Bad(diagnostic) | Self::NotGiven(diagnostic) = &mut self
            && diagnostic.span == Span::default()
        {
            diagnostic.span = span;
        }
        self
    }

    /// For a place where nothing can go on without the value.
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        match self.at(span) {
            Self::Bad(diagnostic) | Self::NotGiven(diagnostic) => *diagnostic,
            Self::Limit(reason) => Diagnostic::new(span, reason)
                .help("use a lower order or power, fewer symbols, or numbers in their place"),
            other => Diagnostic::new(span, other.reason()).help("give this value some other way"),
        }
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Bad(diagnostic) | Self::NotGiven(diagnostic) => &diagnostic.message,
            Self::DoesNotExist { reason, .. }
            | Self::NoClosedForm(reason)
            | Self::Undecided(reason)
            | Self::Limit(reason) => reason,
        }
    }

    pub(crate) fn is_bad_input(&self) -> bool {
        matches!(self, Self::Bad(_) | Self::NotGiven(_))
    }
}

impl From<Diagnostic> for Stop {
    fn from(fault: Diagnostic) -> Self {
        Self::Bad(Box::new(fault))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        let help = match fault {
            _ if fault.is_limit() => return Self::Limit(fault.to_string()),
            Fault::DivisionByZero => {
                "the divisor is zero for every value of the symbols: correct it"
            }
            _ => "it is so on the whole domain: check the signs, and what is assumed",
        };
        Self::bad(Span::default(), fault.to_string(), help)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Algebra(fault) => fault.into(),
            Failure::Impossible { cause, fix } => Self::bad(Span::default(), cause, fix),
            Failure::DoesNotExist {
                reason,
                unless_zero,
            } => Self::DoesNotExist {
                reason,
                unless_zero,
            },
            Failure::NotDetermined(reason) => Self::Undecided(format!("not determined: {reason}")),
            Failure::NoRule => Self::NoClosedForm("no rule gives it in closed form".to_owned()),
            Failure::Unsettled(reason) => {
                Self::Undecided(format!("it was not shown to exist: {reason}"))
            }
            Failure::OrderTooHigh => Self::Limit(format!(
                "the limit of {MAX_INPUT_ORDER} on the order of the inputs' own moments was reached"
            )),
        }
    }
}
