//! Formulas as text that the language reads back.

use crate::Formula;
use std::fmt::{self, Display, Formatter};

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "{number}"),
            Self::Decimal(number) if *number == 0.0 || (1e-5..1e16).contains(&number.abs()) => {
                write!(f, "{number}")
            }
            Self::Decimal(number) => write!(f, "{number:e}"),
            Self::Pi => f.write_str("pi"),
            Self::Name(name) => f.write_str(name),
            Self::Negative(inner) => write!(f, "-{}", Within(inner, Binding::Product)),
            Self::Sum(terms) => terms
                .iter()
                .enumerate()
                .try_for_each(|(place, term)| match term {
                    _ if place == 0 => write!(f, "{term}"),
                    Self::Negative(inner) => write!(f, " - {}", Within(inner, Binding::Product)),
                    _ => write!(f, " + {}", Within(term, Binding::Product)),
                }),
            Self::Product(factors) => factors.iter().enumerate().try_for_each(|(place, factor)| {
                write!(
                    f,
                    "{}{}",
                    if place == 0 { "" } else { "*" },
                    Within(factor, Binding::Power)
                )
            }),
            Self::Quotient(above, below) => write!(
                f,
                "{}/{}",
                Within(above, Binding::Product),
                Within(below, Binding::Power)
            ),
            Self::Power(base, 1, 2) => write!(f, "sqrt({base})"),
            Self::Power(base, power, 1) => write!(f, "{}^{power}", Within(base, Binding::Whole)),
            Self::Power(base, above, below) => {
                write!(f, "{}^({above}/{below})", Within(base, Binding::Whole))
            }
            Self::Call("pow", arguments) => write!(
                f,
                "{}^{}",
                Within(&arguments[0], Binding::Whole),
                Within(&arguments[1], Binding::Whole)
            ),
            Self::Call("sum", arguments) => write!(f, "sum({}: {})", arguments[0], arguments[1]),
            Self::Call(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Self::to_string).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
        }
    }
}

/// How tightly a formula holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    Product,
    Power,
    Whole,
}

impl Formula {
    pub(super) fn binding(&self) -> Binding {
        match self {
            Self::Sum(_) | Self::Negative(_) => Binding::Sum,
            Self::Product(_) | Self::Quotient(..) => Binding::Product,
            Self::Power(_, 1, 2) => Binding::Whole,
            Self::Power(..) | Self::Call("pow", _) => Binding::Power,
            _ => Binding::Whole,
        }
    }
}

/// A formula in a place that needs it to bind so tightly, with brackets if it does not.
struct Within<'a>(&'a Formula, Binding);

impl Display for Within<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.binding() < self.1 {
            write!(f, "({})", self.0)
        } else {
            self.0.fmt(f)
        }
    }
}
