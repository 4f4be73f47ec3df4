//! Taylor models: a polynomial, and a bound on how far a function strays from it over a cell.
//!
//! The polynomial is the Taylor series at the cell's centre, in balls. The bound is Lagrange's: the
//! next coefficient of the same series, in interval arithmetic over the whole cell.

mod bounds;
mod coefficient;
mod functions;
mod series;

pub(crate) use bounds::Bounds;
pub use coefficient::Coefficient;
pub use series::Series;

use crate::{Ball, Expression, Interval, Operation};

/// A function of `centre + radius × u`, for u from −1 to 1.
#[derive(Clone, Debug)]
pub struct TaylorModel<P = Ball> {
    /// Of the powers of u, from the constant up.
    pub coefficients: Vec<P>,
    /// Holds the next coefficient at every point of the cell.
    pub remainder: Interval,
}

fn step<C: Coefficient>(
    operation: &Operation,
    variable: &Series<C>,
    earlier: &[Series<C>],
) -> Option<Series<C>> {
    Some(match *operation {
        Operation::Constant(ref ball, interval) => {
            Series::constant(C::constant(ball, interval), variable.len())
        }
        Operation::Variable(_) => variable.clone(),
        Operation::Add(a, b) => earlier[a].plus(&earlier[b]),
        Operation::Multiply(a, b) => earlier[a].times(&earlier[b]),
        Operation::WholePower(a, exponent) => earlier[a].powi(exponent)?,
        Operation::Call(function, a, b) => Series::call(function, &earlier[a], &earlier[b])?,
    })
}

/// The values of a polynomial in u from −1 to 1, widened by a remainder.
fn range<P: Coefficient>(coefficients: &[P], remainder: Interval) -> Interval {
    let term = |(power, coefficient): (usize, &P)| match coefficient.enclosure() {
        term if power == 0 => term,
        term if power % 2 == 0 => term.hull(Interval::ZERO),
        term => Interval::about_zero(term.magnitude()),
    };
    let terms = coefficients
        .iter()
        .enumerate()
        .rev()
        .filter(|entry| !entry.1.vanishes());
    terms
        .map(term)
        .fold(Interval::about_zero(remainder.magnitude()), |sum, term| {
            sum + term
        })
}

impl TaylorModel {
    /// Of an expression in one variable, with so many coefficients. `None` unless it is shown to be
    /// analytic throughout the cell.
    pub fn new(
        expression: &Expression,
        centre: &Ball,
        radius: &Ball,
        length: usize,
    ) -> Option<Self> {
        Self::with_remainder_in::<Interval>(expression, centre, radius, length)
    }
}

impl<P: Coefficient> TaylorModel<P> {
    /// `C` is the arithmetic over the whole cell.
    pub(crate) fn with_remainder_in<C: Coefficient + From<Interval>>(
        expression: &Expression,
        centre: &Ball,
        radius: &Ball,
        length: usize,
    ) -> Option<Self> {
        let point = |ball: &Ball| P::constant(ball, ball.interval());
        let at_centre = Series::line(point(centre), point(radius), length);
        let over_cell = Series::<C>::line(
            centre.widened(radius).interval().into(),
            radius.interval().into(),
            length + 1,
        );
        let operations = expression.operations();
        let (mut points, mut cells) = (
            Vec::with_capacity(operations.len()),
            Vec::with_capacity(operations.len()),
        );
        for operation in operations {
            let mut cell = step(operation, &over_cell, &cells)?;
            let point = step(operation, &at_centre, &points)?;
            // Terms that cancel make a sum's own interval far too wide; its polynomial knows better.
            if let Operation::Add(..) = operation {
                let own = range(&point.0, cell.0[length].enclosure());
                cell.0[0] = cell.0[0].enclosure().intersection(own).into();
            }
            cells.push(cell);
            points.push(point);
        }
        let remainder =
            Some(cells.pop()?.0[length].enclosure()).filter(|remainder| remainder.is_finite())?;
        Some(Self {
            coefficients: points.pop()?.0,
            remainder,
        })
    }

    pub fn range(&self) -> Interval {
        range(&self.coefficients, self.remainder)
    }
}
