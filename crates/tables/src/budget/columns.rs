//! What the words at the head of a budget's column mean.

use crate::decimal::{self, plain};
use crate::spelling::{among, keyword, without_tex};
use momex_number::DoubleDouble;

/// The names of the layout of shifts. Two of them make a header, whatever else stands in the row.
pub const NAMES: [(&str, Column); 17] = [
    ("source", Column::Name(0)),
    ("sources", Column::Name(0)),
    ("source of uncertainty", Column::Name(0)),
    ("uncertainty source", Column::Name(0)),
    ("up", Column::Up),
    ("plus", Column::Up),
    ("down", Column::Down),
    ("minus", Column::Down),
    ("distribution", Column::Distribution),
    ("at", Column::At),
    ("output", Column::Output),
    ("notes", Column::Notes),
    ("note", Column::Notes),
    ("comment", Column::Notes),
    ("comments", Column::Notes),
    ("remarks", Column::Notes),
    ("description", Column::Name(4)),
];

/// For "did you mean".
pub const LABORATORY_NAMES: [&str; 5] = ["uncertainty", "divisor", "sensitivity", "dof", "value"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    /// Of several, the one with the lowest number names the source, and the others are notes.
    Name(u8),
    Up,
    Down,
    Size(Size),
    Distribution,
    At,
    Output,
    Divisor,
    Sensitivity,
    Dof,
    Type,
    Unit,
    /// The input's own value, which a budget does not need.
    Estimate,
    Notes,
}

/// What a laboratory calls the size of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// It may be the input's own value instead, if another column gives the size.
    Value,
    Uncertainty,
    HalfWidth,
    Expanded,
    Standard,
    /// The standard uncertainty times the sensitivity.
    Contribution,
}

/// A column's heading, such as `Expanded uncertainty (k=2) [mm]`.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub column: Option<Column>,
    /// Its words, in lower case, without what stands in brackets.
    pub name: String,
    pub unit: String,
    pub coverage: Coverage,
    pub is_relative: bool,
}

/// What a heading or a distribution says of the size's coverage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Coverage {
    #[default]
    Unstated,
    Factor(DoubleDouble),
    /// A probability alone, which does not say whether the factor was 2, 1.96 or Student's.
    Probability,
}

impl Coverage {
    /// From words such as `k = 2`, `2σ` or `95%`.
    pub fn within(text: &str) -> Self {
        let text = plain(text).to_lowercase().replace(' ', "");
        let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        let number =
            |digits: &str| decimal::parse(&digits.trim_matches([',', '.']).replace(',', ".")).ok();
        let before = |mark| {
            let (start, _) = text.split_once(mark)?;
            number(&start[start.trim_end_matches(is_digit).len()..])
        };
        let stated = text
            .split_once("k=")
            .and_then(|(_, rest)| number(rest.split(|c| !is_digit(c)).next()?));
        let factor = stated.or_else(|| before("σ")).or_else(|| before("sigma"));
        match factor.filter(|factor| factor.value() > 0.0) {
            Some(factor) => Self::Factor(factor),
            None if before("%").is_some() => Self::Probability,
            None => Self::Unstated,
        }
    }
}

impl Heading {
    pub fn read(text: &str) -> Self {
        let text = plain(&without_tex(&text[..text.floor_char_boundary(400)]));
        let (name, mut notes) = split(&text);
        let coverage = Coverage::within(&text);
        let bare = |note: &str| note.to_lowercase().replace(['_', ' '], "");
        let is_of_result = notes.iter().any(|note| bare(note) == "y");
        let mut words = keyword(&name);
        notes.retain(|note| {
            let described = classify(&note.to_lowercase(), false);
            if matches!(
                described,
                Some(Column::Size(
                    Size::Standard | Size::HalfWidth | Size::Expanded
                ))
            ) {
                words = format!("{words} {}", note.to_lowercase());
                return note == "a";
            }
            let is_argument =
                matches!(&*bare(note), "" | "x" | "xi" | "xᵢ" | "y" | "i" | "+" | "-");
            !is_argument && Coverage::within(note) == Coverage::Unstated
        });
        let name = keyword(&name);
        let exact = NAMES
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, column)| column);
        let unit = notes.pop().unwrap_or_default();
        let column = exact
            .or_else(|| classify(&words, is_of_result))
            .map(|column| match column {
                Column::Size(Size::Contribution) if unit == "%" && words.contains("contrib") => {
                    Column::Notes
                }
                Column::Size(_) if text.ends_with(['+']) || text.ends_with("(+)") => Column::Up,
                Column::Size(_)
                    if !text.contains('+') && (text.ends_with('-') || text.ends_with("(-)")) =>
                {
                    Column::Down
                }
                column => column,
            });
        let is_relative = words
            .split([' ', '.'])
            .any(|word| matches!(word, "relative" | "rel" | "fractional"));
        Self {
            column,
            name,
            unit,
            coverage,
            is_relative,
        }
    }
}

