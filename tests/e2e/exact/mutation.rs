//! The guard can fail: each coefficient, exponent and sign of the paper's proved formulas, and of the
//! catalogue's, is changed in turn.

use super::claims;
use momex::check::Verdict;
use momex::verify::PAPER;

/// Each formula that differs from this one in one number or one sign.
fn mutants(formula: &str) -> Vec<String> {
    let mut all = Vec::new();
    for (at, c) in formula.char_indices() {
        let (before, after) = (&formula[..at], &formula[at + c.len_utf8()..]);
        match c {
            '+' => all.push(format!("{before}-{after}")),
            '-' => all.push(format!("{before}+{after}")),
            // A digit within a name, or the order of a moment, is no coefficient.
            '0'..='9'
                if !before.ends_with(|c: char| c.is_alphanumeric() || c == '.')
                    && !before.ends_with(", ") =>
            {
                let digits = formula[at..]
                    .find(|c: char| !c.is_ascii_digit())
                    .unwrap_or(formula.len() - at);
                let number: u64 = formula[at..at + digits].parse().unwrap();
                all.push(format!("{before}{}{}", number + 1, &formula[at + digits..]));
            }
            _ => {}
        }
    }
    all
}

/// How many changes to the proved formulas were refuted, and the others.
fn mutate<'a>(texts: impl IntoIterator<Item = &'a str>) -> (usize, Vec<(Verdict, String)>) {
    let (mut refuted, mut survivors) = (0, Vec::new());
    for text in texts {
        let originals = claims(text);
        let mut proved: Vec<_> = originals
            .iter()
            .filter(|claim| claim.verdict == Verdict::Proved)
            .map(|claim| &claim.statement)
            .collect();
        proved.dedup();
        let mut changed = text.to_owned();
        for statement in proved {
            let (left, right) = statement.split_once(" == ").unwrap();
            changed.extend(
                mutants(right)
                    .iter()
                    .map(|right| format!("refute {left} == {right}\n")),
            );
        }
        for claim in claims(&changed).into_iter().skip(originals.len()) {
            match claim.verdict {
                Verdict::Refuted => refuted += 1,
                verdict => survivors.push((verdict, claim.statement)),
            }
        }
    }
    (refuted, survivors)
}

#[test]
fn every_change_to_a_familys_formula_is_refuted() {
    let text = include_str!("../../cases/exact/families.mx");
    assert!(
        claims(text)
            .iter()
            .all(|claim| claim.verdict == Verdict::Proved)
    );
    let (refuted, survivors) = mutate([text]);
    assert_eq!(survivors, []);
    assert!(refuted > 140, "{refuted}");
}

#[test]
fn every_change_that_alters_a_formula_is_refuted() {
    let (refuted, survivors) = mutate(PAPER.map(|(_, text)| text));
    // This one changes the sign of a zero.
    assert_eq!(
        survivors,
        [(
            Verdict::Proved,
            "variance(Y) == 0 - 0 + shift^2*2".to_owned()
        )]
    );
    assert!(refuted > 300, "{refuted}");
}
