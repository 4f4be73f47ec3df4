//! Exact moments of polynomials in the inputs.

mod centred;
mod existence;
mod monomial;
mod quadratic;
mod realise;
mod working;

use crate::law::shifted_moment;
use crate::{Failure, Law, Moments, Result};
use centred::Centred;
use momex_algebra::{Field, Formula, Value, Var, binomial};
use std::collections::{BTreeMap, HashMap};

/// Powers of inputs, in order.
type Powers = Vec<(Var, u32)>;

/// What a symbol stands for, if it is a moment that the inputs do not give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// A moment of a `moments` input that was left out.
    NotGiven { input: Var, order: u32 },
    /// A joint moment of inputs of which only the covariance is declared.
    NotDetermined(Powers),
    /// A joint central moment of `dependent` inputs, which is a symbol in its own right.
    Joint(Powers),
}

/// Inputs, each a symbol of the field, and how they are jointly distributed.
#[derive(Clone, Debug, Default)]
pub struct Ensemble {
    inputs: BTreeMap<Var, Moments>,
    /// Declared correlations, under both of their inputs.
    links: BTreeMap<Var, BTreeMap<Var, Value>>,
    unknowns: BTreeMap<Var, Unknown>,
    /// Means of products of deviations.
    products: HashMap<Powers, Value>,
    centred: HashMap<Value, Centred>,
    /// Each tail index that has to exceed an order, with the highest such order.
    conditions: Vec<(Value, u64)>,
}

impl Ensemble {
    pub fn add(&mut self, input: Var, law: Law) {
        self.inputs.insert(input, Moments::new(law));
    }

    /// Comes before any moment that involves both.
    pub fn correlate(&mut self, first: Var, second: Var, correlation: Value) {
        self.links
            .entry(first)
            .or_default()
            .insert(second, correlation.clone());
        self.links
            .entry(second)
            .or_default()
            .insert(first, correlation);
    }

    pub fn law(&self, symbol: Var) -> Option<&Law> {
        self.inputs.get(&symbol).map(|moments| &moments.law)
    }

    pub fn unknown(&self, symbol: Var) -> Option<&Unknown> {
        self.unknowns.get(&symbol)
    }

    /// The inputs that a value depends on.
    pub fn inputs_of(&self, field: &Field, y: &Value) -> Vec<Var> {
        field
            .symbols(y)
            .into_iter()
            .filter(|symbol| self.inputs.contains_key(symbol))
            .collect()
    }

    pub fn mean(&mut self, field: &mut Field, y: &Value) -> Result<Value> {
        self.with_centred(field, y, 1, |_, _, centred| Ok(centred.mean.clone()))
    }

    pub fn central(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        self.with_centred(field, y, n, |ensemble, field, centred| {
            centred.central(ensemble, field, n)
        })
    }

    pub fn cumulant(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        if n == 1 {
            return self.mean(field, y);
        }
        self.with_centred(field, y, n, |ensemble, field, centred| {
            centred.cumulant(ensemble, field, n)
        })
    }

    pub fn raw(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        if n == 0 {
            return Ok(1.into());
        }
        self.with_centred(field, y, n, |ensemble, field, centred| {
            if let [input] = ensemble.inputs_of(field, y)[..]
                && *y == Value::variable(input)
                && let Some(raw) = ensemble.moments(input)?.raw(field, n)?
            {
                return Ok(raw);
            }
            let central = (0..=n)
                .map(|k| centred.central(ensemble, field, k))
                .collect::<Result<Vec<_>>>()?;
            shifted_moment(field, &central, &centred.mean)
        })
    }

    pub fn sd(&mut self, field: &mut Field, y: &Value) -> Result<Value> {
        let variance = self.central(field, y, 2)?;
        field.know_nonnegative(&variance)?;
        Ok(field.sqrt(&variance)?)
    }

    pub fn standardised(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        let central = self.central(field, y, n)?;
        let (spread, power) = if n.is_multiple_of(2) {
            (self.central(field, y, 2)?, n / 2)
        } else {
            (self.sd(field, y)?, n)
        };
        let unit = field.pow(&nonzero(spread)?, power.into())?;
        Ok(field.div(&central, &unit)?)
    }

    pub fn covariance(&mut self, field: &mut Field, y: &Value, z: &Value) -> Result<Value> {
        self.require_product(field, y, z)?;
        let first = self.with_centred(field, y, 1, |_, _, centred| Ok(centred.terms()))?;
        let second = self.with_centred(field, z, 1, |_, _, centred| Ok(centred.terms()))?;
        self.covariance_of_terms(field, first, second)
    }

    pub fn correlation(&mut self, field: &mut Field, y: &Value, z: &Value) -> Result<Value> {
        let spreads = [nonzero(self.sd(field, y)?)?, nonzero(self.sd(field, z)?)?];
        let (covariance, unit) = (self.covariance(field, y, z)?, field.product(&spreads)?);
        Ok(field.div(&covariance, &unit)?)
    }

    /// Each input of `y` with its mean.
    pub fn means(&mut self, field: &mut Field, y: &Value) -> Result<Vec<(Var, Value)>> {
        let inputs = self.inputs_of(field, y);
        let mean = |input| {
            self.require_order(field, input, 1)?;
            Ok((input, self.moments(input)?.mean(field)?))
        };
        inputs.into_iter().map(mean).collect()
    }

    fn moments(&mut self, input: Var) -> Result<&mut Moments> {
        self.inputs.get_mut(&input).ok_or(Failure::NotPolynomial)
    }

    /// Runs a step on `y` written in deviations, once its moments up to order `n` are known to exist.
    fn with_centred<T>(
        &mut self,
        field: &mut Field,
        y: &Value,
        n: u32,
        step: impl FnOnce(&mut Self, &mut Field, &mut Centred) -> Result<T>,
    ) -> Result<T> {
        let mut centred = match self.centred.remove(y) {
            Some(centred) => centred,
            None => Centred::new(self, field, y, n)?,
        };
        let outcome = self
            .require_degrees(field, &centred.degrees, n)
            .and_then(|()| step(self, field, &mut centred));
        self.centred.insert(y.clone(), centred);
        outcome
    }
}

fn nonzero(spread: Value) -> Result<Value> {
    if spread.is_zero() {
        Err(Failure::DoesNotExist("the variance is 0".to_owned()))
    } else {
        Ok(spread)
    }
}

/// `Σ C(n − 1, k − 1) κ_k μ_(n−k)` for k from 2 to n − 2: what a central moment has beyond its cumulant.
fn lower_order_part(
    field: &mut Field,
    cumulants: &[Value],
    central: &[Value],
    n: u32,
) -> Result<Value> {
    let term = |k: u32| {
        field.product([
            &cumulants[k as usize],
            &central[(n - k) as usize],
            &binomial(n - 1, k - 1).into(),
        ])
    };
    let terms = (2..n.saturating_sub(1))
        .map(term)
        .collect::<momex_algebra::Result<Vec<_>>>()?;
    Ok(field.sum(&terms)?)
}

/// `X − mean(X)`.
fn deviation(field: &Field, input: Var) -> Formula {
    let name = Formula::name(field.name(input));
    name.clone().minus(Formula::Call("mean", vec![name]))
}
