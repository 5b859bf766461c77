//! Results on their way out.

use crate::{
    failure::{Failure, Result, reserve},
    files::is_standard_stream,
    system,
};
use std::{
    fmt::Display,
    fs::File,
    io::{self, BufWriter, IsTerminal, Write},
    os::{fd::AsFd, unix::ffi::OsStrExt},
    path::Path,
};
use wheeler::{Format, Writer};

pub enum Output {
    /// Written in place, and never compressed.
    Plain { file: BufWriter<File>, name: String, is_terminal: bool },
    /// Compressed by its ending, and named only once it is finished.
    Named(Writer),
}

fn cannot_write(name: impl Display, error: &io::Error) -> Failure {
    Failure::io(format_args!("cannot write {name}"), error)
}

fn ending_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn is_named_compressed(path: &Path) -> bool {
    ["gz", "bgz", "bgzf", "bz2", "xz", "zst", "zstd"].contains(&ending_of(path).as_str())
}

/// The ending before that of any compression.
pub fn inner_ending(path: &Path) -> String {
    if is_named_compressed(path) { ending_of(&path.with_extension("")) } else { ending_of(path) }
}

/// The format that a file's name promises.
pub fn format_named(path: &Path) -> Option<Format> {
    match inner_ending(path).as_str() {
        "fa" | "fasta" | "fna" | "fas" => Some(Format::Fasta),
        "fq" | "fastq" => Some(Format::Fastq),
        "gfa" => Some(Format::Gfa),
        "bam" => Some(Format::Bam),
        _ => None,
    }
}

impl Output {
    fn plain(file: io::Result<File>, name: String) -> Result<Self> {
        let file = file.map_err(|error| cannot_write(&name, &error))?;
        Ok(Self::Plain { is_terminal: file.is_terminal(), file: BufWriter::new(file), name })
    }

    /// Rust's own handle for it would search all that is written for the ends of lines.
    pub fn standard() -> Result<Self> {
        Self::plain(io::stdout().as_fd().try_clone_to_owned().map(File::from), "the output".into())
    }

    pub fn in_place(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            return Self::standard();
        }
        Self::plain(File::create(path), path.display().to_string())
    }

    /// Without a path, or for `-`, it is standard output.
    pub fn open(path: Option<&Path>, threads: usize) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_standard_stream(path)) else { return Self::standard() };
        Ok(Self::Named(Writer::create(path, threads)?))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Plain { is_terminal: true, .. })
    }

    pub fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        match self {
            Self::Plain { file, name, is_terminal } => {
                let written = file.write_all(bytes.as_ref());
                let shown = written.and_then(|()| if *is_terminal { file.flush() } else { Ok(()) });
                shown.map_err(|error| cannot_write(name, &error))
            }
            Self::Named(writer) => Ok(writer.write(bytes.as_ref())?),
        }
    }

    /// Leaves the text empty.
    pub fn put_text(&mut self, text: &mut Text) -> Result<()> {
        self.put(&text.0)?;
        text.clear();
        Ok(())
    }

    /// Does all of [`finish`](Self::finish) that a full disk could fail.
    pub fn sync(&mut self) -> Result<()> {
        match self {
            Self::Plain { file, name, .. } => file.flush().map_err(|error| cannot_write(name, &error)),
            Self::Named(writer) => Ok(writer.flush()?),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Plain { file, name, .. } => {
                let flushed = file.into_inner().map_err(io::IntoInnerError::into_error);
                flushed.and_then(system::close).map_err(|error| cannot_write(name, &error))
            }
            Self::Named(mut writer) => Ok(writer.finish()?),
        }
    }
}

/// For the library to write to. A [`Failure`] comes back inside its error.
impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.put(bytes).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sync().map_err(io::Error::other)
    }
}

/// Writes all that a run has to print.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::standard()?;
    output.put(text)?;
    output.finish()
}

/// Lines that are put together in memory, where formatting would take longer than finding what to print.
#[derive(Default)]
pub struct Text(Vec<u8>);

impl Text {
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn append(&mut self, bytes: &[u8]) {
        reserve(&mut self.0, bytes.len());
        self.0.extend_from_slice(bytes);
    }

    /// Adds a field to the line.
    #[inline]
    pub fn field(&mut self, bytes: &[u8]) -> &mut Self {
        reserve(&mut self.0, bytes.len() + 1);
        self.0.extend_from_slice(bytes);
        self.0.push(b'\t');
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl Into<u64>) -> &mut Self {
        self.field(itoa::Buffer::new().format(number.into()).as_bytes())
    }

    /// A field in which a control character or a backslash is written as in C.
    pub fn escaped(&mut self, mut name: &[u8]) -> &mut Self {
        while let Some(index) = name.iter().position(|&byte| byte.is_ascii_control() || byte == b'\\') {
            self.append(&name[..index]);
            self.append(name[index].escape_ascii().to_string().as_bytes());
            name = &name[index + 1..];
        }
        self.field(name)
    }

    /// A file's name as a field that a spreadsheet takes for text.
    pub fn path(&mut self, path: &Path) -> &mut Self {
        let name = path.as_os_str().as_bytes();
        // These would start a formula, a quotation or a comment. With ./ it is the same file.
        if name != b"-" && name.first().is_some_and(|first| b"=+-@\"'# ".contains(first)) {
            self.append(b"./");
        }
        self.escaped(name)
    }

    /// Ends a line that has a field.
    #[inline]
    pub fn end_line(&mut self) {
        if let Some(last_tab) = self.0.last_mut() {
            *last_tab = b'\n';
        }
    }
}
