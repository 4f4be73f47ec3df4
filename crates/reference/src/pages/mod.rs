//! The derivation reference. Its sentences are in `pages/`, and its formulas are computed.

mod distributions;
mod fragments;
mod template;

pub(crate) use distributions::tabulated;

use crate::error::GenerationError;
use momex_paper::Verification;
use momex_report::book::TextFile;
use rayon::prelude::*;

macro_rules! templates {
    ($($name:literal),*) => { [$((concat!($name, ".md"), include_str!(concat!("../../pages/", $name, ".md")))),*] };
}

/// In reading order.
const TOPICS: [(&str, &str); 9] = templates!(
    "triangle-shape",
    "one-input",
    "joint-moments",
    "independent-inputs",
    "skewness",
    "kurtosis",
    "mixed-terms",
    "four-inputs",
    "densities"
);

/// In reading order, with the index first.
pub(crate) fn all(verification: &Verification) -> Result<Vec<TextFile>, GenerationError> {
    let mut templates = distributions::templates();
    let first_topic = templates.len();
    templates.extend(TOPICS.map(|(name, text)| (name.to_owned(), text.to_owned())));
    let fill = |(name, text): &(String, String)| {
        let text = template::fill(name, text, verification)?;
        Ok(TextFile {
            path: name.clone(),
            text,
        })
    };
    let mut pages = templates
        .par_iter()
        .map(fill)
        .collect::<Result<Vec<_>, GenerationError>>()?;
    let link = |(number, TextFile { path, text }): (usize, &TextFile)| {
        let title = text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ");
        format!("{}. [{title}]({path})\n", number + 1)
    };
    let links: Vec<_> = pages.iter().enumerate().map(link).collect();
    let index = include_str!("../../pages/index.md")
        .replace("%distributions\n", &links[..first_topic].concat())
        .replace("%topics\n", &links[first_topic..].concat());
    pages.insert(
        0,
        TextFile {
            path: "README.md".to_owned(),
            text: index,
        },
    );
    Ok(pages)
}
