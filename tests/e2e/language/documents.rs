//! The manual and the generated pages.

use crate::support::pages;
use momex_report::book::{self, TextFile};
use std::fs;
use std::path::PathBuf;

#[test]
fn console_blocks_show_what_momex_prints() {
    let cases = trycmd::TestCases::new();
    cases.register_bin("momex", PathBuf::from(env!("CARGO_BIN_EXE_momex")));
    cases.case("README.md").case("docs/*.md").run();
}

#[test]
fn the_claims_in_the_manual_pass() {
    crate::support::momex(&["check", "docs/language.md", "docs/ci.md"]).exits(0);
}

#[test]
fn every_generated_formula_converts_to_mathml() {
    let mut formulas = 0;
    for path in [
        pages("derivations"),
        pages("derivations/rules"),
        pages("reports"),
    ]
    .concat()
    {
        let markdown = fs::read_to_string(&path).unwrap();
        let written = markdown.matches("```math").count() + markdown.matches("$`").count();
        let page = TextFile {
            path: path.display().to_string(),
            text: markdown,
        };
        let html = book::html(&[page], &[]).unwrap();
        assert_eq!(html.matches("<math").count(), written, "{path:?}");
        formulas += written;
    }
    assert!(formulas > 100);
}
