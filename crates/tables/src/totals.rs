//! The names of entries that add up other entries, and so must not be counted again.

use crate::spelling::{among, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Total {
    /// The total of everything, such as `Combined standard uncertainty`.
    Whole,
    /// The total of a part, such as `Total systematic`, whose items may or may not be listed.
    Part,
    /// A name with such a word in it, such as `total cross-section`.
    Perhaps,
    /// `stat + syst`, which may as well be all that is given.
    BothKinds,
}

const TOTAL: &str = "total totals totale totaal tot sum summe somme suma subtotal combined overall \
                     expanded quadrature rss gesamt gesamtunsicherheit insgesamt итого всего 合計 合计";
const NEUTRAL: &str = "uncertainty uncertainties unc uncert error errors err standard in of all the \
                       grand sub quad quadratic squares root relative absolute k u uc c above and delta sigma δ σ oplus plus";
const PART: &str = "systematic systematics syst sys statistical stat experimental exp theory \
                    theoretical theo th model modelling modeling type a b correlated uncorrelated";

/// Whether a word says nothing of what is added up.
pub fn is_generic(word: &str) -> bool {
    among(TOTAL, word) || among(NEUTRAL, word)
}

pub fn classify(name: &str) -> Option<Total> {
    if ["Σ", "∑", "All", "all", "All sources"].contains(&name) {
        return Some(Total::Whole);
    }
    let words = words(name);
    let others: Vec<&String> = words.iter().filter(|word| !is_generic(word)).collect();
    let has = |start| others.iter().any(|word| word.starts_with(start));
    let is_part = others.iter().all(|word| among(PART, word));
    let has_both = is_part && others.len() == 2 && has("stat") && has("sys");
    if !words.iter().any(|word| among(TOTAL, word)) {
        // HEPData writes `sys,stat` for a systematic error of statistical origin.
        return (has_both && !name.contains([',', '_'])).then_some(Total::BothKinds);
    }
    Some(match is_part {
        _ if others.is_empty() || has_both => Total::Whole,
        true => Total::Part,
        false => Total::Perhaps,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn totals_are_told_from_sources() {
        for name in [
            "Total",
            "TOTAL:",
            "Σ",
            r"$\mathrm{Total~(stat.~+~syst.)}$",
            r"$\delta_{tot}$",
            "Sum in quadrature",
            "Expanded uncertainty (k=2)",
        ] {
            assert_eq!(classify(name), Some(Total::Whole), "{name}");
        }
        assert_eq!(classify("Total syst."), Some(Total::Part));
        assert_eq!(classify("total cross-section"), Some(Total::Perhaps));
        assert_eq!(classify("TotalSyst"), Some(Total::Part));
        assert_eq!(classify("stat+syst"), Some(Total::BothKinds));
        assert_eq!(classify("resummation"), None);
    }
}
