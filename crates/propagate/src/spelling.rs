//! Names are matched by their spelling, so those that only look alike need care.

use super::decimal::plain;
use super::wording::quoted;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// A name with its spaces and accents in one form, so that what looks the same is the same.
pub fn tidy(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    let visible = |c: &char| !matches!(c, '\u{200b}' | '\u{feff}');
    words.join(" ").nfc().filter(visible).collect()
}

/// A word as it is compared: in lower case, and without a closing stop or colon.
pub fn keyword(text: &str) -> String {
    plain(text).trim_end_matches(['.', ':', ' ']).to_lowercase()
}

/// The first two of these different names that are one [`keyword`], as "`a` and `A`".
pub fn lookalikes<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut seen = FxHashMap::default();
    names.into_iter().find_map(|name| {
        let earlier = seen.insert(keyword(name), name)?;
        Some(format!("{} and {}", quoted(earlier), quoted(name)))
    })
}

/// A warning, if two of these sources may be meant as one.
pub fn doubt_of_sources<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let pair = lookalikes(names)?;
    Some(format!(
        "{pair} are taken as independent sources; if they are one, spell them alike"
    ))
}
