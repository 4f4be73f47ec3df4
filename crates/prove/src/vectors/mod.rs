//! Correctly rounded moments at unfriendly parameters, for other libraries' tests.

mod draw;
mod quantity;
mod reference;
mod tailored;
mod truth;
mod written;

pub use quantity::Quantity;
pub use reference::Reference;
pub use truth::{Truth, Truths};

use momex_syntax::{Error, Refusal};
use rayon::prelude::*;

pub const MAX_COUNT: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Vectors {
    pub distribution: String,
    pub parameters: Vec<String>,
    pub quantities: Vec<Quantity>,
    pub seed: u64,
    pub vectors: Vec<Vector>,
}

#[derive(Clone, Debug)]
pub struct Vector {
    pub parameters: Vec<f64>,
    /// One for each quantity. Only an entropy or a median can be unknown.
    pub values: Vec<Truth>,
}

/// `distribution` is as for [`Reference::new`]. A greater count gives the same vectors and more.
pub fn vectors(
    distribution: &str,
    quantities: &[Quantity],
    count: usize,
    seed: u64,
) -> Result<Vectors, Error> {
    let reference = Reference::new(distribution)?.in_declared_order();
    if !(1..=MAX_COUNT).contains(&count) {
        let message = format!("the count must be from 1 to the limit of {MAX_COUNT}");
        return Err(
            Error::in_file("--count", message).with_help("for more, run again with another seed")
        );
    }
    let quantities: Vec<_> = Quantity::ALL
        .into_iter()
        .filter(|quantity| quantities.contains(quantity))
        .collect();
    let (moments, others): (Vec<_>, Vec<_>) = quantities
        .iter()
        .partition(|quantity| quantity.order().is_some());
    // A moment that is too large for a double, or that was not found, must not read as one that does not exist.
    let vector = |(number, first): (usize, Vec<f64>)| {
        let substitutes =
            (1..=draw::SUBSTITUTES).filter_map(|attempt| reference.drawn(seed, number, attempt));
        let mut missing = Quantity::Mean;
        for parameters in std::iter::once(first).chain(substitutes) {
            let truths = reference.at(&parameters, &moments)?;
            if let Some(&unknown) = moments
                .iter()
                .find(|&&moment| truths.get(moment) == Truth::Unknown)
            {
                missing = unknown;
                continue;
            }
            let rest = reference.at(&parameters, &others)?;
            let values = moments.iter().map(|&moment| truths.get(moment));
            let values = values
                .chain(others.iter().map(|&other| rest.get(other)))
                .collect();
            return Ok(Vector { parameters, values });
        }
        let message = format!(
            "the {} was not found to all the digits of a double",
            missing.in_words()
        );
        Err(Error::in_file(reference.name(), message).with_help("leave it out of `--quantities`"))
    };
    let points = reference.points(count, seed)?;
    // A failure ends the work early, and is then found again in order so that the message is the same on every run.
    let found: Result<_, Error> = points.par_iter().cloned().enumerate().map(vector).collect();
    Ok(Vectors {
        vectors: found.or_else(|_| points.into_iter().enumerate().map(vector).collect())?,
        distribution: reference.name().to_owned(),
        parameters: reference.parameters().to_vec(),
        quantities,
        seed,
    })
}
