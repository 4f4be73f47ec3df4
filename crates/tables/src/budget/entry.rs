//! The numbers of one row of a budget.

use super::columns::{Column, Coverage, Size};
use super::distributions::{self, Stated};
use super::doubts::{Doubt, Doubts};
use super::factors::{self, is_blank};
use super::header::{Header, filled};
use super::units;
use crate::decimal::{Amount, plain};
use crate::remarks::{Remarks, all_listed};
use crate::settings::Down;
use crate::sheet::{Cell, Notation, Reading, Stored};
use crate::signs::{SIGN_HELP, SignEvidence};
use crate::variations::Step;
use momex_number::DoubleDouble;
use momex_syntax::{Diagnostic, quoted};
use std::collections::BTreeSet;

pub const COMMA_HELP: &str = "if a comma belongs to a number or a name, put that cell in quotes";

pub struct BudgetRow<'a> {
    pub name: &'a Cell,
    pub output: Option<&'a Cell>,
    pub content: Content<'a>,
}

impl<'a> BudgetRow<'a> {
    pub fn source(&self) -> Option<&SourceRow<'a>> {
        match &self.content {
            Content::Source(row) => Some(row),
            Content::Nominal(_) => None,
        }
    }
}

pub enum Content<'a> {
    Nominal(DoubleDouble),
    Source(Box<SourceRow<'a>>),
}

pub struct SourceRow<'a> {
    /// With the sensitivity and the divisor applied.
    pub up: Amount,
    pub down: Amount,
    pub distribution: Option<Stated<'a>>,
    /// What its `at` says.
    pub at: Option<Step>,
    /// What holds if no row of its source has an `at`.
    pub usual_step: Step,
    pub dof: Option<f64>,
    /// The unit of the shifts, if it is known.
    pub unit: Option<String>,
    /// The cell that gives the size, if that is in a unit such as ppm, which may be relative.
    pub relative: Option<(&'a Cell, String)>,
}

pub struct Reader<'a, 'h> {
    header: &'h Header<'a>,
    notation: Notation,
    separator: Option<char>,
    signs: SignEvidence<&'a Cell>,
    pub doubts: Doubts,
    /// The positions of the sizes that rows were read from.
    used: BTreeSet<usize>,
    /// The unit of the first size that needed no sensitivity.
    plain_unit: Option<String>,
    /// For each row that has one, whether the laboratory's own standard uncertainty agrees.
    agreements: Vec<(bool, &'a Cell)>,
}

impl<'a, 'h> Reader<'a, 'h> {
    pub fn new(
        header: &'h Header<'a>,
        notation: Notation,
        separator: Option<char>,
        rule: Option<Down>,
        doubts: Doubts,
    ) -> Self {
        Self {
            header,
            notation,
            separator,
            signs: SignEvidence::new(rule),
            doubts,
            used: BTreeSet::new(),
            plain_unit: None,
            agreements: Vec::new(),
        }
    }

    /// The row's first size, and its position.
    fn size(&self, row: &'a [Cell]) -> Option<(usize, &'a Cell)> {
        let all = || {
            self.header
                .sizes
                .iter()
                .filter_map(|&at| Some((at, filled(row, at)?)))
        };
        all()
            .find(|(_, cell)| !is_blank(cell))
            .or_else(|| all().next())
    }

