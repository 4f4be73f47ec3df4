//! Correctly rounded moments at unfriendly parameters, for other libraries' tests.

mod parameters;

use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{BigRational, Fault, Field, Random};
use momex_syntax::{Error, Program, QuantityKind as Kind, Refusal};
use parameters::Draw;
use rayon::prelude::*;
use std::sync::OnceLock;

/// The families that have parameters drawn for them.
const FAMILIES: [&str; 14] = [
    "normal",
    "uniform",
    "triangular",
    "trapezoidal",
    "curvilinear_trapezoid",
    "arcsine",
    "student_t",
    "exponential",
    "gamma",
    "chi_squared",
    "beta",
    "laplace",
    "lognormal",
    "split_normal",
];

pub const MAX_COUNT: usize = 100_000;

/// What each vector gives, in order.
pub const QUANTITIES: [&str; 6] = [
    "mean",
    "variance",
    "sd",
    "skewness",
    "kurtosis",
    "excess_kurtosis",
];

#[derive(Clone, Debug)]
pub struct Vectors {
    pub distribution: &'static str,
    pub parameters: &'static [&'static str],
    pub seed: u64,
    pub vectors: Vec<Vector>,
}

#[derive(Clone, Debug)]
pub struct Vector {
    pub parameters: Vec<f64>,
    /// The double nearest to each of [`QUANTITIES`], unless it does not exist.
    pub moments: [Option<f64>; 6],
}

/// `name` is a distribution's, with its parameters' names to choose among its forms:
/// `gamma(shape, rate)`. A greater count gives the same vectors and more.
pub fn vectors(name: &str, count: usize, seed: u64) -> Result<Vectors, Error> {
    let (family, parameters) = form(name)?;
    if !(1..=MAX_COUNT).contains(&count) {
        let message = format!("the count must be from 1 to the limit of {MAX_COUNT}");
        return Err(
            Error::in_file("--count", message).with_help("for more, run again with another seed")
        );
    }
    let mut random = Random::new(seed);
    let draws =
        (0..count).map(|number| Draw::new(&mut random, number).parameters(family, parameters));
    let named: Vec<_> = parameters
        .iter()
        .map(|name| format!("{name}={name}"))
        .collect();
    let program = momex_syntax::read_distribution(&format!("{family}({})", named.join(", ")))
        .map_err(|fault| Error::in_file(name, fault.message))?;
    let vector = |values: Vec<f64>| match moments(&program, &values) {
        Ok(moments) => Ok(Vector {
            parameters: values,
            moments,
        }),
        Err(_) => Err(Error::in_file(
            name,
            format!("the moments at {values:?} could not be evaluated"),
        )
        .with_help("try another seed")),
    };
    let vectors = draws
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(vector)
        .collect::<Result<_, _>>()?;
    Ok(Vectors {
        distribution: family,
        parameters,
        seed,
        vectors,
    })
}

/// The forms that fix a density by numbers alone, and have exact moments.
fn forms(name: &str) -> Vec<&'static [&'static str]> {
    static FORMS: OnceLock<Vec<Vec<Vec<&str>>>> = OnceLock::new();
    let of = |name| {
        let forms = momex_catalogue::find(name)
            .into_iter()
            .flat_map(|entry| entry.forms());
        forms
            .map(|form| {
                form.parameters
                    .iter()
                    .map(String::as_str)
                    .collect::<Vec<_>>()
            })
            .filter(|form| !form.contains(&"coverage"))
            .collect()
    };
    let all = FORMS.get_or_init(|| FAMILIES.map(of).into());
    FAMILIES
        .iter()
        .zip(all)
        .filter(|entry| *entry.0 == name)
        .flat_map(|entry| entry.1.iter().map(Vec::as_slice))
        .collect()
}

fn form(text: &str) -> Result<(&'static str, &'static [&'static str]), Error> {
    let text = text.replace("center", "centre");
    let mut words = text
        .split(['(', ')', ',', ' '])
        .filter(|word| !word.is_empty());
    let name = words.next().unwrap_or_default();
    let Some(family) = momex_catalogue::find(name)
        .map(|entry| entry.name)
        .filter(|name| FAMILIES.contains(name))
    else {
        let error = Error::in_file(&text, format!("there are no vectors for `{name}`"));
        return Err(error.with_help(format!("name one of {}", FAMILIES.join(", "))));
    };
    let (asked, forms): (Vec<&str>, _) = (words.collect(), forms(family));
    if let Some(form) = forms
        .iter()
        .find(|form| asked.iter().all(|word| form.contains(word)))
    {
        return Ok((family, form));
    }
    let choices: Vec<_> = forms
        .iter()
        .map(|form| format!("`{name}({})`", form.join(", ")))
        .collect();
    let error = Error::in_file(&text, format!("this is not a form of `{name}`"));
    Err(error.with_help(format!(
        "momex chooses the values; write {}",
        choices.join(" or ")
    )))
}

fn moments(program: &Program, values: &[f64]) -> Outcome<[Option<f64>; 6]> {
    let (input, exact) = (
        &program.inputs[0],
        values
            .iter()
            .filter_map(|&value| BigRational::from_float(value)),
    );
    let mut engine = Engine::pinned(
        program,
        Field::default(),
        input.arguments.iter().copied().zip(exact.map(Into::into)),
    );
    let (x, mut rounded) = (engine.evaluate(input.node)?, [None; 6]);
    for (slot, kind) in rounded.iter_mut().zip([
        Kind::Mean,
        Kind::Variance,
        Kind::Sd,
        Kind::Skewness,
        Kind::Kurtosis,
        Kind::ExcessKurtosis,
    ]) {
        *slot = match engine.by_any_route(kind, &x, None, 0, None) {
            Err(Stop::DoesNotExist { .. }) => None,
            value => Some(engine.field.to_f64(&value?).ok_or(Fault::TooManyDigits)?),
        };
    }
    Ok(rounded)
}
