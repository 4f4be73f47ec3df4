use crate::{assert_ordered, assert_refused, shown};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    for (text, meaning) in cases {
        assert_eq!(shown(&format!("show {text}")), *meaning, "{text}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    assert_reads(&[
        ("-a^2", "-(a ^ 2)"),
        ("a^b^c", "(a ^ (b ^ c))"),
        ("a**-2*b", "((a ^ -2) * b)"),
        ("a/b*c/d", "(((a / b) * c) / d)"),
        ("a - b*c + -d", "(a + -(b * c) + -d)"),
        ("a+-2*b", "(a + -(2 * b))"),
        (
            "E + I + e + gamma + mean + pi",
            "(E + I + e + gamma + mean + pi)",
        ),
        ("standardized(a, 3)", "standardised(a, 3)"),
    ]);
}

#[test]
fn decimals_are_exact() {
    assert_reads(&[
        ("0.167", "167/1000"),
        ("425.20", "2126/5"),
        (".5 + 3. + 1_000", "(1/2 + 3 + 1000)"),
        ("1.5E−03 + 2e3 + 0.0e-50", "(3/2000 + 2000 + 0)"),
        ("1.25e-20", "1/80000000000000000000"),
        (
            "0.22222222240802791000000",
            "22222222240802791/100000000000000000",
        ),
    ]);
}

#[test]
fn pasted_formulas_are_read() {
    assert_reads(&[
        ("np.sqrt(x)*math.pi", "(sqrt(x) * pi)"),
        ("std::pow(x, 2.) + M_PI + np.e", "((x ^ 2) + pi + exp(1))"),
        ("math.Sqrt(ln(x))", "sqrt(log(x))"),
        ("np.expm1(x) + log1p(-x)", "((exp(x) + -1) + log((1 + -x)))"),
        ("inv(x) + ℯ + M_SQRT2", "((1 / x) + exp(1) + sqrt(2))"),
        ("x.^2 .* y", "((x ^ 2) * y)"),
        (
            "2×σ²\u{a0}−\u{a0}Δx₊·x₀⁻¹²",
            "((2 * (σ ^ 2)) + -(Δx₊ * (x₀ ^ -12)))",
        ),
        ("√2*π", "(sqrt(2) * pi)"),
        ("durée - dure\u{301}e + µ", "(durée + -durée + μ)"),
        ("std(x) + var(x)", "(sd(x) + variance(x))"),
        ("a \\\n + b", "(a + b)"),
    ]);
}

#[test]
fn other_pasted_formulas_are_corrected() {
    for (text, advice) in [
        (
            "Y = 2x + 3(a)(b) + sin(x)y",
            "`Y = 2*x + 3*(a)*(b) + sin(x)*y`",
        ),
        ("Y = 1/2x^2 + 1", "`Y = 1/(2*x^2) + 1`"),
        ("Y = a(b + c)", "`Y = a*(b + c)`"),
        ("Y = 1.5f*x", "`Y = 1.5*x`"),
        ("Y = return (double)n/2.0L", "`Y = n/2.0`"),
        ("Y = a if a > 0 else b", "no conditions"),
        ("Y = a > 0 ? a : b", "no conditions"),
        ("Y = 1//2", "`Y = 1/2`"),
        ("Y = self.a/self.b", "`Y = a/b`"),
        ("double y = x", "`y = x`"),
        ("X = normal(mean=0, sd=1)", "`X ~ normal(mean=0, sd=1)`"),
        ("chek a == b", "`check a == b`"),
        ("mean(X) == b", "`check mean(X) == b`"),
        ("Y = varience(X)", "`variance`"),
        ("Y = sin²(x)", "`sin(x)^2`"),
        ("Y = 1,5", "comma"),
        ("X ~ normal(mean=0, sd=0,5)", "comma"),
        ("Y = 3 +- 0.1", "tolerance"),
        ("Y = 3+-0.1", "tolerance"),
        ("Y = a ± b", "tolerance"),
        ("Y = a\n  + b", "end of the line before"),
    ] {
        assert_refused(text, advice);
    }
}

const FRAGMENTS: &str = "check |show |assume |index i, j in 1..2\n|X|Y|i|j|a|1|2.5|(|)|[|]|sum(|sqrt(|mean(|corr(|\
    piecewise(x:|normal(|sd=|,|:|;|\n|+|-|*|/|^|²|=|~|==|~=|+-|=>|<|!=|\"|np.| |é|//|#|\\|```momex\n|```\n";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_an_ordered_program_or_a_fault_in_it(
        parts in prop::collection::vec(prop::sample::select(FRAGMENTS.split('|').collect::<Vec<_>>()), 0..12),
        start in prop::sample::select(&["", "Y = ", "check ", "X ~ ", "```momex\n"][..]),
    ) {
        let text = start.to_owned() + &parts.concat();
        let one = |read: fn(&str) -> _| Result::map(read(&text), |program| vec![program]);
        for outcome in [one(momex_syntax::read), one(momex_syntax::read_distribution), momex_syntax::read_markdown(&text)] {
            match outcome {
                Ok(programs) => programs.iter().for_each(assert_ordered),
                Err(fault) => prop_assert!(text.get(fault.span.start as usize..fault.span.end as usize).is_some()),
            }
        }
    }
}
