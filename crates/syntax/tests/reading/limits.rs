use crate::{assert_refused, program};
use momex_syntax::limits::MAX_NESTING;

#[test]
fn long_flat_texts_need_no_deep_stack() {
    for operator in ["+", "*", "/", "-"] {
        program(&format!("Y = {}", vec!["x"; 100_000].join(operator)));
    }
    let chain: String = (0..100_000)
        .map(|n| format!("a{n} = a{} + 1\n", n + 1))
        .collect();
    assert_eq!(program(&chain).definitions.len(), 100_000);
    assert_refused(&(chain + "a100000 = a0"), "a3 → … → a99999");
    program("index i in 1..100000; Y[i] = Y[i+1] + x[i]/sum(i: x[i]); Y[100001] = 0");
}

#[test]
fn nesting_is_read_up_to_its_limit() {
    let nested = |open: &str, depth| {
        format!(
            "index i in 1..1; Y = {}x{}",
            open.repeat(depth),
            ")".repeat(depth)
        )
    };
    for open in ["(", "1 - 1/sqrt(", "sum(i: 1 - i/", "1 - 2/hypot(1, "] {
        program(&nested(open, MAX_NESTING));
        assert_refused(&nested(open, 100_000), "limit of 256");
    }
    for chain in ["-", "2^", "√"] {
        assert_refused(&format!("Y = {}x", chain.repeat(100_000)), "limit of 256");
    }
}

#[test]
fn sizes_are_limited() {
    assert_refused("Y = 1e999999999", "limit of ±10000");
    assert_refused("Y = 1e-99999999999999999999999", "limit of ±10000");
    assert_refused(&format!("Y = {}", "9".repeat(10_001)), "10000 digits");
    assert_refused("index i in 1..1000000000", "limit of 1000000 members");
    assert_refused("index i in 1..1e30", "limit");
    assert_refused(
        "index i, j in 1..100000; X[i,j] ~ normal",
        "limit of 1000000 members",
    );
    assert_refused(
        "index i, j, k in 1..1000; Y = sum(i, j, k: 1)",
        "32 million",
    );
    assert_refused("n = n; index i in 1..n", "whole number");
}

#[test]
fn a_dense_quadratic_takes_two_nodes_a_term() {
    let program = program("index i, j in 1..300; X[i] ~ normal; Y = sum(i, j: X[i]*X[j]/(i + j))");
    assert_eq!(program.nodes.len(), 300 + 599 + 2 * 300 * 300 + 1);
}
