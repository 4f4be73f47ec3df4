//! `momex check`.

use crate::format::Choice::{Common, Own};
use crate::format::{Format, PrintingWith};
use crate::status::{Outcome, Status};
use crate::{console, input};
use momex_report::check::{self, Checked};
use std::path::PathBuf;

/// Prove or refute each claim in .mx files, and in the `momex` blocks of Markdown files
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  momex check formulas.mx README.md
  momex check -e 'X ~ uniform(lower=a, upper=b); check sd(X) == (b - a)/sqrt(12)'")]
pub struct Args {
    /// The files to read, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "text")]
    files: Vec<PathBuf>,
    /// Text that stands for a .mx file; `;` separates statements
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Vec<String>,
    #[command(flatten)]
    printing: PrintingWith<OwnFormat>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum OwnFormat {
    Junit,
    Github,
}

pub fn run(args: Args) -> Outcome {
    let PrintingWith { format, output } = args.printing;
    args.files.iter().try_for_each(|path| output.spare(path))?;
    let inline = (!args.text.is_empty()).then(|| Ok(input::inline(&args.text)));
    let mut checked = Checked::default();
    for source in args
        .files
        .iter()
        .map(|path| input::file(path))
        .chain(inline)
    {
        match source.and_then(|source| momex::check::check(&source)) {
            Ok(claims) => checked.claims.extend(claims),
            Err(error) => checked.errors.push(error),
        }
    }
    let in_claims = checked
        .claims
        .iter()
        .filter_map(|claim| claim.error.as_ref());
    let mut errors: Vec<_> = checked.errors.iter().chain(in_claims).collect();
    errors.dedup();
    errors.iter().for_each(|error| console::error(error));
    // A CI server must hear of bad files too; to anyone else, no verdicts are no results.
    if !checked.claims.is_empty() || matches!(format, Own(OwnFormat::Junit | OwnFormat::Github)) {
        output.write(&match format {
            Common(Format::Text) if output.takes_colour() => check::coloured(&checked),
            Common(format) => check::render(&checked, format.into()),
            Own(OwnFormat::Junit) => check::junit(&checked),
            Own(OwnFormat::Github) => check::github(&checked),
        })?;
    }
    let passed = checked.claims.iter().all(|claim| claim.passed);
    Ok(if errors.is_empty() {
        Status::passed(passed)
    } else {
        Status::BadInput
    })
}
