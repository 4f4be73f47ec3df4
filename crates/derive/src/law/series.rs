//! The moments of a shape about zero, and about its mean, found as they are needed.

use super::density::Form;
use super::pearson::Recurrence;
use super::pieces::Knots;
use super::{Branch, Shape, shifted_moment};
use crate::Result;
use crate::integral::Move;
use crate::ledger::Ledger;
use momex_algebra::{Field, Value};

/// How the next moment is found.
#[derive(Clone, Debug)]
pub(super) enum Method {
    /// With each knot's distance from the centre.
    Knots(Knots, Vec<Value>),
    Recurrence(Recurrence),
    /// Each power is integrated, or summed, by the general rules.
    Integrals(Vec<Branch>),
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub method: Method,
    /// From order 0 up.
    pub known: Vec<Value>,
    /// How the last integral was done.
    pub moves: Vec<Move>,
}

impl Series {
    fn new(method: Method) -> Self {
        Self {
            method,
            known: vec![1.into()],
            moves: Vec::new(),
        }
    }

    /// `None` for a shape with no density.
    pub fn about_zero(field: &mut Field, shape: &Shape) -> Result<Option<Self>> {
        let form = if let Shape::Density(density) = shape {
            &density.form
        } else {
            &Form::General
        };
        Ok(match form {
            Form::Polynomial(pieces) => {
                let knots = Knots::new(field, pieces)?;
                let distances = knots.distances(field, &0.into())?;
                Some(Method::Knots(knots, distances))
            }
            Form::Pearson(recurrence) => Some(Method::Recurrence(recurrence.clone())),
            Form::General => shape.branches().map(Method::Integrals),
        }
        .map(Self::new))
    }

    /// The same shape's moments about another centre, if its method can give them directly.
    pub fn about(&self, field: &mut Field, centre: &Value) -> Result<Option<Self>> {
        Ok(match &self.method {
            Method::Knots(knots, _) => Some(Method::Knots(
                knots.clone(),
                knots.distances(field, centre)?,
            )),
            Method::Recurrence(recurrence) => {
                Some(Method::Recurrence(recurrence.about(field, centre)?))
            }
            Method::Integrals(_) => None,
        }
        .map(Self::new))
    }

    pub fn moment(&mut self, field: &mut Field, ledger: &mut Ledger, n: u32) -> Result<Value> {
        match &self.method {
            Method::Knots(knots, distances) if n as usize >= self.known.len() => {
                knots.moment(field, distances, n)
            }
            _ => Ok(self.up_to(field, ledger, n)?[n as usize].clone()),
        }
    }

    /// By the binomial theorem.
    pub fn shifted(
        &mut self,
        field: &mut Field,
        ledger: &mut Ledger,
        n: u32,
        shift: &Value,
    ) -> Result<Value> {
        let moments = self.up_to(field, ledger, n)?;
        let moment = shifted_moment(field, moments, shift)?;
        Ok(field.with_recurrences_applied(&moment)?)
    }

    /// The moments of orders 0 to n.
    pub fn up_to(&mut self, field: &mut Field, ledger: &mut Ledger, n: u32) -> Result<&[Value]> {
        for order in self.known.len() as u32..=n {
            let next = match &self.method {
                Method::Knots(knots, distances) => knots.moment(field, distances, order)?,
                Method::Recurrence(recurrence) => recurrence.next(field, &self.known)?,
                Method::Integrals(branches) => {
                    let before = ledger.moves.len();
                    let share = |branch: &Branch| {
                        let power = field.pow(&branch.map, order.into())?;
                        branch.mean_of(field, ledger, &power, &[])
                    };
                    let shares = branches.iter().map(share).collect::<Result<Vec<_>>>()?;
                    self.moves = ledger.moves.split_off(before);
                    field.sum(&shares)?
                }
            };
            self.known.push(next);
        }
        Ok(&self.known[..=n as usize])
    }
}
