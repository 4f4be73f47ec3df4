use crate::{assert_refused, program, shown, spelled};
use momex_syntax::Node;

#[test]
fn sums_run_over_the_right_combinations() {
    for (range, count) in [
        ("l", 4),
        ("l, m", 16),
        ("l > m", 6),
        ("l < m", 6),
        ("l >= m", 10),
        ("l != m", 12),
        ("l > m > n", 4),
        ("l != m != n != h", 24),
        ("l > m, n", 24),
        ("l > m, n != l, n != m", 12),
        ("l > 1", 3),
    ] {
        let program = program(&format!("index l, m, n, h in 1..4; show sum({range}: a)"));
        let node = program.node(program.shows[0].node);
        assert_eq!(node, Node::Sum { start: 0, count }, "{range}");
    }
}

#[test]
fn a_double_sum_shares_its_repeated_coefficients() {
    let text = "index l, m in 1..2; show sum(l, m: exp(a*(l - m)) + sin(x[l - m]*l) + (l*m)^m)";
    let term = |l: i32, m: i32| {
        format!(
            "(exp((a * {0})) + sin((x[{0}] * {l})) + ({1} ^ {m}))",
            l - m,
            l * m
        )
    };
    let terms = [term(1, 1), term(1, 2), term(2, 1), term(2, 2)];
    assert_eq!(shown(text), format!("({})", terms.join(" + ")));
    let large = program("index l, m in 1..100; show sum(l, m: exp(-abs(l - m)/10))");
    assert!(large.nodes.len() < 1100, "{}", large.nodes.len());
}

#[test]
fn indices_are_numbers_and_subscripts() {
    let shows = |text: &str| shown(&format!("N = 2; index i, j in 1..N; {text}"));
    assert_eq!(
        shows("show sum(i: x[i+1]/(2*i - 3))"),
        "((x[2] / -1) + (x[3] / 1))"
    );
    assert_eq!(shows("show sum(i > j: c[i,j])"), "(c[2,1])");
    assert_eq!(
        shows("show sum(i: sum(j != i: c[i,j]))"),
        "((c[1,2]) + (c[2,1]))"
    );
    assert_eq!(
        shows("Y[i] = x[i]/sum(i: x[i]); show Y[N]"),
        "(x[2] / (x[1] + x[2]))"
    );
    assert_eq!(
        shows("B[2,1] = B[1,2]; show B[i,j]"),
        "B[1,1]; B[1,2]; B[1,2]; B[2,2]"
    );
    assert_eq!(
        shows("Y[i] = Y[i-1]*x[i]; Y[0] = a; show Y[2]"),
        "((a * x[1]) * x[2])"
    );
}

#[test]
fn statements_loop_over_their_free_indices() {
    let text = "index l, m in 1..3; X[l] ~ normal(mean=0, sd=s[l]); assume s[l] > 0
        corr(X[l], X[m]) = r[l,m]; check sd(X[l]) == s[l]; show r[3,1]";
    let program = program(text);
    assert_eq!(program.declarations.len(), 1);
    assert_eq!(spelled(&program, program.inputs[2].arguments[1]), "s[3]");
    assert_eq!(program.assumptions.len(), 3);
    let pairs: Vec<_> = program
        .correlations
        .iter()
        .map(|c| (c.first, c.second))
        .collect();
    assert_eq!(pairs, [(0, 1), (0, 2), (1, 2)]);
    assert_eq!(program.shows[0].node, program.correlations[1].value);
    assert_eq!(program.claims[2].instance.as_deref(), Some("l = 3"));
}

#[test]
fn each_member_has_its_own_density_variable() {
    let program = program("index i in 1..2; X[i] ~ piecewise(x: [0, h] => 1 - x/h, [h, 2] => x)");
    for input in &program.inputs {
        let Some(momex_syntax::Body::Pieces(piecewise)) = input.body.as_deref() else {
            panic!("no pieces")
        };
        assert_eq!(
            program.node(piecewise.pieces[1].density),
            Node::Symbol(piecewise.variable)
        );
        assert_eq!(
            spelled(&program, piecewise.pieces[0].density),
            "(1 + -(x / h))"
        );
    }
    assert_refused("f = 1 + x; X ~ piecewise(x: [0, 1] => f)", "from outside");
}

#[test]
fn misused_families_are_refused() {
    for (text, words) in [
        ("Y = sum(i: X[i+1])", "`X[4]` is outside"),
        ("Y = X", "takes one index"),
        ("Y = X[i]", "has no value"),
        ("Y = X[k]", "neither an index"),
        ("Y = X[1/2]", "whole number"),
        ("Y = 1; Z = Y[1]", "takes no index"),
        ("Y[i] = 1; Z = Y[4]", "outside"),
        ("X[2] = 1", "`X[2]` is declared twice"),
        ("i = 1", "declared twice"),
        ("Y = sum(k: 1)", "not a declared index"),
        ("index k in 3..1", "empty"),
    ] {
        assert_refused(&format!("index i in 1..3; X[i] ~ normal; {text}"), words);
    }
}
