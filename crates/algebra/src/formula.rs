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
