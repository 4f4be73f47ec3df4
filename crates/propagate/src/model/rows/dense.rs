//! The cumulants of a quadratic in a few inputs, by multiplying it out. The contractions of
//! `second_order` scale far better, but take a hundred times as long to set up.
//!
//! With Q centred and S = Q², the central moments are E[S], E[S·Q] and E[S·S]. Each is a bilinear
//! form in the coefficients, whose matrix holds the means of products of two monomials.

use crate::second_order::Quadratic;
use crate::variables::Variables;
use smallvec::SmallVec;
use std::sync::LazyLock;

const MOST_INPUTS: usize = 5;

/// The power of each input.
type Monomial = [u8; MOST_INPUTS];

/// The monomials in so many inputs, up to degree 4, by rising degree.
struct Basis {
    monomials: Vec<Monomial>,
    /// For two monomials of degree 2 or less, the place of their product.
    products: Vec<Vec<usize>>,
}

static BASES: LazyLock<[Basis; MOST_INPUTS + 1]> =
    LazyLock::new(|| std::array::from_fn(Basis::new));

impl Basis {
    fn new(inputs: usize) -> Self {
        let degree = |monomial: &Monomial| monomial.iter().sum::<u8>();
        let digits =
            |number: usize| std::array::from_fn(|i| (number / 5usize.pow(i as u32) % 5) as u8);
        let all = (0..5usize.pow(inputs as u32)).map(digits);
        let mut monomials: Vec<Monomial> = all.filter(|monomial| degree(monomial) <= 4).collect();
        // The sort is stable, so input i by itself comes at place 1 + i.
        monomials.sort_by_key(degree);
        let low = &monomials[..monomials.partition_point(|monomial| degree(monomial) <= 2)];
        let place = |p: &Monomial, q: &Monomial| {
            let product: Monomial = std::array::from_fn(|i| p[i] + q[i]);
            let found = monomials.iter().position(|monomial| *monomial == product);
            found.expect("its degree is at most 4")
        };
        let row = |p| low.iter().map(|q| place(p, q)).collect();
        Self {
            products: low.iter().map(row).collect(),
            monomials,
        }
    }
}

#[derive(Default)]
pub(super) struct Dense {
    /// The inputs that `means` is for.
    inputs: Option<SmallVec<[u32; MOST_INPUTS + 2]>>,
    /// The mean of the product of monomials p and q, for p ≥ q, where it is not 0.
    means: Vec<(u16, u16, f64)>,
    quadratic: Vec<f64>,
    square: Vec<f64>,
}

impl Dense {
    /// To be called when an input's moments have changed.
    pub fn forget_moments(&mut self) {
        self.inputs = None;
    }

    /// Of a quadratic in independent standardised inputs, unless they are too many. A missing
    /// moment counts as 0, as it does for the contractions.
    pub fn cumulants(&mut self, quadratic: &Quadratic, variables: &Variables) -> Option<[f64; 4]> {
        let mut inputs = SmallVec::<[u32; MOST_INPUTS + 2]>::new();
        let ends = quadratic.square.iter().flat_map(|&(i, j, _)| [i, j]);
        for input in quadratic.linear.iter().map(|term| term.0).chain(ends) {
            if let Err(place) = inputs.binary_search(&input) {
                inputs.insert(place, input);
            }
            if inputs.len() > MOST_INPUTS {
                return None;
            }
        }
        let basis = &BASES[inputs.len()];
        if self.inputs.as_ref() != Some(&inputs) {
            self.tabulate(basis, &inputs, variables);
            self.inputs = Some(inputs.clone());
        }

        let place = |input: u32| 1 + inputs.partition_point(|&other| other < input);
        let (q, s) = (&mut self.quadratic, &mut self.square);
        for coefficients in [&mut *q, &mut *s] {
            coefficients.clear();
            coefficients.resize(basis.monomials.len(), 0.0);
        }
        quadratic.linear.iter().for_each(|&(i, a)| q[place(i)] = a);
        for &(i, j, b) in &quadratic.square {
            q[basis.products[place(i)][place(j)]] = if i == j { b } else { 2.0 * b };
            q[0] -= if i == j { b } else { 0.0 };
        }
        for (first, products) in q.iter().zip(&basis.products).filter(|term| *term.0 != 0.0) {
            (q.iter().zip(products)).for_each(|(second, &product)| s[product] += first * second);
        }
        let [mut second, mut third, mut fourth] = [0.0; 3];
        for &(i, j, mean) in &self.means {
            let (i, j) = (usize::from(i), usize::from(j));
            let weight = if i == j { mean } else { 2.0 * mean };
            second += weight * q[i] * q[j];
            third += weight * 0.5 * (s[i] * q[j] + s[j] * q[i]);
            fourth += weight * s[i] * s[j];
        }
        let cumulants = [-q[0], second, third, fourth - 3.0 * second * second];
        // A high moment that overflows would spoil even those that do not depend on it.
        cumulants.iter().all(|c| c.is_finite()).then_some(cumulants)
    }

    fn tabulate(&mut self, basis: &Basis, inputs: &[u32], variables: &Variables) {
        let moments = |&input: &u32| -> [f64; 9] {
            let given = &variables.shape(input).moments;
            // An input without a variance is standardised by its scale.
            std::array::from_fn(|order| given[order].unwrap_or(f64::from(order == 2)))
        };
        let moments: SmallVec<[[f64; 9]; MOST_INPUTS]> = inputs.iter().map(moments).collect();
        self.means.clear();
        for (i, p) in (0..).zip(&basis.monomials) {
            for (j, q) in (0..=i).zip(&basis.monomials) {
                let factors = moments.iter().zip(p.iter().zip(q));
                let mean: f64 = factors.map(|(m, (p, q))| m[usize::from(p + q)]).product();
                self.means.extend((mean != 0.0).then_some((i, j, mean)));
            }
        }
    }
}
