//! Each of statrs's scalar families, beside the same distribution in momex.

use momex_compare::Quantity::{self, *};
use statrs::distribution::*;
use statrs::statistics::{DiscreteDistribution, Distribution, Median as _};

pub(super) struct Subject {
    pub distribution: &'static str,
    /// The call that makes it, in the parameters' names.
    pub constructor: &'static str,
    /// `None` if statrs refuses the parameters. Within, `None` if it gives no value.
    pub compute: fn(&[f64], Quantity) -> Option<Option<f64>>,
}

/// The quantities that statrs has, with its names for them.
pub(super) const METHODS: [(Quantity, &str); 6] = [
    (Mean, "mean"),
    (Variance, "variance"),
    (Sd, "std_dev"),
    (Skewness, "skewness"),
    (Entropy, "entropy"),
    (Median, "median"),
];

macro_rules! subject {
    ($distribution:literal, [$($parameter:ident),*], $constructor:expr $(, $median:ident)?) => {
        Subject {
            distribution: $distribution,
            constructor: stringify!($constructor),
            compute: |point, quantity| {
                let [$($parameter),*] = point.try_into().ok()?;
                let made = $constructor.ok()?;
                Some(match quantity {
                    Mean => made.mean(),
                    Variance => made.variance(),
                    Sd => made.std_dev(),
                    Skewness => made.skewness(),
                    Entropy => made.entropy(),
                    $(Median => Some(made.$median()),)?
                    _ => None,
                })
            },
        }
    };
}

#[rustfmt::skip]
pub(super) const SUBJECTS: [Subject; 27] = [
    subject!("bernoulli(p)", [p], Bernoulli::new(p), median),
    subject!("beta(alpha, beta)", [alpha, beta], Beta::new(alpha, beta)),
    subject!("binomial(trials, p); assume trials < 2000", [trials, p], Binomial::new(p, trials as u64), median),
    subject!("mass(k: [0, 0] => a, [1, 1] => b, [2, 2] => c); assume a > 0, b > 0, c > 0", [a, b, c], Categorical::new(&[a, b, c]), median),
    subject!("cauchy(location, scale)", [location, scale], Cauchy::new(location, scale), median),
    subject!("chi(dof); assume integer(dof)", [dof], Chi::new(dof as u64)),
    subject!("chi_squared(dof)", [dof], ChiSquared::new(dof), median),
    subject!("discrete_uniform(lower, upper)", [lower, upper], DiscreteUniform::new(lower as i64, upper as i64), median),
    subject!("gamma(shape, rate); assume integer(shape)", [shape, rate], Erlang::new(shape as u64, rate)),
    subject!("exponential(rate)", [rate], Exp::new(rate), median),
    subject!("f(dof1, dof2)", [dof1, dof2], FisherSnedecor::new(dof1, dof2)),
    subject!("gamma(shape, rate)", [shape, rate], Gamma::new(shape, rate)),
    subject!("geometric_trials(p)", [p], Geometric::new(p), median),
    subject!("gumbel(location, scale)", [location, scale], Gumbel::new(location, scale), median),
    subject!("hypergeometric(population, successes, draws)", [population, successes, draws], Hypergeometric::new(population as u64, successes as u64, draws as u64)),
    subject!("inverse_gamma(shape, scale)", [shape, scale], InverseGamma::new(shape, scale)),
    subject!("laplace(location, scale)", [location, scale], Laplace::new(location, scale), median),
    subject!("levy(location, scale)", [location, scale], Levy::new(location, scale), median),
    subject!("lognormal(log_mean, log_sd)", [log_mean, log_sd], LogNormal::new(log_mean, log_sd), median),
    subject!("negative_binomial(successes, p)", [successes, p], NegativeBinomial::new(successes, p)),
    subject!("normal(mean, sd)", [mean, sd], Normal::new(mean, sd), median),
    subject!("pareto(shape, scale)", [shape, scale], Pareto::new(scale, shape), median),
    subject!("poisson(mean)", [mean], Poisson::new(mean), median),
    subject!("student_t(dof, location, scale)", [dof, location, scale], StudentsT::new(location, scale, dof), median),
    subject!("triangular(lower, mode, upper)", [lower, mode, upper], Triangular::new(lower, upper, mode), median),
    subject!("uniform(lower, upper)", [lower, upper], Uniform::new(lower, upper), median),
    subject!("weibull(shape, scale)", [shape, scale], Weibull::new(shape, scale), median),
];
