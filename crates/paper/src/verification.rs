//! What `verify` found, and its tallies.

use crate::monte_carlo::{Approximation, Simulated};
use crate::quadrature::{Comparison, Derived};
use momex_prove::check::Claim;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// What the paper prints, and a correction after each thing that does not hold.
    pub paper: Vec<Claim>,
    /// The derived expansions, for every number of inputs.
    pub expansions: Vec<Claim>,
    /// All that is claimed for every number of inputs, multiplied out for four.
    pub written_out: Vec<Claim>,
    pub quadrature: Vec<Comparison>,
    /// Table 3's Monte Carlo column.
    pub simulated: Vec<Simulated>,
    /// Appendix C's density, under each interpretation.
    pub approximations: Vec<Approximation>,
}

/// A kind of check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Quadrature(Derived),
    AnyNumber,
    MultiplyingOut,
    Paper,
    MonteCarlo,
    AppendixC,
}

#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub check: Check,
    pub passed: usize,
    pub made: usize,
}

impl Tally {
    fn of(check: Check, outcomes: impl Iterator<Item = bool> + Clone) -> Self {
        Self {
            check,
            passed: outcomes.clone().filter(|&passed| passed).count(),
            made: outcomes.count(),
        }
    }
}

impl Verification {
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.paper.iter().chain(&self.expansions)
    }

    pub fn tallies(&self) -> [Tally; 7] {
        let quadrature = |derived| {
            let rows = self.quadrature.iter().filter(move |row| row.of == derived);
            Tally::of(Check::Quadrature(derived), rows.map(|row| row.passed))
        };
        let claims = |check, claims: &[Claim]| Tally::of(check, claims.iter().map(|c| c.passed));
        [
            quadrature(Derived::Moment),
            quadrature(Derived::Expansion),
            claims(Check::AnyNumber, &self.expansions),
            claims(Check::Paper, &self.paper),
            claims(Check::MultiplyingOut, &self.written_out),
            Tally::of(
                Check::MonteCarlo,
                self.simulated.iter().map(|row| row.passed),
            ),
            Tally::of(
                Check::AppendixC,
                self.approximations.iter().map(|row| row.passed),
            ),
        ]
    }

    /// Whether every check came out as it should, each refutation included.
    pub fn passed(&self) -> bool {
        self.tallies()
            .iter()
            .all(|tally| tally.passed == tally.made)
    }
}
