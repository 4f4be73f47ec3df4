//! Past a limit, the answer names it. Below one, large input works.

use crate::support::momex_with_input;

fn assert_names_a_limit(text: &str) {
    let run = momex_with_input(&["check", "-", "--format", "json"], text);
    let words = match run.status {
        1 => {
            assert_eq!(run.json()["claims"][0]["verdict"], "undecided");
            run.json()["claims"][0]["reason"].to_string()
        }
        _ => run.exits(2).stderr,
    };
    assert!(words.contains("limit") && words.len() < 2000, "{words}");
}

#[test]
fn what_is_too_large_is_refused() {
    assert_names_a_limit("check 9^9^9^9 == 1");
    assert_names_a_limit(&format!("```momex\n```\n{}", "*a* ".repeat(3 << 20)));
    assert_names_a_limit("check 1e999999999 == 1");
    assert_names_a_limit(&format!(
        "check {}1{} == 1",
        "(".repeat(100_000),
        ")".repeat(100_000)
    ));
    assert_names_a_limit(
        "index i in 1..9; X[i] ~ normal(mean=m[i], sd=1); check mean(sum(i: X[i])^200) == 1",
    );
    assert_names_a_limit(
        "index i in 1..1000000000; X[i] ~ normal(mean=0, sd=1); check mean(X[1]) == 0",
    );
    assert_names_a_limit("X ~ normal(mean=0, sd=1); check central(X, 1000000) == 0");
}

#[test]
fn a_flat_sum_of_ten_thousand_terms_is_decided() {
    let inputs: String = (0..10_000)
        .map(|n| format!("X{n} ~ uniform(lower=0, upper=1)\n"))
        .collect();
    let sum = (0..10_000)
        .map(|n| format!("X{n}"))
        .collect::<Vec<_>>()
        .join(" + ");
    momex_with_input(
        &["check", "-"],
        format!("{inputs}check variance({sum}) == 10000/12"),
    )
    .exits(0);
}

#[test]
fn the_deepest_nesting_and_a_long_chain_are_decided() {
    let nested = format!("{}x{}", "(1 + ".repeat(250), ")".repeat(250));
    let chain: String = (0..100_000)
        .map(|n| format!("a{n} = a{} + 1\n", n + 1))
        .collect();
    momex_with_input(
        &["check", "-"],
        format!("{chain}check {nested} == x + 250; check a0 == a100000 + 100000"),
    )
    .exits(0);
}
