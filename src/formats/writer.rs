//! Writing a file that is compressed as its name says, and takes that name only when it is whole.
//!
//! The bytes are cut into blocks, and each becomes a stream of its own, so threads can compress several at once.
//! All the formats allow streams to be joined.

use crate::{
    Error, Result,
    error::fail,
    parallel,
    store::{
        Destination,
        memory::{self, Grow},
    },
};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

/// Smaller blocks compress worse, and larger ones take more memory on each thread.
const BLOCK_BYTES: usize = 1 << 20;
/// Bytes that are not compressed are gathered up to this many, which stay in the cache.
const PLAIN_BYTES: usize = 1 << 16;
/// What a compressor takes at most at the levels below. Some do not report a failure to allocate.
const COMPRESSOR_BYTES: usize = 16 << 20;
/// Even if they do not shrink, so many bytes fit the 64 KiB of a block of BGZF.
const BGZF_BLOCK_BYTES: usize = 0xff00;
/// The empty block by which a reader knows that a BGZF file is whole, from section 4.1.2 of the SAM specification.
const BGZF_END: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";
/// Endings that promise a compression that is not written.
const OTHER_ENDINGS: [&str; 9] = ["bgz", "bgzf", "lzma", "lz4", "lz", "zip", "7z", "br", "z"];

#[derive(Clone, Copy)]
enum Format {
    Gzip,
    Bgzf,
    Bzip2,
    Xz,
    Zstd,
}

impl Format {
    fn of(path: &Path) -> Result<Option<Self>> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        Ok(match ending.as_str() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            other if OTHER_ENDINGS.contains(&other) => {
                fail!(
                    Unsupported,
                    "cannot write {}: only .gz, .bz2, .xz and .zst are compressed",
                    path.display()
                )
            }
            _ => None,
        })
    }

    /// The levels are low ones, since a search should not wait for its output.
    fn compress(self, block: &[u8], out: Vec<u8>) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::new(2));
                encoder.write_all(block)?;
                encoder.finish()
            }
            Self::Bgzf => block.chunks(BGZF_BLOCK_BYTES).try_fold(out, append_bgzf_block),
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(out, bzip2::Compression::new(6));
                encoder.write_all(block)?;
                encoder.finish()
            }
            Self::Xz => {
                let stream = liblzma::stream::Stream::new_easy_encoder(1, liblzma::stream::Check::Crc64)?;
                let mut encoder = liblzma::write::XzEncoder::new_stream(out, stream);
                encoder.write_all(block)?;
                encoder.finish()
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(out, 3)?;
                encoder.include_checksum(true)?;
                encoder.write_all(block)?;
                encoder.finish()
            }
        }
    }
}

/// A block of BGZF is a gzip stream whose header gives its size.
fn append_bgzf_block(out: Vec<u8>, block: &[u8]) -> io::Result<Vec<u8>> {
    const SIZE_AT: usize = 16;
    let start = out.len();
    let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = header.write(out, flate2::Compression::new(2));
    encoder.write_all(block)?;
    let mut out = encoder.finish()?;
    let size = u16::try_from(out.len() - start - 1).map_err(io::Error::other)?;
    out[start + SIZE_AT..][..2].copy_from_slice(&size.to_le_bytes());
    Ok(out)
}

/// Writes a file, compressed if its name ends in `.gz`, `.bz2`, `.xz` or `.zst`.
///
/// An old file of that name stays as it is until [`finish`](Self::finish), and for good if that is not reached.
/// A pipe, a device, an open file such as `/dev/fd/3`, and `-` for standard output are written in place.
///
/// ```
/// use wheeler::{SequenceReader, Writer};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("reads.fq.gz");
/// let mut writer = Writer::create(&path, 1)?;
/// writer.write(b"@read\nGATT\n+\nIII#\n")?;
/// writer.finish()?;
/// let mut reader = SequenceReader::open(&path)?;
/// assert_eq!(reader.next_whole_record()?.and_then(|record| record.qualities), Some(&b"III#"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer {
    /// `None` once it has failed or finished.
    destination: Option<Destination>,
    name: PathBuf,
    format: Option<Format>,
    threads: usize,
    held: Vec<u8>,
    has_written: bool,
}

impl Writer {
    /// It compresses on up to `threads` threads, the caller's among them; 0 is one per core. The bytes do not
    /// depend on that.
    pub fn create(path: impl AsRef<Path>, threads: usize) -> Result<Self> {
        Self::with_format(path.as_ref(), Format::of(path.as_ref())?, threads)
    }

