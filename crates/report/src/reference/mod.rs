//! The derivation reference. Its sentences are in `pages/`, and its formulas are computed.

mod distributions;
mod fragments;
mod template;

pub(crate) use distributions::tabulated;

use momex_paper::Verification;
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

/// Each page's file name and Markdown, in reading order, with the index first.
pub(crate) fn pages(verification: &Verification) -> Result<Vec<(String, String)>, String> {
    let mut templates = distributions::templates();
    let first_topic = templates.len();
    templates.extend(TOPICS.map(|(name, text)| (name.to_owned(), text.to_owned())));
    let fill = |(name, text): &(String, String)| {
        let page =
            template::fill(name, text, verification).map_err(|fault| format!("{name}: {fault}"))?;
        Ok((name.clone(), page))
    };
    let mut pages = templates
        .par_iter()
        .map(fill)
        .collect::<Result<Vec<_>, String>>()?;
    let link = |(number, (name, page)): (usize, &(String, String))| {
        let title = page
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ");
        format!("{}. [{title}]({name})\n", number + 1)
    };
    let links: Vec<_> = pages.iter().enumerate().map(link).collect();
    let index = include_str!("../../pages/index.md")
        .replace("%distributions\n", &links[..first_topic].concat())
        .replace("%topics\n", &links[first_topic..].concat());
    pages.insert(0, ("README.md".to_owned(), index));
    Ok(pages)
}
