//! Sparse polynomials in the standardised inputs, with a limit on the work that they may take.

use crate::limits;
use momex_numeric::DoubleDouble;
use rustc_hash::FxHashMap;

/// Inputs in ascending order, each repeated as often as its exponent says.
pub type Monomial = smallvec::SmallVec<[u32; 8]>;

/// In ascending order of degree, without zeros.
pub type Polynomial = Vec<(Monomial, DoubleDouble)>;

pub struct TooMuchWork;

#[derive(Default)]
pub struct Work(u64);

impl Work {
    fn spend(&mut self, products: u64) -> Result<(), TooMuchWork> {
        self.0 += products;
        if self.0 > limits::TERM_PRODUCTS {
            Err(TooMuchWork)
        } else {
            Ok(())
        }
    }
}

#[derive(Default)]
pub struct Sum(FxHashMap<Monomial, DoubleDouble>);

impl Sum {
    pub fn add(
        &mut self,
        monomial: Monomial,
        coefficient: DoubleDouble,
        work: &mut Work,
    ) -> Result<(), TooMuchWork> {
        // A long term counts for more, as it is slower to form, and so does a new one, as it takes memory.
        let mut cost = 1 + monomial.len() as u64 / 12;
        let sum = self.0.entry(monomial).or_insert_with(|| {
            cost += 5;
            DoubleDouble::default()
        });
        *sum = sum.add_cancelling(coefficient);
        work.spend(cost)
    }

    pub fn add_multiple(
        &mut self,
        factor: DoubleDouble,
        polynomial: &Polynomial,
        work: &mut Work,
    ) -> Result<(), TooMuchWork> {
        polynomial
            .iter()
            .try_for_each(|(monomial, c)| self.add(monomial.clone(), factor * *c, work))
    }

    /// Adds the terms of a product up to a degree.
    pub fn add_product(
        &mut self,
        first: &Polynomial,
        second: &Polynomial,
        degree: usize,
        work: &mut Work,
    ) -> Result<(), TooMuchWork> {
        let is_square = std::ptr::eq(first, second);
        for (place, (left, a)) in first.iter().enumerate() {
            let rest = second
                .iter()
                .enumerate()
                .skip(if is_square { place } else { 0 });
            for (other, (right, b)) in
                rest.take_while(|(_, (right, _))| left.len() + right.len() <= degree)
            {
                let mut monomial = Monomial::from_slice(left);
                monomial.extend_from_slice(right);
                monomial.sort_unstable();
                let product = *a * *b;
                self.add(
                    monomial,
                    if is_square && other > place {
                        product + product
                    } else {
                        product
                    },
                    work,
                )?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Polynomial {
        let mut terms: Polynomial = self
            .0
            .into_iter()
            .filter(|term| term.1.value() != 0.0)
            .collect();
        terms.sort_unstable_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        terms
    }
}
