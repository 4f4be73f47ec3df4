//! Moments as functions in Rust, Python, C and Julia.

mod body;
mod cancellation;
mod identifiers;
mod language;
mod range;
mod special;
mod tree;

pub use language::Language;

use crate::moments::{KINDS, sd_condition};
use crate::{conditions, escape};
use body::Body;
use identifiers::Identifiers;
use language::Dialect;
use momex_prove::Exact;
use momex_prove::moments::Table;

/// What there is no code for.
#[derive(Debug)]
pub enum Unwritable {
    /// A condition of existence that is no comparison.
    Condition(String),
    Function(&'static str),
}

impl std::fmt::Display for Unwritable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Condition(text) => write!(f, "the condition `{text}` cannot be written as code"),
            Self::Function(name) => write!(f, "the function `{name}` cannot be written as code"),
        }
    }
}

/// A function for each moment, all with the table's symbols as their parameters. The table should
/// be in differences.
pub fn render(table: &Table, language: Language) -> Result<String, Unwritable> {
    let abbreviations = table.abbreviations.iter().map(|pair| &pair.0);
    let identifiers = Identifiers::new(table.symbols.iter().chain(abbreviations), language);
    let family = identifiers::plain(table.distribution.split('(').next().unwrap_or_default());
    let dialect = Dialect { language, family };
    let mut functions = Vec::new();
    for (name, entry, condition) in moments(table) {
        let mut body = Body::new(&dialect, &identifiers, &table.abbreviations);
        if let Some(condition) = condition.filter(|_| entry.is_some()) {
            let unwritable = || Unwritable::Condition(condition.to_owned());
            body.guard(&conditions::comparisons(condition).ok_or_else(unwritable)?);
        }
        let result = entry.map_or(language.nan().to_owned(), |entry| body.value(entry));
        if let Some(function) = body.unwritable {
            return Err(Unwritable::Function(function));
        }
        let parameters = table
            .symbols
            .iter()
            .map(|symbol| (identifiers.of(symbol), body.uses(symbol)));
        functions.push(language.function(
            &dialect.family,
            &name,
            &parameters.collect::<Vec<_>>(),
            &body.lines,
            &result,
        ));
    }
    let helpers = special::needed_by(&functions.concat(), &dialect);
    Ok(language.file(&remarks(table), &[helpers, functions].concat()))
}

/// Each function's name, formula and condition.
fn moments(table: &Table) -> Vec<(String, Option<&Exact>, Option<&str>)> {
    let mut common = vec![
        (
            "mean".to_owned(),
            table.mean.as_ref(),
            table.mean_condition.as_deref(),
        ),
        ("sd".to_owned(), table.sd.as_ref(), sd_condition(table)),
    ];
    let mut numbered = Vec::new();
    for kind in &KINDS {
        for row in &table.rows {
            let named = |name: String| (name, (kind.entry)(row), row.condition.as_deref());
            common.extend(
                kind.common_name(row.order)
                    .map(|name| named(name.to_owned())),
            );
            numbered.push(named(format!("{}_{}", kind.name, row.order)));
        }
    }
    [common, numbered].concat()
}

fn remarks(table: &Table) -> Vec<String> {
    let mut remarks = vec![format!(
        "The moments of {}, derived by momex.",
        table.distribution
    )];
    if !table.domain.is_empty() {
        remarks.push(format!(
            "The caller must ensure {}.",
            table.domain.join(", ")
        ));
    }
    remarks
        .push("A moment that does not exist is NaN. The kurtosis of a Gaussian is 3.".to_owned());
    remarks.extend(
        table
            .warnings
            .iter()
            .map(|warning| format!("Note: {warning}.")),
    );
    remarks
        .iter()
        .map(|remark| escape::terminal(remark).into_owned())
        .collect()
}
