//! Relations between different atoms, such as Γ(z + 1) = z Γ(z). Each rewrites a value in fewer of
//! them. A missed relation can only leave a claim undecided, since a refutation needs a ball that
//! excludes 0.

mod circular;
mod exponential;
mod gamma;
mod recurrence;

use crate::fault::Result;
use crate::field::{Atom, Field};
use crate::poly::Var;
use crate::value::Value;
use momex_ball::Function;

/// An atom, and its arguments.
type Member = (Var, Vec<Value>);

impl Field {
    fn calls_of(&self, value: &Value, function: Function) -> Vec<Member> {
        let member = |var| match &self.entry(var).atom {
            Atom::Call(own, arguments) if *own == function => Some((var, arguments.clone())),
            _ => None,
        };
        self.atoms_within(value)
            .into_iter()
            .filter_map(member)
            .collect()
    }

    /// The special functions that a value uses.
    fn special_functions(&self, value: &Value) -> Vec<Function> {
        let function = |var| match self.entry(var).atom {
            Atom::Call(function, _) => crate::special::name(function).map(|_| function),
            _ => None,
        };
        let mut functions: Vec<_> = self
            .atoms_within(value)
            .into_iter()
            .filter_map(function)
            .collect();
        functions.sort_unstable();
        functions.dedup();
        functions
    }

    /// Replaces each call of a function for which the rule gives something.
    fn rewritten(
        &mut self,
        value: &Value,
        function: Function,
        mut rule: impl FnMut(&mut Self, &[Value]) -> Result<Option<Value>>,
    ) -> Result<Value> {
        let mut images = Vec::new();
        for (var, arguments) in self.calls_of(value, function) {
            images.extend(rule(self, &arguments)?.map(|image| (var, image)));
        }
        if images.is_empty() {
            Ok(value.clone())
        } else {
            self.substitute(value, &images)
        }
    }

    /// The same value in as few special functions as the recurrences allow. This is how results are shown.
    pub fn with_recurrences_applied(&mut self, value: &Value) -> Result<Value> {
        let (mut value, functions) = (value.clone(), self.special_functions(value));
        for &function in &functions {
            value = self.shifted_together(&value, function)?;
        }
        let mut sizes: Vec<_> = [Function::Erf, Function::Erfc]
            .into_iter()
            .flat_map(|function| self.calls_of(&value, function))
            .map(|member| member.1[0].clone())
            .collect();
        sizes = sizes
            .iter()
            .flat_map(|size| [size.clone(), -size])
            .collect();
        value = self.rewritten(&value, Function::Erfc, |field, x| {
            let shared = sizes.iter().filter(|size| **size == x[0]).count() > 1;
            shared.then(|| field.complement_of_erf(&x[0])).transpose()
        })?;
        let count = self.calls_of(&value, Function::Gamma).len();
        if count > 1 {
            let fewer = self.attempt(self.factoring_work, |field| {
                field.with_gammas_related(&value, Function::Gamma)
            });
            value = fewer
                .filter(|fewer| {
                    self.calls_of(fewer, Function::Gamma).len() + 1 < count
                        && fewer.size() <= value.size() + 4
                })
                .unwrap_or(value);
        }
        Ok(value)
    }

    fn complement_of_erf(&mut self, x: &Value) -> Result<Value> {
        self.erf(x).and_then(|erf| self.sub(&1.into(), &erf))
    }

    /// The same value, wherever both are defined, with every relation applied that might show it to be 0.
    pub(crate) fn with_relations_applied(&mut self, value: &Value) -> Result<Value> {
        let mut value = self.rewritten(value, Function::Erfc, |field, x| {
            field.complement_of_erf(&x[0]).map(Some)
        })?;
        value = self.rewritten(&value, Function::LowerGamma, |field, arguments| {
            let (whole, upper) = (
                field.gamma(&arguments[0])?,
                field.upper_gamma(&arguments[0], &arguments[1])?,
            );
            field.sub(&whole, &upper).map(Some)
        })?;
        value = self.rewritten(&value, Function::ReciprocalGamma, |field, z| {
            field
                .gamma(&z[0])
                .and_then(|gamma| field.pow(&gamma, -1))
                .map(Some)
        })?;
        for function in self.special_functions(&value) {
            value = match function {
                Function::Gamma | Function::Polygamma(_) => {
                    self.with_gammas_related(&value, function)?
                }
                _ => self.shifted_together(&value, function)?,
            };
        }
        let value = self.with_angles_expanded(&value)?;
        let value = self.with_roots_related(&value)?;
        self.with_exponents_gathered(&value)
    }
}
