//! The second-order formulas, with Σ signs and the paper's letters.

use crate::Format;
use crate::document::{Document, Equations};
use momex_algebra::Formula;
use momex_derive::expansion::MOMENT_LETTERS;
use momex_paper::{Expansion, INPUTS_THAT_PROVE_ALL, Statistic};
use serde_json::json;

pub fn render(expansion: &Expansion, format: Format) -> String {
    match format {
        Format::Text => text(expansion),
        Format::Json => json(expansion),
        Format::Markdown | Format::Latex => {
            let mut document = Document::default();
            document.heading(1, title(expansion));
            document.equations(equations(expansion));
            legend(expansion)
                .iter()
                .for_each(|line| document.paragraph(line));
            document.render(format)
        }
    }
}

/// The whole formula, for display.
pub fn equations(expansion: &Expansion) -> Equations {
    let mut equations = Equations::default();
    equations.push_formula(
        left_side(expansion.statistic).1,
        &Formula::sum(terms(expansion)),
    );
    equations
}

fn terms(expansion: &Expansion) -> Vec<Formula> {
    let nominal = (expansion.statistic == Statistic::Mean).then(|| Formula::name("y"));
    let sums = expansion.sums.iter().map(|sum| expansion.in_notation(sum));
    nominal.into_iter().chain(sums).collect()
}

/// As text and as LaTeX.
fn left_side(statistic: Statistic) -> (&'static str, &'static str) {
    match statistic {
        Statistic::Mean => ("E[Y]", r"\mathrm{E}[Y]"),
        Statistic::Variance => ("σ²(Y)", r"\sigma^2(Y)"),
        Statistic::Covariance => ("Cov(Y_j, Y_k)", r"\mathrm{Cov}(Y_j, Y_k)"),
        Statistic::Skewness => ("S(Y) σ³(Y)", r"S(Y)\,\sigma^3(Y)"),
        Statistic::Kurtosis => ("K(Y) σ⁴(Y)", r"K(Y)\,\sigma^4(Y)"),
    }
}

fn title(expansion: &Expansion) -> String {
    let terms = if expansion.mixed { "with" } else { "without" };
    format!(
        "The {} to second order, for independent inputs, {terms} mixed terms",
        expansion.statistic.name()
    )
}

/// What each letter in the formula stands for.
fn legend(expansion: &Expansion) -> Vec<String> {
    let formula = expansion.formula();
    let mut lines = vec![
        "Varying input i alone by ±1σ about its mean moves the output by δ_i ± Δ̄_i from its nominal value y.".to_owned(),
    ];
    if expansion.statistic == Statistic::Covariance {
        lines.push("The first subscript, j or k, names the output.".to_owned());
    }
    let used = (3..)
        .zip(MOMENT_LETTERS)
        .filter(|(_, letter)| formula.contains(&format!("{letter}[")));
    let (orders, letters): (Vec<_>, Vec<_>) = used
        .map(|(order, letter): (u32, _)| (order.to_string(), format!("{letter}_i")))
        .unzip();
    if !letters.is_empty() {
        lines.push(format!(
            "{} are its standardised moments of orders {}.",
            letters.join(", "),
            orders.join(", ")
        ));
    }
    if expansion.sums.iter().any(|sum| sum.is_mixed()) {
        lines.push(
            "δ_lm = δ_ml is σ_l σ_m/2 times the mixed second derivative in inputs l and m."
                .to_owned(),
        );
    } else if expansion.mixed {
        lines.push("The mixed derivatives add nothing to it.".to_owned());
    }
    if expansion.sums.iter().any(|sum| sum.indices > 2) {
        lines.push("The indices of one sum all differ.".to_owned());
    }
    lines
}

fn text(expansion: &Expansion) -> String {
    let left = left_side(expansion.statistic).0;
    let terms: Vec<_> = terms(expansion).iter().map(plain).collect();
    let formula = terms.join(&format!(
        "\n  {:width$} + ",
        "",
        width = left.chars().count()
    ));
    format!(
        "{}\n\n  {left} = {formula}\n\n{}\n",
        title(expansion),
        legend(expansion).join("\n")
    )
}

/// A term as it would be written by hand.
fn plain(term: &Formula) -> String {
    let joined = |parts: &[Formula], part: &dyn Fn(&Formula) -> String| {
        parts.iter().map(part).collect::<Vec<_>>().join(" ")
    };
    match term {
        Formula::Call("sum", parts) => {
            match parts[0].to_string().replace(" != ", "≠").replace(' ', "") {
                index if index.len() == 1 => format!("Σ_{index} {}", plain(&parts[1])),
                range => format!("Σ_{{{range}}} {}", plain(&parts[1])),
            }
        }
        Formula::Name(name) => match name.split_once('[') {
            Some((stem, indices)) => format!(
                "{stem}{}{}",
                if stem.contains('_') { "" } else { "_" },
                indices.replace([',', ']'], "")
            ),
            None => name.clone(),
        },
        Formula::Power(base, power @ 2..=4, 1) => {
            format!("{}{}", plain(base), ['²', '³', '⁴'][*power as usize - 2])
        }
        Formula::Product(factors) => joined(factors, &plain),
        Formula::Negative(inner) => format!("− {}", plain(inner)),
        Formula::Sum(terms) => {
            let signed = |term: &Formula| match term {
                Formula::Negative(_) => plain(term),
                _ => format!("+ {}", plain(term)),
            };
            format!("({})", joined(terms, &signed).trim_start_matches("+ "))
        }
        other => other.to_string(),
    }
}

fn json(expansion: &Expansion) -> String {
    let term = |sum| json!({ "exact": expansion.in_language(sum), "latex": expansion.in_notation(sum).latex(), "mixed": sum.is_mixed() });
    crate::json_document(json!({
        "moment": expansion.statistic.name(),
        "mixed": expansion.mixed,
        "exact": expansion.formula(),
        "latex": format!("{} = {}", left_side(expansion.statistic).1, Formula::sum(terms(expansion)).latex()),
        "terms": expansion.sums.iter().map(term).collect::<Vec<_>>(),
        "claim": expansion.claim(INPUTS_THAT_PROVE_ALL),
    }))
}
