//! Adaptive quadrature: of one distribution by two independent rules, and nested over several.

pub(crate) mod gauss;
mod moments;
pub(crate) mod nested;

pub use moments::{IntegratedMoments, Rule, moments};

/// How an integration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Converged,
    /// The limit on subdivision came before the tolerance.
    NotConverged,
    /// The integrand still matters where the density's tail ends.
    HeavyTail,
    /// The density did not integrate to 1, so the rule has missed part of it.
    NotNormalised,
    /// The integrand was infinite or undefined somewhere.
    NotFinite,
}

#[derive(Clone, Copy, Debug)]
pub struct Integral {
    pub value: f64,
    /// An estimate of the absolute error.
    pub error: f64,
    pub status: Status,
}

/// Where the chart cuts off an infinite tail, each place with the width of the panel before it.
fn open_ends(
    shape: &dyn crate::distribution::Shape,
    panels: &[f64],
) -> impl Iterator<Item = (f64, f64)> {
    let ((lower, upper), last) = (shape.support(), panels.len() - 1);
    let ends = [(lower, 0, 1), (upper, last, last - 1)];
    let open = ends.map(|(bound, end, before)| {
        let cut_off = bound.is_infinite() || shape.unchart(bound) != panels[end];
        cut_off.then(|| (panels[end], (panels[end] - panels[before]).abs()))
    });
    open.into_iter().flatten()
}
