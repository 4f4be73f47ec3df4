//! `momex compare`.

use crate::check::OwnFormat;
use crate::format::Choice::{Common, Own};
use crate::format::{Format, PrintingWith};
use crate::status::{Outcome, Status};
use crate::{console, input};
use momex::compare::Finding;
use momex_report::check::{self, Checked};
use momex_report::compare::Compared;
use std::path::PathBuf;

/// Judge the moments that a library computed, at the parameters of `vectors` or at any others
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  momex vectors 'gamma(shape, rate)' --format csv | ./my-moments | momex compare 'gamma(shape, rate)' -
  momex compare triangular results.json --strict")]
pub struct Args {
    /// A distribution, as `vectors` takes it
    #[arg(value_name = "DIST")]
    distribution: String,
    /// CSV or JSON with a column for each parameter and for any quantities, or - for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Fail a quantity that only loses digits
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    printing: PrintingWith<OwnFormat>,
}

pub fn run(args: Args) -> Outcome {
    let PrintingWith { format, output } = args.printing;
    output.spare(&args.file)?;
    let found = input::file(&args.file).and_then(|source| {
        Ok((
            momex::compare::compare(&args.distribution, &source)?,
            source,
        ))
    });
    let (mut findings, source) = match (found, format) {
        (Ok(found), _) => found,
        (Err(error), Common(_)) => return Err(error.into()),
        // A CI server must hear of a bad file too.
        (Err(error), Own(format)) => {
            let checked = Checked {
                claims: Vec::new(),
                errors: vec![error.clone()],
            };
            output.write(&match format {
                OwnFormat::Junit => check::junit(&checked),
                OwnFormat::Github => check::github(&checked),
            })?;
            return Err(error.into());
        }
    };
    if args.strict {
        findings = findings.into_iter().map(Finding::strict).collect();
    }
    let compared = Compared {
        file: source.name(),
        findings: &findings,
    };
    compared
        .warnings()
        .iter()
        .for_each(|warning| console::warning(warning));
    output.write(&match format {
        Common(Format::Text) => compared.text(output.takes_colour()),
        Common(format) => compared.render(format.into()),
        Own(OwnFormat::Junit) => compared.junit(),
        Own(OwnFormat::Github) => compared.github(),
    })?;
    Ok(Status::passed(
        findings.iter().all(|finding| finding.passed),
    ))
}
