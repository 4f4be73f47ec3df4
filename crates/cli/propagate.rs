//! `momex propagate`.

use crate::input::Input;
use crate::output::Output;
use crate::status::{Outcome, Status};

/// Propagate the uncertainties of a model, a budget or a HEPData table
#[derive(clap::Args)]
#[command(after_help = "Example:\n  momex propagate budget.csv")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Outcome {
    let source = args.input.read(&args.output)?;
    args.output.write(source.name())?;
    Ok(Status::Well)
}
