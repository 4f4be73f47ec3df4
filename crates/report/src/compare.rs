//! Verdicts on a library's numbers.

use crate::Format;
use crate::check::ci::{annotation, case, suite, suites};
use crate::document::{Document, Line, Table};
use crate::escape::{line_start, terminal, xml};
use momex_compare::{Finding, Verdict};
use serde_json::{Map, Value, json};

/// The findings on one file.
pub struct Compared<'a> {
    pub file: &'a str,
    pub findings: &'a [Finding],
}

fn outcome(finding: &Finding) -> &'static str {
    if finding.passed { "ok" } else { "FAIL" }
}

fn points(finding: &Finding) -> String {
    let all = format!(
        "{} point{}",
        finding.points,
        if finding.points == 1 { "" } else { "s" }
    );
    match finding.inaccurate {
        0 => all,
        count => format!("off at {count} of {all}"),
    }
}

fn details(finding: &Finding) -> Vec<String> {
    let worst = (finding.verdict != Verdict::Right).then(|| finding.worst.to_string());
    worst
        .into_iter()
        .chain(finding.hint.iter().map(|hint| format!("hint: {hint}")))
        .collect()
}

impl Compared<'_> {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => self.text(false),
            Format::Json => self.json(),
            Format::Markdown | Format::Latex => self.document().render(format),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let skipping = self.findings.iter().filter(|finding| finding.skipped > 0);
        let warning = |finding: &Finding| {
            let (name, all) = (finding.quantity.as_str(), finding.points + finding.skipped);
            format!(
                "`{name}` was not judged at {} of {all} points, where momex did not find its true value",
                finding.skipped
            )
        };
        skipping.map(warning).collect()
    }

    fn failures(&self) -> usize {
        self.findings
            .iter()
            .filter(|finding| !finding.passed)
            .count()
    }

    fn summary(&self) -> String {
        let (count, failed) = (self.findings.len(), self.failures());
        let noun = if count == 1 { "quantity" } else { "quantities" };
        format!("{count} {noun}: {} passed, {failed} failed", count - failed)
    }

    pub fn text(&self, colour: bool) -> String {
        let mut out = format!("{}\n", line_start(self.file));
        for finding in self.findings {
            let (verdict, name) = (finding.verdict.as_str(), finding.quantity.as_str());
            let mark = crate::check::mark(outcome(finding), finding.passed, colour);
            out += &format!("  {mark} {verdict:14}  {name}, {}\n", points(finding));
            out.extend(
                details(finding)
                    .iter()
                    .map(|line| format!("        {}\n", terminal(line))),
            );
        }
        format!("{out}\n{}\n", self.summary())
    }

    fn document(&self) -> Document {
        let (mut document, mut table) = (
            Document::default(),
            Table::new(["Result", "Verdict", "Quantity", "Points"]),
        );
        for finding in self.findings {
            table.row([
                outcome(finding),
                finding.verdict.as_str(),
                finding.quantity.as_str(),
                &points(finding),
            ]);
        }
        document.table(table);
        for finding in self
            .findings
            .iter()
            .filter(|finding| finding.verdict != Verdict::Right)
        {
            document.heading(3, finding.quantity.as_str());
            document.list(details(finding).iter().map(|line| Line::message(line)));
        }
        document.paragraph(self.summary() + ".");
        document
    }

    fn json(&self) -> String {
        let quantities: Vec<_> = self.findings.iter().map(finding_json).collect();
        crate::json_document(json!({ "quantities": quantities, "warnings": self.warnings() }))
    }

    pub fn junit(&self) -> String {
        let test = |finding: &Finding| {
            let (verdict, account) = (finding.verdict.as_str(), xml(&finding.to_string()));
            let failure =
                format!(r#"<failure type="{verdict}" message="{verdict}">{account}</failure>"#);
            case(
                self.file,
                None,
                finding.quantity.as_str(),
                if finding.passed { "" } else { &failure },
            )
        };
        let counts = format!(
            r#"tests="{}" failures="{}" errors="0""#,
            self.findings.len(),
            self.failures()
        );
        suites(
            &counts,
            &suite(
                self.file,
                &counts,
                &self.findings.iter().map(test).collect::<String>(),
            ),
        )
    }

    pub fn github(&self) -> String {
        let failed = self.findings.iter().filter(|finding| !finding.passed);
        let annotate = |finding: &Finding| {
            annotation(
                self.file,
                None,
                &format!("momex: {}", finding.verdict.as_str()),
                &finding.to_string(),
            )
        };
        failed.map(annotate).collect::<String>() + &self.summary() + "\n"
    }
}

/// One member of `quantities`.
pub fn finding_json(finding: &Finding) -> Value {
    let worst = &finding.worst;
    let at: Map<_, _> = worst
        .at
        .iter()
        .map(|(name, value)| (name.clone(), json!(value)))
        .collect();
    json!({
        "name": finding.quantity.as_str(),
        "verdict": finding.verdict.as_str(),
        "passed": finding.passed,
        "worst": { "at": at, "given": worst.given, "true": worst.truth, "ulp": worst.ulp },
        "hint": finding.hint,
        "points": finding.points,
        "inaccurate": finding.inaccurate,
        "skipped": finding.skipped,
    })
}
