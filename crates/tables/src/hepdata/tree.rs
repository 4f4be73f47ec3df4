//! YAML or JSON as a flat list of nodes, with every scalar kept as text.

use crate::limits;
use momex_syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Null,
    /// A scalar without quotes, which is a number if it reads as one.
    Plain,
    Quoted,
    List,
    Map,
    Alias,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    kind: NodeKind,
    /// A scalar's first byte in `Tree::scalars`, or the node that an alias stands for.
    start: u32,
    /// The byte after a scalar, or the node after everything in a list or a map.
    end: u32,
    place: u32,
}

/// What a node's place counts: the YAML parser gives lines, and the JSON one bytes.
#[derive(Clone, Copy, Debug)]
pub enum Places {
    Lines,
    Bytes,
}

impl Places {
    /// A fault at a place, marked to the end of its line or for a few words.
    pub fn fault(self, text: &str, place: usize, message: impl Into<String>) -> Diagnostic {
        let start = match self {
            Self::Bytes => text.floor_char_boundary(place),
            Self::Lines => text
                .split_inclusive('\n')
                .take(place.saturating_sub(1))
                .map(str::len)
                .sum(),
        };
        let line = text[start..].split('\n').next().unwrap_or("");
        let (start, line) = (start + line.len() - line.trim_start().len(), line.trim());
        let (start, end) = (start as u32, (start + line.floor_char_boundary(80)) as u32);
        Diagnostic::new(Span { start, end }, message)
    }
}

#[derive(Debug)]
pub struct Tree<'a> {
    text: &'a str,
    pub places: Places,
    nodes: Vec<Node>,
    scalars: String,
    open: Vec<u32>,
}

impl<'a> Tree<'a> {
    pub fn new(text: &'a str, places: Places) -> Self {
        Self {
            text,
            places,
            // Growing it would hold two copies at once. What is never filled costs no memory.
            nodes: Vec::with_capacity((text.len() / 2).min(limits::YAML_NODES)),
            scalars: String::new(),
            open: Vec::new(),
        }
    }

    /// The number of nodes, and the bytes of their text.
    pub fn size(&self) -> (usize, usize) {
        (self.nodes.len(), self.scalars.len())
    }

    fn push(
        &mut self,
        kind: NodeKind,
        [start, end]: [usize; 2],
        place: usize,
    ) -> Result<(), Diagnostic> {
        if self.nodes.len() == limits::YAML_NODES {
            let message = format!(
                "the table is over the limit of {} keys and values",
                limits::YAML_NODES
            );
            return Err(self
                .fault(place, message)
                .help("split it into several tables"));
        }
        let [start, end, place] = [start, end, place].map(|n| n as u32);
        self.nodes.push(Node {
            kind,
            start,
            end,
            place,
        });
        Ok(())
    }

    pub fn scalar(&mut self, kind: NodeKind, text: &str, place: usize) -> Result<(), Diagnostic> {
        let start = self.scalars.len();
        self.scalars.push_str(text);
        self.push(kind, [start, self.scalars.len()], place)
    }

    /// A YAML scalar without quotes, which may be a null.
    pub fn unquoted(&mut self, text: &str, place: usize) -> Result<(), Diagnostic> {
        match text {
            "" | "~" | "null" | "Null" | "NULL" => self.scalar(NodeKind::Null, "", place),
            _ => self.scalar(NodeKind::Plain, text, place),
        }
    }

    pub fn alias(&mut self, target: usize, place: usize) -> Result<(), Diagnostic> {
        self.push(NodeKind::Alias, [target, 0], place)
    }

    pub fn open(&mut self, kind: NodeKind, place: usize) -> Result<(), Diagnostic> {
        if self.open.len() == limits::YAML_NESTING {
            return Err(self.too_deep(place));
        }
        self.open.push(self.nodes.len() as u32);
        self.push(kind, [0, 0], place)
    }

    pub fn too_deep(&self, place: usize) -> Diagnostic {
        let message = format!(
            "the nesting is over the limit of {} levels",
            limits::YAML_NESTING
        );
        self.fault(place, message)
            .help("a HEPData table needs only eight")
    }

    pub fn close(&mut self) {
        if let Some(node) = self.open.pop() {
            self.nodes[node as usize].end = self.nodes.len() as u32;
        }
    }

    pub fn documents(&self) -> impl Iterator<Item = Subtree<'_>> {
        self.siblings(0, self.nodes.len() as u32)
    }

    fn siblings(&self, mut next: u32, end: u32) -> impl Iterator<Item = Subtree<'_>> {
        std::iter::from_fn(move || {
            let here = Some(next).filter(|&next| next < end)?;
            let node = self.nodes[here as usize];
            next = if matches!(node.kind, NodeKind::List | NodeKind::Map) {
                node.end
            } else {
                here + 1
            };
            let index = if node.kind == NodeKind::Alias {
                node.start
            } else {
                here
            };
            Some(Subtree { tree: self, index })
        })
    }

    pub fn fault(&self, place: usize, message: impl Into<String>) -> Diagnostic {
        self.places.fault(self.text, place, message)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Subtree<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Subtree<'a> {
    fn node(self) -> Node {
        self.tree.nodes[self.index as usize]
    }

    pub fn kind(self) -> NodeKind {
        self.node().kind
    }

    /// A scalar's text; that of a null is empty.
    pub fn text(self) -> Option<&'a str> {
        let node = self.node();
        matches!(
            node.kind,
            NodeKind::Plain | NodeKind::Quoted | NodeKind::Null
        )
        .then(|| &self.tree.scalars[node.start as usize..node.end as usize])
    }

    /// A list's items, or a map's keys and values in turn.
    pub fn children(self) -> impl Iterator<Item = Subtree<'a>> {
        let end = if self.text().is_some() {
            0
        } else {
            self.node().end
        };
        self.tree.siblings(self.index + 1, end)
    }

    pub fn entries(self) -> impl Iterator<Item = (Subtree<'a>, Subtree<'a>)> {
        let mut children = self.children();
        std::iter::from_fn(move || children.next().zip(children.next()))
    }

    pub fn get(self, key: &str) -> Option<Subtree<'a>> {
        let found = self.entries().find(|(name, _)| name.text() == Some(key));
        found
            .filter(|_| self.kind() == NodeKind::Map)
            .map(|(_, value)| value)
    }

    pub fn place(self) -> u32 {
        self.node().place
    }

    pub fn fault(self, message: impl Into<String>) -> Diagnostic {
        self.tree.fault(self.place() as usize, message)
    }
}
