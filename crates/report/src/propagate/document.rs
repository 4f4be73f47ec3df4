//! The results for people: text, Markdown and LaTeX.

use super::rounding::{concise, plus_minus, siunitx};
use super::view::{self, Field, Table};
use crate::grid::{Cell, Grid};
use crate::{Format, escape};
use momex_propagate::{Kind, Output, Propagation};

/// More outputs than this get one line each.
const MOST_IN_DETAIL: usize = 4;

pub fn document(propagation: &Propagation, format: Format) -> String {
    Writer {
        format,
        plots: false,
        blocks: Vec::new(),
    }
    .write(propagation)
}

/// The text, with a small plot of each density that has its curve.
pub fn terminal(propagation: &Propagation) -> String {
    Writer {
        format: Format::Text,
        plots: true,
        blocks: Vec::new(),
    }
    .write(propagation)
}

struct Writer {
    format: Format,
    plots: bool,
    /// Each ends in a newline, and an empty line goes between them.
    blocks: Vec<String>,
}

impl Writer {
    fn write(mut self, propagation: &Propagation) -> String {
        let outputs = &propagation.outputs;
        let most = if propagation.kind == Kind::Table {
            1
        } else {
            MOST_IN_DETAIL
        };
        if self.format == Format::Latex {
            self.blocks.push("% Needs \\usepackage{siunitx}\n".into());
        }
        if outputs.len() <= most {
            outputs
                .iter()
                .for_each(|output| self.detail(output, propagation.coverage));
        } else {
            self.table(view::summary(propagation));
        }
        view::correlations(propagation)
            .into_iter()
            .for_each(|table| self.table(table));
        if outputs.len() > most && self.format == Format::Text {
            self.paragraph("`--output NAME` gives one output in full; `--format json` gives everything, with the covariance.");
        }
        self.list("", &propagation.assumptions);
        // On a terminal they are on standard error, but a document is read without it.
        if self.format != Format::Text {
            self.list("Warning: ", &propagation.warnings);
        }
        self.blocks.join("\n")
    }

    fn detail(&mut self, output: &Output, coverage: f64) {
        let (name, verdict) = (
            self.escaped(&output.name),
            self.escaped(&view::verdict(output)),
        );
        let result = view::headline(output).map_or(String::new(), |(mean, sd, _)| {
            let latex = self.format == Format::Latex;
            let concise = concise(mean, sd).map(|concise| match latex {
                true => format!(", or \\num{{{concise}}}"),
                false => format!(", or {concise}"),
            });
            let long = match latex {
                true => format!(" $= {}$", siunitx(mean, sd)),
                false => format!(" = {}", plus_minus(mean, sd)),
            };
            long + &concise.unwrap_or_default()
        });
        self.blocks.push(match self.format {
            Format::Latex => format!("\\medskip\\noindent\\textbf{{{name}}}{result}.\n{verdict}\n"),
            Format::Markdown => format!("## {name}{result}\n\n{verdict}\n"),
            Format::Text | Format::Json => format!("{name}{result}\n{verdict}\n"),
        });
        self.table(view::methods(output));
        view::separate_quadrature(output)
            .into_iter()
            .for_each(|sentence| self.paragraph(&sentence));
        self.table(view::intervals(output, coverage));
        self.blocks
            .extend(self.plots.then(|| plot(output)).flatten());
        self.table(view::sources(output));
    }

    fn escaped(&self, text: &str) -> String {
        match self.format {
            Format::Markdown => escape::markdown(text),
            Format::Latex => escape::latex(text),
            Format::Text | Format::Json => escape::line_start(text).into_owned(),
        }
    }

    fn paragraph(&mut self, text: &str) {
        self.blocks.push(escape::message(text, self.format) + "\n");
    }

    fn list(&mut self, prefix: &str, items: &[String]) {
        let (before, marker, after) = match self.format {
            Format::Latex => ("\\begin{itemize}\n", "\\item{} ", "\\end{itemize}\n"),
            Format::Markdown => ("", "- ", ""),
            Format::Text | Format::Json => ("", "", ""),
        };
        let lines: String = items
            .iter()
            .map(|item| format!("{marker}{prefix}{}\n", escape::message(item, self.format)))
            .collect();
        self.blocks
            .extend((!items.is_empty()).then(|| format!("{before}{lines}{after}")));
    }

    fn table(&mut self, table: Table) {
        if table.rows.is_empty() {
            return;
        }
        let latex = self.format == Format::Latex;
        let cell = |field: Field| match field {
            Field::Text(text) => Cell::Plain(text),
            Field::Number(number) if latex => Cell::Markup(format!("\\num{{{number}}}")),
            Field::Number(number) => Cell::Markup(number),
            Field::Measured(mean, sd) if latex => Cell::Markup(siunitx(mean, sd)),
            Field::Measured(mean, sd) => Cell::Markup(plus_minus(mean, sd)),
            Field::Missing => Cell::Plain("n/a".into()),
        };
        let mut grid = Grid::new(table.header).right_from(1);
        table
            .rows
            .into_iter()
            .for_each(|row| grid.row(row.into_iter().map(cell)));
        self.blocks.push(grid.render(self.format));
    }
}

fn plot(output: &Output) -> Option<String> {
    let density = output.density.as_ref()?;
    let histogram = || output.monte_carlo.as_ref()?.histogram.as_ref();
    let curve = density.curve.as_ref().or_else(histogram)?;
    Some(crate::plot::terminal(&curve.points(), density.interval))
}
