//! Which errors are one source across bins. The format does not say.

use super::labels::{is_statistical, may_be_statistical};
use crate::remarks::{Remarks, all_listed};
use crate::settings::{Settings, regex};
use crate::spelling::doubt_of_sources;
use momex_syntax::{Error, Refusal, Source, quoted};

/// Whether each label is shared between bins. The empty label stands for none. `matters` tells of
/// each whether it occurs in two bins of one variable, and `bins` is what those are called.
pub fn decide(
    labels: &[String],
    matters: &[bool],
    bins: &str,
    settings: &Settings,
    file: &Source,
    remarks: &mut Remarks,
) -> Result<Vec<bool>, Error> {
    let mut chosen = |pattern: Option<&str>, option: &str| {
        let Some(pattern) = pattern else {
            return Ok(vec![false; labels.len()]);
        };
        let regex = regex(file, option, pattern)?;
        let matches: Vec<bool> = labels.iter().map(|label| regex.is_match(label)).collect();
        if !matches.contains(&true) {
            let pattern = quoted(pattern);
            (remarks.warnings).push(format!(
                "`{option}` has no effect: no label matches {pattern}"
            ));
        }
        Ok::<_, Error>(matches)
    };
    let apart = chosen(settings.uncorrelated, "--uncorrelated")?;
    let together = chosen(settings.correlated, "--correlated")?;
    let [apart_count, together_count] =
        [&apart, &together].map(|m| m.iter().filter(|&&m| m).count());
    let decide = |(i, label): (usize, &String)| match (apart[i], together[i]) {
        (false, false) => Ok(!(label.is_empty()
            || is_statistical(label)
            || label.to_lowercase().contains("uncor"))),
        // The narrower pattern is the exception to the wider.
        (true, true) if apart_count != together_count => Ok(together_count < apart_count),
        (true, true) => {
            let message = format!(
                "the label {} matches both `--correlated` and `--uncorrelated`",
                quoted(label)
            );
            Err(Error::in_file(file.name(), message).with_help("make one of the patterns narrower"))
        }
        (_, together) => Ok(together),
    };
    let shared = labels
        .iter()
        .enumerate()
        .map(decide)
        .collect::<Result<Vec<_>, _>>()?;

    let names = |wanted: &dyn Fn(usize) -> bool| {
        let name = |i: usize| {
            if labels[i].is_empty() {
                "unlabelled errors".into()
            } else {
                quoted(&labels[i])
            }
        };
        let names: Vec<String> = (0..labels.len())
            .filter(|&i| matters[i] && wanted(i))
            .map(name)
            .collect();
        (!names.is_empty()).then(|| all_listed(&names))
    };
    remarks.assumptions.extend([
        names(&|i| shared[i]).map(|names| format!("Correlated between {bins}, with their signs: {names} (`--uncorrelated` changes this).")),
        names(&|i| !shared[i]).map(|names| format!("Independent between {bins}: {names} (`--correlated` changes this).")),
    ].into_iter().flatten());
    let doubtful = names(&|i| shared[i] && !together[i] && may_be_statistical(&labels[i]));
    remarks.warnings.extend(doubtful.map(|names| {
        format!("{names}: taken as fully correlated between {bins}; if it is statistical, pass `--uncorrelated`, and if it is shared, `--correlated`")
    }));
    let of_shared = labels.iter().zip(&shared).filter(|(_, shared)| **shared);
    remarks
        .warnings
        .extend(doubt_of_sources(of_shared.map(|(label, _)| &**label)));
    Ok(shared)
}
