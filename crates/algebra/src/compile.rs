//! Turns a value whose only symbols are its variables into an expression for ball arithmetic.
//!
//! All the powers and exponentials of a product become one exponential, in which what is large can
//! cancel before it overflows. Sums that would cancel near 0 become `expm1`, `log1p` and `erfc`.

use crate::fault::{Fault, Result};
use crate::field::{Field, Relation};
use crate::poly::Var;
use crate::value::Value;
use momex_ball::{Ball, Expression, Function, Operation, Slot};
use rustc_hash::FxHashMap;

/// A higher power of something positive joins the exponential.
const MAX_WHOLE_POWER: i64 = 16;

/// How a symbol depends on the expression's variable s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chart {
    Plain,
    /// It is exp(s).
    Growing,
    /// It is exp(−s).
    Shrinking,
}

struct Compiler<'a> {
    field: &'a mut Field,
    symbols: Vec<Var>,
    charts: &'a [(Var, Chart)],
    precision: u64,
    expression: Expression,
    slots: FxHashMap<Value, Slot>,
}

impl Field {
    /// Variable i of the expression gives the i-th symbol, through its chart.
    pub fn compile(
        &mut self,
        value: &Value,
        charts: &[(Var, Chart)],
        precision: u64,
    ) -> Result<Expression> {
        let (mut expression, slots) =
            self.compile_all(std::slice::from_ref(value), charts, precision)?;
        expression.finish(slots[0]);
        Ok(expression)
    }

    /// One expression that computes several values, and the slot of each.
    pub fn compile_all(
        &mut self,
        values: &[Value],
        charts: &[(Var, Chart)],
        precision: u64,
    ) -> Result<(Expression, Vec<Slot>)> {
        let symbols = charts.iter().map(|chart| chart.0).collect();
        let mut compiler = Compiler {
            field: self,
            symbols,
            charts,
            precision,
            expression: Expression::default(),
            slots: FxHashMap::default(),
        };
        let slots = values
            .iter()
            .map(|value| compiler.value(value))
            .collect::<Result<_>>()?;
        Ok((compiler.expression, slots))
    }
}

