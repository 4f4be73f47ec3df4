//! What the words of an error's label say of it.

use crate::spelling::{among, words};

const STATISTICAL: &str =
    "stat stats statistic statistics statistical staterr staterror statunc datastat mcstat";
/// Words that leave a statistical error what it is.
const NEUTRAL: &str = "data mc monte carlo sim simulation simulated sample sigma σ delta δ d e u err error errors \
                       unc uncert uncertainty uncertainties total tot rel relative abs absolute of the in on only pm";

/// Whether it is the error of counting, which each bin has for itself: `Data stat.`, `$\sigma_{stat}$`.
pub fn is_statistical(label: &str) -> bool {
    let words = words(label);
    let telling: Vec<&str> = words
        .iter()
        .map(String::as_str)
        .filter(|word| !among(NEUTRAL, word))
        .collect();
    let is_stat = |word: &str| {
        word.starts_with("stat")
            && !["state", "static", "statio"]
                .iter()
                .any(|other| word.starts_with(other))
            || among(STATISTICAL, word)
    };
    match telling[..] {
        _ if words.first().is_some_and(|first| is_stat(first)) => true,
        ["type", "a"] | ["typea"] => true,
        [only] => among(STATISTICAL, only),
        _ => false,
    }
}

/// Whether it has `stat` in it but is not plainly statistical. A numbered one, such as
/// `JES Statistical1`, is a component of a calibration, which all bins share.
pub fn may_be_statistical(label: &str) -> bool {
    let is_numbered = label
        .trim_end_matches([')', '}', '$'])
        .ends_with(|c: char| c.is_ascii_digit());
    label.to_lowercase().contains("stat") && !is_numbered && !is_statistical(label)
}

/// Whether it is an overall scale, which totals often leave out.
pub fn is_normalisation(label: &str) -> bool {
    words(label)
        .iter()
        .any(|word| word.starts_with("lum") || word.starts_with("norm"))
}

/// Whether it says `systematic` and no more.
pub fn is_bare_systematic(label: &str) -> bool {
    let mut words = words(label)
        .into_iter()
        .filter(|word| !among(NEUTRAL, word));
    words
        .next()
        .is_some_and(|word| among("sys syst systematic systematics", &word))
        && words.next().is_none()
}
