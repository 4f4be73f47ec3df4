//! The formats that every command offers.

use clap::ValueEnum;
use clap::builder::PossibleValue;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

impl From<Format> for momex_report::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Json => Self::Json,
            Format::Markdown => Self::Markdown,
            Format::Latex => Self::Latex,
        }
    }
}

/// One of those formats, or one of a command's own.
#[derive(Clone, Copy)]
pub enum Choice<Own> {
    Common(Format),
    Own(Own),
}

impl<Own: ValueEnum + 'static> ValueEnum for Choice<Own> {
    fn value_variants<'a>() -> &'a [Self] {
        let common = Format::value_variants().iter().copied().map(Self::Common);
        let own = Own::value_variants().iter().cloned().map(Self::Own);
        common.chain(own).collect::<Vec<_>>().leak()
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Common(format) => format.to_possible_value(),
            Self::Own(format) => format.to_possible_value(),
        }
    }
}

/// The options of a command that has no further formats.
#[derive(clap::Args)]
pub struct Printing {
    /// How to write the results
    #[arg(long, short, value_enum, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub output: crate::output::Output,
}

/// The options of a command that has formats of its own.
#[derive(clap::Args)]
pub struct PrintingWith<Own: ValueEnum + Send + Sync + 'static> {
    /// How to write the results
    #[arg(long, short, value_enum, default_value = "text")]
    pub format: Choice<Own>,
    #[command(flatten)]
    pub output: crate::output::Output,
}
