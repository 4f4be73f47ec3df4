//! `momex expansion`.

use crate::format::Printing;
use crate::status::{Outcome, Status};

/// Print a second-order formula for any number of independent inputs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  momex expansion kurtosis --mixed --format latex")]
pub struct Args {
    /// The moment of the output
    #[arg(value_parser = ["mean", "variance", "covariance", "skewness", "kurtosis"])]
    moment: String,
    /// Include the cross derivatives
    #[arg(long)]
    mixed: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(Args { moment, mixed, printing }: Args) -> Outcome {
    printing.output.write(&momex_report::expansion::render(&moment, mixed, printing.format.into()))?;
    Ok(Status::Well)
}
