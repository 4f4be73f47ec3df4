//! `momex verify`.

use crate::format::Printing;
use crate::status::{Outcome, Status};

/// Derive the catalogue and the expansions, check them by quadrature, and audit the paper
#[derive(clap::Args)]
#[command(after_help = "Example:\n  momex verify --format markdown --out verification.md")]
pub struct Args {
    #[command(flatten)]
    printing: Printing,
}

pub fn run(Args { printing }: Args) -> Outcome {
    let verification = momex_paper::verify()?;
    printing.output.write(&momex_report::verification::render(
        &verification,
        printing.format.into(),
    ))?;
    Ok(Status::passed(verification.passed()))
}
