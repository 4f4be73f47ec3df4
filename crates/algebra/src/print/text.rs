//! Formulas as text that the language reads back.

use crate::Formula;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::fmt::{self, Display, Formatter};

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.push_text(Binding::Sum, &mut text);
        f.write_str(&text)
    }
}

impl Formula {
    /// In a place that needs it to bind so tightly, with brackets if it does not.
    fn push_text(&self, needed: Binding, out: &mut String) {
        let mut after = |before: &str, part: &Self, needed| {
            out.push_str(before);
            part.push_text(needed, out);
        };
        match self {
            _ if self.binding() < needed => {
                after("(", self, Binding::Sum);
                out.push(')');
            }
            Self::Integer(number) => push_integer(number, out),
            Self::Decimal(number) if *number == 0.0 || (1e-5..1e16).contains(&number.abs()) => {
                out.push_str(&number.to_string())
            }
            Self::Decimal(number) => out.push_str(&format!("{number:e}")),
            Self::Pi => out.push_str("pi"),
            Self::Name(name) => out.push_str(name),
            Self::Negative(inner) => after("-", inner, Binding::Product),
            Self::Sum(terms) => {
                for (place, term) in terms.iter().enumerate() {
                    match term {
                        _ if place == 0 => after("", term, Binding::Sum),
                        Self::Negative(inner) => after(" - ", inner, Binding::Product),
                        _ => after(" + ", term, Binding::Product),
                    }
                }
            }
            Self::Product(factors) => {
                for (place, factor) in factors.iter().enumerate() {
                    after(if place == 0 { "" } else { "*" }, factor, Binding::Power);
                }
            }
            Self::Quotient(above, below) => {
                after("", above, Binding::Product);
                after("/", below, Binding::Power);
            }
            Self::Power(base, 1, 2) => {
                after("sqrt(", base, Binding::Sum);
                out.push(')');
            }
            Self::Power(base, power, 1) => {
                after("", base, Binding::Whole);
                out.push('^');
                out.push_str(itoa::Buffer::new().format(*power));
            }
            Self::Power(base, above, below) => {
                after("", base, Binding::Whole);
                out.push_str(&format!("^({above}/{below})"));
            }
            Self::Call("pow", arguments) => {
                after("", &arguments[0], Binding::Whole);
                after("^", &arguments[1], Binding::Whole);
            }
            Self::Call(name, arguments) => {
                let separator = if *name == "sum" { ": " } else { ", " };
                let arguments: Vec<_> = arguments.iter().map(Self::to_string).collect();
                out.extend([name, "(", &arguments.join(separator), ")"]);
            }
        }
    }
}

pub(super) fn push_integer(number: &BigInt, out: &mut String) {
    match number.to_u128() {
        Some(short) => out.push_str(itoa::Buffer::new().format(short)),
        None => out.push_str(&number.to_string()),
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
