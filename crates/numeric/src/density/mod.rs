//! Densities.

/// The stretch worth plotting: nearly all of the mass, but not the whole of a heavy tail, and up to
/// a hard edge if one is near.
pub(crate) fn plot_range(quantile: impl Fn(f64) -> f64) -> [f64; 2] {
    let (median, spread) = (quantile(0.5), quantile(0.9) - quantile(0.1));
    let reach = if spread > 0.0 {
        2.5 * spread
    } else {
        f64::INFINITY
    };
    let lower = quantile(2e-4).max(median - reach);
    let upper = quantile(1.0 - 2e-4).min(median + reach);
    let near = |end: f64, edge: f64| {
        if (edge - end).abs() < 0.05 * (upper - lower) {
            edge
        } else {
            end
        }
    };
    [near(lower, quantile(0.0)), near(upper, quantile(1.0))]
}
