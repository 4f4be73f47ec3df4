//! The families that have a density and a sampler of their own in doubles, against their derived
//! moments to order 8.

use super::comparison::{Comparison, Derived, TOLERANCE, relative_error};
use crate::error::AuditError;
use momex_numeric::quadrature::{self, Rule, Status};
use momex_prove::Exact;
use momex_prove::inputs::Inputs;
use momex_prove::moments::{Options, moments};

/// Every parametrisation, at parameters that make trouble: lopsided, a mode or a singularity at an
/// end, heavy tails, widths of 10⁻⁹ and 10⁹, and far offsets.
pub(super) const CASES: &[&str] = &[
    "normal(mean=100, sd=1)",
    "normal(mean=1e12, sd=1e-9)",
    "normal(lower=-1e9, upper=3e9, coverage=0.95)",
    "uniform(lower=1e9, upper=1e9 + 1e-9)",
    "uniform(centre=-7, half_width=1e9)",
    "uniform(mean=1/3, sd=2)",
    "triangular(mode=1/2, minus=3/2, plus=1/2)",
    "triangular(mode=1e9, minus=1e-9, plus=3e-9)",
    "triangular(mode=0, minus=1e9, plus=1)",
    "triangular(lower=2, mode=2, upper=5)",
    "triangular(lower=-1e9, mode=0, upper=0)",
    "triangular(centre=-1e9, half_width=1e-9)",
    "triangular(mean=5, sd=1e9)",
    "trapezoidal(lower=-1, top_lower=0, top_upper=2, upper=7)",
    "trapezoidal(lower=0, top_lower=0, top_upper=1, upper=1e9)",
    "trapezoidal(lower=1e9, top_lower=1e9 + 1e-9, top_upper=1e9 + 3e-9, upper=1e9 + 4e-9)",
    "curvilinear_trapezoid(centre=0, half_width=0.05, inexactness=0.025)",
    "curvilinear_trapezoid(centre=1e9, half_width=1e-9, inexactness=0.999e-9)",
    "curvilinear_trapezoid(centre=-3, half_width=1e9, inexactness=1)",
    "arcsine(lower=-2, upper=1e9)",
    "arcsine(centre=1e9, half_width=1e-9)",
    "student_t(dof=9, location=1e9, scale=1e-9)",
    "student_t(dof=4.5, location=0, scale=1e9)",
    "student_t(dof=12.5, mean=-3, sd=2)",
    "student_t(dof=1e9, mean=0, sd=1)",
    "exponential(rate=1e9)",
    "exponential(mean=1e9)",
    "gamma(shape=0.01, scale=1e9)",
    "gamma(shape=7/3, rate=1e9)",
    "gamma(shape=1e6, scale=3)",
    "chi_squared(dof=1)",
    "chi_squared(dof=201)",
    "beta(alpha=0.1, beta=0.3)",
    "beta(alpha=1.5, beta=7)",
    "beta(alpha=0.5, beta=1e9)",
    "beta(alpha=1e9, beta=2)",
    "beta(alpha=1e6, beta=3e6)",
    "laplace(location=1e9, scale=1e-9)",
    "laplace(location=-2, scale=1e9)",
    "lognormal(log_mean=-20, log_sd=2)",
    "lognormal(log_mean=20, log_sd=1e-9)",
    "lognormal(log_mean=1/3, log_sd=1/2)",
    "split_normal(mode=1e9, minus=1e-9, plus=3e-9)",
    "split_normal(mode=0, minus=1e9, plus=1)",
    "piecewise(x: [-1, 0] => 1 + x, [0, 3] => 1 - x/3)",
    "piecewise(x: [0, 1e-9] => 1e9, [5, 1e3] => x^2/1e9)",
    "piecewise(x: [1e9, 1e9 + 1] => (x - 1e9)^2*(1e9 + 1 - x)^5)",
];

/// The mean and each central moment to order 8 that exists, by each rule.
pub(super) fn compare(case: &str) -> Vec<Comparison> {
    try_compare(case).unwrap_or_else(|reason| {
        vec![Comparison::impossible(
            Derived::Moment,
            "catalogue",
            case,
            reason,
        )]
    })
}