impl Compiler<'_> {
    fn varies(&self, value: &Value) -> bool {
        self.symbols
            .iter()
            .any(|&symbol| self.field.depends_on(value, symbol))
    }

    fn value(&mut self, value: &Value) -> Result<Slot> {
        if let Some(&slot) = self.slots.get(value) {
            return Ok(slot);
        }
        self.field.spend(200)?;
        let slot = if !self.varies(value) {
            let ball = self.field.constant_ball(value, self.precision);
            self.expression
                .constant(ball.ok_or(if self.field.work_left() == 0 {
                    Fault::TooMuchWork
                } else {
                    Fault::TooManyDigits
                })?)
        } else if let Some((index, chart)) = self.chart_of(value) {
            let variable = self.chart_variable(index, chart);
            if chart == Chart::Plain {
                variable
            } else {
                self.expression.call(Function::Exp, variable)
            }
        } else if let Some(call) = self.field.as_call(value) {
            match call.function {
                Function::Log => self.logarithm(call.last())?,
                function => {
                    let (first, last) = (self.value(&call.arguments[0])?, self.value(call.last())?);
                    self.expression.push(Operation::Call(function, first, last))
                }
            }
        } else if let Some(terms) = self.field.as_sum(value, &self.symbols)? {
            self.sum(&terms)?
        } else {
            self.product(value)?
        };
        self.slots.insert(value.clone(), slot);
        Ok(slot)
    }

    fn chart_of(&self, value: &Value) -> Option<(usize, Chart)> {
        let index = self
            .charts
            .iter()
            .position(|chart| value.as_variable() == Some(chart.0))?;
        Some((index, self.charts[index].1))
    }

    /// The symbol itself on a plain chart, and otherwise its logarithm.
    fn chart_variable(&mut self, index: usize, chart: Chart) -> Slot {
        let variable = self.expression.push(Operation::Variable(index));
        if chart != Chart::Shrinking {
            return variable;
        }
        let minus_one = self.expression.constant(Ball::integer(-1, self.precision));
        self.expression
            .push(Operation::Multiply(minus_one, variable))
    }

    fn scaled(&mut self, factor: &Value, slot: Slot) -> Result<Slot> {
        if *factor == 1.into() {
            return Ok(slot);
        }
        let factor = self.value(factor)?;
        Ok(self.expression.push(Operation::Multiply(factor, slot)))
    }

    fn folded(&mut self, slots: Vec<Slot>, operation: fn(Slot, Slot) -> Operation) -> Option<Slot> {
        slots
            .into_iter()
            .reduce(|left, right| self.expression.push(operation(left, right)))
    }

    fn logarithm(&mut self, value: &Value) -> Result<Slot> {
        if let Some((index, chart @ (Chart::Growing | Chart::Shrinking))) = self.chart_of(value) {
            return Ok(self.chart_variable(index, chart));
        }
        if let Some(call) = self.field.as_call(value)
            && call.function == Function::Gamma
            && self.field.holds(call.last(), Relation::Positive)
        {
            let argument = self.value(call.last())?;
            return Ok(self.expression.call(Function::LogGamma, argument));
        }
        if let Some(terms) = self.field.as_sum(value, &self.symbols)?
            && let [(constant, one), rest @ ..] = &terms[..]
            && *one == 1.into()
            && self.field.holds(constant, Relation::Positive)
            && !rest.iter().any(|term| {
                self.field.has_function(&term.1)
                    && term.0.coefficient().numer().sign() == num_bigint::Sign::Minus
            })
        {
            let (inverse, rest) = (self.field.pow(constant, -1)?, self.sum(rest)?);
            let excess = self.scaled(&inverse, rest)?;
            let (offset, own) = (
                self.field.log(constant)?,
                self.expression.call(Function::Log1p, excess),
            );
            let offset = self.value(&offset)?;
            return Ok(self.expression.push(Operation::Add(offset, own)));
        }
        let argument = self.value(value)?;
        Ok(self.expression.call(Function::Log, argument))
    }

    fn sum(&mut self, terms: &[(Value, Value)]) -> Result<Slot> {
        if let [(constant, one), (coefficient, varying)] = terms
            && *one == 1.into()
            && let Some(sign @ (1 | -1)) = self.field.div(constant, coefficient)?.as_integer()
        {
            let product = self.field.as_product(varying, &self.symbols)?;
            if let Some(call) = self
                .field
                .as_call(varying)
                .filter(|call| call.function == Function::Erf)
            {
                let argument = self.value(&call.last().scaled(&crate::ratio(-sign, 1)))?;
                let complement = self.expression.call(Function::Erfc, argument);
                return self.scaled(constant, complement);
            } else if sign == -1 && product.powers.is_empty() && product.constant == 1.into() {
                let exponent = self.field.sum(&product.exponent)?;
                let exponent = self.value(&exponent)?;
                let excess = self.expression.call(Function::Expm1, exponent);
                return self.scaled(coefficient, excess);
            }
        }
        let term = |(coefficient, varying): &(Value, Value)| match *varying == 1.into() {
            true => self.value(coefficient),
            false => self
                .value(varying)
                .and_then(|slot| self.scaled(coefficient, slot)),
        };
        let slots = terms.iter().map(term).collect::<Result<_>>()?;
        self.folded(slots, Operation::Add)
            .map_or_else(|| self.value(&0.into()), Ok)
    }

    fn product(&mut self, value: &Value) -> Result<Slot> {
        let product = self.field.as_product(value, &self.symbols)?;
        let (mut factors, mut exponents) = (Vec::new(), Vec::new());
        for (base, power) in &product.powers {
            let is_exponential = self
                .chart_of(base)
                .is_some_and(|chart| chart.1 != Chart::Plain)
                || self
                    .field
                    .as_call(base)
                    .is_some_and(|call| call.function == Function::Gamma);
            let is_large = power
                .as_integer()
                .is_some_and(|whole| whole.abs() > MAX_WHOLE_POWER);
            let sign = if is_exponential || is_large {
                self.field.strict_sign(base)
            } else {
                None
            };
            match (power.as_integer(), sign) {
                (Some(whole), None) => {
                    let base = self.value(base)?;
                    factors.push(if whole == 1 {
                        base
                    } else {
                        self.expression.push(Operation::WholePower(base, whole))
                    });
                }
                (whole, _) => {
                    let is_negative = whole.is_some() && sign.is_some_and(|sign| sign.is_lt());
                    if is_negative && whole.is_some_and(|whole| whole % 2 != 0) {
                        factors.push(self.value(&(-1).into())?);
                    }
                    let logarithm =
                        self.logarithm(&if is_negative { -base } else { base.clone() })?;
                    exponents.push(self.scaled(power, logarithm)?);
                }
            }
        }
        if !product.exponent.is_empty() {
            // A complete square, such as a Gaussian's far from 0, would cancel if it were multiplied out.
            let whole = self.field.sum(&product.exponent)?;
            let whole = self.field.factored(&whole);
            let terms = if whole.factors.iter().any(|entry| entry.1 > 1) {
                vec![whole]
            } else {
                product.exponent
            };
            for term in &terms {
                exponents.push(self.value(term)?);
            }
        }
        if let Some(exponent) = self.folded(exponents, Operation::Add) {
            factors.push(self.expression.call(Function::Exp, exponent));
        }
        let varying = self
            .folded(factors, Operation::Multiply)
            .map_or_else(|| self.value(&1.into()), Ok)?;
        self.scaled(&product.constant, varying)
    }
}
