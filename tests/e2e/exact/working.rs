//! Every equation of a working is a definition of a new name, a piece of a density, or a true claim.

use super::claims;
use momex::Source;
use momex::derivation::derive;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const INPUTS: &str = "W ~ normal(mean=1, sd=s); V ~ normal(mean=0, sd=2); corr(W, V) = 1/2
Z ~ gamma(shape=k, scale=t); U ~ uniform(lower=0, upper=a); T ~ triangular(mode=0, minus=1, plus=2)
N ~ poisson(mean=l); R ~ weibull(shape=c, scale=2); H ~ normal(mean=U, sd=1)
index i in 1..7; E[i] ~ exponential(rate=1)
";
const SUBJECTS: [&str; 14] = [
    "W",
    "Z",
    "U",
    "T",
    "N",
    "R",
    "H",
    "W*V",
    "Z + T^2",
    "exp(W + V)",
    "U*log(Z)",
    "sum(i: E[i])^2",
    "N*W - U",
    "cos(W) + R",
];
const QUANTITIES: [&str; 6] = [
    "mean(@)",
    "variance(@)",
    "raw(@, 3)",
    "central(@, 3)",
    "cumulant(@, 3)",
    "cov(@, W + Z)",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_equation_is_true(subject in 0..SUBJECTS.len(), quantity in 0..QUANTITIES.len()) {
        let show = QUANTITIES[quantity].replace('@', SUBJECTS[subject]);
        let shown = derive(&Source::new("test.mx", format!("{INPUTS}show {show}")), true).unwrap().remove(0);
        let (mut text, mut count) = (format!("{INPUTS}index n in 1..3\n"), 0);
        // A hierarchy's standard form brings in an input of its own, which no statement declares.
        let mut unwritable = vec!["[H]".to_owned(), "…".to_owned()];
        for equation in shown.steps.iter().flat_map(|step| &step.equations).filter(|equation| equation.between.is_none()) {
            let (left, right) = (equation.left.to_string(), equation.right.to_string());
            let is_name = !left.contains(['(', ' ']);
            // D(z), P(z) and jump(j, t) are functions.
            if left.chars().nth(1) == Some('(') || left.starts_with("jump(") {
                continue;
            } else if unwritable.iter().any(|name| left.contains(name) || right.contains(name)) {
                unwritable.extend((is_name && left != "H").then_some(left));
            } else if is_name && !text.contains(&format!("\n{left} = ")) {
                text += &format!("{left} = {right}\n");
            } else {
                text += &format!("check {left} == {right}\n");
                count += 1;
            }
        }
        prop_assert!(count > 0, "{}", show);
        for claim in claims(&text) {
            prop_assert!(claim.passed, "{}: {:?}\n{}", show, claim, text);
        }
    }
}

#[test]
fn the_route_that_was_taken_is_the_one_that_is_told() {
    let text = format!(
        "{INPUTS}C ~ cauchy(location=0, scale=1); show central(sum(i: E[i])^2, 4); show variance(W*V); show raw(C, 0)"
    );
    let shown = derive(&Source::new("test.mx", text), true).unwrap();
    let told = |place: usize, words: &str| {
        shown[place]
            .steps
            .iter()
            .filter(|step| step.sentence.contains(words))
            .count()
    };
    assert_eq!(
        [
            told(0, "Leonov"),
            told(0, "The density of"),
            told(1, "Isserlis")
        ],
        [1, 1, 1]
    );
    assert_eq!(shown[2].value.as_ref().unwrap().value(), Some(1.0));
}
