//! `momex expansion`, against multiplying out, which does not use the rule for cumulants of products.

use super::{assert_all_pass, claim};
use crate::support::{momex, snapshot};
use momex::check::Verdict;
use momex::verify::{Statistic, expansion};

#[test]
fn each_formula_holds_for_one_to_five_inputs() {
    for statistic in Statistic::ALL {
        for (mixed, inputs) in [(false, 1), (false, 2), (false, 5), (true, 2), (true, 3)] {
            assert_all_pass(&expansion(statistic, mixed).unwrap().claim(inputs));
        }
    }
}

#[test]
fn no_sum_can_go_missing_unseen() {
    for (statistic, mixed) in [(Statistic::Kurtosis, false), (Statistic::Skewness, true)] {
        let whole = expansion(statistic, mixed).unwrap();
        for place in 0..whole.sums.len() {
            let mut short = whole.clone();
            short.sums.remove(place);
            assert_eq!(
                claim(&short.claim(3)).verdict,
                Verdict::Refuted,
                "{:?}",
                whole.sums[place]
            );
        }
    }
}

#[test]
fn json_has_a_claim_that_proves_the_formula() {
    let document = momex(&["expansion", "skewness", "--mixed", "--format", "json"])
        .exits(0)
        .json();
    let text = document["claim"].as_str().unwrap();
    assert!(text.contains(document["exact"].as_str().unwrap()));
    assert_all_pass(text);
}

#[test]
fn the_printed_formulas_are_unchanged() {
    let print = |arguments: &[&str]| momex(&[&["expansion"], arguments].concat()).exits(0).stdout;
    let plain = Statistic::ALL.map(|statistic| print(&[statistic.name()]));
    let mixed = Statistic::ALL.map(|statistic| print(&[statistic.name(), "--mixed"]));
    let others = ["markdown", "latex"].map(|format| print(&["variance", "--format", format]));
    snapshot(
        "expansions",
        &[&plain[..], &mixed, &others].concat().join("\n"),
    );
}
