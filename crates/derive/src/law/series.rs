//! The moments of a shape about zero, and about its mean, found as they are needed.

use super::pieces::Knots;
use super::smooth::Recurrence;
use super::{Kernel, Shape, shifted_moment};
use crate::Result;
use momex_algebra::{Field, Value, ratio};

/// How the next moment is found.
#[derive(Clone, Debug)]
pub(super) enum Rule {
    Knots(Knots, Vec<Value>),
    Recurrence(Box<Recurrence>),
    Halves {
        half: Box<Series>,
        minus: Value,
        plus: Value,
    },
    Product(Box<[Series; 2]>),
    GeneratingFunction(Box<Kernel>, Value),
    /// By the binomial theorem, from the moments about zero.
    Shift(Box<Series>, Value),
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub rule: Rule,
    /// From order 0 up.
    known: Vec<Value>,
}

impl Series {
    fn new(rule: Rule) -> Self {
        Self {
            rule,
            known: vec![1.into()],
        }
    }

    /// `None` for a shape with no density.
    pub fn about_zero(field: &mut Field, shape: &Shape) -> Result<Option<Self>> {
        Ok(Some(Self::new(match shape {
            Shape::Pieces(pieces) => {
                let knots = Knots::new(field, pieces)?;
                let distances = knots.distances(field, &0.into())?;
                Rule::Knots(knots, distances)
            }
            Shape::Smooth(kernel) => Rule::Recurrence(kernel.recurrence(field)?.into()),
            Shape::Halves { half, minus, plus } => {
                let half = Box::new(Self::new(Rule::Recurrence(half.recurrence(field)?.into())));
                Rule::Halves {
                    half,
                    minus: minus.clone(),
                    plus: plus.clone(),
                }
            }
            Shape::Stretched(parts) => match (
                Self::about_zero(field, &parts[0])?,
                Self::about_zero(field, &parts[1])?,
            ) {
                (Some(first), Some(second)) => Rule::Product(Box::new([first, second])),
                _ => return Ok(None),
            },
            Shape::Exponentiated { spread, gaussian } => {
                Rule::GeneratingFunction(gaussian.clone().into(), spread.clone())
            }
            Shape::Given(_) | Shape::Dependent => return Ok(None),
        })))
    }

    /// The same shape's moments about another centre.
    pub fn about(&self, field: &mut Field, centre: &Value) -> Result<Self> {
        Ok(match &self.rule {
            _ if centre.is_zero() => self.clone(),
            Rule::Knots(knots, _) => {
                Self::new(Rule::Knots(knots.clone(), knots.distances(field, centre)?))
            }
            Rule::Recurrence(recurrence) => {
                Self::new(Rule::Recurrence(recurrence.about(field, centre)?.into()))
            }
            _ => Self::new(Rule::Shift(Box::new(self.clone()), -centre)),
        })
    }

    pub fn moment(&mut self, field: &mut Field, n: u32) -> Result<Value> {
        match &self.rule {
            Rule::Knots(knots, distances) if n as usize >= self.known.len() => {
                knots.moment(field, distances, n)
            }
            _ => Ok(self.up_to(field, n)?[n as usize].clone()),
        }
    }

    /// The moments of orders 0 to n.
    pub fn up_to(&mut self, field: &mut Field, n: u32) -> Result<&[Value]> {
        for order in self.known.len() as u32..=n {
            let next = match &mut self.rule {
                Rule::Knots(knots, distances) => knots.moment(field, distances, order)?,
                Rule::Recurrence(recurrence) => recurrence.next(field, &self.known)?,
                Rule::Halves { half, minus, plus } => {
                    // Equal heights at zero give each side a probability in proportion to its width.
                    let sides = [
                        field.pow(plus, i64::from(order) + 1)?,
                        -&field.pow(&-&*minus, i64::from(order) + 1)?,
                    ];
                    let (sides, width, own) = (
                        field.sum(&sides)?,
                        field.add(minus, plus)?,
                        half.moment(field, order)?,
                    );
                    let weight = field.div(&sides, &width)?;
                    field.mul(&weight, &own)?
                }
                Rule::Product(parts) => {
                    let factors = [
                        parts[0].moment(field, order)?,
                        parts[1].moment(field, order)?,
                    ];
                    field.product(&factors)?
                }
                Rule::GeneratingFunction(kernel, spread) => {
                    kernel.generating_function(field, &spread.scaled(&ratio(order.into(), 1)))?
                }
                Rule::Shift(about_zero, shift) => {
                    let moments = about_zero.up_to(field, order)?;
                    shifted_moment(field, moments, shift)?
                }
            };
            self.known.push(next);
        }
        Ok(&self.known[..=n as usize])
    }
}
