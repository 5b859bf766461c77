//! A directed graph in Graphviz's DOT, as the Wheeler Graph Toolkit writes it. Of the attributes, only the labels of edges count.

use super::{
    NamedEdges, broken,
    tokens::{Token, Tokens},
};
use crate::{Error, Result, store::memory::Grow};
use std::path::Path;

struct Parser<'a> {
    tokens: Tokens<'a>,
    file: &'a Path,
    token: Token<'a>,
    line: u64,
    graph: NamedEdges,
    open_braces: usize,
    /// The last is the label of the edges that have none of their own. Each holds while so many braces are open.
    default_labels: Vec<(usize, Token<'a>)>,
}

pub(super) fn is_dot(text: &[u8]) -> bool {
    let starts_it =
        |token: Token| ["strict", "digraph", "graph"].iter().any(|keyword| token.is_keyword(keyword));
    let first = Tokens::new(text).next();
    text.contains(&b'{')
        && first.is_ok_and(|(token, _)| matches!(token, Token::Unended(_)) || starts_it(token))
}

impl<'a> Parser<'a> {
    /// Moves on, and gives the token that it leaves.
    fn advance(&mut self) -> Result<Token<'a>> {
        let (token, line) = self.tokens.next()?;
        self.line = line;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn unexpected(&self, wanted: &str) -> Error {
        broken(self.file, self.line, format!("expected {wanted}, but found {}", self.token.describe()))
    }

    /// Passes over a sign if it comes next, and says whether it did.
    fn skips(&mut self, sign: u8) -> Result<bool> {
        let is_next = self.token == Token::Sign(sign);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn name(&mut self, wanted: &str) -> Result<Token<'a>> {
        if self.token.name().is_none() { Err(self.unexpected(wanted)) } else { self.advance() }
    }

    /// Reads any lists of attributes, and gives the last label among them.
    fn attributes(&mut self) -> Result<Option<Token<'a>>> {
        let mut label = None;
        while self.skips(b'[')? {
            while !self.skips(b']')? {
                let key = self.name("an attribute or ']'")?;
                if !self.skips(b'=')? {
                    return Err(self.unexpected("'='"));
                }
                // The toolkit writes a label such as $ or * without quotes.
                let value = match self.token {
                    Token::Sign(sign) if !b"[],;=".contains(&sign) => {
                        self.advance().map(|_| Token::Quoted(vec![sign]))?
                    }
                    _ => self.name("the attribute's value")?,
                };
                if key.name() == Some(b"label") {
                    label = Some(value);
                }
                let _ = self.skips(b',')? || self.skips(b';')?;
            }
        }
        Ok(label)
    }

    /// Numbers a vertex, and passes over its port.
    fn vertex(&mut self, name: &Token) -> Result<usize> {
        while self.skips(b':')? {
            self.name("a port")?;
        }
        self.graph.vertices.number(name.name().unwrap_or_default())
    }

    /// A vertex, or a chain of edges, that starts with `first`.
    fn chain(&mut self, first: &Token) -> Result<()> {
        let line = self.line;
        let first_edge = self.graph.edges.len();
        let mut from = self.vertex(first)?;
        while self.token == Token::Arrow {
            self.advance()?;
            let name = self.name("the edge's target, which must be a single vertex")?;
            let to = self.vertex(&name)?;
            self.graph.edges.try_push([from, to, 0])?;
            from = to;
        }
        if self.token == Token::Line {
            return Err(self.unexpected("'->'"));
        }
        if self.token == Token::Sign(b',') {
            return Err(broken(
                self.file,
                self.line,
                "a list of vertices is not read; give each vertex or edge a statement of its own",
            ));
        }
        let own = self.attributes()?;
        let label = own.as_ref().or(self.default_labels.last().map(|(_, label)| label)).and_then(Token::name);
        for edge in &mut self.graph.edges[first_edge..] {
            let Some(label) = label.filter(|label| !label.is_empty()) else {
                let [from, to] =
                    [edge[0], edge[1]].map(|vertex| self.graph.vertices.names.get(vertex).escape_ascii());
                return Err(broken(self.file, line, format!("the edge {from} -> {to} has no label")));
            };
            edge[2] = self.graph.labels.number(label)?;
        }
        Ok(())
    }

    /// What follows the keyword of a graph or a subgraph, up to and with its opening brace.
    fn open(&mut self) -> Result<()> {
        if self.token.name().is_some() {
            self.advance()?;
        }
        if !self.skips(b'{')? {
            return Err(self.unexpected("'{'"));
        }
        self.open_braces += 1;
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        if self.skips(b';')? || self.skips(b',')? {
            return Ok(());
        }
        if self.skips(b'}')? {
            self.default_labels.pop_if(|(braces, _)| *braces == self.open_braces);
            self.open_braces -= 1;
            return Ok(());
        }
        if self.token == Token::Sign(b'{') {
            return self.open();
        }
        let first = self.name("a vertex or '}'")?;
        if first.is_keyword("subgraph") {
            return self.open();
        }
        if self.skips(b'=')? {
            return self.name("the attribute's value").map(drop);
        }
        if !["graph", "node", "edge"].iter().any(|keyword| first.is_keyword(keyword)) {
            return self.chain(&first);
        }
        if let Some(label) = self.attributes()?.filter(|_| first.is_keyword("edge")) {
            self.default_labels.pop_if(|(braces, _)| *braces == self.open_braces);
            self.default_labels.try_push((self.open_braces, label))?;
        }
        Ok(())
    }
}

pub(super) fn parse(text: &[u8], file: &Path) -> Result<NamedEdges> {
    let tokens = Tokens::new(text);
    let mut parser = Parser {
        tokens,
        file,
        token: Token::End,
        line: 1,
        graph: NamedEdges::default(),
        open_braces: 0,
        default_labels: Vec::new(),
    };
    parser.advance()?;
    let is_strict = parser.token.is_keyword("strict");
    if is_strict {
        parser.advance()?;
    }
    if !parser.token.is_keyword("digraph") {
        return Err(parser.unexpected("'digraph', since edges need a direction"));
    }
    parser.advance()?;
    parser.open()?;
    while parser.open_braces > 0 {
        parser.statement()?;
    }
    parser.skips(b';')?;
    if parser.token != Token::End {
        return Err(parser.unexpected("the end of the file after the graph"));
    }
    if is_strict {
        parser.graph.edges.sort_unstable();
        parser.graph.edges.dedup();
    }
    Ok(parser.graph)
}
