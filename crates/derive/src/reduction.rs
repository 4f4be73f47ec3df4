//! The triangle's even standardised moments as polynomials in one measure of its shape, α.

use crate::Result;
use momex_algebra::{Field, Value, Var};

/// The scale-free product of the squared distances between the three knots.
pub struct Invariant {
    pub alpha: Value,
    /// α vanishes where this symbol does.
    side: Var,
}

/// One round of the reduction: `before = constant + α × rest`.
pub struct Round {
    pub constant: Value,
    pub rest: Value,
}

impl Invariant {
    /// For a triangle whose two sides are these symbols, from its derived variance.
    pub fn new(field: &mut Field, minus: Var, plus: Var, variance: &Value) -> Result<Self> {
        let sides = [Value::variable(minus), Value::variable(plus)];
        let width = field.sum(&sides)?;
        let distances = field.product(sides.iter().chain([&width]))?;
        let parts = [
            field.pow(&distances, 2)?,
            field.pow(&variance.unscaled(), -3)?,
        ];
        Ok(Self {
            alpha: field.product(&parts)?,
            side: minus,
        })
    }

    /// Takes off the value at α = 0 and divides by α until nothing is left. `None` if a value at
    /// α = 0 is no number, or more than `most` rounds are needed.
    pub fn reduce(
        &self,
        field: &mut Field,
        value: &Value,
        most: u32,
    ) -> Result<Option<Vec<Round>>> {
        let (mut rounds, mut rest) = (Vec::new(), value.clone());
        while !rest.is_zero() {
            let constant = field
                .substitute(&rest, &[(self.side, 0.into())])
                .ok()
                .filter(|constant| constant.as_rational().is_some());
            let Some(constant) = constant.filter(|_| rounds.len() < most as usize) else {
                return Ok(None);
            };
            let excess = field.sub(&rest, &constant)?;
            rest = field.div(&excess, &self.alpha)?;
            rounds.push(Round {
                constant,
                rest: rest.clone(),
            });
        }
        Ok(Some(rounds))
    }
}

/// The polynomial that the rounds found, in a symbol for α.
pub fn in_alpha(field: &mut Field, rounds: &[Round], alpha: Var) -> Result<Value> {
    let terms: Vec<_> = (0..)
        .zip(rounds)
        .map(|(power, round)| (vec![(alpha, power)], round.constant.clone()))
        .collect();
    Ok(field.sum_of_terms(&terms)?)
}
