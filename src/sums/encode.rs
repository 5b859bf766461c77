//! The choice of an encoding, and the front of the section that all encodings share.

use super::{
    bitvector, dense, h0,
    histogram::Histogram,
    hk,
    patched::{self, Filter},
    sparse,
    stream::Stream,
    wavelet,
};
use crate::{Error, Result, error::fail, store::Writer};
use bytes::Bytes;
use std::{ffi::CStr, fmt, str::FromStr};

/// How a sequence is stored. `docs/encodings.md` compares them.
///
/// ```
/// use wheeler::Encoding;
///
/// assert_eq!("wavelet_hash".parse::<Encoding>()?, Encoding::WaveletHash);
/// assert_eq!(Encoding::Fast.to_string(), "FAST");
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// The smaller of [`Sparse`](Self::Sparse) and [`Dense`](Self::Dense). A graph of up to four labels
    /// that branches little gets a faster layout instead.
    #[default]
    Auto = 0,
    /// A usual value and its exceptions: the degrees of a genome's de Bruijn graph.
    Sparse = 1,
    /// An uncompressed bitvector: degrees of high entropy, as in tries and small-k graphs.
    Dense = 2,
    /// The unary code in a compressed bitvector (Mäkinen and Navarro). Refuses a total above 2^27
    /// with a mean above 256.
    Bitvector = 3,
    /// Near the zeroth-order entropy (the bound of Arroyuelo and Raman). Refuses more than 1,024
    /// distinct values.
    H0 = 4,
    /// Near the k-th order entropy: the paper's Theorem 1.
    Hk = 5,
    /// The degenerate wavelet tree of the paper's postscript. Refuses more than 256 distinct values.
    Wavelet = 6,
    /// That tree, searched through a monotone minimal perfect hash.
    WaveletHash = 7,
    /// The quickest layout, in up to about twice the space of [`Auto`](Self::Auto), and with the same
    /// answers. Like that, it is a choice and no structure.
    Fast = 16,
}

/// Each encoding, with its name as C has it.
const NAMES: [(Encoding, &CStr); 9] = [
    (Encoding::Auto, c"AUTO"),
    (Encoding::Sparse, c"SPARSE"),
    (Encoding::Dense, c"DENSE"),
    (Encoding::Bitvector, c"BITVECTOR"),
    (Encoding::H0, c"H0"),
    (Encoding::Hk, c"HK"),
    (Encoding::Wavelet, c"WAVELET"),
    (Encoding::WaveletHash, c"WAVELET_HASH"),
    (Encoding::Fast, c"FAST"),
];

impl Encoding {
    /// The encoding with this number, and its name.
    pub(crate) fn numbered(number: u32) -> Option<(Self, &'static CStr)> {
        NAMES.into_iter().find(|&(encoding, _)| encoding as u32 == number)
    }
}

impl TryFrom<u32> for Encoding {
    type Error = Error;

    /// From the number of a `WG_ENCODING_` constant.
    fn try_from(number: u32) -> Result<Self> {
        let Some((encoding, _)) = Self::numbered(number) else {
            fail!(InvalidArgument, "{number} is no known encoding")
        };
        Ok(encoding)
    }
}

impl FromStr for Encoding {
    type Err = Error;

    /// From its name, in either case.
    fn from_str(name: &str) -> Result<Self> {
        let found =
            NAMES.into_iter().find(|(_, known)| known.to_bytes().eq_ignore_ascii_case(name.as_bytes()));
        let Some((encoding, _)) = found else { fail!(InvalidArgument, "'{name}' is no encoding") };
        Ok(encoding)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = Self::numbered(*self as u32).map(|(_, name)| name.to_string_lossy());
        f.pad(&name.unwrap_or_default())
    }
}

/// Stands in a section for SPARSE, transposed.
pub(super) const TRANSPOSED: u64 = 0x100 | Encoding::Sparse as u64;

/// Is added to the number of an encoding whose first layout is retired.
pub(super) const SECOND_LAYOUT: u64 = 0x1000;

