//! A trie's words.

use super::{Graph, Kind, Range, navigate::span};
use crate::{Result, Sums, bits::cpu::on_cpu};

impl Graph {
    fn word_ends(&self) -> Result<&Sums> {
        self.marks_if(self.kind == Kind::Trie, "a trie")
    }

    /// The number of distinct words; 0 unless this is a trie.
    pub fn word_count(&self) -> u64 {
        self.marks.as_ref().filter(|_| self.kind == Kind::Trie).map_or(0, Sums::total)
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
    /// assert_eq!(trie.word_at(vertex)?, None);
    /// assert_eq!(trie.find_word(b"tea")?, Some(0));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn find_prefix(&self, prefix: &[u8]) -> Result<Option<u64>> {
        let words = self.word_ends()?.total();
        Ok(self.find_from(Range { start: 0, end: words.min(1) }, prefix)?.into_iter().next())
    }

    /// The id of the word that ends at a trie's `vertex`, if one does. Ids count the words in
    /// colexicographic order.
    pub fn word_at(&self, vertex: u64) -> Result<Option<u64>> {
        let ends = self.word_ends()?;
        self.check_vertex(vertex)?;
        Ok(on_cpu!(|cpu| span(ends, cpu, vertex)).into_iter().next())
    }

    /// The id of `word`, if the trie holds it.
    pub fn find_word(&self, word: &[u8]) -> Result<Option<u64>> {
        self.find_prefix(word)?.map_or(Ok(None), |vertex| self.word_at(vertex))
    }
}
