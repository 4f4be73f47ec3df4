//! The paper's errata: each as printed, corrected, and with a counterexample.

use crate::document::{Document, Equations, Inline, Line, Table};
use crate::{Format, typeset};
use momex_algebra::Formula;
use momex_number::format::at_most;
use momex_paper::{Erratum, Slip, Verification};
use momex_prove::Exact;
use momex_prove::check::Claim;
use momex_syntax::Diagnostic;

pub(crate) const CITATION: &str = "G. D'Agostini and M. Raso, “Uncertainties due to imperfect knowledge of systematic effects: general considerations and approximate formulae”, CERN-EP/2000-026, arXiv:hep-ex/0002056";

pub fn page(verification: &Verification) -> Result<String, Diagnostic> {
    let errata = verification.errata();
    let of_kind = |slip| errata.iter().filter(move |erratum| erratum.slip == slip);
    let mut document = Document::default();
    document.heading(1, "Errata");
    document.paragraph(format!(
        "These concern the LaTeX text of {CITATION}. Other versions were not compared."
    ));
    document.paragraph(format!(
        "The paper's method and conclusions stand, and {} of its formulas and numbers hold as printed. Each entry below was refuted as printed, and its correction proved, by the run that wrote this page.",
        verification.upheld().count()
    ));
    document.markdown("The letters are those of [the derivations](../derivations/README.md#notation); m and p are the sides Δx₋ and Δx₊ of a triangle A, and g is a first derivative. The claims themselves are in [crates/paper/claims](../crates/paper/claims/).");
    document.heading(2, "Formulas");
    of_kind(Slip::Formula).try_for_each(|erratum| formula(&mut document, erratum))?;
    document.markdown("[The kurtosis figure](figures/kurtosis.svg) shows how the effect of the missing sums grows with the inputs' skewness.");
    document.heading(2, "Notation");
    document.paragraph("What was meant is plain in each of these.");
    let mut slips: Vec<_> = of_kind(Slip::Notation)
        .map(|erratum| format!("{}: {}.", erratum.place, erratum.subject()))
        .collect();
    // These cannot be put as claims, so no run checks them.
    slips.push("Seen by reading, and not checked by a claim: in App. B the definition of X̃ lacks the E of its mean, and the kurtosis has δ_i for δ_ji.".to_owned());
    document.list(slips);
    for (slip, title) in [(Slip::Number, "Numbers"), (Slip::LastDigit, "Last digits")] {
        document.heading(2, title);
        if slip == Slip::LastDigit {
            document.paragraph(
                "These are off in their last digit only, as can come of working from rounded values.",
            );
        }
        let mut table = Table::new(["Place", "Quantity", "Printed", "Derived"]).right_from(2);
        of_kind(slip).for_each(|erratum| {
            table.row([
                erratum.place,
                erratum.subject(),
                erratum.printed_number(),
                &derived_number(erratum),
            ])
        });
        document.table(table);
    }
    document.heading(2, "A limit that is not stated");
    document.markdown("Appendix B's formulas in Δ̄ and δ leave out the mixed second derivatives, which varying one source at a time cannot see. [Mixed terms](../derivations/mixed-terms.md) derives what they add.");
    Ok(document.render(Format::Markdown))
}

pub(crate) fn derived_number(erratum: &Erratum) -> String {
    let value = erratum.corrected.derived.as_ref().and_then(Exact::value);
    value.map(|value| at_most(value, 6)).unwrap_or_default()
}

fn formula(document: &mut Document, erratum: &Erratum) -> Result<(), Diagnostic> {
    let subject = erratum.subject();
    let title = match subject {
        "as printed" => erratum.place.to_owned(),
        _ => format!("{}, {subject}", erratum.place),
    };
    document.heading(3, &title);
    for (words, claim) in [
        ("Printed:".to_owned(), &erratum.printed[0]),
        (
            format!("Corrected; {}:", erratum.correction()),
            erratum.corrected,
        ),
    ] {
        let [left, right] = typeset::sides(&claim.statement, &letter)?;
        let mut equations = Equations::default();
        equations.push_formula(&left.latex(), &right);
        document.paragraph(words);
        document.equations(equations);
    }
    counterexample(document, "Counterexample", &erratum.printed[0]);
    for (slip, claim) in erratum.separate_slips() {
        counterexample(document, &format!("With the slip in {slip}"), claim);
    }
    Ok(())
}

fn counterexample(document: &mut Document, opening: &str, claim: &Claim) {
    let Some(point) = &claim.counterexample else {
        return;
    };
    let stem = |name: &str| name.split('[').next().unwrap_or_default().to_owned();
    let mut at = Vec::new();
    for family in point
        .at
        .chunk_by(|a, b| stem(&a.0) == stem(&b.0) && !a.0.contains(','))
    {
        let (name, values) = (
            &family[0].0,
            family
                .iter()
                .map(|entry| entry.1.latex())
                .collect::<Vec<_>>(),
        );
        let symbol = |indices: &str| Formula::name(letter(&stem(name)) + indices).latex();
        at.push(Inline::Math(match &values[..] {
            [value] => format!("{} = {value}", symbol(&name[stem(name).len()..])),
            [value, rest @ ..] if rest.iter().all(|other| other == value) => {
                format!("{} = {value}", symbol("[i]"))
            }
            _ => format!("{} = ({})", symbol(""), values.join(", ")),
        }));
    }
    let [derived, printed] = [&point.left, &point.right].map(|side| {
        match side.as_ref().map(|side| (side.latex(), side.value())) {
            Some((exact, Some(value))) if exact != at_most(value, 6) => {
                Inline::Math(format!(r"{exact} \approx {}", at_most(value, 6)))
            }
            Some((exact, _)) => Inline::Math(exact),
            None => Inline::Words("undefined".into()),
        }
    });
    let start = Line::from(format!("{opening}: at "));
    let at = at
        .into_iter()
        .fold(start, |line, value| line + value + ", ");
    document.paragraph(
        at + "the true value is " + derived + ", and the formula gives " + printed + ".",
    );
}

/// The paper's letter for a name in the claims, which are typed in ASCII.
fn letter(name: &str) -> String {
    match name {
        "D" => "Δ̄".to_owned(),
        "d" => "δ".to_owned(),
        "s" => "σ".to_owned(),
        _ if name.len() == 2 && name.ends_with(['j', 'k']) => format!(
            "{}_{}",
            name[..1].replace('D', "Δ").replace('U', "Y"),
            &name[1..]
        ),
        _ => name.to_owned(),
    }
}
