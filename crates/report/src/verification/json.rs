//! What `verify` found, as JSON.

use crate::check::claim_json;
use momex_paper::{Slip, Verification};
use serde_json::{Value, json};

pub(super) fn document(verification: &Verification) -> String {
    let quadrature = verification.quadrature.iter().map(|row| {
        json!({ "subject": row.subject(), "exact": row.exact, "numeric": row.numeric, "error": row.error, "passed": row.passed, "method": row.method })
    });
    let simulated = verification.simulated.iter().map(|row| {
        json!({
            "interpretation": row.interpretation, "quantity": row.quantity, "printed": row.printed,
            "value": row.ours, "standard_error": row.standard_error, "passed": row.passed,
        })
    });
    let approximations = verification.approximations.iter().map(|row| {
        json!({
            "interpretation": row.interpretation, "kurtosis_limited": row.kurtosis_limited,
            "density_gap": row.density_gap, "probability_gap": row.probability_gap,
            "negative_mass": row.negative_mass, "normalisation_error": row.normalisation_error, "passed": row.passed,
        })
    });
    let errata = verification.errata().into_iter().map(|erratum| {
        let kind = match erratum.slip {
            Slip::Formula => "formula",
            Slip::Notation => "notation",
            Slip::Number => "number",
            Slip::LastDigit => "last digit",
        };
        json!({ "kind": kind, "place": erratum.place, "printed": erratum.printed[0].label, "corrected": erratum.corrected.label })
    });
    crate::json_document(json!({
        "passed": verification.passed(),
        "claims": verification.claims().map(claim_json).collect::<Value>(),
        "quadrature": quadrature.collect::<Value>(),
        "monte_carlo": simulated.collect::<Value>(),
        "appendix_c": approximations.collect::<Value>(),
        "errata": errata.collect::<Value>(),
    }))
}
