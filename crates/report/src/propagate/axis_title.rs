//! A table's heading as the title of an axis, where no TeX can be typeset.

use momex_tables::hepdata::layout::Heading;
use momex_tables::without_tex;

/// A longer title would run off its axis.
const LONGEST: usize = 24;
const GREEK: &str = "alpha α beta β gamma γ Gamma Γ delta δ Delta Δ epsilon ε eta η theta θ Lambda Λ mu μ \
                     nu ν pi π rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω ell ℓ langle ⟨ rangle ⟩";

/// `name [units]`, as far as it is short and plain. `otherwise` stands in for a name that is not.
pub fn axis_title(heading: &Heading, otherwise: &str) -> String {
    let fits =
        |text: &String| (1..=LONGEST).contains(&text.chars().count()) && !text.contains('\\');
    let with_units = |name: &str| {
        let units = heading
            .units
            .as_deref()
            .map(plain)
            .filter(|units| !units.is_empty())?;
        Some(format!("{name} [{units}]")).filter(fits)
    };
    let name = Some(plain(&heading.name))
        .filter(fits)
        .unwrap_or_else(|| otherwise.into());
    with_units(&name)
        .or_else(|| with_units(otherwise))
        .unwrap_or(name)
}

/// With Greek letters and simple powers as characters, and no braces.
fn plain(tex: &str) -> String {
    let mut text = without_tex(tex).into_owned();
    for (power, raised) in [("^{-1}", "⁻¹"), ("^{-2}", "⁻²"), ("^{2}", "²"), ("^2", "²")] {
        text = text.replace(power, raised);
    }
    let words: Vec<&str> = GREEK.split(' ').collect();
    for pair in words.chunks(2) {
        text = text.replace(&format!("\\{}", pair[0]), pair[1]);
    }
    text.replace("{ ", "").replace(['{', '}'], "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_are_plain() {
        for (name, units, title) in [
            (r"$p_{\rm T}$", "GeV", "p_T [GeV]"),
            (r"$\sigma$", r"pb ${\rm GeV}^{-1}$", "σ [pb GeV⁻¹]"),
            (r"$\frac{a}{b}$", "fb", "value [fb]"),
        ] {
            let (name, units) = (name.into(), Some(units.into()));
            assert_eq!(
                axis_title(
                    &Heading {
                        name,
                        units,
                        value: None
                    },
                    "value"
                ),
                title
            );
        }
    }
}