impl Encoding {
    /// What a section in this encoding starts with.
    pub(super) fn stored_number(self) -> u64 {
        match self {
            Self::Bitvector | Self::Hk | Self::Wavelet | Self::WaveletHash => SECOND_LAYOUT + self as u64,
            _ => self as u64,
        }
    }
}

/// Which query is to be the quicker, where an encoding has a choice.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Favour {
    Sum,
    /// If the values allow it: they must be small, and only leading ones 0, as in-degrees are.
    Search,
    /// As `Search`, with a little more space for sums that are nearly as quick.
    Both,
}

/// The section that holds `values`.
pub(crate) fn encode(values: &dyn Stream, encoding: Encoding, favour: Favour) -> Result<Bytes> {
    let histogram = Histogram::take(values)?;
    let sparse_bits = sparse::Plan::new(&histogram).bits();
    let dense_bits = dense::Plan::new(&histogram).bits();
    let encoding = match encoding {
        Encoding::Auto if sparse_bits <= dense_bits => Encoding::Sparse,
        // With more marks than that, most buckets overflow their window, and DENSE is the quicker.
        Encoding::Fast if sparse_bits <= dense_bits / 2 => Encoding::Sparse,
        Encoding::Auto | Encoding::Fast => Encoding::Dense,
        chosen => chosen,
    };
    let is_like_in_degrees = histogram.usual() == 1
        && histogram.count(0) == 0
        && histogram.largest <= 1 + sparse::MAX_MARKS_PER_VALUE;
    let transposes = encoding == Encoding::Sparse && favour != Favour::Sum && is_like_in_degrees;
    let mut out = Writer::default();
    out.number(if transposes { TRANSPOSED } else { encoding.stored_number() })?;
    out.number(histogram.leading_zeros + histogram.len)?;
    out.number(histogram.total)?;
    if transposes {
        out.number(histogram.leading_zeros)?;
        let positive = patched::skip(values, histogram.leading_zeros);
        let units = &sparse::transpose(&positive);
        encode_patched(units, &Histogram::take(units)?.keeping_zeros(), encoding, favour, &mut out)?;
    } else {
        encode_patched(values, &histogram, encoding, favour, &mut out)?;
    }
    Ok(out.finish())
}

/// Writes what [`patched::open`] reads.
fn encode_patched(
    values: &dyn Stream,
    histogram: &Histogram,
    encoding: Encoding,
    favour: Favour,
    out: &mut Writer,
) -> Result<()> {
    encode_after_zeros(&patched::skip(values, histogram.leading_zeros), histogram, encoding, favour, out)
}

/// The same, given only the values after the leading zeros.
pub(super) fn encode_after_zeros(
    values: &dyn Stream,
    histogram: &Histogram,
    encoding: Encoding,
    favour: Favour,
    out: &mut Writer,
) -> Result<()> {
    let (sparse, dense) = (sparse::Plan::new(histogram), dense::Plan::new(histogram));
    let (filter, outliers, body_total) = match encoding {
        Encoding::Sparse => (sparse.filter, sparse.outliers, sparse.total()),
        Encoding::Auto | Encoding::Fast | Encoding::Dense => (dense.filter, dense.outliers, dense.total),
        _ => (Filter::KEEP_ALL, 0, histogram.total),
    };
    out.number(histogram.leading_zeros)?;
    out.number(body_total)?;
    filter.encode_outliers(values, histogram.len, outliers, out)?;
    match encoding {
        Encoding::Sparse => sparse.encode(&filter.body(values), favour, out),
        Encoding::Auto | Encoding::Fast | Encoding::Dense => dense.encode(&filter.body(values), out),
        Encoding::Bitvector => bitvector::encode(values, histogram, out),
        Encoding::H0 => h0::encode(values, histogram, out),
        Encoding::Hk => hk::encode(values, histogram, out),
        Encoding::Wavelet => wavelet::encode(values, histogram, out),
        Encoding::WaveletHash => wavelet::encode_hashed(values, histogram, out),
    }
}
