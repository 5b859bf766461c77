//! A trie's words.
//!
//! Every leaf ends a word, so only the vertices that break that rule are marked. They compress better.

use super::{Annotation, Graph, Range};
use crate::{Result, Sums};

impl Graph {
    fn irregular_vertices(&self) -> Result<&Sums> {
        let Annotation::Words { irregular, .. } = &self.annotation else {
            return Err(self.wrong_kind("a trie"));
        };
        Ok(irregular)
    }

    /// The number of distinct words; 0 unless this is a trie.
    pub fn word_count(&self) -> u64 {
        if let Annotation::Words { count, .. } = self.annotation { count } else { 0 }
    }

    /// The vertex that `prefix` leads to from a trie's root, if some word starts with it.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::trie();
    /// builder.add(b"tea")?;
    /// let trie = builder.finish(Encoding::Auto)?;
    /// let vertex = trie.find_prefix(b"te")?.expect("a prefix of a word");
    /// assert!(!trie.ends_word(vertex)?);
    /// assert_eq!(trie.find_word(b"tea")?, trie.follow(vertex, b'a'.into())?);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn find_prefix(&self, prefix: &[u8]) -> Result<Option<u64>> {
        self.irregular_vertices()?;
        Ok(self.find_from(Range { start: 0, end: self.word_count().min(1) }, prefix)?.into_iter().next())
    }

    /// Whether a word ends at a trie's `vertex`.
    pub fn ends_word(&self, vertex: u64) -> Result<bool> {
        let irregular = self.irregular_vertices()?;
        self.check_vertex(vertex)?;
        Ok((irregular.get(vertex)? == 0) == (self.out_degrees().get(vertex)? == 0))
    }

    /// The vertex at which `word` ends, if the trie holds it.
    pub fn find_word(&self, word: &[u8]) -> Result<Option<u64>> {
        let Some(vertex) = self.find_prefix(word)? else { return Ok(None) };
        Ok(self.ends_word(vertex)?.then_some(vertex))
    }
}
