//! A budget's header: where it is, and which column is which.

use super::columns::{Column, Coverage, Heading, LABORATORY_NAMES, NAMES, Size};
use crate::sheet::{Cell, is_comment};
use momex_syntax::{Diagnostic, nearest, quoted};

/// How far down the header may stand.
pub const SEARCHED_ROWS: usize = 200;

pub const COLUMNS_HELP: &str = "the columns are `source`, `up`, and optionally `down`, `distribution`, `at`, `output` and `notes`; \
    or `source`, `uncertainty`, and optionally `distribution`, `divisor`, `sensitivity` and `dof`";

/// How surely a row is a header, if it may be one at all. The first of the surest is taken.
pub fn score(row: &[Cell]) -> Option<usize> {
    let is_counter = row.first().is_some_and(|cell| cell.text == "#");
    if is_comment(row) && !is_counter {
        return None;
    }
    let filled = || row.iter().filter(|cell| !cell.text.is_empty()).take(100);
    let headings: Vec<Heading> = filled().map(|cell| Heading::read(&cell.text)).collect();
    let is_telling = |heading: &&Heading| {
        let exact = NAMES.iter().find(|(name, _)| *name == heading.name);
        exact.is_some_and(|(_, column)| !matches!(column, Column::Notes | Column::Name(1..)))
    };
    if headings.iter().filter(is_telling).count() >= 2 {
        return Some(usize::MAX);
    }
    // Ordinary words also stand in titles, in rows of numbers and in models.
    let is_prose = |heading: &Heading| {
        heading.name.contains([':', '~'])
            || heading.name.contains('=') && heading.coverage == Coverage::Unstated
    };
    let known = headings.iter().filter(|heading| !is_prose(heading));
    let columns: Vec<Column> = known.filter_map(|heading| heading.column).collect();
    let has = |wanted: fn(&Column) -> bool| columns.iter().any(wanted);
    let is_whole =
        has(|c| matches!(c, Column::Name(_))) && has(|c| matches!(c, Column::Up | Column::Size(_)));
    (is_whole && !has_number(row)).then_some(columns.len())
}

pub fn has_number(row: &[Cell]) -> bool {
    row.iter().any(|cell| {
        cell.text.starts_with(|c: char| c.is_ascii_digit())
            && !cell.text.contains(char::is_alphabetic)
    })
}

/// The first of the surest candidates.
pub fn surest<T>(candidates: impl Iterator<Item = (T, usize)>) -> Option<(T, usize)> {
    let mut best: Option<(T, usize)> = None;
    for (candidate, score) in candidates {
        if best.as_ref().is_none_or(|&(_, best)| score > best) {
            best = Some((candidate, score));
        }
        if score == usize::MAX {
            break;
        }
    }
    best
}

/// For each column, whether it holds free text, in which a `#` starts no comment.
pub fn free_text(row: &[Cell]) -> Vec<bool> {
    let is_text = |cell: &Cell| {
        matches!(
            Heading::read(&cell.text).column,
            None | Some(Column::Name(_) | Column::Notes | Column::Output)
        )
    };
    row.iter()
        .map(|cell| !cell.text.is_empty() && is_text(cell))
        .collect()
}

pub struct Header<'a> {
    pub cells: &'a [Cell],
    /// By position. The source's column is `Name(0)`, and no other is a `Name`.
    pub headings: Vec<Heading>,
    /// The positions of the columns that may give a source's size. A row's first entry counts.
    pub sizes: Vec<usize>,
    /// The positions of the sizes that the laboratory computed from the others.
    pub derived: Vec<usize>,
}

impl<'a> Header<'a> {
    pub fn read(cells: &'a [Cell]) -> Result<Self, Diagnostic> {
        let mut header = Self {
            cells,
            headings: cells.iter().map(|cell| Heading::read(&cell.text)).collect(),
            sizes: Vec::new(),
            derived: Vec::new(),
        };
        let has_size = header
            .columns()
            .any(|(_, column)| matches!(column, Column::Size(_)));
        if let (Some(position), false) = (header.unknown().next(), has_size) {
            return Err(header.unknown_column(position));
        }
        header.choose_source();
        header.refuse_repeats()?;
        header.choose_sizes();
        for (is_there, name) in [
            (header.has(Column::Name(0)), "source"),
            (!header.sizes.is_empty(), "up"),
        ] {
            if !is_there {
                let message = format!("the header has no `{name}` column");
                return Err(Diagnostic::new(cells[0].place, message).help(COLUMNS_HELP));
            }
        }
        Ok(header)
    }

    fn columns(&self) -> impl Iterator<Item = (usize, Column)> {
        let headings = self.headings.iter().enumerate();
        headings.filter_map(|(position, heading)| Some((position, heading.column?)))
    }

