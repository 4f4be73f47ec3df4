//! The cumulants of a polynomial in independent inputs.
//!
//! Written in each input's orthogonal polynomials, the mean of a product is a dot product. So the
//! fourth moment needs the polynomial's square, and not its fourth power. A moment that an input
//! lacks is NaN, and reaches just the results that depend on it.

use super::polynomial::{Monomial, Polynomial, Sum, TooMuchWork, Work};
use crate::second_order::distinct;
use crate::variables::Variables;
use momex_numeric::DoubleDouble;
use momex_numeric::connected_components;
use rustc_hash::FxHashMap;

/// The monic orthogonal polynomials `φ` of one distribution.
struct Basis {
    /// `Z^k = Σ_j powers[k][j] φ_j`.
    powers: Vec<Vec<DoubleDouble>>,
    /// The mean of each `φ_j²`.
    norms: Vec<DoubleDouble>,
}

impl Basis {
    /// Factorises the matrix of moments `E[Z^(k+j)]` as `C D Cᵀ`.
    fn new(moments: &[DoubleDouble]) -> Self {
        let mut basis = Self {
            powers: Vec::new(),
            norms: Vec::new(),
        };
        for k in 0..moments.len().div_ceil(2) {
            let mut row: Vec<DoubleDouble> = Vec::new();
            for j in 0..=k {
                let other = basis.powers.get(j).unwrap_or(&row);
                let known = (0..j).filter(|&i| row[i].value() != 0.0 && other[i].value() != 0.0);
                let rest = known.fold(moments[k + j], |rest, i| {
                    rest - row[i] * other[i] * basis.norms[i]
                });
                if j == k {
                    // What is no larger than the moment's rounding is no direction of its own.
                    let is_lost = rest.value() < 1e-15 * moments[2 * k].value();
                    basis.norms.push(if is_lost {
                        DoubleDouble::default()
                    } else {
                        rest
                    });
                    row.push(DoubleDouble::from(1.0));
                } else if basis.norms[j].value() == 0.0 {
                    row.push(DoubleDouble::default());
                } else {
                    row.push(rest / basis.norms[j]);
                }
            }
            basis.powers.push(row);
        }
        basis
    }
}

pub struct Expectation<'a> {
    variables: &'a Variables,
    /// By shape.
    bases: Vec<Basis>,
}

impl<'a> Expectation<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        let bases = variables.shapes.iter().map(|shape| {
            let moments: Vec<DoubleDouble> = shape
                .moments
                .iter()
                .map(|m| m.unwrap_or(f64::NAN).into())
                .collect();
            Basis::new(&moments)
        });
        Self {
            variables,
            bases: bases.collect(),
        }
    }

    fn basis(&self, input: u32) -> &Basis {
        &self.bases[self.variables.list[input as usize].shape as usize]
    }

    /// Parts that share no input are independent, and their cumulants add.
    pub fn cumulants(
        &self,
        polynomial: Polynomial,
        work: &mut Work,
    ) -> Result<[f64; 4], TooMuchWork> {
        let links = polynomial
            .iter()
            .flat_map(|(monomial, _)| monomial.iter().map(|&input| (monomial[0], input)));
        let inputs = distinct(links.clone().map(|(_, input)| input));
        let groups = connected_components(&inputs, links);
        let places: FxHashMap<u32, usize> = (groups.iter().enumerate())
            .flat_map(|(place, group)| group.iter().map(move |&input| (input, place)))
            .collect();
        let mut parts = vec![Polynomial::new(); groups.len()];
        polynomial
            .into_iter()
            .for_each(|term| parts[places[&term.0[0]]].push(term));
        let mut total = [0.0; 4];
        for part in parts {
            let cumulants = self.connected_cumulants(part, work)?;
            total
                .iter_mut()
                .zip(cumulants)
                .for_each(|(sum, part)| *sum += part.value());
        }
        Ok(total)
    }

    fn connected_cumulants(
        &self,
        mut polynomial: Polynomial,
        work: &mut Work,
    ) -> Result<[DoubleDouble; 4], TooMuchWork> {
        let mut first = self.orthogonal(&polynomial, work)?;
        let has_mean = first.first().is_some_and(|term| term.0.is_empty());
        let mean = if has_mean {
            first.remove(0).1
        } else {
            DoubleDouble::default()
        };
        polynomial.insert(0, (Monomial::new(), -mean));
        let mut square = Sum::default();
        square.add_product(&polynomial, &polynomial, usize::MAX, work)?;
        let second = self.orthogonal(&square.finish(), work)?;
        let variance = self.dot(&first, &first);
        let fourth = self.dot(&second, &second) - DoubleDouble::from(3.0) * variance * variance;
        Ok([mean, variance, self.dot(&first, &second), fourth])
    }

    /// The same polynomial, with each power `Z^j` now standing for `φ_j`.
    fn orthogonal(
        &self,
        polynomial: &Polynomial,
        work: &mut Work,
    ) -> Result<Polynomial, TooMuchWork> {
        let mut sum = Sum::default();
        for (monomial, coefficient) in polynomial {
            self.rewrite(monomial, &mut Monomial::new(), *coefficient, &mut sum, work)?;
        }
        Ok(sum.finish())
    }

    fn rewrite(
        &self,
        rest: &[u32],
        done: &mut Monomial,
        coefficient: DoubleDouble,
        sum: &mut Sum,
        work: &mut Work,
    ) -> Result<(), TooMuchWork> {
        let Some(power) = rest.chunk_by(|a, b| a == b).next() else {
            return sum.add(done.clone(), coefficient, work);
        };
        let length = done.len();
        for &weight in &self.basis(power[0]).powers[power.len()] {
            if weight.value() != 0.0 {
                self.rewrite(&rest[power.len()..], done, coefficient * weight, sum, work)?;
            }
            done.push(power[0]);
        }
        done.truncate(length);
        Ok(())
    }

    fn dot(&self, first: &Polynomial, second: &Polynomial) -> DoubleDouble {
        let term = |(monomial, a): &(Monomial, DoubleDouble)| {
            let place = second
                .binary_search_by(|(other, _)| {
                    (other.len(), other).cmp(&(monomial.len(), monomial))
                })
                .ok()?;
            let norms = monomial
                .chunk_by(|a, b| a == b)
                .map(|power| self.basis(power[0]).norms[power.len()]);
            Some(norms.fold(*a * second[place].1, |product, norm| product * norm))
        };
        first
            .iter()
            .filter_map(term)
            .fold(DoubleDouble::default(), |sum, term| sum + term)
    }
}
