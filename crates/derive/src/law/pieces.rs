//! Moments of a piecewise polynomial density. Integrating by parts until the polynomials are used
//! up leaves only the jumps of their derivatives at the knots.

use super::recentred;
use crate::Result;
use momex_algebra::{BigInt, BigRational, Field, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PolynomialPiece {
    pub lower: Value,
    pub upper: Value,
    /// From the constant up.
    pub coefficients: Vec<Value>,
}

/// A place where the density's `derivative`-th derivative rises by `size`.
#[derive(Clone, Debug)]
pub(super) struct Jump {
    pub knot: Value,
    pub derivative: u32,
    pub size: Value,
}

#[derive(Clone, Debug)]
pub(super) struct Knots {
    pub jumps: Vec<Jump>,
    /// The integral of the pieces as they were given.
    pub area: Value,
}

impl Knots {
    pub fn new(field: &mut Field, pieces: &[PolynomialPiece]) -> Result<Self> {
        let mut jumps: Vec<Jump> = Vec::new();
        for piece in pieces {
            for (knot, direction) in [(&piece.lower, 1), (&piece.upper, -1)] {
                let mut factorial = BigInt::from(direction);
                for (derivative, coefficient) in
                    (0..).zip(recentred(field, &piece.coefficients, knot)?)
                {
                    factorial *= u32::max(derivative, 1);
                    let size = coefficient.scaled(&factorial.clone().into());
                    match jumps
                        .iter_mut()
                        .rev()
                        .take_while(|jump| jump.knot == *knot)
                        .find(|jump| jump.derivative == derivative)
                    {
                        Some(jump) => jump.size = field.add(&jump.size, &size)?,
                        None => jumps.push(Jump {
                            knot: knot.clone(),
                            derivative,
                            size,
                        }),
                    }
                }
            }
        }
        jumps.retain(|jump| !jump.size.is_zero());
        let mut knots = Self {
            jumps,
            area: 1.into(),
        };
        let distances = knots.distances(field, &0.into())?;
        knots.area = knots.moment(field, &distances, 0)?;
        let share = field.pow(&knots.area, -1)?;
        for jump in &mut knots.jumps {
            jump.size = field.mul(&jump.size, &share)?;
        }
        Ok(knots)
    }

    /// How far each jump lies above a centre.
    pub fn distances(&self, field: &mut Field, centre: &Value) -> Result<Vec<Value>> {
        self.jumps
            .iter()
            .map(|jump| Ok(field.sub(&jump.knot, centre)?))
            .collect()
    }

    /// `Σ (−1)^(k+1) × jump × distance^(n+k+1) × n!/(n+k+1)!`, for jumps of the k-th derivative.
    pub fn moment(&self, field: &mut Field, distances: &[Value], n: u32) -> Result<Value> {
        let mut terms = Vec::with_capacity(distances.len());
        for (jump, distance) in self.jumps.iter().zip(distances) {
            let top = n + jump.derivative + 1;
            let divisor: BigInt = (n + 1..=top).map(|factor| -BigInt::from(factor)).product();
            let power = field.pow(distance, top.into())?;
            terms.push(
                field
                    .mul(&power, &jump.size)?
                    .scaled(&BigRational::from(divisor).recip()),
            );
        }
        Ok(field.sum(&terms)?)
    }
}
