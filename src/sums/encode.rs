//! The choice of an encoding, and the front of the section that all encodings share.

use super::{
    census::Census,
    dense,
    patched::{self, Filter},
    sparse,
    stream::Stream,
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
}

impl TryFrom<u32> for Encoding {
    type Error = Error;

    /// From the number of a `WG_ENCODING_` constant.
    fn try_from(number: u32) -> Result<Self> {
        Ok(match number {
            0 => Self::Auto,
            1 => Self::Sparse,
            2 => Self::Dense,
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
    let mut out;
    if encoding == Encoding::Sparse || encoding == Encoding::Auto && sparse.bits() <= dense.bits() {
        out = front(Encoding::Sparse, sparse.filter, sparse.outliers, sparse.total())?;
        sparse.encode(&sparse.filter.body(values), &mut out)?;
    } else {
        out = front(Encoding::Dense, dense.filter, dense.outliers, dense.total)?;
        dense.encode(&dense.filter.body(values), &mut out)?;
    }
    Ok(out.finish())
}
