//! Undoes compression, which it knows by the first bytes, whatever the file is called.
//!
//! A file may be several streams, of one compressor or of several, with padding between them. The
//! crates' own readers of several streams refuse both, and cannot tell a bgzip file that was cut
//! between two blocks from a whole one.

use super::buffer::Buffer;
use crate::store::memory;
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::{bufread::XzDecoder, stream::Stream};
use std::io::{self, BufRead, Read};

/// A file can be made to unpack to itself.
const MAX_LAYERS: usize = 8;
/// The longest start that tells a compressor: lzma's header, and the first byte after it.
const MAGIC_BYTES: usize = 14;
/// liblzma's limit on `lc + lp`. The format allows 12.
const MAX_LITERAL_BITS: u8 = 4;
/// The bzip2 crate does not report a failure to allocate its tables, which are smaller than this.
const BZIP2_BYTES: usize = 4 << 20;

/// What is wrong with a compressed or transcoded stream. It travels inside an [`io::Error`].
#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("the {0} stream is cut short or damaged ({1})")]
    Damaged(&'static str, io::Error),
    #[error(
        "other data follows the {0} stream: it is damaged, or was joined to a file that is not compressed; \
         give each file by itself"
    )]
    Followed(&'static str),
    #[error("the file is compressed more than {MAX_LAYERS} times over; unpack it first")]
    TooDeep,
    #[error("the lzma stream has lc + lp above {MAX_LITERAL_BITS}; unpack it first, with `7z x`")]
    TooManyLiteralBits,
    #[error("there is no memory for the {0} stream")]
    NoMemory(&'static str),
    #[error("the UTF-16 text ends within a letter; it was cut short")]
    CutUtf16,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compressor {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Zstd,
}

impl Compressor {
    /// The one whose stream starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            // A frame, or the skippable frame that parallel compressors put first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            // The usual settings, which tell even a header that is cut.
            [0x5d, 0, 0, ..] => Self::Lzma,
            _ if LzmaHeader::of(head).is_some() => Self::Lzma,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Zstd => "zstd",
        }
    }

    /// Says what a decoder's error means, unless it only passes on that of its input.
    fn explain(self, error: io::Error) -> io::Error {
        let inner = error.get_ref();
        if error.raw_os_error().is_some() || inner.is_some_and(|inner| inner.is::<Fault>()) {
            return error;
        }
        let lacks_memory = match inner.and_then(|inner| inner.downcast_ref()) {
            Some(liblzma::stream::Error::Mem) => true,
            // The zstd crate keeps only the text of an error.
            _ => self == Self::Zstd && error.to_string().contains("not enough memory"),
        };
        io::Error::other(if lacks_memory {
            Fault::NoMemory(self.name())
        } else {
            Fault::Damaged(self.name(), error)
        })
    }

    fn check_headroom(self, bytes: usize) -> io::Result<()> {
        memory::check_headroom(bytes).map_err(|_| io::Error::other(Fault::NoMemory(self.name())))
    }
}

/// The start of an lzma stream. It has no magic number, so it is known by fields that make sense.
struct LzmaHeader {
    /// `lc + lp`.
    literal_bits: u8,
    has_size: bool,
}

impl LzmaHeader {
    fn of(head: &[u8]) -> Option<Self> {
        // `(pb * 5 + lp) * 9 + lc`
        let (&settings, rest) = head.split_first()?;
        let (&dictionary, rest) = rest.split_first_chunk()?;
        let (&size, coded) = rest.split_first_chunk()?;
        if settings >= 5 * 5 * 9 || coded.first() != Some(&0) {
            return None;
        }
        let dictionary = u32::from_le_bytes(dictionary);
        let size = u64::from_le_bytes(size);
        let has_size = size != u64::MAX;
        // A short name and the zeros after it, as a tar archive starts, must not pass for these fields.
        let is_round = dictionary == u32::MAX || dictionary > 0 && dictionary.is_multiple_of(256);
        if has_size && !(is_round && size < 1 << 40) {
            return None;
        }
        Some(Self { literal_bits: settings % 9 + settings / 9 % 5, has_size })
    }
}

/// Whether a gzip header's extra field has bgzip's subfield. Each is two letters, a length and its data.
fn has_bgzip_subfield(mut extra: &[u8]) -> bool {
    while let Some((&[first, second, low, high], rest)) = extra.split_first_chunk() {
        if [first, second] == *b"BC" {
            return true;
        }
        let len = usize::from(u16::from_le_bytes([low, high]));
        extra = rest.get(len..).unwrap_or_default();
    }
    false
}

