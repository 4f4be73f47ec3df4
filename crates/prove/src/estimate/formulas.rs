//! A family's moments, derived once with symbols and then evaluated at numbers.

use crate::engine::{Engine, Outcome, Stop};
use crate::numerical::Numerics;
use momex_algebra::{Constraint, Point, Relation, Value};
use momex_derive::integral::{Move, Rule};
use momex_derive::{Ledger, Shape};
use momex_syntax::{Diagnostic, Program, QuantityKind as Kind};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

const BITS: u64 = 64;
const ENCLOSED_BITS: u64 = 56;

/// How a distribution's moments are derived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Polynomial,
    Pearson,
    /// It is an expression in several inputs.
    Compound,
    /// Each power is integrated or summed, by these.
    Rules(Vec<Rule>),
    NoClosedForm,
}

struct Moment {
    value: Value,
    /// As the language writes it.
    text: String,
    conditions: Vec<Constraint>,
}

pub struct Formulas<'p> {
    engine: Engine<'p>,
    /// The mean, and the central moments from order 2, up to the first that has no formula.
    moments: Vec<Moment>,
    /// Whether the next one may exist, and has no closed form.
    pub is_cut_short: bool,
}

impl<'p> Formulas<'p> {
    /// Of a program's first input. If its parameters are numbers, enclosures stand in for closed forms.
    pub fn new(program: &'p Program, highest: u32) -> Result<Self, Diagnostic> {
        let mut formulas = Self {
            engine: Engine::new(program)?,
            moments: Vec::new(),
            is_cut_short: false,
        };
        formulas.engine.numerics = Numerics::enclosing(ENCLOSED_BITS);
        for order in 1..=highest {
            match formulas.derive(order) {
                Ok(moment) => formulas.moments.push(moment),
                Err(Stop::DoesNotExist { .. }) => break,
                Err(Stop::NoClosedForm(_)) => {
                    formulas.is_cut_short = true;
                    break;
                }
                Err(stop) => return Err(stop.into_diagnostic(program.declarations[0].span)),
            }
        }
        Ok(formulas)
    }

    fn derive(&mut self, order: u32) -> Outcome<Moment> {
        let engine = &mut self.engine;
        let x = engine.evaluate(engine.program.inputs[0].node)?;
        engine
            .ensemble
            .require_distributions(&mut engine.field, &x)?;
        let kind = if order == 1 {
            Kind::Mean
        } else {
            Kind::Central
        };
        let value = engine.by_any_route(kind, &x, None, order, None)?;
        let value = engine.resolved(&value)?;
        Ok(Moment {
            text: engine.exact(&value)?.to_string(),
            value,
            conditions: engine.conditions(|_| true),
        })
    }

    /// Each formula, and its value where the symbols have these, up to the first whose conditions fail there.
    /// It is NaN if the formula has no value.
    pub fn at(&mut self, values: &[(String, BigRational)]) -> Vec<(String, f64)> {
        let field = &mut self.engine.field;
        field.allow(momex_algebra::Field::USUAL_WORK);
        let symbols = self.moments.iter().flat_map(|moment| {
            let conditions = moment.conditions.iter().map(|condition| &condition.value);
            conditions
                .chain([&moment.value])
                .flat_map(|value| field.symbols(value))
        });
        let point: Point = symbols
            .filter_map(|symbol| {
                let named = values.iter().find(|entry| entry.0 == field.name(symbol))?;
                Some((symbol, named.1.clone()))
            })
            .collect();
        let value = |moment: &Moment| {
            let holds = |condition: &Constraint| {
                field
                    .approximate(&condition.value, &point, BITS)
                    .is_none_or(|room| match condition.relation {
                        Relation::Positive => room.is_positive(),
                        Relation::NonNegative => !room.is_negative(),
                        Relation::NonZero => !room.is_zero(),
                    })
            };
            moment.conditions.iter().all(holds).then(|| {
                let number = field.approximate(&moment.value, &point, BITS);
                (
                    moment.text.clone(),
                    number
                        .and_then(|number| number.to_f64())
                        .unwrap_or(f64::NAN),
                )
            })
        };
        self.moments.iter().map_while(value).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.moments.is_empty()
    }

    /// For the moments up to the variance, or for the total if there are none.
    pub fn route(&mut self) -> Result<Route, Stop> {
        if self.is_cut_short {
            return Ok(Route::NoClosedForm);
        }
        let law = self.engine.law(0)?;
        let (field, mut ledger) = (&mut self.engine.field, Ledger::default());
        match &law.shape {
            Shape::Density(density) if density.polynomial_pieces().is_some() => {
                return Ok(Route::Polynomial);
            }
            Shape::Density(density) if density.is_pearson() => return Ok(Route::Pearson),
            _ => {}
        }
        let Some(branches) = momex_derive::Law::of_shape(law.shape).branches(field)? else {
            return Ok(Route::Compound);
        };
        for branch in &branches {
            let power = field.pow(&branch.map, self.moments.len().min(2) as i64)?;
            branch.mean_of(field, &mut ledger, &power, &[])?;
        }
        let rules = ledger.moves.iter().filter_map(|step| match step {
            Move::Rule(rule) => Some(*rule),
            Move::Substitution { .. } => None,
        });
        Ok(Route::Rules(rules.collect()))
    }
}
