//! Everything that `regenerate` writes.

use crate::prose::Prose;
use crate::{Format, book, errata, figures, moments, reference, vectors, verification};
use momex_prove::moments::{Options, Table};
use rayon::prelude::*;
use serde_json::json;

/// Each file's path and content. It fails if any check does, so that nothing unchecked is published.
pub fn files() -> Result<Vec<(String, String)>, String> {
    let verified = momex_paper::verify().map_err(|error| error.message().to_owned())?;
    if !verified.passed() {
        return Err("a check of the derivations failed".to_owned());
    }
    let (pages, (tables, (figures, statrs))) = rayon::join(
        || reference::pages(&verified),
        || rayon::join(tables, || rayon::join(figures::all, vectors::statrs_report)),
    );
    let (mut pages, tables, figures) = (pages?, tables?, figures?);
    pages.push(("index.html".to_owned(), book::html(&pages, &figures)?));

    let mut index = Prose::new(Format::Markdown);
    index.markup(include_str!("../../pages/reports.md"));
    for figure in &figures {
        let caption = index.words(figure.caption);
        index.markup(&format!(
            "{caption}.\n\n![{caption}](figures/{})",
            figure.file
        ));
    }
    let all_json = json!({ "tables": tables.iter().map(moments::table_json).collect::<Vec<_>>() });
    let reports = [
        ("README.md", index.finish()),
        ("errata.md", errata::page(&verified)?),
        (
            "verification.md",
            verification::render(&verified, Format::Markdown),
        ),
        ("statrs.md", statrs),
        ("moments.md", document(&tables, Format::Markdown)),
        ("moments.tex", document(&tables, Format::Latex)),
        ("moments.csv", moments::csv(&tables)),
        ("moments.json", crate::json_document(all_json)),
    ];
    let pages = pages
        .into_iter()
        .map(|(name, text)| (format!("derivations/{name}"), text));
    let reports = reports
        .into_iter()
        .map(|(name, text)| (format!("reports/{name}"), text));
    let figures = figures
        .into_iter()
        .map(|figure| (format!("reports/figures/{}", figure.file), figure.svg));
    Ok(pages.chain(reports).chain(figures).collect())
}

fn tables() -> Result<Vec<Table>, String> {
    let table = |distribution: &&str| {
        momex_prove::moments::moments(distribution, &Options::default())
            .map_err(|error| error.to_string())
    };
    reference::tabulated().par_iter().map(table).collect()
}

fn document(tables: &[Table], format: Format) -> String {
    let mut prose = Prose::new(format);
    prose.heading(1, "Moment tables");
    prose.paragraph("Every entry is derived from the density. The n-th central moment is μₙ, and the standardised one, with a tilde, is μₙ/σⁿ. A prime marks a moment about 0, and κₙ is the n-th cumulant.");
    tables
        .iter()
        .for_each(|table| prose.markup(&moments::sections(table, format, 2)));
    prose.finish()
}