fn try_compare(case: &str) -> Result<Vec<Comparison>, AuditError> {
    let table = moments(case, &Options::default())?;
    let program = momex_syntax::read_distribution(case)?;
    let inputs = Inputs::new(&program)?;
    let (topic, distribution) = (inputs.get(0).name, inputs.get(0).distribution()?);
    let value = |exact: &Exact| {
        exact
            .value()
            .ok_or(AuditError::Missing("value of a moment"))
    };
    let sd = value(table.sd.as_ref().ok_or(AuditError::Missing("derived sd"))?)?;
    let central = table
        .rows
        .iter()
        .filter_map(|row| Some((row.order, row.central.as_ref()?)));
    let derived: Vec<(u32, &Exact)> = table
        .mean
        .iter()
        .map(|mean| (1, mean))
        .chain(central)
        .collect();
    let highest = derived.last().map_or(0, |&(order, _)| order);
    let integrals = Rule::BOTH.map(|rule| quadrature::moments(&distribution, rule, highest));

    let mut comparisons = Vec::new();
    for (order, exact) in derived {
        let (text, derived) = (exact.to_string(), value(exact)?);
        for (rule, found) in Rule::BOTH.iter().zip(&integrals) {
            let (what, numeric, status) = match (order, found.central[order as usize]) {
                (1, _) => ("mean".to_owned(), found.mean.value(), found.mean_status),
                (_, moment) => (
                    format!("central moment {order}"),
                    moment.value,
                    moment.status,
                ),
            };
            let error = relative_error(numeric, derived, sd.powi(order as i32));
            let passed = status == Status::Converged && error <= TOLERANCE;
            comparisons.push(Comparison {
                of: Derived::Moment,
                topic,
                case: case.to_owned(),
                quantity: what,
                derived,
                method: rule.name(),
                exact: text.clone(),
                numeric,
                error,
                passed,
            });
        }
    }
    Ok(comparisons)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn failures(case: &str) -> Vec<Comparison> {
        let comparisons = compare(case);
        assert!(comparisons.len() >= 4 || !comparisons[0].passed, "{case}");
        comparisons
            .into_iter()
            .filter(|comparison| !comparison.passed)
            .collect()
    }

    #[test]
    fn every_awkward_case_passes() {
        let failed: Vec<_> = CASES.iter().flat_map(|case| failures(case)).collect();
        assert!(failed.is_empty(), "{failed:#?}");
    }

    /// In each, `s` is a length of any size, `o` an offset, and `a` and `b` are shapes.
    const TEMPLATES: [&str; 14] = [
        "normal(mean={o}, sd={s})",
        "uniform(lower={o}, upper={o} + {s})",
        "triangular(mode={o}, minus={s}*{a}, plus={s}*{b})",
        "trapezoidal(lower={o}, top_lower={o} + {s}*{a}, top_upper={o} + {s}*({a} + 1), upper={o} + {s}*({a} + {b} + 1))",
        "curvilinear_trapezoid(centre={o}, half_width={s}*({a} + {b}), inexactness={s}*{a})",
        "arcsine(centre={o}, half_width={s})",
        "student_t(dof=9 + {a}, location={o}, scale={s})",
        "exponential(rate={s})",
        "gamma(shape={a}, scale={s})",
        "beta(alpha={a}, beta={b})",
        "laplace(location={o}, scale={s})",
        "lognormal(log_mean={b}/100, log_sd=2*{a}/(3 + {a}))",
        "split_normal(mode={o}, minus={s}*{a}, plus={s}*{b})",
        "piecewise(x: [0, {a}] => x^3, [{a}, {a} + {b}] => {s})",
    ];

    fn decimal(exponents: std::ops::Range<i32>) -> impl Strategy<Value = String> {
        (100..1000, exponents).prop_map(|(digits, exponent)| format!("{digits}e{}", exponent - 2))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn derived_moments_match_quadrature(template in proptest::sample::select(&TEMPLATES[..]), s in decimal(-9..9), o in decimal(-3..12), a in decimal(-2..3), b in decimal(-2..3)) {
            let case = template.replace("{s}", &s).replace("{o}", &o).replace("{a}", &a).replace("{b}", &b);
            let failed = failures(&case);
            prop_assert!(failed.is_empty(), "{failed:#?}");
        }
    }
}
