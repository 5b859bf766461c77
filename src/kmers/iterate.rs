//! All k-mers of a graph, as an iterator.

use crate::{Graph, Result, graph::MAX_K, store::memory};

/// Each read of many k-mers walks the whole graph once, so it takes a quarter of them: from so many bytes to 8 times that.
const MIN_READ_BYTES: usize = 1 << 28;
/// The first read is small, for a caller who wants only a few.
const FIRST_READ: usize = 1 << 10;

/// A k-mer with its id. [`Graph::kmers`] has an example.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Kmer {
    id: u64,
    len: u8,
    letters: [u8; MAX_K as usize],
}

impl Kmer {
    #[inline]
    fn new(id: u64, letters: &[u8]) -> Self {
        let mut kmer = Self { id, len: letters.len() as u8, letters: [0; MAX_K as usize] };
        kmer.letters[..letters.len()].copy_from_slice(letters);
        kmer
    }

    /// Its id.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its k capital letters, on the strand that is stored.
    #[inline]
    pub fn letters(&self) -> &[u8] {
        &self.letters[..self.len.into()]
    }
}

impl std::fmt::Display for Kmer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&String::from_utf8_lossy(self.letters()))
    }
}

impl std::fmt::Debug for Kmer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Kmer").field("id", &self.id).field("letters", &format_args!("{self}")).finish()
    }
}

impl Graph {
    /// The k-mer with this id.
    pub fn kmer(&self, id: u64) -> Result<Kmer> {
        let letters = &mut [0; MAX_K as usize][..self.kmer_len()?];
        self.read_kmers(id, letters)?;
        Ok(Kmer::new(id, letters))
    }

    /// All k-mers, in the order of their ids. Up to 2 GB of them are spelt at a time.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::de_bruijn(4, false)?;
    /// builder.add(b"GATTAC")?;
    /// let graph = builder.finish(Encoding::Auto)?;
    /// assert!(graph.kmers()?.map(|kmer| kmer.to_string()).eq(["ATTA", "TTAC", "GATT"]));
    /// assert_eq!(graph.kmer(2)?.letters(), b"GATT");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn kmers(&self) -> Result<impl ExactSizeIterator<Item = Kmer>> {
        let index = self.kmer_index()?;
        let k = index.k;
        let total = index.count() as usize;
        let per_read = total.div_ceil(4).clamp(MIN_READ_BYTES / k, 8 * MIN_READ_BYTES / k);
        let mut letters = memory::with_capacity(total.min(per_read) * k)?;
        // The k-mers that `letters` holds.
        let mut held = 0..0;
        Ok((0..total).map(move |id| {
            if !held.contains(&id) {
                held = id..total.min(id + if id == 0 { FIRST_READ } else { per_read });
                letters.resize(held.len() * k, 0);
                index.spell_ids(id as u64, &mut letters);
            }
            Kmer::new(id as u64, &letters[(id - held.start) * k..][..k])
        }))
    }
}
