//! Compares derived results with quadrature, which knows nothing of the derivations.

/// One derived number beside the same number by an independent numerical route.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The catalogue's name for the distribution; for an expansion, `expansion` or `mixed`.
    pub topic: &'static str,
    pub subject: String,
    pub method: &'static str,
    /// The derived result, in the language.
    pub exact: String,
    pub numeric: f64,
    /// The difference from the derived result, relative to it or to σⁿ, whichever is larger.
    pub error: f64,
    pub passed: bool,
}
