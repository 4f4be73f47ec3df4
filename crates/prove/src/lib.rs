//! Internal to momex: from a program to exact values, and from those to verdicts, tables of moments
//! and test vectors.

pub mod check;
pub mod derivation;
mod engine;
pub mod estimate;
mod exact;
pub mod inputs;
pub mod moments;
mod statement;
pub mod vectors;

pub use engine::Stop;
pub use exact::{AsFormula, Exact};