    /// The positions of the headings that mean nothing to us.
    pub fn unknown(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len())
            .filter(|&at| self.headings[at].column.is_none() && !self.cells[at].text.is_empty())
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.headings
            .iter()
            .position(|heading| heading.column == Some(column))
    }

    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    /// Whether it has a column that only laboratories use.
    pub fn is_laboratory(&self) -> bool {
        !self.has(Column::Up)
            || [Column::Divisor, Column::Sensitivity, Column::Dof]
                .into_iter()
                .any(|column| self.has(column))
    }

    /// The heading at a position, in backquotes.
    pub fn quoted(&self, position: usize) -> String {
        quoted(&crate::spelling::tidy(&self.cells[position].text))
    }

    fn choose_source(&mut self) {
        let rank = |(position, column)| match column {
            Column::Name(rank) => Some((rank, position)),
            _ => None,
        };
        let best = self.columns().filter_map(rank).min();
        for (position, heading) in self.headings.iter_mut().enumerate() {
            if let Some(Column::Name(rank @ 1..)) = heading.column {
                let is_best = best == Some((rank, position));
                heading.column = Some(if is_best {
                    Column::Name(0)
                } else {
                    Column::Notes
                });
            }
        }
    }

    fn refuse_repeats(&self) -> Result<(), Diagnostic> {
        let may_repeat = |column| {
            matches!(
                column,
                Column::Notes | Column::Size(_) | Column::Unit | Column::Estimate | Column::Type
            )
        };
        for (position, column) in self.columns().filter(|&(_, column)| !may_repeat(column)) {
            if let Some(earlier) = self.position(column).filter(|&earlier| earlier < position) {
                let message = format!("the column {} is given twice", self.quoted(position));
                return Err(Diagnostic::new(self.cells[position].place, message)
                    .related(self.cells[earlier].place, "first here")
                    .help("keep one of the two"));
            }
        }
        Ok(())
    }

    /// A laboratory works from left to right, so a size that follows both another size and the
    /// divisor or the sensitivity has those in it already.
    fn choose_sizes(&mut self) {
        let size = |(position, column)| match column {
            Column::Size(size) => Some((position, size)),
            _ => None,
        };
        let mut sizes: Vec<(usize, Size)> = self.columns().filter_map(size).collect();
        if let Some(up) = self.position(Column::Up) {
            for (position, size) in sizes {
                self.headings[position].column = Some(if size == Size::Value {
                    Column::Estimate
                } else {
                    Column::Notes
                });
            }
            self.sizes = vec![up];
            return;
        }
        let (divisor, sensitivity) = (
            self.position(Column::Divisor),
            self.position(Column::Sensitivity),
        );
        let first = sizes.first().map_or(0, |&(position, _)| position);
        let follows = |position, other: Option<usize>| {
            position > first && other.is_some_and(|other| position > other)
        };
        let has_own = sizes.iter().any(|&(_, size)| size != Size::Contribution);
        let is_derived = |&mut (position, size): &mut (usize, Size)| match size {
            Size::Contribution => has_own,
            Size::Standard | Size::Uncertainty => {
                follows(position, sensitivity)
                    || size == Size::Uncertainty && follows(position, divisor)
            }
            _ => false,
        };
        self.derived = sizes
            .extract_if(.., is_derived)
            .map(|(position, _)| position)
            .collect();
        let has = |wanted: &[Size]| sizes.iter().any(|(_, size)| wanted.contains(size));
        let value_is_estimate = has(&[Size::Uncertainty, Size::HalfWidth, Size::Expanded])
            || has(&[Size::Standard]) && divisor.is_none();
        for (position, _) in
            sizes.extract_if(.., |(_, size)| *size == Size::Value && value_is_estimate)
        {
            self.headings[position].column = Some(Column::Estimate);
        }
        // Without a divisor, the laboratory's own standard uncertainty is the surest.
        sizes.sort_by_key(|&(_, size)| (size == Size::Standard) == divisor.is_some());
        self.sizes = sizes.into_iter().map(|(position, _)| position).collect();
    }

    /// The cells of the sizes and of `down`, which hold most of the file's numbers.
    pub fn numbers<'r>(&self, row: &'r [Cell]) -> impl Iterator<Item = &'r Cell> {
        let others = [Column::Down, Column::Divisor, Column::Sensitivity]
            .map(|column| self.position(column));
        let positions = self
            .sizes
            .iter()
            .chain(&self.derived)
            .copied()
            .chain(others.into_iter().flatten());
        positions.filter_map(|position| filled(row, position))
    }

    /// The row's cell in a column, unless it is empty.
    pub fn cell<'r>(&self, row: &'r [Cell], column: Column) -> Option<&'r Cell> {
        filled(row, self.position(column)?)
    }

    /// A cell that stands under no heading. Notes in the last column may hold separators.
    pub fn stray<'r>(&self, row: &'r [Cell]) -> Option<&'r Cell> {
        let runs_on = self
            .headings
            .last()
            .is_some_and(|last| last.column == Some(Column::Notes));
        let is_headed = |position| {
            self.cells
                .get(position)
                .map_or(runs_on, |cell: &Cell| !cell.text.is_empty())
        };
        (0..row.len())
            .filter(|&position| !is_headed(position))
            .find_map(|position| filled(row, position))
    }

    pub fn unknown_column(&self, position: usize) -> Diagnostic {
        let fault = Diagnostic::new(
            self.cells[position].place,
            format!("unknown column {}", self.quoted(position)),
        );
        let known = NAMES.iter().map(|&(name, _)| name).chain(LABORATORY_NAMES);
        match nearest(&self.headings[position].name, known) {
            Some(name) => fault.help(format!("did you mean `{name}`?")),
            None => fault.help(format!(
                "{COLUMNS_HELP}; to have this one ignored, name it `notes`"
            )),
        }
    }
}

pub fn filled(row: &[Cell], position: usize) -> Option<&Cell> {
    row.get(position).filter(|cell| !cell.text.is_empty())
}
