//! What the user is told besides the results.

use rustc_hash::FxHashMap;

/// "A, B and C", or "A, B, C and 9 more".
pub fn listed(names: &[impl AsRef<str>]) -> String {
    if names.len() <= 5 {
        return all_listed(names);
    }
    let first: Vec<&str> = names[..3].iter().map(AsRef::as_ref).collect();
    format!("{} and {} more", first.join(", "), names.len() - 3)
}

/// "A, B and C", however many there are.
pub fn all_listed(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// What the user should know besides the results.
#[derive(Debug, Default)]
pub struct Remarks {
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
}

impl Remarks {
    pub(crate) fn assume_once(&mut self, sentence: &str) {
        if !self.assumptions.iter().any(|earlier| earlier == sentence) {
            self.assumptions.push(sentence.into());
        }
    }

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
