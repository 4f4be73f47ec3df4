//! The paper's errata: each as printed, corrected, and with a counterexample.

use crate::display::{Equations, significant};
use crate::grid::Grid;
use crate::prose::Prose;
use crate::{Format, typeset};
use momex_algebra::Formula;
use momex_paper::{Erratum, Slip, Verification};
use momex_prove::Exact;
use momex_prove::check::Claim;

pub(crate) const CITATION: &str = "G. D'Agostini and M. Raso, “Uncertainties due to imperfect knowledge of systematic effects: general considerations and approximate formulae”, CERN-EP/2000-026, arXiv:hep-ex/0002056";

pub(crate) fn page(verification: &Verification) -> Result<String, String> {
    let errata = verification.errata();
    let of_kind = |slip| errata.iter().filter(move |erratum| erratum.slip == slip);
    let mut prose = Prose::new(Format::Markdown);
    prose.heading(1, "Errata");
    prose.paragraph(&format!(
        "These concern the LaTeX text of {CITATION}. Other versions were not compared."
    ));
    prose.paragraph(&format!(
        "The paper's method and conclusions stand, and {} of its formulas and numbers hold as printed. Each entry below was refuted as printed, and its correction proved, by the run that wrote this page.",
        verification.upheld().count()
    ));
    prose.markup("The letters are those of [the derivations](../derivations/README.md#notation); m and p are the sides Δx₋ and Δx₊ of a triangle A, and g is a first derivative. The claims themselves are in [crates/paper/claims](../crates/paper/claims/).");
    prose.heading(2, "Formulas");
    of_kind(Slip::Formula).try_for_each(|erratum| formula(&mut prose, erratum))?;
    prose.markup("[The kurtosis figure](figures/kurtosis.svg) shows how the effect of the missing sums grows with the inputs' skewness.");
    prose.heading(2, "Notation");
    prose.paragraph("What was meant is plain in each of these.");
    let mut slips: Vec<_> = of_kind(Slip::Notation)
        .map(|erratum| format!("{}: {}.", erratum.place, erratum.subject()))
        .collect();
    // These cannot be put as claims, so no run checks them.
    slips.push("Seen by reading, and not checked by a claim: in App. B the definition of X̃ lacks the E of its mean, and the kurtosis has δ_i for δ_ji.".to_owned());
    let items = slips
        .iter()
        .map(|slip| format!("- {}\n", prose.words(slip)));
    prose.markup(&items.collect::<String>());
    for (slip, title) in [(Slip::Number, "Numbers"), (Slip::LastDigit, "Last digits")] {
        prose.heading(2, title);
        if slip == Slip::LastDigit {
            prose.paragraph(
                "These are off in their last digit only, as can come of working from rounded values.",
            );
        }
        let mut grid = Grid::new(["Place", "Quantity", "Printed", "Derived"]).right_from(2);
        of_kind(slip).for_each(|erratum| {
            grid.row([
                erratum.place,
                erratum.subject(),
                printed_number(erratum),
                &derived_number(erratum),
            ])
        });
        prose.table(&grid);
    }
    prose.heading(2, "A limit that is not stated");
    prose.markup("Appendix B's formulas in Δ̄ and δ leave out the mixed second derivatives, which varying one source at a time cannot see. [Mixed terms](../derivations/mixed-terms.md) derives what they add.");
    Ok(prose.finish())
}

pub(crate) fn printed_number<'a>(erratum: &Erratum<'a>) -> &'a str {
    erratum.printed[0]
        .statement
        .rsplit(' ')
        .next()
        .unwrap_or_default()
}

pub(crate) fn derived_number(erratum: &Erratum) -> String {
    let value = erratum.corrected.derived.as_ref().and_then(Exact::value);
    value.map(|value| significant(value, 6)).unwrap_or_default()
}

fn formula(prose: &mut Prose, erratum: &Erratum) -> Result<(), String> {
    let subject = erratum.subject();
    let title = match subject {
        "as printed" => erratum.place.to_owned(),
        _ => format!("{}, {subject}", erratum.place),
    };
    prose.heading(3, &title);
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
        prose.paragraph(&words);
        prose.equations(&equations);
    }
    counterexample(prose, "Counterexample", &erratum.printed[0]);
    for claim in &erratum.printed[1..] {
        let slip = claim.label.rsplit(": ").next().unwrap_or_default();
        counterexample(prose, &format!("With the slip in {slip}"), claim);
    }
    Ok(())
}

fn counterexample(prose: &mut Prose, opening: &str, claim: &Claim) {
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
        at.push(prose.math(&match &values[..] {
            [value] => format!("{} = {value}", symbol(&name[stem(name).len()..])),
            [value, rest @ ..] if rest.iter().all(|other| other == value) => {
                format!("{} = {value}", symbol("[i]"))
            }
            _ => format!("{} = ({})", symbol(""), values.join(", ")),
        }));
    }
    let [derived, printed] = [&point.left, &point.right].map(|side| {
        match side.as_ref().map(|side| (side.latex(), side.value())) {
            Some((exact, Some(value))) if exact != significant(value, 6) => {
                prose.math(&format!(r"{exact} \approx {}", significant(value, 6)))
            }
            Some((exact, _)) => prose.math(&exact),
            None => "undefined".to_owned(),
        }
    });
    prose.markup(&format!(
        "{opening}: at {}, the true value is {derived}, and the formula gives {printed}.",
        at.join(", ")
    ));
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
