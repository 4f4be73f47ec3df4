//! The skeleton that every distribution fills in.

use crate::random::Stream;

/// How fast a density falls towards infinity, on its slower side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tail {
    Bounded,
    /// As exp(−c |u|^power). The log-normal's power is 0: it beats only polynomials.
    Exponential {
        power: f64,
    },
    /// Moments exist below this order.
    Algebraic {
        order: f64,
    },
}

/// How much can be asked of a distribution. Each allows all that the later ones do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nature {
    /// It has a density that quadrature can follow.
    Continuous,
    /// It has a distribution function and quantiles, as one with atoms does.
    Ordered,
    /// It can be sampled.
    Sampled,
}

/// A distribution in its reduced variable `u`. Methods are called only within the support.
///
/// Integrals run over a chart, a variable `t` in which the density has no singularity and its
/// tails are short. Unless a shape says otherwise, `t` is `u`.
pub(crate) trait Shape: std::fmt::Debug + Send + Sync {
    fn density(&self, u: f64) -> f64;

    fn support(&self) -> (f64, f64);

    /// The points inside the support where the density is not smooth, in order.
    fn kinks(&self) -> Vec<f64> {
        Vec::new()
    }

    fn tail(&self) -> Tail {
        Tail::Bounded
    }

    /// Where the density is highest, if that is one point.
    fn mode(&self) -> Option<f64>;

    /// The masses below and above `u`, if they have a closed form.
    fn tails(&self, _u: f64) -> Option<[f64; 2]> {
        None
    }

    /// The inverse of `tails`, if it has a closed form.
    fn quantile(&self, _tails: [f64; 2]) -> Option<f64> {
        None
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]);

    /// Rising values of `t` that cut the chart into smooth stretches, each a fit size for a rule.
    /// An infinite tail ends where its weight has fallen to nothing.
    fn panels(&self) -> Vec<f64> {
        let (lower, upper) = self.support();
        [vec![lower], self.kinks(), vec![upper]].concat()
    }

    /// The `u` at `t`, and the probability per unit of `t`.
    fn chart(&self, t: f64) -> (f64, f64) {
        (t, self.density(t))
    }

    /// The `t` at `u`.
    fn unchart(&self, u: f64) -> f64 {
        u
    }

    /// What tells this shape from others of its type.
    fn parameters(&self) -> Vec<f64> {
        Vec::new()
    }

    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }

    fn is_normal(&self) -> bool {
        false
    }

    fn nature(&self) -> Nature {
        Nature::Continuous
    }

    /// Rough nanoseconds a draw.
    fn cost(&self) -> f64 {
        2.0
    }

    /// Whether all of its probability lies on separate values.
    fn is_discrete(&self) -> bool {
        false
    }

    /// A node of less weight than this is in the far tail, where the nodes are not to be relied on.
    fn least_resolved_mass(&self) -> f64 {
        1e-20
    }

    /// Values of `u` with probabilities that integrate a smooth function, if it has its own.
    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        None
    }
}

/// The shape of `−u`.
#[derive(Debug)]
pub(super) struct Mirrored<S>(pub S);

fn mirrored(points: Vec<f64>) -> Vec<f64> {
    points.into_iter().rev().map(|x| -x).collect()
}

impl<S: Shape> Shape for Mirrored<S> {
    fn density(&self, u: f64) -> f64 {
        self.0.density(-u)
    }

    fn support(&self) -> (f64, f64) {
        let (lower, upper) = self.0.support();
        (-upper, -lower)
    }

    fn kinks(&self) -> Vec<f64> {
        mirrored(self.0.kinks())
    }

    fn tail(&self) -> Tail {
        self.0.tail()
    }

    fn mode(&self) -> Option<f64> {
        self.0.mode().map(|u| -u)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        self.0.sample(stream, out);
        out.iter_mut().for_each(|u| *u = -*u);
    }

    fn panels(&self) -> Vec<f64> {
        mirrored(self.0.panels())
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let (u, weight) = self.0.chart(-t);
        (-u, weight)
    }

    fn unchart(&self, u: f64) -> f64 {
        -self.0.unchart(-u)
    }

    fn parameters(&self) -> Vec<f64> {
        self.0.parameters()
    }
}
