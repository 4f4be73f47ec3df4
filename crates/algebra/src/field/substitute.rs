//! Putting values for symbols.

use super::{Atom, Field, Function};
use crate::fault::Result;
use crate::poly::{Poly, Var};
use crate::value::Value;
use rustc_hash::FxHashMap;

/// The atoms that change, with what they become.
type Images = FxHashMap<Var, Value>;

impl Field {
    pub fn substitute(&mut self, value: &Value, replacements: &[(Var, Value)]) -> Result<Value> {
        self.work.spend(replacements.len() as u64)?;
        self.evaluated_afresh(value, replacements.iter().cloned().collect(), false)
    }

    /// The value with its functions applied again, so that they use what is now known of signs.
    pub(super) fn rebuilt(&mut self, value: &Value) -> Result<Value> {
        self.evaluated_afresh(value, Images::default(), true)
    }

    fn evaluated_afresh(&mut self, value: &Value, mut images: Images, all: bool) -> Result<Value> {
        for var in self.atoms_within(value) {
            let entry = self.entry(var).clone();
            if entry.atom.arguments().is_empty()
                || !(all
                    || entry
                        .symbols
                        .iter()
                        .any(|symbol| images.contains_key(symbol)))
            {
                continue;
            }
            let arguments = entry
                .atom
                .arguments()
                .iter()
                .map(|argument| self.image(argument, &images))
                .collect::<Result<Vec<_>>>()?;
            let image = self.applied(&entry.atom, &arguments)?;
            if image != Value::variable(var) {
                images.insert(var, image);
            }
        }
        self.image(value, &images)
    }

    fn applied(&mut self, atom: &Atom, arguments: &[Value]) -> Result<Value> {
        let first = &arguments[0];
        match atom {
            Atom::Root(_, degree) => self.root(first, *degree),
            Atom::Exp { unit, .. } => self.exp(&first.scaled(unit)),
            Atom::Call(Function::Abs, _) => self.abs(first),
            Atom::Call(Function::Log, _) => self.log(first),
            Atom::Call(Function::Sin, _) => self.sin(first),
            Atom::Call(Function::Cos, _) => self.cos(first),
            Atom::Call(Function::Asin, _) => self.asin(first),
            Atom::Call(Function::Atan, _) => self.atan(first),
            Atom::Call(Function::Atan2, _) => self.atan2(first, &arguments[1]),
            Atom::Call(Function::CoverageFactor, _)
            | Atom::Symbol
            | Atom::Pi
            | Atom::Estimate { .. } => self.atom(atom.clone()),
        }
    }

    fn image(&mut self, value: &Value, images: &Images) -> Result<Value> {
        let mut parts = vec![value.coefficient.clone().into()];
        for (base, power) in value.bases() {
            let changes = base
                .terms()
                .iter()
                .any(|term| term.0.iter().any(|(var, _)| images.contains_key(&var)));
            parts.push(if changes {
                let image = self.polynomial_image(&base, images)?;
                self.pow(&image, power)?
            } else {
                self.raised(&Value::base(&base), power)?
            });
        }
        self.product(&parts)
    }

    fn polynomial_image(&mut self, poly: &Poly, images: &Images) -> Result<Value> {
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, coefficient) in poly.terms() {
            let mut parts = vec![Value::monomial(
                &monomial.keeping(|var| !images.contains_key(&var)),
                coefficient.clone(),
            )];
            for (var, power) in monomial.iter() {
                if let Some(image) = images.get(&var) {
                    parts.push(self.raised(image, power.into())?);
                }
            }
            terms.push(self.product(&parts)?);
        }
        self.sum(&terms)
    }
}
