//! Rows that add up other rows, and so must not be counted again.

#[derive(Debug, PartialEq, Eq)]
pub enum Total {
    /// The total of everything, such as `Combined standard uncertainty`.
    Whole,
    /// The total of a part, such as `Total systematic`, whose items may or may not be listed.
    Part,
    /// A name with such a word in it, such as `total cross-section`.
    Perhaps,
}

const TOTAL: &str = "total totals totale totaal tot sum summe somme suma subtotal combined overall \
                     expanded quadrature rss gesamt gesamtunsicherheit insgesamt итого всего 合計 合计";
const NEUTRAL: &str = "uncertainty uncertainties unc uncert error errors err standard in of all the \
                       grand sub quad quadratic squares root relative absolute k u uc c above and";
const PART: &str = "systematic systematics syst sys statistical stat experimental exp theory \
                    theoretical theo th model modelling modeling type a b correlated uncorrelated";

pub fn classify(name: &str) -> Option<Total> {
    if ["Σ", "∑", "All", "all", "All sources"].contains(&name) {
        return Some(Total::Whole);
    }
    let name = name.to_lowercase();
    let words: Vec<&str> = name
        .split(|c: char| !c.is_alphabetic())
        .filter(|w| !w.is_empty())
        .collect();
    let among =
        |list: &str, word: &str| word.len() < 20 && list.split(' ').any(|known| known == word);
    if !words.iter().any(|word| among(TOTAL, word)) {
        return None;
    }
    let others = words
        .iter()
        .filter(|word| !among(TOTAL, word) && !among(NEUTRAL, word));
    Some(match others.clone().next() {
        None => Total::Whole,
        Some(_) if others.clone().all(|word| among(PART, word)) => Total::Part,
        Some(_) => Total::Perhaps,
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
            "Sum in quadrature",
            "Expanded uncertainty (k=2)",
        ] {
            assert_eq!(classify(name), Some(Total::Whole), "{name}");
        }
        assert_eq!(classify("Total syst."), Some(Total::Part));
        assert_eq!(classify("total cross-section"), Some(Total::Perhaps));
        assert_eq!(classify("resummation"), None);
    }
}
