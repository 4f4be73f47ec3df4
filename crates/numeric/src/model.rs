//! A model as the user wrote it: a graph of operations on random inputs.

use crate::{Distribution, DoubleDouble, Special};

/// A node of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub(crate) u32);

impl Value {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Constant(DoubleDouble),
    /// An index into [`Model::inputs`].
    Input(u32),
    Add(Value, Value),
    Negate(Value),
    Multiply(Value, Value),
    Divide(Value, Value),
    Power(Value, Value),
    Call(Function, Value),
    Atan2(Value, Value),
    Special(Special, Value, Value),
    Quadratic {
        of: Value,
        linear: f64,
        quadratic: f64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub distribution: Distribution,
    pub label: Option<Box<str>>,
}

/// Outputs as functions of inputs. Every operation comes after its operands.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) operations: Vec<Operation>,
    pub(crate) inputs: Vec<Input>,
    /// Pairs of indices into `inputs`.
    pub(crate) correlations: Vec<(usize, usize, f64)>,
    pub(crate) outputs: Vec<Value>,
}

impl Model {
    fn push(&mut self, operation: Operation) -> Value {
        self.operations.push(operation);
        Value(self.operations.len() as u32 - 1)
    }

    pub fn input(&mut self, distribution: Distribution) -> Value {
        self.inputs.push(Input {
            distribution,
            label: None,
        });
        self.push(Operation::Input(self.inputs.len() as u32 - 1))
    }

    pub fn constant(&mut self, value: impl Into<DoubleDouble>) -> Value {
        self.push(Operation::Constant(value.into()))
    }

    pub fn sum(&mut self, terms: &[Value]) -> Value {
        let total = terms
            .iter()
            .copied()
            .reduce(|sum, term| self.push(Operation::Add(sum, term)));
        total.unwrap_or_else(|| self.constant(0.0))
    }

    pub fn negate(&mut self, value: Value) -> Value {
        self.push(Operation::Negate(value))
    }

    pub fn multiply(&mut self, left: Value, right: Value) -> Value {
        self.push(Operation::Multiply(left, right))
    }

    pub fn divide(&mut self, numerator: Value, denominator: Value) -> Value {
        self.push(Operation::Divide(numerator, denominator))
    }

    pub fn power(&mut self, base: Value, exponent: Value) -> Value {
        self.push(Operation::Power(base, exponent))
    }

    pub fn call(&mut self, function: Function, argument: Value) -> Value {
        self.push(Operation::Call(function, argument))
    }

    pub fn atan2(&mut self, y: Value, x: Value) -> Value {
        self.push(Operation::Atan2(y, x))
    }

    /// A function of one argument is given it twice.
    pub fn special(&mut self, function: Special, first: Value, last: Value) -> Value {
        self.push(Operation::Special(function, first, last))
    }

    /// `linear × of + quadratic × of²`, as one operation.
    pub fn quadratic(&mut self, of: Value, linear: f64, quadratic: f64) -> Value {
        self.push(Operation::Quadratic {
            of,
            linear,
            quadratic,
        })
    }

    /// Sets the correlation of two values that [`Model::input`] returned.
    pub fn correlate(&mut self, first: Value, second: Value, correlation: f64) {
        if correlation != 0.0 {
            self.correlations.push((
                self.input_index(first),
                self.input_index(second),
                correlation,
            ));
        }
    }

    /// Gives a value that [`Model::input`] returned the name that messages use.
    pub fn label(&mut self, input: Value, name: &str) {
        let index = self.input_index(input);
        self.inputs[index].label = Some(name.into());
    }

    pub fn output(&mut self, value: Value) {
        self.outputs.push(value);
    }

    fn input_index(&self, value: Value) -> usize {
        match self.operations[value.index()] {
            Operation::Input(index) => index as usize,
            other => unreachable!("{other:?} is not an input"),
        }
    }

    pub(crate) fn input_name(&self, index: usize) -> String {
        match &self.inputs[index].label {
            Some(label) => format!("`{label}`"),
            None => format!("input {}", index + 1),
        }
    }
}
