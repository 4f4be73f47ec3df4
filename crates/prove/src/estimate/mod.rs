//! Quantities that have no exact route: medians, modes, quantiles and non-polynomial moments.

mod compile;
#[cfg(test)]
mod tests;

pub use compile::compile;
pub(crate) use momex_numeric::estimate::Failure;

use crate::inputs::NumericInput;
use momex_numeric::DoubleDouble;
use momex_numeric::estimate::{self as numeric, Question};
use momex_syntax::{NodeId, Program, Quantity, QuantityKind as Kind};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub value: BigRational,
    /// The true value lies within this of `value`.
    pub error: f64,
    /// How it was got, with that error.
    pub method: String,
}

/// `constant` gives the value of any node that is free of inputs.
pub(crate) fn estimate(
    program: &Program,
    quantity: Quantity,
    inputs: &dyn Fn(u32) -> Result<NumericInput, String>,
    constant: &dyn Fn(NodeId) -> Result<BigRational, String>,
) -> Result<Estimate, Failure> {
    let question = question(quantity, constant).map_err(Failure::Undecided)?;
    let paired = matches!(quantity.kind, Kind::Cov | Kind::Corr);
    let outputs =
        Vec::from_iter(std::iter::once(quantity.of).chain(quantity.second.filter(|_| paired)));
    let distribution = |index| {
        inputs(index)?
            .distribution()
            .map_err(|cause| cause.to_string())
    };
    let number = |node| {
        let number = DoubleDouble::from(&constant(node)?);
        let representable =
            number.value().is_normal() || num_traits::Zero::is_zero(&constant(node)?);
        representable
            .then_some(number)
            .ok_or("a number in it is beyond the range of doubles".to_owned())
    };
    let model = compile(program, &outputs, &distribution, &number).map_err(Failure::Undecided)?;
    let found = numeric::estimate(&model, question)?;
    let value = if quantity.kind == Kind::ExcessKurtosis {
        found.value - 3.0
    } else {
        found.value
    };
    let value = value
        .to_rational()
        .ok_or_else(|| Failure::Undecided("it is beyond the range of doubles".into()))?;
    // A whole power of ten is all that an estimate of error can claim, and reads the same on any machine.
    let error = match found.error {
        0.0 => "which is exact".to_owned(),
        error => format!("with an error below 1e{}", error.log10().ceil() as i32),
    };
    Ok(Estimate {
        value,
        error: found.error,
        method: format!("{}, {error}", found.method),
    })
}

fn question(
    quantity: Quantity,
    constant: &dyn Fn(NodeId) -> Result<BigRational, String>,
) -> Result<Question, String> {
    let second = || constant(quantity.second.ok_or("it lacks its second argument")?);
    let order = || {
        let order = second()?;
        order
            .to_u32()
            .filter(|_| order.is_integer())
            .ok_or("its order is not a whole number".to_owned())
    };
    Ok(match quantity.kind {
        Kind::Mean => Question::Raw(1),
        Kind::Variance => Question::Central(2),
        Kind::Sd => Question::Sd,
        Kind::Skewness => Question::Standardised(3),
        Kind::Kurtosis | Kind::ExcessKurtosis => Question::Standardised(4),
        Kind::Central => Question::Central(order()?),
        Kind::Raw => Question::Raw(order()?),
        Kind::Standardised => Question::Standardised(order()?),
        Kind::Cumulant => Question::Cumulant(order()?),
        Kind::Cov => Question::Covariance,
        Kind::Corr => Question::Correlation,
        Kind::Median => Question::Quantile([0.5; 2]),
        Kind::Mode => Question::Mode,
        Kind::Quantile => {
            let below = second()?;
            let above = BigRational::one() - &below;
            Question::Quantile([below, above].map(|mass| DoubleDouble::from(&mass).value()))
        }
        Kind::Taylor => return Err("`taylor` is not a number".into()),
    })
}
