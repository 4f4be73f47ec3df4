//! A distribution as `location + scale × Z`, and the rules of calculus that give Z's moments.

mod moments;
mod pieces;
mod series;
mod smooth;
mod working;

pub use moments::Moments;
pub use pieces::Piece;
pub use smooth::Kernel;

use crate::Result;
use momex_algebra::{Field, Value, Var, ratio};

#[derive(Clone, Debug)]
pub struct Law {
    pub location: Value,
    /// Positive.
    pub scale: Value,
    pub shape: Shape,
    /// Whether the location is a parameter, and so the mode or the centre.
    located: bool,
}

/// What is known of Z.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A density in polynomial pieces, in rising order and not yet normalised.
    Pieces(Vec<Piece>),
    /// A density whose logarithmic derivative is rational.
    Smooth(Kernel),
    /// A density above zero, stretched by `plus` and mirrored with `minus`, continuous where they meet.
    Halves {
        half: Kernel,
        minus: Value,
        plus: Value,
    },
    /// A variable on [−1, 1] times an independent positive one.
    Stretched(Box<[Shape; 2]>),
    /// `exp(spread × G)`, where G's density is the exponential of a quadratic.
    Exponentiated { spread: Value, gaussian: Kernel },
    /// Mean 0, variance 1, and such other moments as were given, by order.
    Given(Vec<Option<Value>>),
    /// Mean 0, and nothing else.
    Dependent,
}

/// The least and the greatest value, where there is one.
pub type Support = [Option<Value>; 2];

impl Law {
    pub(crate) fn new(location: Value, scale: Value, shape: Shape) -> Self {
        Self {
            location,
            scale,
            shape,
            located: true,
        }
    }

    /// A shape that stands as it is.
    pub fn of_shape(shape: Shape) -> Self {
        Self {
            located: false,
            ..Self::new(0.into(), 1.into(), shape)
        }
    }

    pub fn support(&self, field: &mut Field) -> Result<Support> {
        let [low, high] = self
            .shape
            .support()
            .map(|end| end.map(|end| self.place(field, &end)).transpose());
        Ok([low?, high?])
    }

    /// The mode or the centre, or else the middle of a bounded support.
    pub fn centre(&self, field: &mut Field) -> Result<Value> {
        match self.shape.support() {
            [Some(low), Some(high)] if !self.located => {
                let middle = field.add(&low, &high)?.scaled(&ratio(1, 2));
                self.place(field, &middle)
            }
            _ => Ok(self.location.clone()),
        }
    }

    /// The X that goes with a value of Z.
    pub fn place(&self, field: &mut Field, z: &Value) -> Result<Value> {
        let offset = field.mul(&self.scale, z)?;
        Ok(field.add(&self.location, &offset)?)
    }

    pub(crate) fn is_normal(&self) -> bool {
        matches!(&self.shape, Shape::Smooth(kernel) if kernel.powers.is_empty() && kernel.support == [None, None])
    }
}

impl Shape {
    /// Moments exist below this order, and no others. `None` if all exist.
    pub fn tail_index(&self, field: &mut Field) -> Result<Option<Value>> {
        match self {
            Self::Smooth(kernel) => kernel.tail_index(field),
            _ => Ok(None),
        }
    }

    fn support(&self) -> Support {
        match self {
            Self::Pieces(pieces) => [
                pieces.first().map(|piece| piece.lower.clone()),
                pieces.last().map(|piece| piece.upper.clone()),
            ],
            Self::Smooth(kernel) => kernel.support.clone(),
            Self::Stretched(parts) => {
                let [_, reach] = parts[1].support();
                [reach.as_ref().map(|reach| -reach), reach]
            }
            Self::Exponentiated { .. } => [Some(0.into()), None],
            Self::Halves { .. } | Self::Given(_) | Self::Dependent => [None, None],
        }
    }
}

/// The polynomial with these coefficients, from the constant up.
fn polynomial(field: &mut Field, coefficients: &[Value], z: Var) -> Result<Value> {
    let terms: Vec<_> = (0..)
        .zip(coefficients)
        .map(|(power, coefficient)| (vec![(z, power)], coefficient.clone()))
        .collect();
    Ok(field.sum_of_terms(&terms)?)
}

/// The coefficients of the same polynomial in powers of `z − centre`.
fn recentred(field: &mut Field, coefficients: &[Value], centre: &Value) -> Result<Vec<Value>> {
    let mut shifted = coefficients.to_vec();
    for done in 0..shifted.len() {
        for place in (done..shifted.len() - 1).rev() {
            let carried = field.mul(&shifted[place + 1], centre)?;
            shifted[place] = field.add(&shifted[place], &carried)?;
        }
    }
    Ok(shifted)
}

/// `E[(shift + V)ⁿ]`, from V's moments of orders 0 to n.
pub(crate) fn shifted_moment(field: &mut Field, moments: &[Value], shift: &Value) -> Result<Value> {
    let n = moments.len() as u32 - 1;
    let mut terms = Vec::with_capacity(moments.len());
    let mut ways = momex_algebra::BigInt::from(1);
    for (k, moment) in (0..).zip(moments) {
        let power = field.pow(shift, (n - k).into())?;
        terms.push(field.product([&power, moment, &ways.clone().into()])?);
        ways = ways * (n - k) / (k + 1);
    }
    Ok(field.sum(&terms)?)
}
