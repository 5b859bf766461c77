//! The words of a trie that start with some prefix.

use super::{Edge, Graph};
use crate::{Result, error::fail, store::memory::Grow};

/// Words in the order of their bytes. [`next_word`](Self::next_word) copies nothing.
///
/// ```
/// use wheeler::{Builder, Encoding};
///
/// let mut builder = Builder::trie();
/// for word in ["ten", "to", "tea"] {
///     builder.add(word.as_bytes())?;
/// }
/// let mut words = builder.finish(Encoding::Auto)?.completions(b"te")?;
/// assert_eq!(words.next_word()?, Some(&b"tea"[..]));
/// assert_eq!(words.next_word()?, Some(&b"ten"[..]));
/// assert_eq!(words.next_word()?, None);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Debug)]
pub struct Completions {
    trie: Graph,
    word: Vec<u8>,
    /// The vertices to come, the next one last. Each has the edge into it, and the length of its word.
    waiting: Vec<(Edge, usize)>,
    visited: u64,
}

impl Graph {
    /// A trie's words that start with `prefix`. One that folds case gives them in capitals.
    pub fn completions(&self, prefix: &[u8]) -> Result<Completions> {
        let mut word = Vec::new();
        word.try_grow(prefix.len())?;
        word.extend(prefix.iter().map(|&letter| self.letters.fold(letter)));
        let label = word.last().copied().unwrap_or(0).into();
        let waiting =
            Vec::from_iter(self.find_prefix(prefix)?.map(|vertex| (Edge { vertex, label }, word.len())));
        Ok(Completions { trie: self.clone(), word, waiting, visited: 0 })
    }
}

impl Completions {
    /// The next word, or `None` at the end.
    pub fn next_word(&mut self) -> Result<Option<&[u8]>> {
        while let Some((Edge { vertex, label }, len)) = self.waiting.pop() {
            let edges = self.trie.out_edges(vertex)?;
            self.visited += edges.len() as u64;
            if self.visited > self.trie.edge_count() {
                fail!(Corrupt, "the graph is damaged: it is no trie");
            }
            if len > 0 {
                self.word.truncate(len - 1);
                self.word.try_push(label as u8)?;
            }
            let first = self.waiting.len();
            self.waiting.try_grow(edges.len())?;
            self.waiting.extend(edges.map(|edge| (edge, len + 1)));
            self.waiting[first..].sort_unstable_by_key(|(edge, _)| std::cmp::Reverse(edge.label));
            if self.trie.ends_word(vertex)? {
                return Ok(Some(&self.word));
            }
        }
        Ok(None)
    }
}
