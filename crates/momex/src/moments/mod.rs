//! Tables of a distribution's moments.

mod table;

pub use table::{Row, Table};
