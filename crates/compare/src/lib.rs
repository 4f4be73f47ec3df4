//! Internal to momex: verdicts on the numbers that a library computed for a distribution's moments.
//!
//! Each number is set against the correctly rounded value. What then tells a wrong formula from lost
//! digits is where the errors lie: a wrong formula is wrong at ordinary parameters too.

mod case;
mod file;
mod finding;
mod function;
mod hint;
mod judge;

pub use file::compare;
pub use finding::{Discrepancy, Finding, Verdict};
pub use function::{COUNT, SEED, audit, guard};
pub use judge::{Computed, judge};
pub use momex_prove::vectors::{Quantity, Reference, Truth};
