//! An expression arranged for reading, in no particular notation.

use num_bigint::BigInt;

/// A tidied expression: what text, LaTeX and generated code are all written from.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// A whole number that is not negative.
    Integer(BigInt),
    /// A number known only approximately.
    Decimal(f64),
    Pi,
    /// A symbol, as the language writes it: `a`, `σ`, `S[1]`.
    Name(String),
    Negative(Box<Formula>),
    /// Two or more terms; a subtracted one is `Negative`.
    Sum(Vec<Formula>),
    /// Two or more factors.
    Product(Vec<Formula>),
    Quotient(Box<Formula>, Box<Formula>),
    /// A base to the positive power numerator/denominator; 1/2 is a square root.
    Power(Box<Formula>, u32, u32),
    /// A function of the language, by its name there.
    Call(&'static str, Vec<Formula>),
}

impl Formula {
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into())
    }

    pub fn whole(number: u32) -> Self {
        Self::Integer(number.into())
    }

    pub fn to_power(self, power: u32) -> Self {
        if power == 1 {
            self
        } else {
            Self::Power(Box::new(self), power, 1)
        }
    }

    pub fn minus(self, other: Self) -> Self {
        Self::Sum(vec![self, Self::Negative(Box::new(other))])
    }

    pub fn over(self, other: Self) -> Self {
        Self::Quotient(Box::new(self), Box::new(other))
    }

    /// The product of any number of factors.
    pub fn product(mut factors: Vec<Self>) -> Self {
        if factors.len() > 1 {
            Self::Product(factors)
        } else {
            factors.pop().unwrap_or(Self::whole(1))
        }
    }

    /// The sum of any number of terms.
    pub fn sum(mut terms: Vec<Self>) -> Self {
        if terms.len() > 1 {
            Self::Sum(terms)
        } else {
            terms.pop().unwrap_or(Self::whole(0))
        }
    }
}
