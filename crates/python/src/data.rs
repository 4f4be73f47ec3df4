//! Exact results as JSON for Python. Unlike the command's, it has each formula's tree and LaTeX.

use momex_algebra::Formula;
use momex_prove::check::Claim;
use momex_prove::moments::{Row, Table};
use momex_prove::{AsFormula, Exact};
use serde_json::{Map, Value, json};

/// `[operator, operands…]`. Integers are in hexadecimal, of which Python reads any length.
fn tree(formula: &Formula) -> Value {
    let call = |name: &str, operands: &[Formula]| {
        std::iter::once(name.into())
            .chain(operands.iter().map(tree))
            .collect()
    };
    match formula {
        Formula::Integer(number) => json!(["integer", format!("{number:x}")]),
        Formula::Decimal(number) => json!(["decimal", number]),
        Formula::Pi => json!(["pi"]),
        Formula::Name(name) => json!(["name", name]),
        Formula::Negative(inner) => json!(["negative", tree(inner)]),
        Formula::Sum(terms) => call("+", terms),
        Formula::Product(factors) => call("*", factors),
        Formula::Quotient(above, below) => json!(["/", tree(above), tree(below)]),
        Formula::Power(base, above, below) => {
            let exponent = Formula::whole(*above).over(Formula::whole(*below));
            json!(["pow", tree(base), tree(&exponent)])
        }
        Formula::Call(name, operands) => call(name, operands),
    }
}

fn exact(exact: &Exact) -> Value {
    json!({
        "text": exact.to_string(),
        "latex": exact.latex(),
        "value": exact.value(),
        "is_exact": exact.is_exact(),
        "_tree": tree(exact.formula()),
    })
}

fn optional(entry: &Option<Exact>) -> Value {
    entry.as_ref().map(exact).into()
}

fn named(entries: &[(String, Exact)]) -> Map<String, Value> {
    let entry = |(name, value): &(String, Exact)| (name.clone(), exact(value));
    entries.iter().map(entry).collect()
}

pub fn claim(claim: &Claim) -> Value {
    let mut object = momex_report::check::claim_json(claim);
    object["derived"] = optional(&claim.derived);
    object["residual"] = optional(&claim.residual);
    object["counterexample"] = json!(claim.counterexample.as_ref().map(|point| {
        json!({ "at": named(&point.at), "left": optional(&point.left), "right": optional(&point.right) })
    }));
    object
}

pub fn table(table: &Table) -> Value {
    let row = |row: &Row| {
        json!({
            "order": row.order,
            "central": optional(&row.central),
            "standardised": optional(&row.standardised),
            "raw": optional(&row.raw),
            "cumulant": optional(&row.cumulant),
            "condition": row.condition,
        })
    };
    json!({
        "distribution": table.distribution,
        "symbols": table.symbols,
        "domain": table.domain,
        "mean": optional(&table.mean),
        "mean_condition": table.mean_condition,
        "sd": optional(&table.sd),
        "rows": table.rows.iter().map(row).collect::<Value>(),
        "warnings": table.warnings,
    })
}