    fn stated(&self, row: &'a [Cell], column: Column) -> Option<&'a Cell> {
        self.header.cell(row, column).filter(|cell| !is_blank(cell))
    }

    pub fn nominal(&self, row: &'a [Cell], name: &Cell) -> Result<DoubleDouble, Diagnostic> {
        let estimate = self.stated(row, Column::Estimate);
        let up = estimate.or(self.size(row).map(|(_, cell)| cell));
        let cell = match (up, self.header.cell(row, Column::Down)) {
            (Some(cell), None) | (None, Some(cell)) => cell,
            (None, None) => {
                let fault = Diagnostic::new(name.place, "the nominal row has no value");
                let column = self.header.quoted(self.header.sizes[0]);
                return Err(fault.help(format!("put the unvaried result in its {column} column")));
            }
            (Some(_), Some(second)) => {
                let fault = Diagnostic::new(second.place, "the nominal row has two values");
                return Err(fault.help(format!("leave its `down` empty; {COMMA_HELP}")));
            }
        };
        self.refuse_split_number(row, cell)?;
        match self.notation.read(cell)? {
            Reading {
                amount,
                plus_minus: false,
            } if !amount.percent => Ok(amount.number),
            _ => Err(
                Diagnostic::new(cell.place, "the nominal value must be a plain number").help(
                    "write it without `%` or `±`: a shift in per cent is a fraction of this value",
                ),
            ),
        }
    }

    pub fn source(&mut self, row: &'a [Cell], name: &'a Cell) -> Result<SourceRow<'a>, Diagnostic> {
        let header = self.header;
        let (position, cell) = self.size(row).ok_or_else(|| self.no_size(row, name))?;
        self.used.insert(position);
        let heading = &header.headings[position];
        let unit = Some(&*heading.unit).filter(|unit| !unit.is_empty());
        let unit = unit.or(self.stated(row, Column::Unit).map(|cell| &*cell.text));
        let (up, down, plus_minus) = self.shifts(row, cell, unit.is_some_and(units::is_percent))?;
        if self.separator.is_none()
            && up.percent != down.percent
            && ![up, down].iter().any(Amount::is_zero)
        {
            // In a workbook, the `%` is a cell's format, which retyping or pasting easily loses.
            self.doubts.note(Doubt::HalfPercent, name);
        }
        let mut shifts = [cell].into_iter().chain(header.cell(row, Column::Down));
        if unit.is_none() && shifts.any(|cell| cell.stored == Stored::LabelledAsRatio) {
            self.doubts.note(Doubt::LabelledAsRatio, name);
        }
        if up.percent && self.stated(row, Column::Estimate).is_some() {
            self.doubts.note(Doubt::PercentOfResult, name);
        }
        let is_relative =
            !up.percent && (heading.is_relative || unit.is_some_and(units::is_relative));
        let relative = is_relative.then(|| {
            (
                &header.cells[position],
                unit.unwrap_or("relative").to_owned(),
            )
        });

        let dof = self
            .stated(row, Column::Dof)
            .map(|cell| factors::dof(cell, &self.notation))
            .transpose()?;
        let kind = self.stated(row, Column::Type);
        if dof.is_none() && kind.is_some_and(distributions::is_type_a) {
            self.doubts.note(Doubt::NoDof, name);
        }
        let distribution = match self.stated(row, Column::Distribution) {
            Some(cell) => Some(Stated::read(cell, dof.is_some_and(f64::is_finite))?),
            None => kind.and_then(Stated::within_type),
        };
        let divisor = self.divisor(row, name, position, distribution.as_ref())?;
        let at = self
            .stated(row, Column::At)
            .map(distributions::step)
            .transpose()?;
        if let (Some(Step::Limits(place)), Some(_)) = (at, divisor) {
            return Err(Diagnostic::new(
                place,
                "a size with a divisor is already a standard uncertainty",
            )
            .help("leave out either the divisor or `limits`"));
        }
        let usual_step = match heading.column {
            _ if divisor.is_some() => Step::Sigma,
            Some(Column::Size(Size::Standard | Size::Contribution)) => Step::Standard,
            Some(Column::Size(_)) => Step::HalfWidth,
            _ if plus_minus => Step::PlusMinus,
            _ => Step::Sigma,
        };
        let sensitivity = match self.stated(row, Column::Sensitivity) {
            Some(cell) if heading.column != Some(Column::Size(Size::Contribution)) => {
                factors::sensitivity(cell, &self.notation)?
            }
            _ => 1.0.into(),
        };
        let divisor = divisor.unwrap_or(1.0.into());
        let is_bounded = distribution
            .as_ref()
            .is_some_and(|stated| !stated.is_normal());
        let is_half_width =
            usual_step == Step::HalfWidth && is_bounded || matches!(at, Some(Step::Limits(_)));
        self.compare(
            row,
            name,
            position,
            up.scaled(divisor, 1.0.into()),
            sensitivity,
            is_half_width,
        );
        Ok(SourceRow {
            up: up.scaled(divisor, sensitivity),
            down: down.scaled(divisor, sensitivity),
            distribution,
            at,
            usual_step,
            dof,
            unit: self.unit(name, cell, unit.filter(|_| !up.percent), sensitivity)?,
            relative,
        })
    }

