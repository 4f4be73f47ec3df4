//! Fenced `momex` blocks in Markdown.
//!
//! Each block is a program: its own statements, after those of earlier blocks that it draws on.

use crate::limits::{Allowance, MAX_MARKDOWN_BYTES};
use crate::parse::Parser;
use crate::tree::{Expr, NameId, Statement, StatementKind, Tree};
use crate::{Diagnostic, Fallible, Length, Program, Span, resolve};
use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Range;

/// Reads each `momex` block. Spans are places in the whole text.
pub fn read_markdown(text: &str) -> Result<Vec<Program>, Diagnostic> {
    read_markdown_with(text, &[])
}

/// As [`crate::read_with`] does.
pub fn read_markdown_with(text: &str, lengths: &[Length]) -> Result<Vec<Program>, Diagnostic> {
    if text.len() > MAX_MARKDOWN_BYTES {
        let limit = MAX_MARKDOWN_BYTES >> 20;
        let message = format!("the file's size is over the limit of {limit} MiB for Markdown");
        return Err(Diagnostic::new(Span::default(), message).help("move the claims to a .mx file"));
    }
    let (code, blocks) = blocks(text);
    read_blocks(&code, &blocks, lengths).map_err(|fault| *fault)
}

/// The text with all but the blocks' code blanked, such as the `>` of a quotation, and their places.
fn blocks(text: &str) -> (String, Vec<Span>) {
    let (mut code, mut blocks, mut start) = (String::new(), Vec::new(), None);
    for (event, range) in pulldown_cmark::Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let mut words = info
                    .split([' ', ',', '{', '}', '.'])
                    .filter(|word| !word.is_empty());
                let ours = words
                    .next()
                    .is_some_and(|word| word.eq_ignore_ascii_case("momex"));
                start = ours.then_some(code.len());
            }
            Event::Text(_) if start.is_some() && range.start >= code.len() => {
                code.extend(std::iter::repeat_n(' ', range.start - code.len()));
                code.push_str(&text[range]);
            }
            Event::End(TagEnd::CodeBlock) => {
                blocks.extend(start.take().map(|start| Span::new(start, code.len())));
            }
            _ => {}
        }
    }
    (code, blocks)
}

fn read_blocks(code: &str, blocks: &[Span], lengths: &[Length]) -> Fallible<Vec<Program>> {
    let (mut document, mut scope) = (Parser::new(code), Scope::default());
    let (mut programs, mut allowance) = (Vec::new(), Allowance::default());
    for &block in blocks {
        let first = document.tree.statements.len();
        document.statements(block)?;
        let own = first..document.tree.statements.len();
        scope.enter(&document.tree, own.clone());
        let mut parser = Parser::new(code);
        for statement in scope.drawn_on(&document.tree, own) {
            let span = document.tree.statements[statement].span;
            allowance.work(8 * u64::from(span.end - span.start), block)?;
            parser.statements(span)?;
            // One line may declare several indices, of which only some were declared anew.
            if let Some(StatementKind::Index { names, .. }) =
                parser.tree.statements.last_mut().map(|last| &mut last.kind)
            {
                let mut before = declared_names(&document.tree.statements[statement]).into_iter();
                names.retain(|_| {
                    before
                        .next()
                        .is_some_and(|name| scope.declarations[&name].contains(&statement))
                });
            }
        }
        programs.push(resolve::resolve(&parser.tree, &mut allowance, lengths)?);
    }
    Ok(programs)
}

/// What the blocks so far have declared. Statements go by their numbers in the document.
#[derive(Default)]
struct Scope {
    /// For each name, its declarations in the last block that had any.
    declarations: FxHashMap<NameId, Vec<usize>>,
    /// For each name, the assumptions and correlations that mention it.
    conditions: FxHashMap<NameId, Vec<usize>>,
    /// For each pair of names, the last statement that correlates them.
    correlated: FxHashMap<[NameId; 2], usize>,
    /// For each statement, its block's statements.
    block_of: Vec<Range<usize>>,
    /// The first statements of the blocks that have an input which was declared anew.
    superseded: FxHashSet<usize>,
    /// The statements that name distributions or import them, which hold to the end.
    families: Vec<usize>,
}

impl Scope {
    fn enter(&mut self, tree: &Tree, block: Range<usize>) {
        self.block_of.resize(block.end, block.clone());
        for number in block.clone() {
            let statement = &tree.statements[number];
            if matches!(
                statement.kind,
                StatementKind::Family(_) | StatementKind::Use(_)
            ) {
                self.families.push(number);
            }
            for name in declared_names(statement) {
                let declarations = self.declarations.entry(name).or_default();
                if let Some(&earlier) = declarations.first().filter(|&&at| at < block.start) {
                    if let StatementKind::Input(..) = tree.statements[earlier].kind {
                        self.superseded.insert(self.block_of[earlier].start);
                    }
                    declarations.clear();
                }
                declarations.push(number);
            }
            let pair = correlated_names(tree, statement);
            // With subscripts, the same two names may be another pair of inputs.
            let is_element = |id| matches!(tree.expr(id), Expr::Name(_, list) if list.count > 0);
            if !statement.expressions.clone().any(is_element) {
                self.correlated.extend(pair.map(|pair| (pair, number)));
            }
            if pair.is_some() || matches!(statement.kind, StatementKind::Assume { .. }) {
                for name in tree.names_used(statement) {
                    self.conditions.entry(name).or_default().push(number);
                }
            }
        }
    }

    /// An assumption lapses when an input of its block is declared anew; a correlation, when it
    /// or one of its inputs is.
    fn stands(&self, tree: &Tree, number: usize) -> bool {
        let block = &self.block_of[number];
        let Some(pair) = correlated_names(tree, &tree.statements[number]) else {
            return !self.superseded.contains(&block.start);
        };
        let is_unchanged = |name| {
            self.declarations
                .get(name)
                .is_some_and(|all| all[0] < block.end)
        };
        self.correlated
            .get(&pair)
            .is_none_or(|&last| last < block.end)
            && pair.iter().all(is_unchanged)
    }

    /// A block's statements, and all that bear on the names in them.
    fn drawn_on(&mut self, tree: &Tree, block: Range<usize>) -> BTreeSet<usize> {
        let (mut chosen, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut queue: Vec<usize> = block.chain(self.families.iter().copied()).collect();
        while let Some(number) = queue.pop() {
            if !chosen.insert(number) {
                continue;
            }
            for name in tree
                .names_used(&tree.statements[number])
                .filter(|&name| seen.insert(name))
            {
                queue.extend(self.declarations.get(&name).into_iter().flatten());
                if let Some(mut conditions) = self.conditions.remove(&name) {
                    conditions.retain(|&condition| self.stands(tree, condition));
                    queue.extend(&conditions);
                    self.conditions.insert(name, conditions);
                }
            }
        }
        chosen
    }
}

fn declared_names(statement: &Statement) -> Vec<NameId> {
    match &statement.kind {
        StatementKind::Input(target, _) | StatementKind::Definition(target, _) => vec![target.name],
        StatementKind::Index { names, .. } => names.iter().map(|target| target.name).collect(),
        _ => Vec::new(),
    }
}

fn correlated_names(tree: &Tree, statement: &Statement) -> Option<[NameId; 2]> {
    let StatementKind::Correlation { first, second, .. } = statement.kind else {
        return None;
    };
    let (Expr::Name(first, _), Expr::Name(second, _)) = (tree.expr(first), tree.expr(second))
    else {
        return None;
    };
    Some([first.min(second), first.max(second)])
}
