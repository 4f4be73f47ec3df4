//! What the characteristic function needs to know of a term of any kind.

/// The highest order of cumulant that stands for a small term.
pub(super) const SERIES: usize = 14;

/// Where a term lies. Ranges are counted from its mean.
pub(super) struct Extent {
    pub mean: f64,
    pub sd: f64,
    /// Holds all but a negligible mass.
    pub likely: [f64; 2],
    pub support: [f64; 2],
}