/// The words of a heading, and its notes: what stands in brackets, or after a slash, a comma or `in`.
fn split(text: &str) -> (String, Vec<String>) {
    let text = text.replace("+/-", "±").replace("A/B", "");
    let (mut name, mut notes, mut depth) = (String::new(), Vec::<String>::new(), 0);
    for c in text.chars() {
        let (opens, closes) = ("([{".contains(c), ")]}".contains(c) && depth > 0);
        depth += i32::from(opens) - i32::from(closes);
        match notes.last_mut() {
            _ if opens && depth == 1 => notes.push(String::new()),
            _ if closes && depth == 0 => {}
            Some(note) if depth > 0 => note.push(c),
            _ => name.push(c),
        }
    }
    let ends = ["/", ",", " in "]
        .into_iter()
        .filter_map(|mark| Some((name.find(mark)?, mark.len())));
    if let Some((at, length)) = ends.min() {
        notes.push(name.split_off(at)[length..].to_owned());
    } else if name.trim_end().ends_with('%') && !name.contains(|c: char| c.is_ascii_digit())
        || name.starts_with('%')
    {
        name = name.replace('%', "");
        notes.push("%".into());
    }
    let notes = notes
        .iter()
        .map(|note| note.trim_matches([' ', '±']).to_owned());
    (name, notes.collect())
}

/// By the first rule that fits: a symbol is the whole heading, and a word may stand anywhere in it.
fn classify(name: &str, is_of_result: bool) -> Option<Column> {
    use {Column as C, Size::*};
    const RULES: [(Column, &str, &str); 19] = [
        (
            C::Notes,
            "# no nr n° id ref",
            "variance squared square share index rank significance reference notes note comment comments remarks basis justification",
        ),
        (
            C::Dof,
            "dof df nu nui v vi ν νi veff νeff viorveff νiorνeff",
            "freedom dof",
        ),
        (C::Sensitivity, "c ci coefficient", "sensitivity sens"),
        (
            C::Divisor,
            "k ki div coveragefactor kfactor coveragefactork",
            "divisor divider",
        ),
        (
            C::Distribution,
            "shape",
            "distribution distrib distr dist pdf",
        ),
        (C::Type, "evaluation evaluationmethod", "type"),
        (C::Name(1), "", "source sources contributor influence"),
        (C::Name(2), "", "component components"),
        (
            C::Size(Contribution),
            "ciui ciu cu cuxi",
            "contribution contributions contrib",
        ),
        (
            C::Size(Standard),
            "u ui ux uxi sd σ sigma stdev",
            "standard std",
        ),
        (C::Size(Expanded), "", "expanded"),
        (
            C::Size(HalfWidth),
            "halfwidth semirange",
            "half semi limit limits tolerance bound bounds",
        ),
        (
            C::Size(Uncertainty),
            "± size",
            "uncertainty uncertainties unc uncert error magnitude",
        ),
        (
            C::Estimate,
            "xi x nominal mean",
            "estimate expectation nominal measured",
        ),
        (C::Size(Value), "", "value values"),
        (C::Unit, "", "unit units"),
        (C::Name(3), "", "quantity input name parameter effect"),
        (C::Name(5), "symbol factor term", ""),
        (C::Name(6), "item", ""),
    ];
    let name = name.replace('ᵢ', "i");
    let words: Vec<&str> = name
        .split(|c: char| !c.is_alphabetic())
        .filter(|w| !w.is_empty())
        .collect();
    if words.len() > 8 {
        return None;
    } else if name.contains('²') || name.contains("^2") {
        return Some(C::Notes);
    }
    let symbol = if words.is_empty() {
        name.trim().to_owned()
    } else {
        words.concat()
    };
    let fits = |(_, symbols, anywhere): &&(Column, &str, &str)| {
        !symbol.is_empty() && among(symbols, &symbol)
            || words.iter().any(|word| among(anywhere, word))
    };
    match RULES.iter().find(fits)?.0 {
        C::Size(Standard) if is_of_result => Some(C::Size(Contribution)),
        // It may multiply or divide.
        C::Distribution if words.contains(&"factor") => None,
        column => Some(column),
    }
}

#[cfg(test)]
mod tests {
    use super::{Column as C, Size::*, *};

    #[test]
    fn headings_are_read_with_their_units() {
        for (text, column, unit) in [
            ("Up (mm)", C::Up, "mm"),
            ("down %", C::Down, "%"),
            ("Uncertainty +", C::Up, ""),
            ("Value (± µm)", C::Size(Value), "µm"),
            ("Value +/-", C::Size(Value), ""),
            ("Value (half-width)", C::Size(HalfWidth), ""),
            ("Uncertainty in m/s", C::Size(Uncertainty), "m/s"),
            ("Uncertainty (95 %)", C::Size(Uncertainty), ""),
            ("Standard uncertainty u(x_i) / nm", C::Size(Standard), "nm"),
            ("Std. Unc.", C::Size(Standard), ""),
            ("$u(x_i)$", C::Size(Standard), ""),
            ("uᵢ(y) [nm]", C::Size(Contribution), "nm"),
            ("Contribution (%)", C::Notes, "%"),
            ("Probability distribution", C::Distribution, ""),
            ("Sensitivity coefficient, nm/K", C::Sensitivity, "nm/K"),
            ("Coverage factor, k", C::Divisor, "k"),
            ("vi or veff", C::Dof, ""),
            ("D.o.F.", C::Dof, ""),
            ("Type (A/B)", C::Type, ""),
            ("Standard uncertainty component", C::Name(2), ""),
        ] {
            let heading = Heading::read(text);
            assert_eq!(
                (heading.column, &*heading.unit),
                (Some(column), unit),
                "{text}"
            );
        }
    }
}