    fn no_size(&self, row: &[Cell], name: &Cell) -> Diagnostic {
        let (name, place) = (quoted(&name.text), name.place);
        if !self.header.has(Column::Up) {
            let message = format!(
                "{name} has nothing under {}",
                self.header.quoted(self.header.sizes[0])
            );
            return Diagnostic::new(place, message)
                .help("fill it in; or, if the row is a result or a remark, start it with `#`");
        }
        Diagnostic::new(place, format!("{name} has no `up` shift")).help(
            match self.header.cell(row, Column::Down) {
                Some(_) => "write 0 if the result does not move when the source goes up",
                None => {
                    "give its shift; or, if the row is a heading or a remark, start it with `#`"
                }
            },
        )
    }

    /// The two shifts as they are written, and whether a `±` stands for both.
    fn shifts(
        &mut self,
        row: &'a [Cell],
        size: &Cell,
        percent: bool,
    ) -> Result<(Amount, Amount, bool), Diagnostic> {
        let read = |cell| {
            let reading = self.notation.read(cell)?;
            Ok::<_, Diagnostic>(Reading {
                amount: reading.amount.in_percent_if(percent),
                ..reading
            })
        };
        let Reading {
            amount: up,
            plus_minus,
        } = read(size)?;
        self.refuse_split_number(row, size)?;
        let Some(cell) = self.header.cell(row, Column::Down) else {
            return Ok((up, up.negated(), plus_minus));
        };
        let Reading {
            amount: down,
            plus_minus: also,
        } = read(cell)?;
        if !plus_minus && !also {
            return Ok((up, self.signs.read(up, down, cell), false));
        }
        if up.percent == down.percent && [up.number, -up.number].contains(&down.number) {
            return Ok((up, up.negated(), true));
        }
        let fault = Diagnostic::new(
            cell.place,
            "± says that the shifts are equal and opposite, but they differ",
        );
        Err(fault.help("give each shift with its own sign, or leave `down` empty"))
    }

    fn refuse_split_number(&self, row: &[Cell], first: &Cell) -> Result<(), Diagnostic> {
        let mut from_first = row.iter().skip_while(|cell| !std::ptr::eq(*cell, first));
        let is_next = |second: &&Cell| {
            let is_down = self
                .header
                .cell(row, Column::Down)
                .is_some_and(|down| std::ptr::eq(down, *second));
            // `5,1e-3` is more likely a size and its sensitivity.
            looks_like_decimals(first, second)
                && (is_down || second.text.bytes().all(|b| b.is_ascii_digit()))
        };
        match from_first
            .nth(1)
            .filter(|_| self.separator == Some(','))
            .filter(is_next)
        {
            Some(second) => {
                let message = format!(
                    "`{},{}` looks like one number, split at its comma",
                    first.text, second.text
                );
                let help =
                    format!("{COMMA_HELP}; if these are two shifts, give the second its sign");
                Err(Diagnostic::new(second.place, message).help(help))
            }
            None => Ok(()),
        }
    }

