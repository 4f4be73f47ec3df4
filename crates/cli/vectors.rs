//! `momex vectors`.

use crate::console;
use crate::format::Choice::{Common, Own};
use crate::format::PrintingWith;
use crate::status::{Outcome, Status};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use momex_prove::vectors::Quantity;
use momex_report::vectors;

/// Write correctly rounded moments at unfriendly parameters, for a library's own tests
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  momex vectors triangular --count 1000 --out triangular.json
  momex vectors 'gamma(shape, rate)' --seed 7 --format csv
  momex vectors 'density(x: [0, inf] => x^(k-1)*exp(-x^2)); assume k > 0' --quantities mean,variance")]
#[command(mut_arg("format", |format| format.default_value("json")))]
pub struct Args {
    /// A distribution's name, with those of its parameters to choose among its forms; or any
    /// distribution with symbols in it
    #[arg(value_name = "DIST")]
    name: String,
    /// Only these, with commas between them. An entropy or a median with no closed form is slow
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = quantity())]
    quantities: Vec<Quantity>,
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

fn quantity() -> impl TypedValueParser<Value = Quantity> {
    let names = PossibleValuesParser::new(Quantity::ALL.map(Quantity::as_str));
    names.try_map(|name| Quantity::named(&name).ok_or("no such quantity"))
}

pub fn run(args: Args) -> Outcome {
    let PrintingWith { format, output } = args.printing;
    let quantities = if args.quantities.is_empty() {
        &Quantity::ALL[..]
    } else {
        &args.quantities
    };
    let found = momex_prove::vectors::vectors(&args.name, quantities, args.count, args.seed)?;
    vectors::gaps(&found)
        .iter()
        .for_each(|gap| console::warning(gap));
    output.write(&match format {
        Own(OwnFormat::Csv) => vectors::csv(&found),
        Common(format) => vectors::render(&found, format.into()),
    })?;
    Ok(Status::Success)
}
