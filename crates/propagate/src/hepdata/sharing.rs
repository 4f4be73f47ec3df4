//! Which errors are one source across bins. The format does not say.

use crate::Options;
use crate::wording::{Remarks, listed, quoted};
use regex_lite::Regex;

const INDEPENDENT: &str = "(?i)^stat|uncor";

pub fn is_statistical(label: &str) -> bool {
    label
        .get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("stat"))
}

/// Whether each label is shared between bins. The empty label stands for none.
pub fn decide(
    labels: &[&str],
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Vec<bool>, String> {
    let usual = matching(labels, INDEPENDENT, "the default")?;
    let mut chosen = |pattern: &Option<String>, option: &str| {
        let Some(pattern) = pattern else {
            return Ok(vec![false; labels.len()]);
        };
        let matches = matching(labels, pattern, option)?;
        if !matches.contains(&true) {
            remarks.warnings.push(format!(
                "`{option}` has no effect: no label matches {}",
                quoted(pattern)
            ));
        }
        Ok::<_, String>(matches)
    };
    let apart = chosen(&options.uncorrelated, "--uncorrelated")?;
    let together = chosen(&options.correlated, "--correlated")?;
    let [apart_count, together_count] =
        [&apart, &together].map(|m| m.iter().filter(|&&m| m).count());
    let decide = |(i, label): (usize, &&str)| match (apart[i], together[i]) {
        (false, false) => Ok(!usual[i] && !label.is_empty()),
        // The narrower pattern is the exception to the wider.
        (true, true) if apart_count != together_count => Ok(together_count < apart_count),
        (true, true) => Err(format!(
            "the label {} matches both `--correlated` and `--uncorrelated`",
            quoted(label)
        )),
        (_, together) => Ok(together),
    };
    let shared = labels
        .iter()
        .enumerate()
        .map(decide)
        .collect::<Result<Vec<_>, _>>()?;
    remarks.assumptions.extend(stated(labels, &shared));
    Ok(shared)
}

fn matching(labels: &[&str], pattern: &str, option: &str) -> Result<Vec<bool>, String> {
    let regex = Regex::new(pattern).map_err(|fault| {
        format!(
            "`{option}`: {} is not a regular expression: {fault}",
            quoted(pattern)
        )
    })?;
    Ok(labels.iter().map(|label| regex.is_match(label)).collect())
}

fn stated(labels: &[&str], shared: &[bool]) -> Vec<String> {
    let names = |wanted: bool| {
        let chosen = labels
            .iter()
            .zip(shared)
            .filter(|(_, shared)| **shared == wanted);
        let names: Vec<String> = chosen
            .map(|(label, _)| {
                if label.is_empty() {
                    "unlabelled errors".into()
                } else {
                    quoted(label)
                }
            })
            .collect();
        if names.is_empty() {
            "none".into()
        } else {
            listed(&names)
        }
    };
    vec![
        "Each error is a Gaussian source, varied by ±1σ. Dependent variables share no source."
            .into(),
        format!(
            "Correlated between bins, with their signs: {} (`--uncorrelated` changes this).",
            names(true)
        ),
        format!(
            "Independent between bins: {} (`--correlated` changes this).",
            names(false)
        ),
    ]
}
