//! The quantities of a test vector.

use momex_syntax::QuantityKind as Kind;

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
    #[doc(hidden)]
    pub const MOMENTS: [Self; 6] = [Mean, Variance, Sd, Skewness, Kurtosis, ExcessKurtosis];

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

    #[doc(hidden)]
    pub fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }

    /// That of the highest moment in it.
    #[doc(hidden)]
    pub fn order(self) -> Option<u32> {
        [1, 2, 2, 3, 4, 4].get(self as usize).copied()
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Mean => Kind::Mean,
            Variance => Kind::Variance,
            Sd => Kind::Sd,
            Skewness => Kind::Skewness,
            Kurtosis => Kind::Kurtosis,
            ExcessKurtosis => Kind::ExcessKurtosis,
            Entropy => Kind::Entropy,
            Median => Kind::Median,
        }
    }
}
