//! An expression, evaluated in doubles.

use crate::Special;
use crate::special::normal_quantile;
use momex_ball::{Expression, Function, Operation};

#[derive(Debug)]
pub(super) struct Formula {
    expression: Expression,
    /// For each operation, its value if it is a constant.
    constants: Vec<f64>,
}

fn call(function: Function, first: f64, x: f64) -> f64 {
    match function {
        Function::Abs => x.abs(),
        Function::Step => f64::from(x >= 0.0),
        Function::Sqrt => x.sqrt(),
        Function::Exp => libm::exp(x),
        Function::Expm1 => libm::expm1(x),
        Function::Log => libm::log(x),
        Function::Log1p => libm::log1p(x),
        Function::Sin => libm::sin(x),
        Function::Cos => libm::cos(x),
        Function::Asin => libm::asin(x),
        Function::Atan => libm::atan(x),
        Function::Atan2 => libm::atan2(first, x),
        Function::Erf => libm::erf(x),
        Function::Erfc => libm::erfc(x),
        Function::CoverageFactor => normal_quantile([0.5 + 0.5 * x, 0.5 - 0.5 * x]),
        Function::Gamma => libm::tgamma(x),
        Function::ReciprocalGamma if x <= 0.0 && x.fract() == 0.0 => 0.0,
        Function::ReciprocalGamma => 1.0 / libm::tgamma(x),
        Function::LogGamma => libm::lgamma(x),
        Function::Polygamma(order) => Special::Polygamma.at(order.into(), x),
        Function::Zeta => Special::Zeta.at(first, x),
        Function::LowerGamma => Special::LowerGamma.at(first, x),
        Function::UpperGamma => Special::UpperGamma.at(first, x),
        Function::BesselI => Special::BesselI.at(first, x),
        Function::BesselK => Special::BesselK.at(first, x),
    }
}

impl Formula {
    pub fn new(expression: &Expression) -> Self {
        let constant = |operation: &Operation| {
            if let Operation::Constant(value, _) = operation {
                value.to_f64()
            } else {
                0.0
            }
        };
        Self {
            constants: expression.operations().iter().map(constant).collect(),
            expression: expression.clone(),
        }
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        // Most expressions are short, and an allocation would cost more than they do.
        match [0.0; 32].get_mut(..self.constants.len()) {
            Some(values) => self.evaluate(point, values),
            None => self.evaluate(point, &mut self.constants.clone()),
        }
    }

    fn evaluate(&self, point: &[f64], values: &mut [f64]) -> f64 {
        for (slot, operation) in self.expression.operations().iter().enumerate() {
            values[slot] = match *operation {
                Operation::Constant(..) => self.constants[slot],
                Operation::Variable(index) => point[index],
                Operation::Add(a, b) => values[a] + values[b],
                Operation::Multiply(a, b) => values[a] * values[b],
                Operation::WholePower(a, 1) => values[a],
                Operation::WholePower(a, -1) => 1.0 / values[a],
                Operation::WholePower(a, exponent) => libm::pow(values[a], exponent as f64),
                Operation::Call(function, a, b) => call(function, values[a], values[b]),
            };
        }
        values.last().copied().unwrap_or(0.0)
    }

    /// Rough nanoseconds a value.
    pub fn cost(&self) -> f64 {
        20.0 + 8.0 * self.constants.len() as f64
    }
}
