//! Derive the moments of probability distributions exactly, prove or refute formulas for them, and
//! propagate uncertainty.
//!
//! | Function | Does what this command does |
//! |---|---|
//! | [`check::check`] | `momex check`: decides each claim of a text |
//! | [`moments::moments`] | `momex moments`: derives a distribution's moments |
//! | [`propagate::propagate`] | `momex propagate`: propagates a model, a budget or a HEPData table |
//!
//! Text comes in as a [`Source`], and results are plain values. Bad input is an [`Error`], which
//! displays as a message for the user. Nothing is printed.
//!
//! # A result with asymmetric uncertainties
//!
//! ```
//! use momex::Source;
//! use momex::propagate::{Options, propagate};
//!
//! let budget = "\
//!     source,up,down,distribution
//!     nominal,1.000
//!     stat,0.050
//!     X1,+0.060,-0.090
//!     X2,+0.098,-0.147,triangular
//!     X3,+0.104,-0.156,uniform";
//! let result = propagate(&Source::new("budget.csv", budget), &Options::default())?;
//!
//! let moments = result.outputs[0].second_order;
//! let (mean, sd) = (moments.mean.unwrap(), moments.sd.unwrap());
//! assert_eq!(format!("{mean:.2} ± {sd:.2}"), "0.93 ± 0.20");
//! # Ok::<(), momex::Error>(())
//! ```
//!
//! # A formula, guarded in your own tests
//!
//! ```
//! let text = "X ~ uniform(lower=a, upper=b); check variance(X) == (b - a)^2/12";
//! let claims = momex::check::check(&momex::Source::new("uniform.mx", text))?;
//! assert!(claims.iter().all(|claim| claim.passed));
//! # Ok::<(), momex::Error>(())
//! ```

#![warn(missing_docs)]

pub mod check;
#[doc(hidden)]
pub mod derivation;
mod engine;
mod error;
mod estimate;
mod exact;
mod inputs;
mod lines;
pub mod moments;
pub mod propagate;
mod source;
mod statement;
#[doc(hidden)]
pub mod vectors;
#[doc(hidden)]
pub mod verify;

pub use error::Error;
pub use exact::Exact;
pub use source::Source;
