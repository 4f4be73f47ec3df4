//! Lowers the special functions: as a Taylor polynomial if their arguments hardly vary.

use super::compiler::{Compiler, Form};
use super::instruction::Instruction;
use crate::Special;

/// With the compiler's own margin, an argument varies by under 2⁻³⁰ of its size. Any wider one keeps
/// four digits of its spread through a function that is good to 13.
const VERY_NARROW: f64 = 1.0 / (1 << 20) as f64;

impl Compiler {
    pub fn special(&mut self, function: Special, first: Form, last: Form) -> Form {
        if let Special::Min | Special::Max = function {
            let offset = function.precisely([first.base, last.base]);
            let [a, b] = [first, last].map(|form| form.plus(-offset).affine());
            return self
                .emit(Instruction::Special(function, a, b), first, last)
                .plus(offset);
        }
        let direct = Instruction::Special(function, first.affine(), last.affine());
        self.special_narrow(function, [first, last])
            .unwrap_or_else(|| self.emit(direct, first, last))
    }

    fn special_narrow(&mut self, function: Special, arguments: [Form; 2]) -> Option<Form> {
        let is_narrow =
            |form: Form| self.narrow(form, VERY_NARROW * form.base.value().abs().max(1.0));
        arguments
            .into_iter()
            .all(|form| is_narrow(form) && self.always_varies(form))
            .then_some(())?;
        let steps = arguments.map(|form| f64::from(form.slot.is_some()));
        let table = function.taylor(arguments.map(|form| form.base), steps, 2)?;
        let at = |i: usize, j: usize| {
            table
                .get(i)
                .and_then(|row| row.get(j))
                .map_or(0.0, |c| c.value())
        };
        let terms = [(at(1, 0), at(2, 0)), (at(0, 1), at(0, 2))];
        // Near a pole, the function bends over a shorter length than its argument's size.
        let is_straight = |(form, (slope, bend)): (Form, (f64, f64))| {
            slope == 0.0 || self.narrow(form, slope / bend)
        };
        (table.iter().flatten().all(|c| c.value().is_finite())
            && arguments.into_iter().zip(terms).all(is_straight))
        .then_some(())?;
        let [s, t] = arguments.map(|form| Form {
            base: 0.0.into(),
            ..form
        });
        let mut sum = Form::constant(table[0][0]);
        for (change, (slope, bend)) in [s, t].into_iter().zip(terms) {
            let own = self.quadratic(change, slope, bend);
            sum = self.add(sum, own);
        }
        let mixed = self.multiply(s, t).times(at(1, 1));
        Some(self.add(sum, mixed))
    }
}
