//! Pieces of messages.

pub use momex_syntax::{nearest, quoted};
use rustc_hash::FxHashMap;

/// "A, B and C", or "A, B, C and 9 more".
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let shown = if names.len() > 5 { 3 } else { names.len() };
    let mut parts: Vec<String> = names[..shown].iter().map(|n| n.as_ref().into()).collect();
    if shown < names.len() {
        parts.push(format!("{} more", names.len() - shown));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// What the user should know besides the results.
#[derive(Debug, Default)]
pub struct Remarks {
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
}

impl Remarks {
    /// Adds warnings given as (output, sentence). Outputs with the same sentence share a line.
    pub fn warn_of_outputs<'a>(&mut self, warnings: impl Iterator<Item = (&'a str, &'a str)>) {
        let mut places = FxHashMap::default();
        let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
        for (output, sentence) in warnings {
            let place = *places.entry(sentence).or_insert_with(|| {
                groups.push((sentence, Vec::new()));
                groups.len() - 1
            });
            groups[place].1.push(output);
        }
        let line =
            |(sentence, outputs): &(&str, Vec<&str>)| format!("{}: {sentence}", listed(outputs));
        self.warnings.extend(groups.iter().map(line));
    }
}
