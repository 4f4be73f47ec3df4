//! The true values of a distribution's quantities, at any parameters.

use momex_number::format::in_full;
use momex_prove::Exact;
use momex_prove::moments::{Options, moments};
use momex_prove::vectors::vectors;
use momex_syntax::{Error, Refusal};

/// What is asked of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The mean.
    Mean,
    /// The variance.
    Variance,
    /// The standard deviation.
    Sd,
    /// The third standardised moment.
    Skewness,
    /// The fourth standardised moment, which is 3 for a normal.
    Kurtosis,
    /// The kurtosis less 3.
    ExcessKurtosis,
    /// The entropy, in nats.
    Entropy,
    /// The median.
    Median,
}

use Quantity::*;

impl Quantity {
    /// In the order of `momex vectors`.
    pub const ALL: [Self; 8] = [
        Mean,
        Variance,
        Sd,
        Skewness,
        Kurtosis,
        ExcessKurtosis,
        Entropy,
        Median,
    ];
    pub(crate) const MOMENTS: [Self; 6] = [Mean, Variance, Sd, Skewness, Kurtosis, ExcessKurtosis];

    /// Its name in the language, and in files.
    pub fn as_str(self) -> &'static str {
        [
            "mean",
            "variance",
            "sd",
            "skewness",
            "kurtosis",
            "excess_kurtosis",
            "entropy",
            "median",
        ][self as usize]
    }

    /// The quantity that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|quantity| quantity.as_str() == name)
    }

    pub(crate) fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }

    /// That of the highest moment in it.
    pub(crate) fn order(self) -> Option<u32> {
        [1, 2, 2, 3, 4, 4].get(self as usize).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    /// The nearest double.
    Value(f64),
    DoesNotExist,
    /// It was not found, or is too large for a double.
    Unknown,
}

impl Truth {
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }
}

/// The quantities at one point.
pub struct Truths([Truth; 8]);

impl Truths {
    pub fn get(&self, quantity: Quantity) -> Truth {
        self.0[quantity as usize]
    }

    /// How many bits cancel in the derived formula. These families' moments are derived in differences.
    pub(crate) fn lost_bits(&self, _: Quantity) -> u32 {
        0
    }
}

/// A distribution whose parameters are left open.
pub struct Reference {
    written: String,
    name: &'static str,
    parameters: Vec<String>,
}

impl Reference {
    pub fn new(distribution: &str) -> Result<Self, Error> {
        let form = vectors(distribution, 1, 1)?;
        let mut parameters: Vec<String> = form
            .parameters
            .iter()
            .map(|&name| name.to_owned())
            .collect();
        let words: Vec<_> = distribution.split(['(', ')', ',', ' ']).skip(1).collect();
        if parameters.iter().all(|name| words.contains(&&**name)) {
            parameters.sort_by_key(|name| words.iter().position(|word| word == name));
        }
        Ok(Self {
            written: distribution.to_owned(),
            name: form.distribution,
            parameters,
        })
    }

    pub(crate) fn preferring(distribution: &str, _: impl Fn(&str) -> bool) -> Result<Self, Error> {
        Self::new(distribution)
    }

    pub fn name(&self) -> &str {
        self.name
    }

    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The parameters of the test vectors.
    pub fn points(&self, count: usize, seed: u64) -> Result<Vec<Vec<f64>>, Error> {
        let all = vectors(&self.written, count, seed)?;
        let places = self
            .parameters
            .iter()
            .filter_map(|name| all.parameters.iter().position(|known| known == name));
        Ok(all
            .vectors
            .iter()
            .map(|vector| {
                places
                    .clone()
                    .map(|place| vector.parameters[place])
                    .collect()
            })
            .collect())
    }

    /// Where a quantity exists, if that is only part of the domain.
    pub fn condition(&self, quantity: Quantity) -> Option<String> {
        let table = self.table(self.parameters.iter().cloned()).ok()?;
        match quantity.order()? {
            1 => table.mean_condition,
            order => table.rows[order as usize - 2].condition.clone(),
        }
    }

    fn table(
        &self,
        values: impl Iterator<Item = String>,
    ) -> Result<momex_prove::moments::Table, Error> {
        let arguments: Vec<_> = self
            .parameters
            .iter()
            .zip(values)
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        moments(
            &format!("{}({})", self.name, arguments.join(", ")),
            &Options::default().order(4),
        )
    }

    /// A point outside the domain is an error.
    pub fn at(&self, point: &[f64], _: &[Quantity]) -> Result<Truths, Error> {
        let table = self
            .table(point.iter().map(|&value| in_full(value)))
            .map_err(|fault| Error::in_file(self.name, fault.message()))?;
        let truth = |entry: &Option<Exact>| {
            entry.as_ref().map_or(Truth::DoesNotExist, |entry| {
                entry.value().map_or(Truth::Unknown, Truth::Value)
            })
        };
        let excess = match (&table.rows[2].cumulant, &table.rows[0].central) {
            (Some(cumulant), Some(variance)) => {
                let quotient = moments(
                    &format!("normal(mean=({cumulant})/({variance})^2, sd=1)"),
                    &Options::default().order(1),
                );
                quotient.map_or(Truth::Unknown, |quotient| truth(&quotient.mean))
            }
            _ => Truth::DoesNotExist,
        };
        let [mean, variance, sd, skewness, kurtosis] = [
            &table.mean,
            &table.rows[0].central,
            &table.sd,
            &table.rows[1].standardised,
            &table.rows[2].standardised,
        ]
        .map(truth);
        Ok(Truths([
            mean,
            variance,
            sd,
            skewness,
            kurtosis,
            excess,
            Truth::Unknown,
            Truth::Unknown,
        ]))
    }
}
