//! Verdicts for CI servers: JUnit XML and GitHub's annotations.

use super::{Checked, details, short_label};
use crate::escape::{github_message, github_property, terminal, xml};
use momex_prove::check::Claim;
use momex_syntax::Error;
use std::collections::HashMap;

/// The verdict and the details, a line each.
fn account(claim: &Claim) -> String {
    let verdict = format!("{}: {}", claim.verdict.as_str(), short_label(claim));
    let lines = details(claim)
        .into_iter()
        .map(|(heading, detail)| format!("{heading}: {}", detail.line()));
    let lines = [verdict]
        .into_iter()
        .chain(lines)
        .map(|line| terminal(&line).into_owned());
    lines.collect::<Vec<_>>().join("\n")
}

pub(crate) fn annotation(file: &str, line: Option<usize>, title: &str, message: &str) -> String {
    let line = line.map(|line| format!(",line={line}")).unwrap_or_default();
    let (file, title) = (github_property(file), github_property(title));
    format!(
        "::error file={file}{line},title={title}::{}\n",
        github_message(message)
    )
}

pub fn github(checked: &Checked) -> String {
    let bad_input = |error: &Error| {
        let help = error
            .help()
            .map(|help| format!("\nhelp: {help}"))
            .unwrap_or_default();
        annotation(
            error.file(),
            error.line(),
            "momex: bad input",
            &format!("{}{help}", error.message()),
        )
    };
    let mut out: String = checked.errors.iter().map(bad_input).collect();
    for claim in checked.claims.iter().filter(|claim| !claim.passed) {
        let title = format!("momex: {}", claim.verdict.as_str());
        out += &match &claim.error {
            Some(error) => bad_input(error),
            None => annotation(&claim.file, Some(claim.line), &title, &account(claim)),
        };
    }
    out + &checked.summary() + "\n"
}

/// A suite for each file, and a case for each claim. A file that cannot be read is one case.
pub fn junit(checked: &Checked) -> String {
    let (mut suites, mut names) = (String::new(), CaseNames::default());
    for claims in checked.claims.chunk_by(|a, b| a.file == b.file) {
        let cases: String = claims
            .iter()
            .map(|claim| claim_case(claim, &names.unique(&claim.file, &claim.label)))
            .collect();
        suites += &suite(&claims[0].file, &counts(claims, 0), &cases);
    }
    for error in &checked.errors {
        let case = case(
            error.file(),
            error.line(),
            &names.unique(error.file(), "the file is read"),
            &error_element(error),
        );
        suites += &suite(error.file(), &counts(&[], 1), &case);
    }
    self::suites(&counts(&checked.claims, checked.errors.len()), &suites)
}

pub(crate) fn suites(counts: &str, suites: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"momex\" {counts}>\n{suites}</testsuites>\n"
    )
}

/// How often each name was asked for in each file. GitLab shows only the first case of a name,
/// which could hide a failure.
#[derive(Default)]
struct CaseNames(HashMap<(String, String), usize>);

impl CaseNames {
    /// Repeats are numbered, not given their lines, so that a case's history survives an edit.
    fn unique(&mut self, file: &str, name: &str) -> String {
        let count = self.0.entry((file.into(), name.into())).or_default();
        *count += 1;
        match *count {
            1 => name.to_owned(),
            count => self.unique(file, &format!("{name} #{count}")),
        }
    }
}

fn counts(claims: &[Claim], bad_files: usize) -> String {
    let invalid = claims.iter().filter(|claim| claim.error.is_some()).count();
    let failures = claims.iter().filter(|claim| !claim.passed).count() - invalid;
    let (tests, errors) = (claims.len() + bad_files, invalid + bad_files);
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#)
}

pub(crate) fn suite(file: &str, counts: &str, cases: &str) -> String {
    format!(
        "  <testsuite name=\"{}\" {counts}>\n{cases}  </testsuite>\n",
        xml(file)
    )
}

fn claim_case(claim: &Claim, name: &str) -> String {
    let content = match &claim.error {
        Some(error) => error_element(error),
        None if claim.passed => String::new(),
        None => {
            let (verdict, account) = (claim.verdict.as_str(), xml(&account(claim)));
            format!(r#"<failure type="{verdict}" message="{verdict}">{account}</failure>"#)
        }
    };
    case(&claim.file, Some(claim.line), name, &content)
}

fn error_element(error: &Error) -> String {
    let (message, whole) = (xml(error.message()), xml(&error.to_string()));
    format!(r#"<error type="bad input" message="{message}">{whole}</error>"#)
}

pub(crate) fn case(file: &str, line: Option<usize>, name: &str, content: &str) -> String {
    let (file, name) = (xml(file), xml(name));
    let line = line
        .map(|line| format!(" line=\"{line}\""))
        .unwrap_or_default();
    let start = format!(r#"    <testcase classname="{file}" name="{name}" file="{file}"{line}"#);
    match content {
        "" => format!("{start}/>\n"),
        _ => format!("{start}>\n      {content}\n    </testcase>\n"),
    }
}
