//! The catalogue's densities, distribution functions, quantiles and samplers.
//!
//! A distribution is `origin + scale × u`. The origin is taken from exact parameters and `u` has a
//! [`Shape`] free of both, so neither a far offset nor a tiny width costs any digits.

mod arcsine;
mod beta;
mod cells;
mod chart;
mod curvilinear_trapezoid;
mod exponential;
mod gamma;
pub mod general;
mod laplace;
mod lognormal;
mod normal;
mod parameters;
mod piecewise;
mod shape;
mod split_normal;
mod student_t;
mod trapezoidal;
mod triangular;
mod uniform;

pub(crate) use cells::Cells;
pub use piecewise::Piece;
pub use shape::Nature;
pub(crate) use shape::{Shape, Tail};

use crate::DoubleDouble;
use num_rational::BigRational;
use parameters::Parameters;
use std::sync::{Arc, LazyLock, OnceLock};

/// A distribution with numeric parameters. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Distribution {
    pub(crate) origin: DoubleDouble,
    pub(crate) scale: f64,
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    shape: Box<dyn Shape>,
    /// Built when first needed, for shapes without a closed distribution function.
    cells: OnceLock<Cells>,
}

/// Why the family of this name gives no [`Distribution`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoDensity {
    OnlyMoments(String),
    OutOfRange(String),
    /// With the cause, as a clause about the distribution.
    NoSampler(String),
}

impl std::fmt::Display for NoDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::OnlyMoments(name) => write!(f, "`{name}` has no density"),
            Self::NoSampler(cause) => f.write_str(cause),
            Self::OutOfRange(name) => write!(
                f,
                "these parameters give no `{name}` density within the range of doubles"
            ),
        }
    }
}

impl std::error::Error for NoDensity {}

impl Distribution {
    /// Builds one of the families that have samplers of their own, from its canonical name. Only `piecewise` takes `pieces`.
    pub fn new(
        name: &str,
        parameters: &[(impl AsRef<str>, BigRational)],
        pieces: &[Piece],
    ) -> Result<Self, NoDensity> {
        let named = parameters
            .iter()
            .map(|(name, value)| (name.as_ref(), value));
        let parameters = &Parameters(named.collect());
        let built = match name {
            "normal" => normal::build(parameters),
            "uniform" => uniform::build(parameters),
            "triangular" => triangular::build(parameters),
            "trapezoidal" => trapezoidal::build(parameters),
            "curvilinear_trapezoid" => curvilinear_trapezoid::build(parameters),
            "arcsine" => arcsine::build(parameters),
            "student_t" => student_t::build(parameters),
            "exponential" => exponential::build(parameters),
            "gamma" => gamma::build(parameters),
            "chi_squared" => gamma::build_chi_squared(parameters),
            "beta" => beta::build(parameters),
            "laplace" => laplace::build(parameters),
            "lognormal" => lognormal::build(parameters),
            "split_normal" => split_normal::build(parameters),
            "piecewise" => piecewise::build(pieces),
            _ => return Err(NoDensity::OnlyMoments(name.to_owned())),
        };
        let usable =
            |d: &Self| d.origin.value().is_finite() && d.scale.is_normal() && d.scale > 0.0;
        built
            .filter(usable)
            .ok_or_else(|| NoDensity::OutOfRange(name.to_owned()))
    }

    fn of(origin: impl Into<DoubleDouble>, scale: f64, shape: impl Shape + 'static) -> Self {
        let shared = Arc::new(Shared {
            shape: Box::new(shape),
            cells: OnceLock::new(),
        });
        Self {
            origin: origin.into(),
            scale,
            shared,
        }
    }

    pub fn standard_normal() -> Self {
        static STANDARD: LazyLock<Distribution> =
            LazyLock::new(|| Distribution::of(0.0, 1.0, normal::Normal));
        STANDARD.clone()
    }

