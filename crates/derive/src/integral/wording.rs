//! The rules of integration and summation, in words.

use super::{Move, Rule};
use crate::{Names, Result};
use momex_algebra::{Field, Formula};

impl Rule {
    /// As it completes "It is found by".
    pub fn wording(self) -> &'static str {
        match self {
            Self::Power => "the rule for powers",
            Self::Exponential => {
                "the integral of a polynomial times an exponential, sine or cosine"
            }
            Self::Gaussian => "completing the square, which leaves a Gaussian integral",
            Self::GaussianTimesErf => "the integral of a Gaussian times an error function",
            Self::Gamma => "Euler's integral for the gamma function",
            Self::IncompleteGamma => "the incomplete gamma function",
            Self::Beta => "Euler's integral for the beta function",
            Self::BetaPrime => "the beta integral over the positive numbers",
            Self::Logarithms => {
                "differentiating with respect to an exponent, which gives the logarithms"
            }
            Self::Zeta => "the integral for the zeta function",
            Self::BesselK => "the integral for the Bessel function K",
            Self::BesselI => "the integral for the Bessel function I",
            Self::BesselTransform => "a transform of a Bessel function",
            Self::PartialFractions => "partial fractions",
            Self::ByParts => "integration by parts",
            Self::Odd => "symmetry, as the integrand is odd",
            Self::TermByTerm => "adding up the terms",
            Self::SummationByParts => {
                "summation by parts, as neighbouring terms have a rational ratio"
            }
            Self::HypergeometricSeries => {
                "the binomial, exponential and other hypergeometric series"
            }
            Self::ZetaSum => "the series for the zeta function",
            Self::Enclosure => "an enclosure in ball arithmetic, as no rule gives a closed form",
        }
    }
}

/// A sentence on how an integral was done, with a space before it. It is empty if no move was made.
pub(crate) fn in_words(field: &mut Field, names: &mut Names, moves: &[Move]) -> Result<String> {
    const MOST_SUBSTITUTIONS: usize = 4;
    let (mut substitutions, mut rules, mut depths) = (Vec::new(), Vec::new(), Vec::new());
    for step in moves {
        match step {
            Move::Rule(rule) => {
                rules.extend(Some(rule.wording()).filter(|wording| !rules.contains(wording)))
            }
            Move::Substitution { old, image, new } => {
                let depth = depths
                    .iter()
                    .find(|(known, _)| known == old)
                    .map_or(0, |known| known.1 + 1);
                depths.push((*new, depth));
                field.relabel(
                    *new,
                    Formula::name(names.of(&format!("substituted {depth}"), &["u", "v", "w", "y"])),
                );
                let written = format!("{} = {}", field.name(*old), field.formula(image)?);
                substitutions
                    .extend(Some(written).filter(|written| !substitutions.contains(written)));
            }
        }
    }
    let after = match substitutions.len() {
        0 => String::new(),
        1..=MOST_SUBSTITUTIONS => format!(", after substituting {}", substitutions.join(", and ")),
        _ => ", after changes of variable".to_owned(),
    };
    Ok(if rules.is_empty() {
        String::new()
    } else {
        format!(" It is found by {}{after}.", rules.join(", and by "))
    })
}
