//! Lists of files, with or without a colour for each.

use super::{Input, reader::UTF8_MARK};
use crate::{Error, ListFault, Result, store::memory::Grow};
use std::{
    ffi::OsStr,
    io::Read,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

/// A line of a list of colours. [`Input::read_colour_list`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedFile {
    /// The file, relative to the working folder. `-` is standard input.
    pub path: PathBuf,
    /// The name of its colour, if the line gives one.
    pub colour: Option<Vec<u8>>,
}

impl Input {
    /// Reads a list with a file's name on each line. Empty lines are skipped.
    pub fn read_file_list(self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        self.each_line(|line| paths.try_push(path_of(line)))?;
        Ok(paths)
    }

    /// Reads a list in which each line has a file and perhaps a tab and the name of its colour. Spaces and a
    /// spreadsheet's quotes around a field are dropped. Each file must exist.
    ///
    /// ```
    /// use wheeler::{Error, Input, ListFault};
    ///
    /// let files = Input::new("list", &b"Cargo.toml\t\"a colour\"\n"[..]).read_colour_list()?;
    /// assert_eq!(files[0].colour.as_deref(), Some(&b"a colour"[..]));
    ///
    /// let refused = Input::new("list", &b"Cargo.toml\tred\tgreen\n"[..]).read_colour_list();
    /// assert!(matches!(refused, Err(Error::BadList { fault: ListFault::ThirdField(_), .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn read_colour_list(self) -> Result<Vec<ListedFile>> {
        let list = self.name().display().to_string();
        let mut files = Vec::new();
        self.each_line(|line| match parse_colour_line(line) {
            Ok(Some(file)) => files.try_push(file),
            Ok(None) => Ok(()),
            Err(fault) => Err(Error::BadList { list: list.clone(), fault }),
        })?;
        Ok(files)
    }

    /// Visits each line that is not empty. Lines may end in LF, CR or both.
    fn each_line(self, visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        const PIECE: usize = 1 << 16;
        let (name, mut reader) = self.into_parts();
        let mut text = Vec::new();
        loop {
            let start = text.len();
            text.try_grow(PIECE)?;
            let len = reader
                .by_ref()
                .take(PIECE as u64)
                .read_to_end(&mut text)
                .map_err(Error::io("read", &name))?;
            if text[start..].contains(&0) {
                return Err(Error::BadList { list: name.display().to_string(), fault: ListFault::NotText });
            }
            if len < PIECE {
                break;
            }
        }
        // Lists that were joined have a mark at the start of each.
        let lines =
            text.split(|&byte| byte == b'\n').map(|line| line.strip_prefix(UTF8_MARK).unwrap_or(line));
        let lines = lines.flat_map(|line| line.split(|&byte| byte == b'\r'));
        lines.filter(|line| !line.is_empty()).try_for_each(visit)
    }
}

fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

fn parse_colour_line(line: &[u8]) -> std::result::Result<Option<ListedFile>, ListFault> {
    let mut fields = line.split(|&byte| byte == b'\t').map(without_spaces);
    let path = path_of(&unquoted(fields.next().unwrap_or_default()));
    let colour = unquoted(fields.next().unwrap_or_default());
    if fields.any(|field| !field.is_empty()) {
        return Err(ListFault::ThirdField(path));
    }
    if path.as_os_str().is_empty() && colour.is_empty() {
        return Ok(None);
    }
    if path != Path::new("-")
        && let Err(error) = path.metadata()
    {
        return Err(ListFault::Missing(path, error));
    }
    let colour = (!colour.is_empty()).then_some(colour);
    Ok(Some(ListedFile { path, colour }))
}

fn without_spaces(mut field: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] | [rest @ .., b' '] = field {
        field = rest;
    }
    field
}

/// Within quotes, a spreadsheet writes a quote twice.
fn unquoted(field: &[u8]) -> Vec<u8> {
    let [b'"', inside @ .., b'"'] = field else { return field.to_vec() };
    let mut bytes = inside.iter().copied().peekable();
    let mut text = Vec::new();
    while let Some(byte) = bytes.next() {
        text.push(byte);
        if byte == b'"' {
            bytes.next_if_eq(&b'"');
        }
    }
    text
}