    /// The same in BGZF, as bgzip writes, whatever the name. A BAM file is that of a header and records:
    ///
    /// ```
    /// use wheeler::{Input, ReadOptions, Records, Writer};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let mut records = Records::new(Input::open("tests/data/reads.bam")?)?;
    /// records.set_options(ReadOptions::default().raw_bam(true));
    /// let mut writer = Writer::create_bgzf(folder.path().join("long.bam"), 1)?;
    /// writer.write(records.bam_headers().next().unwrap())?;
    /// while let Some(record) = records.next_whole_record()? {
    ///     if record.sequence.len() >= 10 {
    ///         writer.write(record.text)?;
    ///     }
    /// }
    /// writer.finish()?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn create_bgzf(path: impl AsRef<Path>, threads: usize) -> Result<Self> {
        Self::with_format(path.as_ref(), Some(Format::Bgzf), threads)
    }

    fn with_format(path: &Path, format: Option<Format>, threads: usize) -> Result<Self> {
        let (name, destination) = match path == Path::new("-") {
            true => (Path::new("standard output"), Destination::standard_output()),
            false => (path, Destination::for_stream(path)),
        };
        Ok(Self {
            destination: Some(destination.map_err(Error::io("write", name))?),
            name: name.to_owned(),
            format,
            threads: parallel::threads(threads),
            held: Vec::new(),
            has_written: false,
        })
    }

    /// Taken for the time of a call, so that a failure leaves none.
    fn take_destination(&mut self) -> Result<Destination> {
        let Some(destination) = self.destination.take() else {
            fail!(InvalidArgument, "the writer has already failed or been finished")
        };
        Ok(destination)
    }

    /// After an error, every further call fails.
    pub fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        let destination = self.take_destination()?;
        let room = if self.format.is_some() { self.threads * BLOCK_BYTES } else { PLAIN_BYTES };
        while !bytes.is_empty() {
            if self.format.is_none() && self.held.is_empty() && bytes.len() >= room {
                destination.write(bytes).map_err(Error::io("write", &self.name))?;
                break;
            }
            let taken;
            (taken, bytes) = bytes.split_at(bytes.len().min(room - self.held.len()));
            self.held.try_extend(taken)?;
            if self.held.len() == room {
                self.write_held(&destination)?;
            }
        }
        self.destination = Some(destination);
        Ok(())
    }

    fn write_held(&mut self, destination: &Destination) -> Result<()> {
        let failed = Error::io("write", &self.name);
        let held = &self.held;
        if let Some(format) = self.format {
            // A file without any stream would be no compressed file.
            let blocks = held.len().div_ceil(BLOCK_BYTES).max(usize::from(!self.has_written));
            let streams = parallel::map(self.threads, blocks, &|index| {
                let block = &held[index * BLOCK_BYTES..held.len().min((index + 1) * BLOCK_BYTES)];
                let out = memory::with_capacity(block.len() + block.len() / 16 + 1024)?;
                memory::check_headroom(self.threads.min(blocks) * COMPRESSOR_BYTES)?;
                format.compress(block, out).map_err(&failed)
            })?;
            streams.iter().try_for_each(|stream| destination.write(stream)).map_err(failed)?;
        } else {
            destination.write(held).map_err(failed)?;
        }
        self.held.clear();
        self.has_written = true;
        Ok(())
    }

    /// Does all of [`finish`](Self::finish) that a full disk could fail, and leaves the writer open. Flush each of
    /// several files that belong together before any is finished.
    pub fn flush(&mut self) -> Result<()> {
        let destination = self.take_destination()?;
        self.write_held(&destination)?;
        destination.sync().map_err(Error::io("write", &self.name))?;
        self.destination = Some(destination);
        Ok(())
    }

    /// Writes what is left, and gives the file its name.
    pub fn finish(&mut self) -> Result<()> {
        let destination = self.take_destination()?;
        self.write_held(&destination)?;
        if matches!(self.format, Some(Format::Bgzf)) {
            destination.write(BGZF_END).map_err(Error::io("write", &self.name))?;
        }
        destination.finish().map_err(Error::io("write", &self.name))
    }
}

/// Its errors carry this library's [`Error`]. Flushing is [`Writer::flush`], which waits for the disk.
impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Self::write(self, bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(Self::flush(self)?)
    }
}

impl std::fmt::Debug for Writer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("name", &self.name).finish_non_exhaustive()
    }
}
