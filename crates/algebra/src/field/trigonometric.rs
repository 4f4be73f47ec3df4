//! Circular and hyperbolic functions.

use super::{Atom, Field, Function, Relation};
use crate::fault::{Fault, Result};
use crate::value::Value;
use momex_ball::rational::ratio;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

impl Field {
    pub fn sin(&mut self, angle: &Value) -> Result<Value> {
        match self.quarter_turns(angle) {
            Some(turns) => Ok([0, 1, 0, -1][turns].into()),
            None => self.odd_function(Function::Sin, angle),
        }
    }

    pub fn cos(&mut self, angle: &Value) -> Result<Value> {
        if let Some(turns) = self.quarter_turns(angle) {
            return Ok([1, 0, -1, 0][turns].into());
        }
        let sine = self.sin(angle)?;
        let square = self.one_less_square(&sine)?;
        let angle = if angle.coefficient.is_negative() {
            -angle
        } else {
            angle.clone()
        };
        self.related_atom(Atom::Call(Function::Cos, vec![angle]), Some((2, square)))
    }

    pub fn tan(&mut self, angle: &Value) -> Result<Value> {
        let (sine, cosine) = (self.sin(angle)?, self.cos(angle)?);
        self.div(&sine, &cosine)
    }

    pub fn asin(&mut self, sine: &Value) -> Result<Value> {
        let room = self.one_less_square(sine)?;
        if self.holds(&-&room, Relation::Positive) {
            return Err(Fault::NotReal(
                "the inverse sine or cosine of a number beyond ±1",
            ));
        }
        self.require(room, Relation::NonNegative);
        match sine.as_integer() {
            Some(end) => Ok(self.pi()?.scaled(&ratio(end, 2))),
            None => self.odd_function(Function::Asin, sine),
        }
    }

    pub fn acos(&mut self, cosine: &Value) -> Result<Value> {
        let (right_angle, complement) = (self.pi()?.scaled(&ratio(1, 2)), self.asin(cosine)?);
        self.sub(&right_angle, &complement)
    }

    pub fn atan(&mut self, tangent: &Value) -> Result<Value> {
        match tangent.as_integer() {
            Some(slope @ -1..=1) => Ok(self.pi()?.scaled(&ratio(slope, 4))),
            _ => self.odd_function(Function::Atan, tangent),
        }
    }

    pub fn atan2(&mut self, y: &Value, x: &Value) -> Result<Value> {
        if self.holds(x, Relation::Positive) {
            let tangent = self.div(y, x)?;
            return self.atan(&tangent);
        }
        let radius = self.squared_radius(y, x)?;
        self.pow(&radius, -1)?;
        self.atom(Atom::Call(Function::Atan2, vec![y.clone(), x.clone()]))
    }

    /// The hyperbolic sine and cosine.
    pub fn sinh_cosh(&mut self, argument: &Value) -> Result<(Value, Value)> {
        let half = ratio(1, 2);
        let (rising, falling) = (
            self.exp(argument)?.scaled(&half),
            self.exp(&-argument)?.scaled(&half),
        );
        Ok((self.sub(&rising, &falling)?, self.add(&rising, &falling)?))
    }

    pub(super) fn one_less_square(&mut self, value: &Value) -> Result<Value> {
        let square = self.pow(value, 2)?;
        self.sub(&1.into(), &square)
    }

    pub(super) fn squared_radius(&mut self, y: &Value, x: &Value) -> Result<Value> {
        let squares = [self.pow(y, 2)?, self.pow(x, 2)?];
        self.sum(&squares)
    }

    fn odd_function(&mut self, function: Function, argument: &Value) -> Result<Value> {
        if argument.coefficient.is_negative() {
            return Ok(-&self.odd_function(function, &-argument)?);
        }
        self.atom(Atom::Call(function, vec![argument.clone()]))
    }

    /// The angle in right angles modulo 4, if it is a whole number of them.
    fn quarter_turns(&self, angle: &Value) -> Option<usize> {
        let turns = &angle.coefficient * ratio(2, 1);
        let whole = turns.is_integer()
            && (angle.is_zero() || self.as_atom(&angle.unscaled()) == Some(Atom::Pi));
        turns
            .numer()
            .mod_floor(&4.into())
            .to_usize()
            .filter(|_| whole)
    }
}
