//! Internal to momex: budgets and HEPData tables, in and out.
//!
//! Each reader gives [`Variations`]: how far each result moves when each source is varied. Nothing
//! here knows a distribution or a moment.

pub mod budget;
mod decimal;
pub mod hepdata;
mod limits;
mod parallel;
pub mod records;
mod remarks;
mod settings;
mod sheet;
mod signs;
mod spelling;
mod totals;
mod variations;

pub use parallel::write_pieces;
pub use remarks::{Remarks, all_listed, listed};
pub use settings::{Down, Ignore, Settings};
pub use spelling::without_tex;
pub use variations::*;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2000),
        failure_persistence: None,
        ..Default::default()
    }
}
