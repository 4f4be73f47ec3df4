//! `momex vectors`.

use crate::format::Choice::{self, Common, Own};
use crate::output::Output;
use crate::status::{Outcome, Status};
use momex_report::vectors;

/// Write correctly rounded moments at unfriendly parameters, for a library's own tests
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  momex vectors triangular --count 1000 --out triangular.json
  momex vectors 'gamma(shape, rate)' --seed 7 --format csv")]
pub struct Args {
    /// A distribution; add the names of its parameters to choose among its forms
    name: String,
    /// How many sets of parameters
    #[arg(
        long,
        value_name = "N",
        default_value_t = 100,
        allow_negative_numbers = true
    )]
    count: usize,
    /// The same seed gives the same vectors on every machine
    #[arg(
        long,
        value_name = "S",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// How to write the results
    #[arg(long, short, value_enum, default_value = "json")]
    format: Choice<OwnFormat>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OwnFormat {
    Csv,
}

pub fn run(args: Args) -> Outcome {
    let found = momex::vectors::vectors(&args.name, args.count, args.seed)?;
    args.output.write(&match args.format {
        Own(OwnFormat::Csv) => vectors::csv(&found),
        Common(format) => vectors::render(&found, format.into()),
    })?;
    Ok(Status::Well)
}
