//! The labels that occur, numbered in order, with C. Such a number is a *symbol*.

use crate::{
    Result,
    bits::{Packed, complement_of_base, partition_point},
    store::{Reader, Writer, memory::Grow},
    sums::Alphabet,
};

/// Stands for a label that no edge has.
pub(crate) const NO_SYMBOL: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Symbols {
    count: u64,
    alphabet: Packed,
    /// C.sum of each symbol, and then the number of labels.
    starts: Packed,
    folded: [u8; 256],
    /// The symbol of each byte, and then that of each byte's complement.
    pub of_byte: [u32; 512],
    /// A byte that is A, C, G or T under this mask has the symbol 0, 1, 2 or 3. It is 0 for other labels.
    pub nucleotide_mask: u8,
}

impl Symbols {
    /// Gives C.sum of each symbol, and then the number of labels.
    pub fn encode(alphabet: &Alphabet, out: &mut Writer) -> Result<Vec<u64>> {
        let mut starts = vec![0];
        for frequency in &alphabet.frequencies {
            starts.try_push(starts[starts.len() - 1] + frequency)?;
        }
        Self::write(&alphabet.values, &starts, out).map(|()| starts)
    }

    pub(super) fn write(labels: &[u64], starts: &[u64], out: &mut Writer) -> Result<()> {
        out.number(labels.len() as u64)?;
        Packed::encode(labels, out)?;
        Packed::encode(starts, out)
    }

    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, high: u32, fold: impl Fn(u8) -> u8) -> Result<Self> {
        let mut symbols = Self {
            count: from.number_up_to(high.into(), "the size of the alphabet")?,
            alphabet: Packed::open(from)?,
            starts: Packed::open(from)?,
            folded: std::array::from_fn(|byte| fold(byte as u8)),
            of_byte: [NO_SYMBOL; 512],
            nucleotide_mask: 0,
        };
        symbols.of_byte = std::array::from_fn(|index| {
            let byte = u8::try_from(index).ok().or_else(|| complement_of_base(fold(index as u8)));
            byte.map_or(NO_SYMBOL, |byte| symbols.search(byte.into()))
        });
        let are_in_order =
            |letters: &[u8; 4]| letters.map(|letter| symbols.of(letter.into())) == [0, 1, 2, 3];
        symbols.nucleotide_mask = match (are_in_order(b"ACGT"), are_in_order(b"acgt")) {
            (true, true) => !0x20,
            (true, false) => !0,
            (false, _) => 0,
        };
        Ok(symbols)
    }

    #[inline(always)]
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The number of labels in the graph.
    pub fn edge_count(&self) -> u64 {
        self.start(self.count)
    }

    /// C.sum of a symbol.
    #[inline(always)]
    pub fn start(&self, symbol: u64) -> u64 {
        self.starts.get(symbol)
    }

    /// The number of symbols whose label is below `label`, and `label` with its case folded.
    fn locate(&self, label: u32) -> (u64, u64) {
        let label = self.folded.get(label as usize).map_or(label.into(), |&byte| byte.into());
        (partition_point(0, self.count, |symbol| self.alphabet.get(symbol) < label), label)
    }

    fn search(&self, label: u32) -> u32 {
        let (symbol, label) = self.locate(label);
        if symbol < self.count && self.alphabet.get(symbol) == label { symbol as u32 } else { NO_SYMBOL }
    }

    /// The symbol of `label`, or [`NO_SYMBOL`].
    #[inline(always)]
    pub fn of(&self, label: u32) -> u32 {
        if label < 256 { self.of_byte[label as usize] } else { self.search(label) }
    }

    #[inline(always)]
    pub fn label(&self, symbol: u32) -> u32 {
        self.alphabet.get(symbol.into()) as u32
    }

    /// C.sum: how many labels are smaller than `label`.
    pub fn count_below(&self, label: u32) -> u64 {
        self.start(self.locate(label).0)
    }
}
