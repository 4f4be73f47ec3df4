//! Families whose parameters shift and stretch one shape, as the normal's do, or also choose it among
//! Pearson's, as the gamma's do. Such a family is instantiated once with symbols, and each input then
//! costs a substitution.

use super::numbers::Placed;
use super::standard::Standard;
use crate::engine::{Binding, Engine};
use momex_algebra::{Field, Relation, Value, Var};
use momex_ball::rational::times;
use momex_derive::{Density, Law, Provisos, Shape};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::sync::Arc;

/// A constant, plus a multiple of each parameter.
struct Affine {
    constant: BigRational,
    slopes: Vec<BigRational>,
}

impl Affine {
    fn of(field: &mut Field, value: &Value, parameters: &[Var]) -> Option<Self> {
        let (mut rest, mut slopes) = (value.clone(), Vec::new());
        for &parameter in parameters {
            if field.depends_on(&rest, parameter) {
                let [offset, slope] = field.as_linear(&rest, parameter).ok()??;
                slopes.push(slope.as_rational()?.clone());
                rest = offset;
            } else {
                slopes.push(Zero::zero());
            }
        }
        let constant = rest.as_rational()?.clone();
        Some(Self { constant, slopes })
    }

    fn at(&self, values: &[BigRational]) -> BigRational {
        let terms = self.slopes.iter().zip(values);
        terms
            .filter(|(slope, _)| !slope.is_zero())
            .map(|(slope, value)| {
                if slope.is_one() {
                    value.clone()
                } else {
                    times(slope, value)
                }
            })
            .chain((!self.constant.is_zero()).then(|| self.constant.clone()))
            .reduce(|sum, term| sum + term)
            .unwrap_or_else(Zero::zero)
    }
}

pub(super) struct Template<'p> {
    pub binding: Binding<'p>,
    symbols: Vec<Var>,
    /// It serves where all these are positive.
    domain: Vec<Affine>,
    location: Affine,
    scale: Affine,
    support: [Option<Affine>; 2],
    centre: Affine,
    is_normal: bool,
    density: Arc<Density>,
    is_fixed: bool,
}

impl<'p> Template<'p> {
    pub fn new(engine: &mut Engine<'p>, binding: Binding<'p>) -> Option<Self> {
        let symbols = binding
            .parameters
            .iter()
            .map(|name| engine.field.symbol(name));
        let (symbols, outside) = (Vec::from_iter(symbols), engine.field.snapshot());
        let template = engine
            .builtin_in_symbols(&binding, &symbols)
            .and_then(|law| Self::of_law(&mut engine.field, binding, law, &symbols));
        let (constraints, field) = (engine.field.restore(outside), &mut engine.field);
        let domain = constraints.iter().map(|constraint| {
            Affine::of(field, &constraint.value, &symbols).filter(|_| {
                matches!(
                    constraint.relation,
                    Relation::Positive | Relation::NonNegative
                )
            })
        });
        Some(Self {
            domain: domain.collect::<Option<_>>()?,
            ..template?
        })
    }

    fn of_law(field: &mut Field, binding: Binding<'p>, law: Law, symbols: &[Var]) -> Option<Self> {
        let Shape::Density(density) = &law.shape else {
            return None;
        };
        let is_fixed = law.shape.symbols(field).is_empty();
        let serves = (is_fixed || density.is_pearson() && !law.is_normal())
            && law.provisos == Provisos::default()
            && !symbols
                .iter()
                .any(|&symbol| field.is_integer(&Value::variable(symbol)));
        serves.then_some(())?;
        let ([low, high], centre) = (law.support(field).ok()?, law.centre(field).ok()?);
        let mut affine = |value: &Value| Affine::of(field, value, symbols);
        let mut end = |end: Option<Value>| end.map_or(Some(None), |end| affine(&end).map(Some));
        Some(Self {
            binding,
            symbols: symbols.to_vec(),
            domain: Vec::new(),
            support: [end(low)?, end(high)?],
            location: affine(&law.location)?,
            scale: affine(&law.scale)?,
            centre: affine(&centre)?,
            is_normal: law.is_normal(),
            density: density.clone(),
            is_fixed,
        })
    }

    pub fn fixed_shape(&self) -> Option<Shape> {
        self.is_fixed.then(|| Shape::Density(self.density.clone()))
    }

    pub fn shape_at(&self, field: &mut Field, values: &[BigRational]) -> Option<Shape> {
        let values = values.iter().cloned().map(Value::from);
        let replacements = Vec::from_iter(self.symbols.iter().copied().zip(values));
        let density = self.density.pearson_at(field, &replacements);
        // They concern the density's variable, and hold on its range.
        field.take_requirements();
        density.map(Shape::Density)
    }

    /// `None` on the edge of the domain and beyond, where the family itself has to say what is wrong.
    pub fn at(
        &self,
        values: &[BigRational],
        shape: impl FnOnce() -> Option<Arc<Standard>>,
    ) -> Option<Placed> {
        self.domain
            .iter()
            .all(|side| side.at(values).is_positive())
            .then_some(())?;
        let scale = self.scale.at(values);
        Some(Placed {
            location: self.location.at(values),
            size: scale.to_f64().filter(|size| size.is_finite()),
            scale,
            support: self
                .support
                .each_ref()
                .map(|end| end.as_ref().map(|end| end.at(values))),
            centre: self.centre.at(values),
            is_normal: self.is_normal,
            shape: shape()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::Numbers;
    use crate::engine::Engine;
    use momex_algebra::Random;

    /// Against the family's own body, at parameters inside and outside the domain.
    #[test]
    fn a_template_gives_what_the_family_does() {
        let (mut random, mut compared) = (Random::new(17), 0);
        for entry in momex_catalogue::entries() {
            for form in entry
                .forms()
                .iter()
                .filter(|form| form.parameters.len() < 4)
            {
                let mut input = |index| {
                    // The later ones have large parameters.
                    let step = [0.25, 0.25, 0.3, 1000.5][index as usize / 4];
                    let given = form
                        .parameters
                        .iter()
                        .map(|name| format!("{name}={}", random.between(-4, 12) as f64 * step));
                    format!(
                        "X{index} ~ {}({})\n",
                        entry.name,
                        Vec::from_iter(given).join(", ")
                    )
                };
                let text: String = (0..16).map(&mut input).collect();
                let program = momex_syntax::read(&text).unwrap();
                let mut numbers = Numbers::new(Engine::blank(&program));
                numbers.make_templates(&Vec::from_iter(0..16));
                let mut batch = numbers.fork();
                let quick = Vec::from_iter((0..16).map(|index| batch.by_template(index)));
                numbers.finish();
                batch.finish();
                for (index, quick) in (0..).zip(quick) {
                    if let Some(quick) = quick {
                        let mut alone = Numbers::new(Engine::blank(&program));
                        let full = alone
                            .by_family(index)
                            .unwrap_or_else(|_| panic!("X{index} of {text}"));
                        alone.finish();
                        let seen = |input: &super::super::NumericInput| {
                            let numbers = (
                                &input.parameters,
                                &input.mean,
                                input.sd,
                                &input.support,
                                &input.centre,
                            );
                            let quantiles = input.distribution().map(|own| {
                                [0.01, 0.4, 0.99].map(|level| own.quantile(level) as f32)
                            });
                            format!(
                                "{numbers:?} {quantiles:?} {} {:?} {:?}",
                                input.is_normal,
                                input.standardised(3),
                                input.standardised(4)
                            )
                        };
                        assert_eq!(seen(&quick), seen(&full), "X{index} of {text}");
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared > 150, "{compared}");
    }
}
