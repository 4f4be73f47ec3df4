//! `momex vectors`.

use crate::format::Choice::{Common, Own};
use crate::format::PrintingWith;
use crate::status::{Outcome, Status};
use momex_report::vectors;

/// Write correctly rounded moments at unfriendly parameters, for a library's own tests
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  momex vectors triangular --count 1000 --out triangular.json
  momex vectors 'gamma(shape, rate)' --seed 7 --format csv")]
#[command(mut_arg("format", |format| format.default_value("json")))]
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
    #[command(flatten)]
    printing: PrintingWith<OwnFormat>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OwnFormat {
    Csv,
}

pub fn run(args: Args) -> Outcome {
    let PrintingWith { format, output } = args.printing;
    let found = momex_prove::vectors::vectors(&args.name, args.count, args.seed)?;
    output.write(&match format {
        Own(OwnFormat::Csv) => vectors::csv(&found),
        Common(format) => vectors::render(&found, format.into()),
    })?;
    Ok(Status::Success)
}
