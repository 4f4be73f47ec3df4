//! Internal to momex: exact algebra.

mod formula;

pub use formula::Formula;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
