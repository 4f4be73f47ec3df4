//! Families whose parameters only shift and stretch one shape, as the normal's do. Such a family is
//! instantiated once with symbols, and each input then costs a few products of numbers.

use super::numbers::Placed;
use super::standard::Standard;
use crate::engine::{Binding, Engine};
use momex_algebra::{Field, Relation, Value, Var};
use momex_ball::rational::times;
use momex_derive::{Law, Provisos, Shape};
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

pub(super) struct Template {
    /// It serves where all these are positive.
    domain: Vec<Affine>,
    location: Affine,
    scale: Affine,
    support: [Option<Affine>; 2],
    centre: Affine,
    is_normal: bool,
    pub shape: Shape,
}

impl Template {
    pub fn new<'p>(engine: &mut Engine<'p>, binding: &Binding<'p>) -> Option<Self> {
        let symbols = binding
            .parameters
            .iter()
            .map(|name| engine.field.symbol(name));
        let (symbols, outside) = (Vec::from_iter(symbols), engine.field.snapshot());
        let template = engine
            .builtin_in_symbols(binding, &symbols)
            .and_then(|law| Self::of_law(&mut engine.field, law, &symbols));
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

    fn of_law(field: &mut Field, law: Law, symbols: &[Var]) -> Option<Self> {
        let is_fixed = matches!(law.shape, Shape::Density(_))
            && law.provisos == Provisos::default()
            && law.shape.symbols(field).is_empty()
            && !symbols
                .iter()
                .any(|&symbol| field.is_integer(&Value::variable(symbol)));
        is_fixed.then_some(())?;
        let ([low, high], centre) = (law.support(field).ok()?, law.centre(field).ok()?);
        let mut affine = |value: &Value| Affine::of(field, value, symbols);
        let mut end = |end: Option<Value>| end.map_or(Some(None), |end| affine(&end).map(Some));
        Some(Self {
            domain: Vec::new(),
            support: [end(low)?, end(high)?],
            location: affine(&law.location)?,
            scale: affine(&law.scale)?,
            centre: affine(&centre)?,
            is_normal: law.is_normal(),
            shape: law.shape,
        })
    }

    /// `None` on the edge of the domain and beyond, where the family itself has to say what is wrong.
    pub fn at(&self, values: &[BigRational], shape: &Arc<Standard>) -> Option<Placed> {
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
            shape: shape.clone(),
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
                    let given = form
                        .parameters
                        .iter()
                        .map(|name| format!("{name}={}", random.between(-4, 12) as f64 / 4.0));
                    format!(
                        "X{index} ~ {}({})\n",
                        entry.name,
                        Vec::from_iter(given).join(", ")
                    )
                };
                let text: String = (0..16).map(&mut input).collect();
                let program = momex_syntax::read(&text).unwrap();
                let mut numbers = Numbers::new(Engine::blank(&program));
                for index in 0..16 {
                    if let Some(quick) = numbers.by_template(index) {
                        let full = Numbers::new(Engine::blank(&program))
                            .by_family(index)
                            .unwrap_or_else(|_| panic!("X{index} of {text}"));
                        let seen = |input: &super::super::NumericInput| {
                            let numbers = (
                                &input.parameters,
                                &input.mean,
                                input.sd,
                                &input.support,
                                &input.centre,
                            );
                            format!(
                                "{numbers:?} {} {:?} {:?}",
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
        assert!(compared > 50, "{compared}");
    }
}
