//! Whether an integral or a sum converges absolutely, from its order of growth at every end and pole.
//! Quadrature cannot see a divergence, so this comes first.

use super::Integral;
use super::region::{Ends, SmoothPiece, approaching, confine, cut};
use crate::Failure;
use momex_algebra::{Constraint, Convergence, Field, Function, Relation, Result, Value, Var};

#[derive(Clone, Debug, PartialEq)]
pub enum Existence {
    /// Where these hold; and if they are `necessary`, nowhere else.
    Where {
        conditions: Vec<Constraint>,
        necessary: bool,
    },
    Diverges(Divergence),
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Divergence {
    /// The leading coefficient at each place where it diverges.
    pub coefficients: Vec<Value>,
    /// The first such place is at infinity.
    pub in_tail: bool,
}

impl From<Divergence> for Failure {
    fn from(divergence: Divergence) -> Self {
        let reason = if divergence.in_tail {
            "its integrand falls too slowly in a tail"
        } else {
            "its integrand has a pole that is not integrable"
        };
        Self::DoesNotExist {
            reason: reason.to_owned(),
            unless_zero: divergence.coefficients.into_iter().take(1).collect(),
        }
    }
}

/// Values at whose zeros an expression may be unbounded, and those at whose zeros it is only not smooth.
#[derive(Default)]
pub(super) struct Hazards {
    pub poles: Vec<Value>,
    pub corners: Vec<Value>,
    /// Whether a function may meet poles that are no zeros of its argument, as Γ does.
    pub has_others: bool,
}

pub(super) fn hazards(field: &mut Field, value: &Value, x: Var) -> Result<Hazards> {
    let mut found = Hazards::default();
    for argument in field.arguments_within(value, x) {
        for (base, power) in field.as_product(&argument, &[x])?.powers {
            match field.holds(&power, Relation::NonNegative) {
                false => found.poles.push(base),
                true if power.as_integer().is_none() => found.corners.push(base),
                true => {}
            }
        }
    }
    for (_, call) in field.calls_within(value, x) {
        use Function::*;
        found.has_others |= call.function != Atan2
            && call.arguments.len() > 1
            && field.depends_on(&call.arguments[0], x);
        match call.function {
            Log | UpperGamma | BesselK | Zeta => found.poles.push(call.last().clone()),
            BesselI if call.arguments[0].as_integer().is_none() => {
                found.poles.push(call.last().clone())
            }
            Gamma | Polygamma(_) => {
                found.has_others |= !field.holds(call.last(), Relation::Positive);
                found.poles.push(call.last().clone());
            }
            Abs | LowerGamma | Atan2 => found
                .corners
                .push(call.arguments[usize::from(call.function == LowerGamma)].clone()),
            _ => {}
        }
    }
    Ok(found)
}

/// Whether a value is shown to have no pole and no corner on the domain.
pub(crate) fn is_smooth(field: &mut Field, value: &Value, x: Var) -> Result<bool> {
    let found = hazards(field, value, x)?;
    Ok(!found.has_others
        && found
            .poles
            .iter()
            .chain(&found.corners)
            .all(|base| field.holds(base, Relation::NonZero)))
}

/// The zeros of all the values, unless some may have been missed.
pub(super) fn all_zeros(
    field: &mut Field,
    values: &[Value],
    x: Var,
    piece: &SmoothPiece,
) -> Result<Option<Vec<Value>>> {
    field.tentatively(|field| {
        confine(field, x, &piece.within, false)?;
        let zeros = values
            .iter()
            .map(|value| field.zeros(value, x, &piece.ends))
            .collect::<Result<Option<Vec<_>>>>()?;
        Ok(zeros.map(|zeros| zeros.concat()))
    })
}

impl Integral {
    pub fn existence(&self, field: &mut Field) -> Result<Existence> {
        match field.tentatively(|field| self.existence_at_every_end(field)) {
            Err(fault) if !fault.is_limit() => Ok(Existence::Unknown),
            found => found,
        }
    }

    fn existence_at_every_end(&self, field: &mut Field) -> Result<Existence> {
        let (mut all, mut all_necessary, mut is_known) = (Vec::new(), true, true);
        let mut divergence = Divergence {
            coefficients: Vec::new(),
            in_tail: false,
        };
        for piece in self.smooth_pieces(field)? {
            let (stretches, has_poles) = self.between_poles(field, &piece)?;
            is_known &= stretches.is_some();
            let may_be_empty = piece.within != piece.ends;
            for ends in stretches.unwrap_or_else(|| vec![piece.ends.clone()]) {
                for side in (0..2).filter(|&side| has_poles || ends[side].is_none()) {
                    let tail = field.tentatively(|field| {
                        let (near, h, approach) =
                            approaching(field, &piece.value, self.variable, &ends, side)?;
                        field.tail(&near, h, approach)
                    })?;
                    match tail.map(|tail| tail.convergence) {
                        Some(Convergence::Where {
                            conditions,
                            necessary,
                        }) => {
                            all_necessary &= conditions.is_empty()
                                || necessary && (!may_be_empty || ends[side].is_none());
                            all.extend(conditions);
                        }
                        Some(Convergence::Diverges(coefficient))
                            if !may_be_empty || ends[side].is_none() =>
                        {
                            divergence.in_tail |=
                                divergence.coefficients.is_empty() && ends[side].is_none();
                            divergence.coefficients.push(coefficient);
                        }
                        _ => is_known = false,
                    }
                }
            }
        }
        Ok(match is_known {
            _ if !divergence.coefficients.is_empty() => Existence::Diverges(divergence),
            true => Existence::Where {
                conditions: all,
                necessary: all_necessary,
            },
            false => Existence::Unknown,
        })
    }

    /// The stretches within which the integrand is bounded away from their ends, if all its poles
    /// were found; and whether it can have any.
    fn between_poles(
        &self,
        field: &mut Field,
        piece: &SmoothPiece,
    ) -> Result<(Option<Vec<Ends>>, bool)> {
        // Whether each term of a sum is defined is settled apart.
        if self.is_sum {
            return Ok((Some(vec![piece.ends.clone()]), false));
        }
        let hazards = field.tentatively(|field| {
            confine(field, self.variable, &piece.within, false)?;
            hazards(field, &piece.value, self.variable)
        })?;
        let stretches = match all_zeros(field, &hazards.poles, self.variable, piece)? {
            Some(zeros) if !hazards.has_others => cut(field, &piece.ends, &zeros)?,
            _ => None,
        };
        Ok((stretches, !hazards.poles.is_empty()))
    }
}
