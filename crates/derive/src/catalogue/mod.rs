//! The distributions: each file gives one's parameters, their domain and its density. None holds a moment.

mod arcsine;
mod arguments;
mod beta;
mod chi_squared;
mod curvilinear_trapezoid;
mod dependent;
mod exponential;
mod gamma;
mod laplace;
mod lognormal;
mod moments;
mod normal;
mod piecewise;
mod split_normal;
mod student_t;
mod trapezoidal;
mod triangular;
mod uniform;

pub use arguments::{Arguments, Stretch};
pub use moments::STANDARDISED;

use crate::{Law, Result};
use momex_algebra::Field;

/// A named distribution.
#[derive(Debug)]
pub struct Family {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// The ways of giving its parameters.
    pub parametrisations: &'static [&'static [&'static str]],
    /// Parameters that may be added to those.
    pub optional: &'static [&'static str],
    build: fn(&mut Field, &Arguments) -> Result<Law>,
}

pub static FAMILIES: [&Family; 17] = [
    &normal::FAMILY,
    &uniform::FAMILY,
    &triangular::FAMILY,
    &trapezoidal::FAMILY,
    &curvilinear_trapezoid::FAMILY,
    &arcsine::FAMILY,
    &student_t::FAMILY,
    &exponential::FAMILY,
    &gamma::FAMILY,
    &chi_squared::FAMILY,
    &beta::FAMILY,
    &laplace::FAMILY,
    &lognormal::FAMILY,
    &split_normal::FAMILY,
    &piecewise::FAMILY,
    &moments::FAMILY,
    &dependent::FAMILY,
];

pub fn find(name: &str) -> Option<&'static Family> {
    FAMILIES
        .into_iter()
        .find(|family| family.name == name || family.aliases.contains(&name))
}

impl Family {
    const fn new(
        name: &'static str,
        parametrisations: &'static [&'static [&'static str]],
        build: fn(&mut Field, &Arguments) -> Result<Law>,
    ) -> Self {
        Self {
            name,
            aliases: &[],
            parametrisations,
            optional: &[],
            build,
        }
    }

    /// Every name that a parameter may have.
    pub fn parameters(&self) -> impl Iterator<Item = &'static str> {
        self.parametrisations
            .iter()
            .copied()
            .flatten()
            .chain(self.optional)
            .copied()
    }

    /// Narrows the field's domain to what the parameters need. They are one of its parametrisations.
    pub fn law(&self, field: &mut Field, arguments: &Arguments) -> Result<Law> {
        (self.build)(field, arguments)
    }
}
