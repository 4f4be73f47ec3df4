//! `proved` and `refuted` are never wrong, and `undecided` is rare.

use super::expression::{DOMAIN, Expression, SYMBOLS, expressions};
use super::{assert_all_pass, claim};
use crate::support::seeded;
use momex::Source;
use momex::check::Verdict;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::Cell;

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * (1.0 + a.abs())
}

/// Points of every sign, on both sides of 1.
fn grid() -> impl Iterator<Item = [f64; 4]> {
    let reals = [-4.3, -1.7, -0.4, 0.3, 1.2, 3.9];
    let pairs = reals
        .into_iter()
        .flat_map(move |x| reals.map(|y| (x, y + 0.05)));
    pairs.flat_map(|(x, y)| [[x, y, 0.2, 0.9], [x, y, 5.5, 0.1], [x, y, 1.3, 0.6]])
}

#[test]
fn identities_in_disguise_are_never_refuted() {
    const CASES: u32 = 400;
    let undecided = Cell::new(0);
    let test = |(a, choices): (Expression, [u8; 8])| {
        let text = format!("{DOMAIN}check {a} == {}", a.disguised(&choices));
        let verdict = claim(&text).verdict;
        prop_assert_ne!(verdict, Verdict::Refuted, "{}", text);
        undecided.set(undecided.get() + u32::from(verdict != Verdict::Proved));
        Ok(())
    };
    TestRunner::new(seeded(1, CASES))
        .run(&(expressions(), any::<[u8; 8]>()), test)
        .unwrap();
    assert!(undecided.get() <= CASES / 50, "{undecided:?}");
}

proptest! {
    #![proptest_config(seeded(1, 300))]

    #[test]
    fn a_slip_is_proved_only_if_it_changes_nothing(a in expressions(), path in prop::collection::vec(any::<u8>(), 0..3), choices: [u8; 8]) {
        let b = a.slipped(&path);
        let text = format!("{DOMAIN}check {a} == {}", b.disguised(&choices));
        let claim = claim(&text);
        if grid().any(|point| !close(a.at(&point), b.at(&point))) {
            prop_assert_eq!(claim.verdict, Verdict::Refuted, "{}", text);
        }
        if let Some(found) = claim.counterexample {
            let value = |name, otherwise| found.at.iter().find(|entry| entry.0 == name).map_or(otherwise, |entry| entry.1.value().unwrap());
            let point = SYMBOLS.map(|name| value(name, 0.5));
            prop_assert!(point[2] > 0.0 && 0.0 < point[3] && point[3] <= 1.0, "{}: {:?}", text, point);
            prop_assert_ne!(&found.left, &found.right, "{}", text);
            // Far from 1, doubles lose too many digits to say anything.
            if point.iter().all(|value| value.abs() < 10.0) && point[2] > 0.01 {
                let sides = [found.left, found.right].map(|side| side.unwrap().value().unwrap());
                prop_assert!(close(sides[0], a.at(&point)) && close(sides[1], b.at(&point)), "{}: {:?}", text, point);
            }
        }
    }

    #[test]
    fn a_difference_that_hides_is_never_proved(a in expressions(), choices: [u8; 8], power in 1..60, hiding in 0..4usize) {
        let extra = [
            format!("1e-{power}"),
            format!("abs(x + 1e{power}) - (x + 1e{power})"),
            format!("sqrt((p - 1e-{power})^2) - (p - 1e-{power})"),
            format!("abs((u - 2)^2 - 1e-{power}) - ((u - 2)^2 - 1e-{power})"),
        ];
        let text = format!("{DOMAIN}check {a} == {} + {}", a.disguised(&choices), extra[hiding]);
        prop_assert_ne!(claim(&text).verdict, Verdict::Proved, "{}", text);
    }

    #[test]
    fn what_is_printed_reads_back_as_the_same_value(a in expressions()) {
        let show = |text: String| momex::derivation::derive(&Source::new("test.mx", text), false).unwrap().remove(0).value.unwrap();
        let printed = show(format!("{DOMAIN}show {a}"));
        assert_all_pass(&format!("{DOMAIN}check {a} == {printed}"));
        let there = show(format!("x = -1.75; y = 0.375; u = 2.5; p = 0.25; show {printed}"));
        prop_assert!(close(there.value().unwrap(), a.at(&[-1.75, 0.375, 2.5, 0.25])), "{} printed as {}", a, printed);
    }
}
