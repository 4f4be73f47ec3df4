//! Second-order expansions for any number of independent inputs.

mod contraction;
mod sums;

pub use contraction::{Contraction, for_each_partition, joint_cumulant, permutations};
pub use sums::{Factor, MOMENT_LETTERS, Sum, central_moment, index_names};

use crate::Result;
use momex_algebra::Formula;

/// What an expansion is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Mean,
    Variance,
    Covariance,
    Skewness,
    Kurtosis,
}

impl Statistic {
    pub const ALL: [Self; 5] = [
        Self::Mean,
        Self::Variance,
        Self::Covariance,
        Self::Skewness,
        Self::Kurtosis,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|statistic| statistic.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Variance => "variance",
            Self::Covariance => "covariance",
            Self::Skewness => "skewness",
            Self::Kurtosis => "kurtosis",
        }
    }

    /// The outputs whose joint central moment it rests on.
    pub fn outputs(self) -> &'static [usize] {
        match self {
            Self::Mean => &[0],
            Self::Variance => &[0, 0],
            Self::Covariance => &[0, 1],
            Self::Skewness => &[0, 0, 0],
            Self::Kurtosis => &[0, 0, 0, 0],
        }
    }
}

/// The shift of the mean, or a central moment, as sums over the inputs.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub statistic: Statistic,
    /// Whether the cross derivatives are included.
    pub mixed: bool,
    pub sums: Vec<Sum>,
}

impl Expansion {
    pub fn new(statistic: Statistic, mixed: bool) -> Result<Self> {
        Ok(Self {
            statistic,
            mixed,
            sums: central_moment(statistic.outputs(), mixed)?,
        })
    }

    /// What tells an output's coefficients from the other's, if there are two.
    pub fn output_letter(&self, output: usize) -> &'static str {
        if self.statistic == Statistic::Covariance {
            ["j", "k"][output]
        } else {
            ""
        }
    }

    /// One sum, with these letters for the slope, the curvature and the mixed curvature.
    fn written(&self, sum: &Sum, letters: [&str; 3], joint: &str) -> Formula {
        let names = index_names(sum.indices);
        let name = |factor: &Factor| {
            let indices: Vec<_> = factor.indices.iter().map(|&index| names[index]).collect();
            let letter = letters[if factor.is_slope { 0 } else { indices.len() }];
            let output = self.output_letter(factor.output);
            let joint = if output.is_empty() { "" } else { joint };
            Formula::name(format!("{letter}{joint}{output}[{}]", indices.join(",")))
                .to_power(factor.power)
        };
        let factors = sum
            .factors
            .iter()
            .map(name)
            .chain(sum.weight.iter().cloned());
        let range = Formula::name(names.join(if sum.ordered { " > " } else { " != " }));
        let whole = Formula::Call("sum", vec![range, Formula::product(factors.collect())]);
        match sum.count {
            1 => whole,
            count => Formula::Product(vec![Formula::whole(count), whole]),
        }
    }

    /// One sum in the language, with `D` for Δ̄, `d` for δ and `c` for the mixed δ.
    pub fn in_language(&self, sum: &Sum) -> String {
        self.written(sum, ["D", "d", "c"], "").to_string()
    }

    /// One sum in the paper's letters.
    pub fn in_notation(&self, sum: &Sum) -> Formula {
        self.written(sum, ["Δ̄", "δ", "δ"], "_")
    }

    /// The statistic's whole formula in the language.
    pub fn formula(&self) -> String {
        let sums = self
            .sums
            .iter()
            .map(|sum| self.in_language(sum))
            .collect::<Vec<_>>()
            .join(" + ");
        match self.statistic {
            Statistic::Mean => format!("y + {sums}"),
            Statistic::Variance | Statistic::Covariance => sums,
            Statistic::Skewness => format!("({sums})/sd(Y)^3"),
            Statistic::Kurtosis => format!("({sums})/sd(Y)^4"),
        }
    }

    /// A text that states the formula for so many inputs, for `check` to prove by multiplying out.
    pub fn claim(&self, inputs: usize) -> String {
        self.claim_for(Some(inputs))
    }

    /// The same for every number N of inputs.
    pub fn claim_for_any_number(&self) -> String {
        self.claim_for(None)
    }

    fn claim_for(&self, inputs: Option<usize>) -> String {
        let last = inputs.map_or("N".to_owned(), |inputs| inputs.to_string());
        let given = crate::STANDARDISED
            .iter()
            .zip(MOMENT_LETTERS)
            .take(2 * self.statistic.outputs().len() - 2);
        let given: String = given
            .map(|(name, letter)| format!(", {name}={letter}[i]"))
            .collect();
        let mut text =
            format!("index i, l, m, n, h in 1..{last}\nX[i] ~ moments(mean=0, sd=1{given})\n");
        let two = self.statistic == Statistic::Covariance;
        for o in (0..=usize::from(two)).map(|output| self.output_letter(output)) {
            let cross = if self.mixed {
                format!(" + sum(l != m: c{o}[l,m]*X[l]*X[m])")
            } else {
                String::new()
            };
            text += &format!("Y{o} = y{o} + sum(i: D{o}[i]*X[i] + d{o}[i]*X[i]^2){cross}\n");
            if self.mixed && inputs.is_none() {
                // Any symmetric coefficients have this form.
                text += &format!("c{o}[l,m] = b{o}[l,m] + b{o}[m,l]\n");
            }
            for l in (2..=inputs.unwrap_or(0)).filter(|_| self.mixed) {
                text += &((1..l)
                    .map(|m| format!("c{o}[{l},{m}] = c{o}[{m},{l}]"))
                    .collect::<Vec<_>>()
                    .join("; ")
                    + "\n");
            }
        }
        let name = self.statistic.name();
        let (asked, label) = (
            if two {
                "cov(Yj, Yk)".to_owned()
            } else {
                format!("{name}(Y)")
            },
            if self.mixed { ", with mixed terms" } else { "" },
        );
        text + &format!(
            "check \"Derived expansion: {name}{label}\" {asked} == {}\n",
            self.formula()
        )
    }
}
