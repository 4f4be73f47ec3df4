//! How accurate the moments of the `statrs` crate are, by our test vectors.

use momex_prove::vectors::{QUANTITIES, Vector, vectors};
use momex_report::Format;
use momex_report::document::{Inline, Line, Table};
use statrs::distribution::*;
use statrs::statistics::Distribution;

const COUNT: usize = 350;
const SEED: u64 = 1;

/// The first four of [`QUANTITIES`], which are all that it offers.
type Offered = [Option<f64>; 4];

fn moments<E>(made: Result<impl Distribution<f64>, E>) -> Offered {
    made.map_or([None; 4], |d| {
        [d.mean(), d.variance(), d.std_dev(), d.skewness()]
    })
}

/// Its type's name, our form, and its moments at our form's parameters.
type Subject = (&'static str, &'static str, fn(&[f64]) -> Offered);

const SUBJECTS: [Subject; 10] = [
    ("Normal", "normal(mean, sd)", |p| {
        moments(Normal::new(p[0], p[1]))
    }),
    ("Uniform", "uniform(lower, upper)", |p| {
        moments(Uniform::new(p[0], p[1]))
    }),
    ("Triangular", "triangular(lower, mode, upper)", |p| {
        moments(Triangular::new(p[0], p[2], p[1]))
    }),
    ("StudentsT", "student_t(dof, location, scale)", |p| {
        moments(StudentsT::new(p[1], p[2], p[0]))
    }),
    ("Exp", "exponential(rate)", |p| moments(Exp::new(p[0]))),
    ("Gamma", "gamma(shape, rate)", |p| {
        moments(Gamma::new(p[0], p[1]))
    }),
    ("ChiSquared", "chi_squared(dof)", |p| {
        moments(ChiSquared::new(p[0]))
    }),
    ("Beta", "beta(alpha, beta)", |p| {
        moments(Beta::new(p[0], p[1]))
    }),
    ("Laplace", "laplace(location, scale)", |p| {
        moments(Laplace::new(p[0], p[1]))
    }),
    ("LogNormal", "lognormal(log_mean, log_sd)", |p| {
        moments(LogNormal::new(p[0], p[1]))
    }),
];

/// The error in units in the last place of the truth. It is infinite if only one is a finite number.
fn ulps(given: Option<f64>, truth: Option<f64>) -> f64 {
    match (given.filter(|value| value.is_finite()), truth) {
        (None, None) => 0.0,
        (Some(given), Some(truth)) => (given - truth).abs() / (truth.abs().next_up() - truth.abs()),
        _ => f64::INFINITY,
    }
}

/// The cells of a row after the type and the moment.
fn worst_case(names: &[&str], results: &[(&Vector, Offered)], moment: usize) -> [String; 6] {
    let error = |(vector, given): &(&Vector, Offered)| ulps(given[moment], vector.moments[moment]);
    let finite = results.iter().filter(|result| error(result).is_finite());
    let failures = (results.len() - finite.clone().count()).to_string();
    let Some(worst) = finite
        .max_by(|a, b| error(a).total_cmp(&error(b)))
        .filter(|worst| error(worst) > 0.0)
    else {
        return ["0", &failures, "", "", "", ""].map(str::to_owned);
    };
    let number = |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();
    let at = names
        .iter()
        .zip(&worst.0.parameters)
        .map(|(name, value)| format!("{name} = {value:?}"));
    let size = error(worst);
    let size = if size < 1e4 {
        format!("{size:.0}")
    } else {
        format!("{size:.1e}")
    };
    let over = results
        .iter()
        .filter(|result| error(result) > 4.0)
        .count()
        .to_string();
    [
        size,
        failures,
        over,
        at.collect::<Vec<_>>().join(", "),
        number(worst.1[moment]),
        number(worst.0.moments[moment]),
    ]
}

/// A Markdown page.
pub fn report() -> String {
    let header = [
        "Type",
        "Moment",
        "Worst error (ulp)",
        "Failures",
        "Over 4 ulp",
        "Worst at",
        "statrs gives",
        "Correctly rounded",
    ];
    let mut table = Table::new(header).right_from(2).left(5);
    for (name, form, moments) in SUBJECTS {
        let all = vectors(form, COUNT, SEED).expect("these forms have vectors");
        let results: Vec<_> = all
            .vectors
            .iter()
            .map(|vector| (vector, moments(&vector.parameters)))
            .collect();
        for (moment, quantity) in QUANTITIES[..4].iter().enumerate() {
            let subject = [Line::from(Inline::Code(name.into())), Line::from(*quantity)];
            table.row(
                subject
                    .into_iter()
                    .chain(worst_case(all.parameters, &results, moment).map(Line::from)),
            );
        }
    }
    format!(
        "# The accuracy of statrs 0.19's moments\n\n\
         Each moment that the `statrs` crate offers is compared with the correctly rounded value at {COUNT} sets of parameters,\n\
         from `momex vectors NAME --count {COUNT} --seed {SEED}`. They are unfriendly on purpose: far offsets, extreme scales, and\n\
         lopsided and nearly symmetric shapes. An error is in units in the last place (ulp) of the true value, so 1e16 means that no\n\
         digit is right. A failure is a case with no finite answer where the moment exists, or with one where it does not; those are\n\
         left out of the worst error.\n\n\
         A large error here comes from rounding, as when a formula subtracts nearly equal numbers. It need not mean that the formula\n\
         is wrong, or that ordinary parameters suffer.\n\n{}",
        table.render(Format::Markdown)
    )
}

#[test]
fn errors_are_counted_in_the_last_place() {
    assert_eq!(ulps(Some(1.0 + 3.0 * f64::EPSILON), Some(1.0)), 3.0);
    assert_eq!(ulps(Some(0.0), Some(0.0)), 0.0);
    assert_eq!(ulps(Some(f64::INFINITY), None), 0.0);
    assert_eq!(ulps(Some(f64::NAN), Some(1.0)), f64::INFINITY);
}
