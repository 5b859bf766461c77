//! Recognises a compressed stream by its first bytes, whatever the file is called.

use std::io::{self, BufReader, Cursor, Read};

pub(super) type Input = Box<dyn Read + Send>;

const BUFFER_BYTES: usize = 1 << 16;

/// Reads up to `count` bytes, however slowly a pipe gives them, and puts them back in front.
pub(super) fn peek(mut input: Input, count: u64) -> io::Result<(Vec<u8>, Input)> {
    let mut head = Vec::new();
    input.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(input))))
}

/// The decompressed stream, all its members one after another, and the name of its compression.
pub(super) fn decompress(input: Input) -> io::Result<(Input, &'static str)> {
    let (head, input) = peek(input, 6)?;
    let buffered = |input| BufReader::with_capacity(BUFFER_BYTES, input);
    Ok(match head[..] {
        [0x1f, 0x8b, ..] => (Box::new(super::gzip::Members::new(buffered(input))), "gzip"),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            let flags = liblzma::stream::CONCATENATED;
            let stream = liblzma::stream::Stream::new_stream_decoder(u64::MAX, flags)?;
            (Box::new(liblzma::bufread::XzDecoder::new_stream(buffered(input), stream)), "xz")
        }
        // A frame, or the skippable frame that parallel compressors put first.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let mut decoder = zstd::Decoder::with_buffer(buffered(input))?;
            // Genomes are often packed with `--long`.
            decoder.window_log_max(31)?;
            (Box::new(decoder), "zstd")
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            (Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(input))), "bzip2")
        }
        _ => (input, "input"),
    })
}
