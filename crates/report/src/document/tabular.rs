//! A table that fits the page of a plain `article`, with no package.

/// A `tabular` cannot break across pages, so a longer one is cut into parts.
const MOST_ROWS: usize = 32;
/// Each size of type, and about how many digits of it fill a line.
const SIZES: [(&str, usize); 4] = [
    ("", 69),
    (r"\small", 74),
    (r"\footnotesize", 81),
    (r"\scriptsize", 88),
];
/// The space around a column, in digits.
const GAP: usize = 2;
const NARROWEST_PARAGRAPH: usize = 14;

/// The first row is the header. Cells are already LaTeX.
pub fn table(rows: &[Vec<String>], right: &[bool]) -> String {
    let widest = |column: usize| {
        rows.iter()
            .map(|row| width(&row[column]))
            .fold(0, usize::max)
    };
    let widths: Vec<usize> = (0..right.len()).map(widest).collect();
    let total: usize = widths.iter().map(|width| width + GAP).sum();
    let fitting = SIZES.into_iter().find(|&(_, room)| total <= room);
    let (size, room) = fitting.unwrap_or(SIZES[SIZES.len() - 1]);

    // If the smallest type is not enough, the widest column of words is set as paragraphs.
    let of_words = (0..right.len()).filter(|&column| !right[column] && total > room);
    let wrapped = of_words
        .max_by_key(|&column| widths[column])
        .and_then(|column| {
            let words = rows.iter().flat_map(|row| row[column].split(' '));
            // Capitals are wider than digits, and a word that sticks out would hide its neighbour.
            let narrowest = words
                .map(|word| width(word) * 3 / 2)
                .fold(NARROWEST_PARAGRAPH, usize::max);
            let left = (room + widths[column]).saturating_sub(total).max(narrowest);
            (left < widths[column]).then_some((column, left as f64 / room as f64))
        });
    // What still does not fit takes both margins.
    let frame = if total > room {
        r"\makebox[\linewidth]"
    } else {
        ""
    };
    let line = |row: &Vec<String>| {
        let mut row = row.clone();
        if let Some((column, part)) = wrapped {
            let cell = &row[column];
            row[column] =
                format!(r"\parbox[t]{{{part:.2}\linewidth}}{{\raggedright {cell}\strut}}");
        }
        row.join(" & ") + " \\\\\n"
    };
    let columns: String = right
        .iter()
        .map(|&right| if right { 'r' } else { 'l' })
        .collect();
    let part = |body: &[Vec<String>]| {
        let (header, body) = (line(&rows[0]), body.iter().map(line).collect::<String>());
        format!(
            "\\par\\medskip\\noindent{frame}{{{size}\\setlength{{\\tabcolsep}}{{4pt}}%\n\
             \\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{body}\\hline\n\
             \\end{{tabular}}}}\\par\\medskip\n"
        )
    };
    let rows_in_part = if wrapped.is_some() {
        MOST_ROWS / 2
    } else {
        MOST_ROWS
    };
    match &rows[1..] {
        [] => part(&[]),
        body => body.chunks(rows_in_part).map(part).collect(),
    }
}

/// About how many characters a cell shows. A command counts as one, and its options as none.
fn width(cell: &str) -> usize {
    let shown = |text: &str| text.chars().filter(|c| !"{}$^_".contains(*c)).count();
    let mut pieces = cell.split('\\');
    let before = pieces.next().map_or(0, shown);
    let command = |piece: &str| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let options = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        1 + options.map_or(shown(rest), |(_, rest)| 2 + shown(rest))
    };
    before + pieces.map(command).sum::<usize>()
}

#[test]
fn a_long_wide_table_is_cut_and_wrapped() {
    let rows = vec![vec!["word ".repeat(30), "1".to_owned()]; 21];
    let table = table(&rows, &[false, true]);
    assert_eq!(table.matches(r"\begin{tabular}").count(), 2);
    assert!(table.contains(r"\scriptsize") && table.contains(r"\parbox[t]{0.94\linewidth}"));
}
