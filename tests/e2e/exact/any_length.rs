//! Results for a range that ends in a symbol, against the same range written out.

use super::{claim, claims};
use momex::Source;
use momex::check::Verdict;
use momex::derivation::derive;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const INPUTS: &str = "index i, j in 1..n
X[i] ~ gamma(shape=k[i], scale=1); B[i] ~ bernoulli(p=1/3); Z ~ normal(mean=1, sd=2); W[i] ~ normal(mean=Z, sd=1)
";
const TERMS: [&str; 12] = [
    "sum(i: X[i])/n",
    "sum(i: a[i]*B[i])",
    "sum(i: i*B[i])",
    "sum(i: B[i]*X[i])",
    "sum(i: (B[i] - sum(j: B[j])/n)^2)",
    "sum(i != j: a[i]*B[i]*B[j])",
    "sum(i < j: c[i,j]*B[i]*B[j])",
    "sum(i, j: d[i,j]*B[j])",
    "sum(i: a[i]*sum(j != i: B[j]))",
    "Z*sum(i: B[i])",
    "sum(i: W[i])",
    "sum(i: exp(B[i]))",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_shown_result_holds_at_each_length(first in 0..TERMS.len(), second in 0..TERMS.len(), kind in 0..4) {
        let (y, z) = (TERMS[first], TERMS[second]);
        let quantity = match kind {
            0 => format!("mean({y}*{z})"),
            1 => format!("cov({y}, {z})"),
            2 => format!("variance({y} - 2*{z})"),
            _ => format!("mean({y}) + central({}, 3)", TERMS[second % 4]),
        };
        let shown = derive(&Source::new("test.mx", format!("{INPUTS}show {quantity}")), false).unwrap().remove(0);
        let formula = shown.value.as_ref().unwrap_or_else(|| panic!("{shown:?}"));
        for n in 1..=7 {
            let mirror = (1..=n).flat_map(|i| (1..i).map(move |j| format!("c[{i},{j}] = c[{j},{i}]\n")));
            let mirror: String = mirror.filter(|_| shown.condition.as_ref().is_some_and(|condition| condition.contains("c[j,i]"))).collect();
            let text = format!("{INPUTS}{mirror}index l, m, p, q in 1..n; n = {n}; check {quantity} == {formula}");
            prop_assert_eq!(claim(&text).verdict, Verdict::Proved, "{}", text);
        }
    }
}

#[test]
fn a_counterexample_gives_the_length() {
    let refuted = claim(
        "index i in 1..n; check sum(i: 1) + (n - 1)*(n - 2)*(n - 3)*(n - 4)*(n - 5)*(n - 6)*(n - 7)*x == n",
    );
    let (name, length) = &refuted.counterexample.unwrap().at[0];
    assert_eq!((&**name, length.value()), ("n", Some(8.0)));
}

#[test]
fn what_short_ranges_need_is_a_condition() {
    let text =
        "index i in 1..n; X[i] ~ moments(mean=m, sd=s); M = sum(i: X[i])/n; c = sum(i: x[i])/n
        check cov(X[3], M) == s^2/n
        check variance(M) == s^2/n
        check variance(sum(i: (x[i] - c)*X[i])/sum(i: (x[i] - c)^2)) == s^2/sum(i: (x[i] - c)^2)";
    let claims = claims(text);
    assert!(claims.iter().all(|claim| claim.passed));
    assert_eq!(
        [0, 1].map(|place| claims[place].condition.as_deref()),
        [Some("n >= 3"), None]
    );
    assert!(claims[2].condition.is_some());
}
