//! Correctly rounded moments at unfriendly parameters, for other libraries' tests.

mod parameters;

use momex_algebra::{BigRational, Field, Random, Value};
use momex_derive::Moments;
use momex_derive::catalogue::{self, Arguments, FAMILIES, Family};
use momex_syntax::{Error, Refusal};
use parameters::Draw;
use rayon::prelude::*;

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
        (0..count).map(|number| Draw::new(&mut random, number).parameters(family.name, parameters));
    let vector = |values: Vec<f64>| match moments(family, parameters, &values) {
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
        distribution: family.name,
        parameters,
        seed,
        vectors,
    })
}

/// The forms that fix a density by numbers alone, and have exact moments.
fn forms(family: &Family) -> Vec<&'static [&'static str]> {
    let has_density = !matches!(family.name, "moments" | "dependent" | "piecewise");
    let forms = family.parametrisations.iter().copied();
    forms
        .filter(|form| has_density && !form.contains(&"coverage"))
        .collect()
}

fn form(text: &str) -> Result<(&'static Family, &'static [&'static str]), Error> {
    let text = text.replace("center", "centre");
    let mut words = text
        .split(['(', ')', ',', ' '])
        .filter(|word| !word.is_empty());
    let name = words.next().unwrap_or_default();
    let Some(family) = catalogue::find(name).filter(|family| !forms(family).is_empty()) else {
        let known = FAMILIES.iter().filter(|family| !forms(family).is_empty());
        let known: Vec<_> = known.map(|family| family.name).collect();
        let error = Error::in_file(&text, format!("there are no vectors for `{name}`"));
        return Err(error.with_help(format!("name one of {}", known.join(", "))));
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

fn moments(
    family: &Family,
    names: &[&'static str],
    values: &[f64],
) -> momex_derive::Result<[Option<f64>; 6]> {
    let field = &mut Field::default();
    let exact = values
        .iter()
        .filter_map(|&value| BigRational::from_float(value))
        .map(Value::from);
    let law = family.law(
        field,
        &Arguments {
            named: names.iter().copied().zip(exact).collect(),
            pieces: None,
        },
    )?;
    let tail = law.shape.tail_index(field)?;
    let exists = |order: u32| {
        tail.as_ref()
            .and_then(Value::as_rational)
            .is_none_or(|tail| *tail > BigRational::from_integer(order.into()))
    };
    let mut moments = Moments::new(law);
    let mut found = Vec::new();
    if exists(1) {
        found.push(moments.mean(field)?);
    }
    let mut sd = Value::from(1);
    for order in (2..=4).filter(|&order| exists(order)) {
        let Some(central) = moments.central(field, order)? else {
            break;
        };
        if order == 2 {
            sd = field.sqrt(&central)?;
            found.extend([central, sd.clone()]);
        } else {
            let unit = field.pow(&sd, order.into())?;
            found.push(field.div(&central, &unit)?);
        }
    }
    if let Some(kurtosis) = found.get(4) {
        found.push(field.sub(kurtosis, &3.into())?);
    }
    let mut rounded = [None; 6];
    for (slot, value) in rounded.iter_mut().zip(&found) {
        *slot = Some(
            field
                .to_f64(value)
                .ok_or(momex_algebra::Fault::TooManyDigits)?,
        );
    }
    Ok(rounded)
}
