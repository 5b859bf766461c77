//! The choice of an encoding, and the front of the section that all encodings share.

use super::{
    bitvector,
    census::Census,
    dense, h0, hk,
    patched::{self, Filter},
    sparse,
    stream::Stream,
    wavelet,
};
use crate::{Error, Result, error::fail, store::Writer};
use bytes::Bytes;

/// How a sequence is stored. `docs/encodings.md` compares them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// The smaller of [`Sparse`](Self::Sparse) and [`Dense`](Self::Dense).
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
}

impl TryFrom<u32> for Encoding {
    type Error = Error;

    /// From the number of a `WG_ENCODING_` constant.
    fn try_from(number: u32) -> Result<Self> {
        Ok(match number {
            0 => Self::Auto,
            1 => Self::Sparse,
            2 => Self::Dense,
            3 => Self::Bitvector,
            4 => Self::H0,
            5 => Self::Hk,
            6 => Self::Wavelet,
            7 => Self::WaveletHash,
            _ => fail!(InvalidArgument, "{number} is no known encoding"),
        })
    }
}

/// Stands in a section for SPARSE, transposed.
pub(super) const TRANSPOSED: u64 = 0x100 | Encoding::Sparse as u64;

/// Which query is to be the quicker, where an encoding has a choice.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Favour {
    Sum,
    /// If the values allow it: they must be small, and only leading ones 0, as in-degrees are.
    Search,
}

/// The section that holds `values`.
pub(crate) fn encode(values: &dyn Stream, encoding: Encoding, favour: Favour) -> Result<Bytes> {
    let census = Census::take(values)?;
    let encoding = match encoding {
        Encoding::Auto if sparse::Plan::new(&census).bits() <= dense::Plan::new(&census).bits() => {
            Encoding::Sparse
        }
        Encoding::Auto => Encoding::Dense,
        chosen => chosen,
    };
    let is_like_in_degrees =
        census.usual() == 1 && census.count(0) == 0 && census.largest <= 1 + sparse::MOST_MARKS_PER_VALUE;
    let transposes = encoding == Encoding::Sparse && favour == Favour::Search && is_like_in_degrees;
    let mut out = Writer::default();
    out.number(if transposes { TRANSPOSED } else { encoding as u64 })?;
    out.number(census.leading_zeros + census.len)?;
    out.number(census.total)?;
    if transposes {
        out.number(census.leading_zeros)?;
        let positive = patched::skip(values, census.leading_zeros);
        let units = &sparse::transpose(&positive);
        encode_patched(units, &Census::take(units)?.keeping_zeros(), encoding, &mut out)?;
    } else {
        encode_patched(values, &census, encoding, &mut out)?;
    }
    Ok(out.finish())
}

/// Writes what [`patched::open`] reads.
fn encode_patched(values: &dyn Stream, census: &Census, encoding: Encoding, out: &mut Writer) -> Result<()> {
    let values = &patched::skip(values, census.leading_zeros);
    let (sparse, dense) = (sparse::Plan::new(census), dense::Plan::new(census));
    let (filter, outliers, body_total) = match encoding {
        Encoding::Sparse => (sparse.filter, sparse.outliers, sparse.total()),
        Encoding::Auto | Encoding::Dense => (dense.filter, dense.outliers, dense.total),
        _ => (Filter::KEEP_ALL, 0, census.total),
    };
    out.number(census.leading_zeros)?;
    out.number(body_total)?;
    filter.encode_outliers(values, census.len, outliers, out)?;
    match encoding {
        Encoding::Sparse => sparse.encode(&filter.body(values), out),
        Encoding::Auto | Encoding::Dense => dense.encode(&filter.body(values), out),
        Encoding::Bitvector => bitvector::encode(values, census, out),
        Encoding::H0 => h0::encode(values, census, out),
        Encoding::Hk => hk::encode(values, census, out),
        Encoding::Wavelet => wavelet::encode(values, census, out).map(drop),
        Encoding::WaveletHash => wavelet::encode_hashed(values, census, out),
    }
}
