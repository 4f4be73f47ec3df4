//! Internal to momex: propagates uncertainty through a model, a budget or a HEPData table.

mod budget;
mod correlations;
mod covariance;
mod decimal;
mod density;
mod hepdata;
mod kind;
mod limits;
mod model;
mod options;
mod problem;
mod result;
mod second_order;
mod simulation;
mod spelling;
mod variables;
mod variations;
mod verdict;
mod wording;

pub use covariance::Covariance;
pub use hepdata::layout;
pub use options::{Down, Options, Progress};
pub use result::*;

use momex_syntax::{Error, Refusal, Source};
use wording::Remarks;

/// Gives the mean, sd, skewness and kurtosis of each output to second order, with its density, its
/// sources and the covariances; and checks them by Monte Carlo.
///
/// The ending of the source's name tells its kind: `.mx` for a model, `.csv`, `.tsv` or `.xlsx` for
/// a budget, and `.yaml` or `.json` for a HEPData table. Failing that, its content does.
///
/// # Errors
/// If the source cannot be read, an option is impossible, or a limit of size is passed.
pub fn propagate(source: &Source, options: &Options) -> Result<Propagation, Error> {
    options.validate(source)?;
    let Some(threads) = options.threads else {
        return run(source, options);
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let refusal = |cause| {
        let message = format!("cannot start {threads} threads: {cause}");
        Error::in_file(source.name(), message).with_help("ask for fewer")
    };
    pool.map_err(refusal)?.install(|| run(source, options))
}

fn run(source: &Source, options: &Options) -> Result<Propagation, Error> {
    let (kind, mut remarks) = (Kind::of(source)?, Remarks::default());
    options.warn_of_unused(kind, &mut remarks);
    let problem = match kind {
        Kind::Model => model::read(source, options, &mut remarks)?,
        Kind::Budget => {
            budget::read(source, options, &mut remarks)?.into_problem(None, source, options)?
        }
        Kind::Table => {
            let (variations, layout) = hepdata::read(source, options, &mut remarks)?;
            variations.into_problem(Some(layout), source, options)?
        }
    };
    problem.solve(kind, source, options, remarks)
}

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2000),
        failure_persistence: None,
        ..Default::default()
    }
}
