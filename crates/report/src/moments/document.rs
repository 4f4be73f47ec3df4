//! A table of moments for a document, in Markdown or LaTeX.

use super::{KINDS, sd_condition};
use crate::display::Equations;
use crate::{Format, conditions, escape};
use momex_algebra::Formula;
use momex_prove::Exact;
use momex_prove::moments::Table;

/// The table under a heading of this level, counted from 1, with no preamble.
pub fn sections(table: &Table, format: Format, level: usize) -> String {
    let is_latex = format == Format::Latex;
    let words = if is_latex {
        escape::latex
    } else {
        escape::markdown
    };
    let mut out = match format {
        Format::Latex => {
            let command = "sub".repeat(level.clamp(1, 3) - 1);
            format!(
                "\\{command}section*{{\\raggedright {}}}\n",
                words(&table.distribution)
            )
        }
        _ => format!(
            "{} {}\n\n",
            "#".repeat(level),
            escape::markdown_code(&table.distribution)
        ),
    };
    if !table.domain.is_empty() {
        let domain = conditions::latex(&table.domain.join(", "));
        out += &if is_latex {
            format!("With ${domain}$:\n")
        } else {
            format!("With $`{domain}`$:\n\n")
        };
    }
    let mut equations = Equations::default();
    push(
        &mut equations,
        r"\text{mean}",
        table.mean.as_ref(),
        table.mean_condition.as_deref(),
    );
    push(
        &mut equations,
        r"\text{sd}",
        table.sd.as_ref(),
        sd_condition(table),
    );
    for (name, meaning) in &table.abbreviations {
        equations.push(&Formula::Name(name.clone()).latex(), meaning, None);
    }
    out += &equations.render(format);
    for kind in KINDS.iter().filter(|_| !table.rows.is_empty()) {
        let mut equations = Equations::default();
        for row in &table.rows {
            let letter = format!("{}_{{{}}}", kind.letter, row.order);
            push(
                &mut equations,
                &letter,
                kind.shown(row),
                row.condition.as_deref(),
            );
        }
        out += &if is_latex {
            format!("{}:\n", kind.title)
        } else {
            format!("**{}**\n\n", kind.title)
        };
        out += &equations.render(format);
    }
    for warning in &table.warnings {
        out += &format!("Note: {}\n\n", words(warning));
    }
    out.trim_end().to_owned() + "\n"
}

fn push(equations: &mut Equations, left: &str, entry: Option<&Exact>, condition: Option<&str>) {
    match entry {
        Some(entry) => equations.push(left, entry, condition.map(conditions::remark)),
        None => equations.push_words(left, "none"),
    }
}