/// Whether the next byte is padding. An lzma stream can start with the same bytes.
fn is_padding(head: &[u8]) -> bool {
    matches!(head, [0 | b'\n' | b'\r', ..]) && LzmaHeader::of(head).is_none_or(|header| header.has_size)
}

/// Reads one stream, and no byte beyond it.
enum Decoder {
    Gzip(Box<GzDecoder<Buffer>>),
    Bzip2(BzDecoder<Buffer>),
    Lzma(XzDecoder<Buffer>),
    Zstd(zstd::Decoder<'static, Buffer>),
}

impl Decoder {
    fn new(compressor: Compressor, mut input: Buffer) -> io::Result<Self> {
        Ok(match compressor {
            Compressor::Gzip => Self::Gzip(Box::new(GzDecoder::new(input))),
            Compressor::Bzip2 => {
                compressor.check_headroom(BZIP2_BYTES)?;
                Self::Bzip2(BzDecoder::new(input))
            }
            Compressor::Xz => {
                Self::Lzma(XzDecoder::new_stream(input, Stream::new_stream_decoder(u64::MAX, 0)?))
            }
            Compressor::Lzma => {
                let header = LzmaHeader::of(input.peek(MAGIC_BYTES)?);
                if header.is_some_and(|header| header.literal_bits > MAX_LITERAL_BITS) {
                    return Err(io::Error::other(Fault::TooManyLiteralBits));
                }
                Self::Lzma(XzDecoder::new_stream(input, Stream::new_lzma_decoder(u64::MAX)?))
            }
            Compressor::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                // Genomes are often packed with `--long`.
                decoder.window_log_max(31)?;
                Self::Zstd(decoder)
            }
        })
    }

    fn output(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Lzma(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
        }
    }

    /// A header that could not be read may be bgzip's too: reading on says what is wrong with it.
    fn may_be_bgzip(&self) -> bool {
        let Self::Gzip(decoder) = self else { return false };
        decoder.header().is_none_or(|header| header.extra().is_some_and(has_bgzip_subfield))
    }

    fn into_input(self) -> Buffer {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Lzma(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

/// The contents of compressed streams, one after another.
struct Streams {
    /// That of the latest stream.
    compressor: Compressor,
    /// `None` at the end.
    decoder: Option<Decoder>,
    is_empty: bool,
}

impl Streams {
    fn read_on(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let len = decoder.output().read(buffer)?;
            if len > 0 || buffer.is_empty() {
                // The window has been allocated by now, and may have taken the last of the memory.
                if std::mem::take(&mut self.is_empty) && self.compressor != Compressor::Gzip {
                    self.compressor.check_headroom(0)?;
                }
                return Ok(len);
            }
            let must_go_on = decoder.may_be_bgzip() && !self.is_empty;
            if let Some(done) = self.decoder.take() {
                self.start_next(done.into_input())?;
            }
            if must_go_on && !self.decoder.as_ref().is_some_and(Decoder::may_be_bgzip) {
                // The fault is not that of the stream that follows.
                self.compressor = Compressor::Gzip;
                return Err(io::Error::other("bgzip's empty last block is missing"));
            }
        }
        Ok(0)
    }

    fn start_next(&mut self, mut input: Buffer) -> io::Result<()> {
        while is_padding(input.peek(MAGIC_BYTES)?) {
            input.consume(1);
        }
        let head = input.peek(MAGIC_BYTES)?;
        if !head.is_empty() {
            let followed = Fault::Followed(self.compressor.name());
            self.compressor = Compressor::of(head).ok_or_else(|| io::Error::other(followed))?;
            (self.decoder, self.is_empty) = (Some(Decoder::new(self.compressor, input)?), true);
        }
        Ok(())
    }
}

impl Read for Streams {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_on(buffer).map_err(|error| self.compressor.explain(error))
    }
}

/// What lies under all the layers of compression.
pub(super) fn decompress(mut input: Buffer) -> io::Result<Buffer> {
    for _ in 0..=MAX_LAYERS {
        let Some(compressor) = Compressor::of(input.peek(MAGIC_BYTES)?) else { return Ok(input) };
        let decoder = Decoder::new(compressor, input).map_err(|error| compressor.explain(error))?;
        input = Buffer::new(Streams { compressor, decoder: Some(decoder), is_empty: true });
    }
    Err(io::Error::other(Fault::TooDeep))
}
