//! `momex expansion`.

use crate::format::Printing;
use crate::status::{Outcome, Status};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use momex_paper::Statistic;

/// Print a second-order formula for any number of independent inputs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  momex expansion kurtosis --mixed --format latex")]
pub struct Args {
    /// The moment of the output
    #[arg(value_parser = statistic())]
    moment: Statistic,
    /// Include the cross derivatives
    #[arg(long)]
    mixed: bool,
    #[command(flatten)]
    printing: Printing,
}

fn statistic() -> impl TypedValueParser<Value = Statistic> {
    let named = |name: String| Statistic::named(&name).ok_or("no such moment");
    PossibleValuesParser::new(Statistic::ALL.map(Statistic::name)).try_map(named)
}

pub fn run(
    Args {
        moment,
        mixed,
        printing,
    }: Args,
) -> Outcome {
    let expansion = momex_paper::expansion(moment, mixed)?;
    printing.output.write(&momex_report::expansion::render(
        &expansion,
        printing.format.into(),
    ))?;
    Ok(Status::Success)
}
