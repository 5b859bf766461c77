//! From the number that a section starts with to the encoding that reads the rest.

use super::{Encoded, Encoding, bits, encode, patched, retired, sparse};
use crate::{Error, NewerFeature, Result, error::fail, store::Reader};

/// Opens what follows the number, the length and the total.
pub(super) fn open(number: u64, from: &mut Reader, len: u64, total: u64) -> Result<(Encoding, Encoded)> {
    if number == bits::NUMBER {
        return Ok((Encoding::Dense, Encoded::Bits(bits::Bits::open(from, len)?)));
    }
    let is_transposed = number == encode::TRANSPOSED;
    let public = if is_transposed { Encoding::Sparse as u64 } else { number & !encode::SECOND_LAYOUT };
    let encoding = u32::try_from(public).ok().and_then(|public| Encoding::try_from(public).ok());
    let is_known = |encoding: &Encoding| number < encode::SECOND_LAYOUT || number == encoding.stored_number();
    let Some(encoding) = encoding.filter(is_known) else {
        return Err(Error::too_new(NewerFeature::Encoding(number)));
    };
    let mut converted;
    let from = if is_transposed || number == encoding.stored_number() {
        from
    } else {
        converted = retired::convert(encoding, from, len, total)?;
        &mut converted
    };
    let encoded = match encoding {
        Encoding::Auto | Encoding::Fast => {
            fail!(Corrupt, "a sequence is damaged: AUTO and FAST are no stored encodings")
        }
        Encoding::Sparse if is_transposed => Encoded::Transposed(sparse::Transposed::open(from, len, total)?),
        Encoding::Sparse => Encoded::Sparse(patched::open(from, len)?),
        Encoding::Dense => Encoded::Dense(patched::open(from, len)?),
        Encoding::Bitvector => Encoded::Bitvector(patched::open(from, len)?),
        Encoding::H0 => Encoded::H0(patched::open(from, len)?),
        Encoding::Hk => Encoded::Hk(patched::open(from, len)?),
        Encoding::Wavelet => Encoded::Wavelet(patched::open(from, len)?),
        Encoding::WaveletHash => Encoded::WaveletHash(patched::open(from, len)?),
    };
    Ok((encoding, encoded))
}
