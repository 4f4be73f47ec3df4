//! Rewrites a polynomial in new symbols that are each either free or not negative: with
//! `lower < mode < upper`, it puts `mode = lower + m` and `upper = mode + p`. Facts that are left
//! out only widen the domain, so a sign found here holds on the true one.

use super::Sign;
use super::cone::{Cone, MAX_INEQUALITIES, Vector};
use super::evident::evident_sign;
use crate::fault::Result;
use crate::field::Field;
use crate::poly::{Monomial, Poly, Var};
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashSet;
use std::sync::Arc;

const MAX_DIMENSION: usize = 12;
const FIRST_NEW_SYMBOL: Var = 1 << 31;

struct Rewriting {
    poly: Poly,
    nonnegative: FxHashSet<Var>,
    next: Var,
}

impl Rewriting {
    fn new_symbol(&mut self, nonnegative: bool) -> Var {
        self.next += 1;
        if nonnegative {
            self.nonnegative.insert(self.next);
        }
        self.next
    }
}

impl Field {
    pub(super) fn sign_in_positive_symbols(&mut self, poly: &Poly) -> Result<Option<Sign>> {
        let start = || Rewriting {
            poly: poly.clone(),
            nonnegative: FxHashSet::default(),
            next: FIRST_NEW_SYMBOL,
        };
        if let Some(sign) = self.sign_by_linear_facts(start())? {
            return Ok(Some(sign));
        }
        let mut rewriting = start();
        for var in poly.variables().into_iter().rev() {
            self.solve_curved_fact(&mut rewriting, var)?;
        }
        if rewriting.next == FIRST_NEW_SYMBOL {
            Ok(None)
        } else {
            self.sign_by_linear_facts(rewriting)
        }
    }

    fn facts_on(&self, var: Var) -> &[Arc<Poly>] {
        self.domain.facts.get(&var).map_or(&[], Vec::as_slice)
    }

    /// With `K ≥ S² + 1`, puts `K = S² + 1 + t`.
    fn solve_curved_fact(&mut self, rewriting: &mut Rewriting, var: Var) -> Result<()> {
        let curved = self
            .facts_on(var)
            .iter()
            .filter(|fact| fact.total_degree() > 1 && fact.degree(var) == 1);
        let Some([rest, slope]) = curved
            .map(|fact| fact.low_coefficients(var))
            .find(|[_, slope]| slope.is_constant())
        else {
            return Ok(());
        };
        let numerator = Poly::variable(rewriting.new_symbol(true)).minus(rest);
        let (numerator, slope) = if slope.leads_negative() {
            (numerator.negated(), slope.negated())
        } else {
            (numerator, slope)
        };
        rewriting.poly = rewriting
            .poly
            .substituted(var, &numerator, &slope, &mut self.work)?;
        Ok(())
    }

    fn sign_by_linear_facts(&mut self, mut rewriting: Rewriting) -> Result<Option<Sign>> {
        let own = rewriting.poly.variables();
        let mut done = FxHashSet::default();
        for &var in &own {
            if done.contains(&var) {
                continue;
            }
            let (variables, facts) = self.linear_facts_near(var, &own, &done)?;
            done.extend(variables.iter().copied());
            match &facts[..] {
                [] => {}
                [only] if **only == Poly::variable(var) => _ = rewriting.nonnegative.insert(var),
                _ if !self.rewrite_in_cone(&mut rewriting, &variables, &facts)? => return Ok(None),
                _ => {}
            }
        }
        evident_sign(&rewriting.poly, &rewriting.nonnegative, &mut self.work)
    }

    /// A few connected linear facts, with those among the polynomial's `own` variables first.
    fn linear_facts_near(
        &mut self,
        var: Var,
        own: &[Var],
        done: &FxHashSet<Var>,
    ) -> Result<(Vec<Var>, Vec<Arc<Poly>>)> {
        let (mut variables, mut facts) = (vec![var], Vec::new());
        for strangers_allowed in [false, true] {
            let mut visited = 0;
            while let Some(&current) = variables.get(visited) {
                self.work.spend(10 * self.facts_on(current).len() as u64)?;
                for fact in self
                    .facts_on(current)
                    .iter()
                    .filter(|fact| fact.total_degree() == 1)
                {
                    let new: Vec<_> = fact
                        .variables()
                        .into_iter()
                        .filter(|other| !variables.contains(other))
                        .collect();
                    let welcome = |other: &Var| {
                        !done.contains(other)
                            && (strangers_allowed || own.binary_search(other).is_ok())
                    };
                    if facts.len() < MAX_INEQUALITIES - 1
                        && variables.len() + new.len() <= MAX_DIMENSION
                        && new.iter().all(welcome)
                        && !facts.contains(fact)
                    {
                        variables.extend(new);
                        facts.push(fact.clone());
                    }
                }
                visited += 1;
            }
        }
        Ok((variables, facts))
    }

    /// Gives `false` if the facts leave no point at all.
    fn rewrite_in_cone(
        &mut self,
        rewriting: &mut Rewriting,
        variables: &[Var],
        facts: &[Arc<Poly>],
    ) -> Result<bool> {
        // The last coordinate stands for 1, so a ray that has it is a corner of the region.
        let last = variables.len();
        let normal = |fact: &Poly| {
            let mut normal: Vector = vec![BigInt::zero(); last + 1];
            for (monomial, coefficient) in fact.terms() {
                normal[variables
                    .iter()
                    .position(|&var| monomial.exponent(var) == 1)
                    .unwrap_or(last)] = coefficient.clone();
            }
            normal
        };
        let normals: Vec<_> = [normal(&Poly::constant(1))]
            .into_iter()
            .chain(facts.iter().map(|fact| normal(fact)))
            .collect();
        let cone = Cone::new(last + 1, &normals, &mut self.work)?;
        let corners = cone
            .rays
            .iter()
            .filter(|ray| !ray.0[last].is_zero())
            .count();
        let mut generators = Vec::new();
        for (vector, is_ray) in cone
            .lines
            .iter()
            .map(|line| (line, false))
            .chain(cone.rays.iter().map(|ray| (&ray.0, true)))
        {
            let only_corner = corners == 1 && !vector[last].is_zero();
            generators.push((
                if only_corner {
                    Monomial::default()
                } else {
                    Monomial::power(rewriting.new_symbol(is_ray), 1)
                },
                vector,
            ));
        }
        let coordinate = |place: usize| {
            Poly::from_terms(
                generators
                    .iter()
                    .map(|(weight, vector)| (weight.clone(), vector[place].clone()))
                    .collect(),
            )
        };
        for (place, &var) in variables.iter().enumerate() {
            if rewriting.poly.degree(var) > 0 {
                rewriting.poly = rewriting.poly.substituted(
                    var,
                    &coordinate(place),
                    &coordinate(last),
                    &mut self.work,
                )?;
            }
        }
        Ok(corners > 0)
    }
}