    /// From its column, or else from a `k=2` in the distribution or in the size's heading.
    fn divisor(
        &mut self,
        row: &'a [Cell],
        name: &Cell,
        position: usize,
        distribution: Option<&Stated>,
    ) -> Result<Option<DoubleDouble>, Diagnostic> {
        let heading = &self.header.headings[position];
        let size = match heading.column {
            Some(Column::Size(size)) => Some(size),
            _ => None,
        };
        // Beside another size, a standard uncertainty is what the divisor has already given.
        if size == Some(Size::Contribution)
            || size == Some(Size::Standard) && self.header.sizes.len() > 1
        {
            return Ok(None);
        }
        if let Some(cell) = self.stated(row, Column::Divisor) {
            let divisor = factors::divisor(cell, &self.notation)?;
            if size == Some(Size::Standard)
                && divisor.value() != 1.0
                && heading.name.chars().count() > 2
            {
                self.doubts.note(Doubt::StandardDivided, name);
            }
            return Ok(Some(divisor));
        }
        let is_normal = distribution.is_none_or(Stated::is_normal);
        let own = distribution.map_or(Coverage::Unstated, |stated| stated.coverage);
        let unknown_factor = || {
            Diagnostic::new(
                name.place,
                format!(
                    "{} has an expanded uncertainty, but no coverage factor",
                    quoted(&name.text)
                ),
            )
            .help("give it in a column `k`, or in the heading, as in `Expanded uncertainty (k=2)`")
        };
        match (own, heading.coverage, size) {
            (_, _, Some(Size::Standard)) => {
                if self.header.cells[position].text.starts_with('U') && heading.name == "u" {
                    return match heading.coverage {
                        Coverage::Factor(factor) => Ok(Some(factor)),
                        Coverage::Probability => Err(unknown_factor()),
                        Coverage::Unstated => {
                            self.doubts
                                .note(Doubt::CapitalU, &self.header.cells[position]);
                            Ok(None)
                        }
                    };
                }
                Ok(None)
            }
            (Coverage::Factor(factor), ..) | (_, Coverage::Factor(factor), _) => Ok(Some(factor)),
            (Coverage::Probability, ..) | (_, Coverage::Probability, _) => Err(unknown_factor()),
            (.., Some(Size::Expanded)) if is_normal => Err(unknown_factor()),
            (.., Some(Size::HalfWidth)) if is_normal => {
                self.doubts.note(Doubt::NormalHalfWidth, name);
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// The unit of the shift that a size in `unit` gives.
    fn unit(
        &mut self,
        name: &Cell,
        size: &Cell,
        unit: Option<&str>,
        sensitivity: DoubleDouble,
    ) -> Result<Option<String>, Diagnostic> {
        let stated = self.header.unit_of_product(size, unit)?;
        let unit = unit.filter(|_| sensitivity.abs().value() == 1.0);
        if let Some(unit) = unit {
            let first = self.plain_unit.get_or_insert_with(|| unit.to_owned());
            if !units::same(first, unit) && !self.header.has(Column::Sensitivity) {
                let message = format!(
                    "{} is in {}, but an earlier source is in {}",
                    quoted(&name.text),
                    quoted(unit),
                    quoted(first)
                );
                return Err(Diagnostic::new(size.place, message).help(
                    "give them in one unit, or add a `sensitivity` column; momex converts no unit",
                ));
            } else if !units::same(first, unit) {
                self.doubts.note(Doubt::OtherUnit, name);
            }
        }
        // A unit at the head of sizes with other sensitivities is the inputs', not the result's.
        let is_result = !self.header.has(Column::Sensitivity) || self.header.has(Column::Unit);
        Ok(stated.or(unit.filter(|_| is_result)).map(String::from))
    }

    /// Compares the laboratory's own standard uncertainty and contribution with ours.
    fn compare(
        &mut self,
        row: &'a [Cell],
        name: &Cell,
        position: usize,
        standard: Amount,
        sensitivity: DoubleDouble,
        is_half_width: bool,
    ) {
        let header = self.header;
        let is_standard = |at: &&usize| {
            **at > position && header.headings[**at].column == Some(Column::Size(Size::Standard))
        };
        for &at in header
            .sizes
            .iter()
            .filter(is_standard)
            .chain(&header.derived)
        {
            let Some((cell, Ok(Reading { amount, .. }))) =
                filled(row, at).map(|cell| (cell, self.notation.read(cell)))
            else {
                continue;
            };
            if (amount.percent || units::is_percent(&header.headings[at].unit)) != standard.percent
            {
                continue;
            }
            let (theirs, ours) = (amount.number.value().abs(), standard.number.value().abs());
            // The usual bounded distributions have half-widths of up to √6 times their sds.
            let least = if is_half_width { 0.39 } else { 0.97 };
            let slack = 2.0 * amount.rounding();
            let fits = |ours: f64| (least * ours - slack..=1.03 * ours + slack).contains(&theirs);
            let is_contribution =
                header.headings[at].column == Some(Column::Size(Size::Contribution));
            let agrees = !is_contribution && fits(ours)
                || fits(ours * sensitivity.value().abs())
                || theirs == 0.0;
            if !agrees {
                self.doubts.note(Doubt::Recomputed, name);
            }
            if !is_contribution
                && header.headings[position].column == Some(Column::Size(Size::Value))
            {
                self.agreements.push((agrees, cell));
            }
        }
    }

    /// Refuses what only the whole file shows to be in doubt, and says how the columns were read.
    pub fn finish(self, remarks: &mut Remarks) -> Result<(), Diagnostic> {
        let header = self.header;
        if let Some((cell, reason)) = self.signs.doubt("down") {
            return Err(
                Diagnostic::new(cell.place, format!("the file is ambiguous: {reason}"))
                    .help(SIGN_HELP),
            );
        }
        let differing: Vec<&Cell> = self
            .agreements
            .iter()
            .filter(|(agrees, _)| !agrees)
            .map(|&(_, cell)| cell)
            .collect();
        if 2 * differing.len() > self.agreements.len() {
            let value = header.quoted(header.sizes[0]);
            let message = format!(
                "the file is ambiguous: this does not follow from {value}, which may be an uncertainty or the input's own value"
            );
            let help = format!(
                "if {value} holds the inputs' own values, name it `estimate`; if not, name this column `notes`"
            );
            return Err(Diagnostic::new(differing[0].place, message).help(help));
        }
        self.doubts.report(remarks);
        let sizes: Vec<String> = self
            .used
            .iter()
            .map(|&position| header.quoted(position))
            .collect();
        let factor = |sign, column| {
            header
                .position(column)
                .map(|at| format!(" {sign} {}", header.quoted(at)))
        };
        let has_factors = self
            .used
            .iter()
            .any(|&at| header.headings[at].column != Some(Column::Size(Size::Contribution)));
        let factors = [
            factor('×', Column::Sensitivity),
            factor('/', Column::Divisor),
        ];
        let factors: String = factors
            .into_iter()
            .flatten()
            .filter(|_| has_factors)
            .collect();
        if !factors.is_empty()
            || header.has(Column::Estimate)
            || header.sizes.len() + header.derived.len() > 1
        {
            let others = match &sizes[..] {
                [_, others @ ..] if !others.is_empty() => {
                    format!(", or else {}", all_listed(others))
                }
                _ => String::new(),
            };
            remarks.assumptions.extend(
                sizes.first().map(|first| {
                    format!("Each source's size is read as {first}{factors}{others}.")
                }),
            );
        }
        Ok(())
    }
}

/// Whether two neighbours are the halves of a number, such as `0,05`, `1,5E-03` or `3,2 %`.
fn looks_like_decimals(first: &Cell, second: &Cell) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let ending = second.text.trim_start_matches(is_digit);
    let fraction = &second.text[..second.text.len() - ending.len()];
    let is_odd_alone = match ending.trim_start() {
        "" => fraction.len() > 1 && fraction.starts_with('0'),
        ending => !fraction.trim_matches('0').is_empty() && ending.starts_with(['e', 'E', '%']),
    };
    let whole = plain(&first.text);
    is_odd_alone && whole.trim_start_matches(['+', '-']).chars().all(is_digit)
}
