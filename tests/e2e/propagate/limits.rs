//! Large inputs work, and those past a limit are told so.

use super::*;

fn family(size: u32, formula: &str) -> String {
    format!(
        "index i in 1..{size}; X[i] ~ normal(mean=0, sd=1); W ~ normal(mean=0, sd=1); Y = {formula}"
    )
}

/// Each is a multiple of a χ², or a product of two normals.
#[test]
fn large_models_give_their_closed_forms() {
    let n = 20_000f64;
    let square = |n: f64| [n, n * 2f64.sqrt(), 8f64.sqrt(), 15.0];
    for (model, expected) in [
        (
            family(20_000, "sum(i: X[i]^2)"),
            [n, (2.0 * n).sqrt(), (8.0 / n).sqrt(), 3.0 + 12.0 / n],
        ),
        (family(20_000, "W*sum(i: X[i])"), [0.0, n.sqrt(), 0.0, 9.0]),
        (family(600, "sum(i: X[i])^2"), square(600.0)),
        // These squares are many enough to be added by a matrix product.
        (
            family(600, "sum(k: (k*S)^2)/9455") + "; S = sum(i: X[i]); index k in 1..30",
            square(600.0),
        ),
    ] {
        moments(
            &of_text(&model, NO_TRIALS)["outputs"][0]["second_order"],
            &expected,
            1e-11,
        );
    }
}

#[test]
fn each_limit_is_named() {
    run(&["-"], &family(20_000, "sum(i: X[i])^2")).refused("limit of 4000 inputs");
    run(&["-", "--order", "6"], &family(60, "exp(sum(i: X[i]))")).refused("too large for order 6");
    run(&["-", "--order", "17"], &family(2, "W")).refused("limit of 16");
    run(
        &["-"],
        "index i in 1..20001; X ~ normal(mean=0, sd=1); Y[i] = i*X",
    )
    .refused("limit of 20000");
    run(&["-"], "source,up\nnominal,1e999999999\na,1").refused("limit of sizes");
    run(&["-"], &format!("source,up\na{}1", ",".repeat(20_000))).refused("limit of 16384 columns");
    let shapes = (1..=2001).map(|n| format!("s{n},1,,gamma(shape={n}, scale=1)\n"));
    let budget = "source,up,down,distribution\n".to_owned() + &shapes.collect::<String>();
    run(&["-"], &budget).refused("limit of 2000 different distributions");
    for opening in ["dependent_variables: ", "{\"dependent_variables\": "] {
        run(&["-"], &(opening.to_owned() + &"[".repeat(100_000))).refused("limit of 64 levels");
    }
    let level = |n: usize| {
        format!(
            "a{}: &a{} [{}]\n",
            n + 1,
            n + 1,
            vec![format!("*a{n}"); 9].join(", ")
        )
    };
    let laughs: String = (0..12).map(level).collect();
    run(&["-"], &format!("dependent_variables: &a0 [x]\n{laughs}"))
        .refused("aliases repeat more than the limit");
}

#[test]
fn yaml_that_needs_the_full_parser_has_a_lower_limit() {
    let table = format!(
        "x: &a 1\ndependent_variables: [{}1]",
        "1,".repeat(8_000_000)
    );
    crate::support::momex_with_input(&["propagate", "-"], table).refused("limit of 8000000 keys");
}
