//! Internal to momex: double-double arithmetic, and the one place where a double becomes text.

mod double_double;
pub mod format;

pub use double_double::DoubleDouble;
