//! Internal to momex: double-double arithmetic, and the one place where text becomes a number or
//! a number text.

pub mod decimal;
mod double_double;
pub mod format;

pub use double_double::DoubleDouble;
