//! Derivatives and Taylor polynomials.

use super::{Atom, Field};
use crate::fault::{Fault, Result};
use crate::poly::Var;
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::ratio;
use rustc_hash::FxHashMap;

/// The derivative of each atom that depends on the symbol.
type Slopes = FxHashMap<Var, Value>;

impl Field {
    pub fn derivative(&mut self, value: &Value, symbol: Var) -> Result<Value> {
        let mut slopes = Slopes::default();
        for var in self.atoms_within(value) {
            if self.entry(var).symbols.binary_search(&symbol).is_ok() {
                let slope = self.slope_of_atom(var, &slopes)?;
                slopes.insert(var, slope);
            }
        }
        self.chain_rule(value, &slopes)
    }

    /// The Taylor polynomial of total degree `order`, in the symbols about the given centres.
    pub fn taylor(&mut self, value: &Value, centres: &[(Var, Value)], order: u32) -> Result<Value> {
        let mut terms = Vec::new();
        // Each entry is a derivative, the first symbol that it may be differentiated by, that
        // symbol's power so far, the order so far, and the powers of deviations over factorials.
        let mut pending = vec![(value.clone(), 0, 0, 0, Value::from(1))];
        while let Some((derivative, first, power, reached, deviations)) = pending.pop() {
            let coefficient = self.substitute(&derivative, centres)?;
            terms.push(self.mul(&coefficient, &deviations)?);
            if reached == order {
                continue;
            }
            let present = self.symbols(&derivative);
            for (place, (symbol, centre)) in centres.iter().enumerate().skip(first) {
                if present.binary_search(symbol).is_ok() {
                    let power = if place == first { power + 1 } else { 1 };
                    let deviation = self
                        .sub(&Value::variable(*symbol), centre)?
                        .scaled(&ratio(1, power));
                    pending.push((
                        self.derivative(&derivative, *symbol)?,
                        place,
                        power,
                        reached + 1,
                        self.mul(&deviations, &deviation)?,
                    ));
                }
            }
        }
        self.sum(&terms)
    }

    fn chain_rule(&mut self, value: &Value, slopes: &Slopes) -> Result<Value> {
        let mut terms = Vec::new();
        for (base, power) in value.bases() {
            self.work.spend(base.weight())?;
            let mut inner = Vec::new();
            for var in base.variables() {
                if let Some(slope) = slopes.get(&var) {
                    let partial = self.value_of(base.derivative(var))?;
                    inner.push(self.mul(&partial, slope)?);
                }
            }
            if !inner.is_empty() {
                // Lowering the power in place keeps a root that is a mere factor out of the denominator.
                let (mut lowered, own) = (value.scaled(&ratio(power, 1)), Value::base(&base));
                lowered
                    .atoms
                    .extend(own.atoms.iter().map(|entry| (entry.0, -1)));
                lowered
                    .factors
                    .extend(own.factors.into_iter().map(|entry| (entry.0, -1)));
                let inner = self.sum(&inner)?;
                terms.push(self.mul(&lowered, &inner)?);
            }
        }
        self.sum(&terms)
    }

    fn slope_of_atom(&mut self, var: Var, slopes: &Slopes) -> Result<Value> {
        let (entry, own) = (self.entry(var).clone(), Value::variable(var));
        let Some(argument) = entry.atom.arguments().first() else {
            return Ok(1.into());
        };
        let inner = self.chain_rule(argument, slopes)?;
        if let Atom::Call(function, arguments) = &entry.atom
            && let Some(name) = crate::special::name(*function)
        {
            let last = &arguments[arguments.len() - 1];
            if arguments.len() > 1 && !inner.is_zero() {
                return Err(Fault::NoDerivative(name));
            }
            let (outer, inner) = (
                self.special_derivative(*function, argument, last)?,
                self.chain_rule(last, slopes)?,
            );
            return self.mul(&outer, &inner);
        }
        let outer = match &entry.atom {
            Atom::Root(_, degree) => self
                .div(&own, argument)?
                .scaled(&ratio(1, (*degree).into())),
            Atom::Exp { unit, .. } => own.scaled(unit),
            Atom::Call(Function::Abs, _) => self.div(&own, argument)?,
            Atom::Call(Function::Log, _) => self.pow(argument, -1)?,
            Atom::Call(Function::Sin, _) => self.cos(argument)?,
            Atom::Call(Function::Cos, _) => -&self.sin(argument)?,
            Atom::Call(Function::Asin, _) => {
                let room = self.one_less_square(argument)?;
                self.power(&room, &ratio(-1, 2).into())?
            }
            Atom::Call(Function::Atan, _) => {
                let radius = self.squared_radius(argument, &1.into())?;
                self.pow(&radius, -1)?
            }
            Atom::Call(Function::Atan2, arguments) => {
                let (y, x) = (argument, &arguments[1]);
                let across = self.chain_rule(x, slopes)?;
                let turning = [self.mul(x, &inner)?, -&self.mul(y, &across)?];
                let (turning, radius) = (self.sum(&turning)?, self.squared_radius(y, x)?);
                return self.div(&turning, &radius);
            }
            Atom::Call(..) | Atom::Symbol | Atom::Pi | Atom::EulerGamma | Atom::Estimate(_) => {
                0.into()
            }
        };
        self.mul(&outer, &inner)
    }
}
