use crate::spelled;
use momex_syntax::{Program, read_markdown};

fn blocks(blocks: &[&str]) -> Vec<Program> {
    let fenced = blocks
        .iter()
        .map(|block| format!("Prose.\n```momex\n{block}\n```\n"));
    read_markdown(&fenced.collect::<String>()).unwrap()
}

#[test]
fn only_momex_fences_are_read_and_spans_are_true() {
    let text = "é\n````md\n```momex\nno!\n```\n````\n<!--\n```momex\nno!\n```\n-->\n\n\
        > ~~~momex\n> check (a +\n>   b) == 1\n> ~~~\n\n- item\n\n  ``` momex title\n  check c == 2\n  ```";
    let programs = read_markdown(text).unwrap();
    let claims: Vec<_> = programs.iter().map(|p| p.claims[0].span.of(text)).collect();
    assert_eq!(claims, ["check (a +\n>   b) == 1", "check c == 2"]);
    assert!(
        programs
            .iter()
            .all(|program| program.claims[0].body.is_ok())
    );
}

#[test]
fn a_block_draws_on_earlier_ones_unless_it_declares_anew() {
    let programs = blocks(&[
        "index i, j in 1..2; a = 1; Y = a*sum(j: j); W ~ normal; check Y == 3",
        "show Y",
        "a = 5; i = 7; show Y + i",
    ]);
    let shown = |at: usize| spelled(&programs[at], programs[at].shows[0].node);
    assert_eq!(shown(1), "(1 * (1 + 2))");
    assert_eq!(shown(2), "((5 * (1 + 2)) + 7)");
    assert!(programs[1].claims.is_empty() && programs[1].inputs.is_empty());
}

#[test]
fn conditions_lapse_with_their_inputs() {
    let programs = blocks(&[
        "X ~ normal(mean=a); Y ~ normal; assume a > 0; corr(X, Y) = 0.5",
        "show X",
        "corr(Y, X) = 0.1; show X",
        "X ~ normal(mean=a); show X + Y",
    ]);
    let counts: Vec<_> = programs
        .iter()
        .map(|p| (p.assumptions.len(), p.correlations.len()))
        .collect();
    assert_eq!(counts, [(1, 1), (1, 1), (1, 1), (0, 0)]);
    assert_eq!(
        spelled(&programs[2], programs[2].correlations[0].value),
        "1/10"
    );
}