    /// The distribution of `shift + factor × X`, for a positive factor.
    pub fn affine(&self, shift: impl Into<DoubleDouble>, factor: f64) -> Self {
        self.placed(self.origin * factor + shift, self.scale * factor)
    }

    /// The distribution of `(X − mean)/sd`.
    pub fn standardised(&self, mean: impl Into<DoubleDouble>, sd: f64) -> Self {
        self.placed((self.origin - mean) / sd, self.scale / sd)
    }

    /// The same shape at another origin and scale.
    pub(crate) fn placed(&self, origin: DoubleDouble, scale: f64) -> Self {
        Self {
            origin,
            scale,
            shared: Arc::clone(&self.shared),
        }
    }

    pub fn is_normal(&self) -> bool {
        self.shape().is_normal()
    }

    pub fn nature(&self) -> Nature {
        self.shape().nature()
    }

    pub fn density(&self, x: f64) -> f64 {
        let u = self.reduced(x);
        self.reduced_density(u) / self.scale
    }

    pub fn cdf(&self, x: f64) -> f64 {
        self.reduced_tails(self.reduced(x))[0]
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        self.restored(self.reduced_quantile([probability, 1.0 - probability]))
            .value()
    }

    /// The ends of the support, which may be infinite.
    pub fn support(&self) -> (f64, f64) {
        let (lower, upper) = self.shape().support();
        (self.restored(lower).value(), self.restored(upper).value())
    }

    /// The points inside the support where the density is not smooth.
    pub fn kinks(&self) -> Vec<f64> {
        let kinks = self.shape().kinks().into_iter();
        kinks.map(|u| self.restored(u).value()).collect()
    }

    /// `count` draws, the same for the same seed.
    pub fn sample(&self, seed: u64, count: usize) -> Vec<f64> {
        let mut draws = vec![0.0; count];
        let mut stream = crate::random::Stream::new(seed, 0, Default::default());
        self.shape().sample(&mut stream, &mut draws);
        draws
            .into_iter()
            .map(|u| self.restored(u).value())
            .collect()
    }

    pub(crate) fn shape(&self) -> &dyn Shape {
        &*self.shared.shape
    }

    /// Equal for distributions that differ only in origin and scale.
    pub(crate) fn shape_key(&self) -> (&'static str, Vec<u64>) {
        let bits = self.shape().parameters().into_iter().map(f64::to_bits);
        (self.shape().name(), bits.collect())
    }

    fn reduced(&self, x: f64) -> f64 {
        (-self.origin + x).value() / self.scale
    }

    pub(crate) fn restored(&self, u: f64) -> DoubleDouble {
        self.origin + DoubleDouble::from(self.scale) * u
    }

    fn cells(&self) -> &Cells {
        self.shared
            .cells
            .get_or_init(|| Cells::new(self.shape(), 1e-40))
    }

    pub(crate) fn reduced_density(&self, u: f64) -> f64 {
        let (lower, upper) = self.shape().support();
        let inside = u.is_finite() && (lower..=upper).contains(&u);
        if inside { self.shape().density(u) } else { 0.0 }
    }

    /// The masses below and above `u`.
    pub(crate) fn reduced_tails(&self, u: f64) -> [f64; 2] {
        let shape = self.shape();
        match shape.support() {
            (lower, _) if u <= lower => [0.0, 1.0],
            (_, upper) if u >= upper => [1.0, 0.0],
            _ => shape
                .tails(u)
                .unwrap_or_else(|| self.cells().tails(shape, u)),
        }
    }

    /// The `u` with these masses below and above it.
    pub(crate) fn reduced_quantile(&self, tails: [f64; 2]) -> f64 {
        let shape = self.shape();
        match tails {
            [below, _] if below <= 0.0 => shape.support().0,
            [_, above] if above <= 0.0 => shape.support().1,
            _ => shape
                .quantile(tails)
                .unwrap_or_else(|| self.cells().quantile(shape, tails)),
        }
    }
}
