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

/// The section that holds `values`.
pub(crate) fn encode(values: &dyn Stream, encoding: Encoding) -> Result<Bytes> {
    let census = Census::take(values)?;
    let values = &patched::skip(values, census.leading_zeros);
    let front = |encoding: Encoding, filter: Filter, outliers: u64, body_total: u64| {
        let mut out = Writer::default();
        let len = census.leading_zeros + census.len;
        for number in [encoding as u64, len, census.total, census.leading_zeros, body_total] {
            out.number(number)?;
        }
        filter.encode_outliers(values, census.len, outliers, &mut out).map(|()| out)
    };
    let (sparse, dense) = (sparse::Plan::new(&census), dense::Plan::new(&census));
    let encoding = match encoding {
        Encoding::Auto if sparse.bits() <= dense.bits() => Encoding::Sparse,
        Encoding::Auto => Encoding::Dense,
        chosen => chosen,
    };
    let mut out = match encoding {
        Encoding::Sparse => front(encoding, sparse.filter, sparse.outliers, sparse.total()),
        Encoding::Dense => front(encoding, dense.filter, dense.outliers, dense.total),
        _ => front(encoding, Filter::KEEP_ALL, 0, census.total),
    }?;
    match encoding {
        Encoding::Sparse => sparse.encode(&sparse.filter.body(values), &mut out),
        Encoding::Auto | Encoding::Dense => dense.encode(&dense.filter.body(values), &mut out),
        Encoding::Bitvector => bitvector::encode(values, &census, &mut out),
        Encoding::H0 => h0::encode(values, &census, &mut out),
        Encoding::Hk => hk::encode(values, &census, &mut out),
        Encoding::Wavelet => wavelet::encode(values, &census, &mut out).map(drop),
        Encoding::WaveletHash => wavelet::encode_hashed(values, &census, &mut out),
    }?;
    Ok(out.finish())
}
