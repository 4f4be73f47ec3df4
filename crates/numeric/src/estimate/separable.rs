//! Recognises an output that is a sum of polynomials, each in one input.

use crate::model::Operation;
use crate::{DoubleDouble, Model, Value};

const HIGHEST_DEGREE: usize = 32;

/// A polynomial in the reduced variable of at most one input, from the constant up.
#[derive(Clone)]
struct Univariate {
    input: Option<usize>,
    coefficients: Vec<DoubleDouble>,
}

impl Univariate {
    fn constant(value: impl Into<DoubleDouble>) -> Self {
        Self {
            input: None,
            coefficients: vec![value.into()],
        }
    }

    fn as_constant(&self) -> Option<DoubleDouble> {
        self.input.is_none().then(|| self.coefficients[0])
    }

    /// A zero of this length in the input that the two share, if they do.
    fn blank(&self, other: &Self, length: usize) -> Option<Self> {
        let shared = self.input.zip(other.input).is_none_or(|(a, b)| a == b);
        (shared && length <= HIGHEST_DEGREE + 1).then(|| Self {
            input: self.input.or(other.input),
            coefficients: vec![0.0.into(); length],
        })
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        let mut sum = self.blank(other, self.coefficients.len().max(other.coefficients.len()))?;
        add_multiple(&mut sum.coefficients, 1.0.into(), &self.coefficients);
        add_multiple(&mut sum.coefficients, 1.0.into(), &other.coefficients);
        Some(sum)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = self.blank(
            other,
            self.coefficients.len() + other.coefficients.len() - 1,
        )?;
        for (power, &factor) in self.coefficients.iter().enumerate() {
            add_multiple(
                &mut product.coefficients[power..],
                factor,
                &other.coefficients,
            );
        }
        Some(product)
    }
}

fn add_multiple(target: &mut [DoubleDouble], factor: DoubleDouble, other: &[DoubleDouble]) {
    target
        .iter_mut()
        .zip(other)
        .for_each(|(sum, &c)| *sum = *sum + factor * c);
}

fn univariate(
    model: &Model,
    operation: Operation,
    earlier: &[Option<Univariate>],
) -> Option<Univariate> {
    let of = |value: Value| earlier[value.index()].as_ref();
    match operation {
        Operation::Constant(value) => Some(Univariate::constant(value)),
        Operation::Input(index) => {
            let input = &model.inputs[index as usize].distribution;
            Some(Univariate {
                input: Some(index as usize),
                coefficients: vec![input.origin, input.scale.into()],
            })
        }
        Operation::Add(a, b) => of(a)?.plus(of(b)?),
        Operation::Negate(a) => of(a)?.times(&Univariate::constant(-1.0)),
        Operation::Multiply(a, b) => of(a)?.times(of(b)?),
        Operation::Divide(a, b) => of(a)?.times(&Univariate::constant(
            DoubleDouble::from(1.0) / of(b)?.as_constant()?,
        )),
        Operation::Power(a, b) => {
            let exponent = of(b)?.as_constant()?.value();
            let whole = (0..=HIGHEST_DEGREE).find(|&whole| whole as f64 == exponent)?;
            (0..whole).try_fold(Univariate::constant(1.0), |product, _| {
                product.times(of(a)?)
            })
        }
        _ => None,
    }
}

/// The first output as a constant, and a polynomial in each input's reduced variable.
pub(super) fn split(model: &Model) -> Option<(DoubleDouble, Vec<Vec<DoubleDouble>>)> {
    let mut forms = Vec::with_capacity(model.operations.len());
    for &operation in &model.operations {
        forms.push(univariate(model, operation, &forms));
    }
    let constant_at = |value: Value| forms[value.index()].as_ref()?.as_constant();
    let mut weights = vec![DoubleDouble::default(); forms.len()];
    weights[model.outputs[0].index()] = 1.0.into();
    let mut constant = DoubleDouble::default();
    let mut polynomials = vec![vec![DoubleDouble::default(); 2]; model.inputs.len()];
    for (index, form) in forms.iter().enumerate().rev() {
        let weight = weights[index];
        let mut pass =
            |to: Value, share: DoubleDouble| weights[to.index()] = weights[to.index()] + share;
        match (form, model.operations[index]) {
            _ if weight.value() == 0.0 => {}
            (
                Some(Univariate {
                    input,
                    coefficients,
                }),
                _,
            ) => {
                constant = constant + weight * coefficients[0];
                if let Some(polynomial) = input.map(|input| &mut polynomials[input]) {
                    polynomial.resize(
                        polynomial.len().max(coefficients.len()),
                        DoubleDouble::default(),
                    );
                    add_multiple(&mut polynomial[1..], weight, &coefficients[1..]);
                }
            }
            (None, Operation::Add(a, b)) => [a, b].into_iter().for_each(|term| pass(term, weight)),
            (None, Operation::Negate(a)) => pass(a, -weight),
            (None, Operation::Divide(a, b)) => pass(a, weight / constant_at(b)?),
            (None, Operation::Multiply(a, b)) => match constant_at(a) {
                Some(factor) => pass(b, weight * factor),
                None => pass(a, weight * constant_at(b)?),
            },
            _ => return None,
        }
    }
    Some((constant, polynomials))
}
