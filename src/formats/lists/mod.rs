//! Lists of files, with or without a colour for each.
//!
//! A list in the plain form, a file and perhaps a tab and a colour on each line, is read to the letter, whatever its
//! names hold. Any other is read as a [`sheet`].

mod names;
mod row;
mod sheet;

use super::{
    Input,
    cells::{numbered_lines, unquoted},
};
use crate::{
    Error, ListFault, Result, Warning, WarningKind,
    error::Warnings,
    store::memory::{self, Grow},
};
use row::{is_file, path_of};
use sheet::{Refusal, Sheet};
use std::path::{Path, PathBuf};

/// A line of a list. [`Input::read_colour_list`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedFile {
    /// The file, relative to the working folder. `-` is standard input.
    pub path: PathBuf,
    /// The name of its colour, if the line gives one.
    pub colour: Option<Vec<u8>>,
    /// The number of the line, counted from 1.
    pub line: u64,
}

impl ListedFile {
    /// The usual mistake is a line with both files of a pair.
    fn has_file_for_colour(&self) -> bool {
        let colour = self.colour.as_deref().filter(|name| name.contains(&b'.')).map(path_of);
        colour.is_some_and(|colour| !self.path.ends_with(&colour) && colour.is_file())
    }
}

/// A list of files, as it has been read. [`Input::read_colour_list`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileList {
    /// In the order of the list.
    pub files: Vec<ListedFile>,
    /// What was doubtful about it.
    pub warnings: Vec<Warning>,
}

/// A line that is not empty.
struct Line<'a> {
    number: u64,
    text: &'a [u8],
}

impl Input {
    /// Reads a list with a file's name on each line, or the column of files in a sheet such as
    /// [`read_colour_list`](Self::read_colour_list) takes. Each file must exist.
    pub fn read_file_list(self) -> Result<FileList> {
        let plain_line =
            |line: &Line| Some(ListedFile { path: existing(line.text)?, colour: None, line: line.number });
        self.read_list(plain_line, |_| Ok(None))
    }

    /// Reads a list in which each line has a file and perhaps the name of its colour. Each file must exist. The list may
    /// be a sample sheet, with a title, column names and more columns; `docs/inputs.md` has the rules.
    ///
    /// ```
    /// use wheeler::{Error, Input, ListFault};
    ///
    /// let sheet = b"sample,tissue,file\n\"one, two\",leaf,Cargo.toml\n";
    /// let list = Input::new("sheet", &sheet[..]).read_colour_list()?;
    /// assert_eq!(list.files[0].colour.as_deref(), Some(&b"one, two"[..]));
    ///
    /// let refused = Input::new("list", &b"Cargo.toml\tred\tgreen\n"[..]).read_colour_list();
    /// assert!(matches!(refused, Err(Error::BadList { fault: ListFault::AmbiguousNames([2, 3]), .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn read_colour_list(self) -> Result<FileList> {
        self.read_list(plain_colour_line, Sheet::name_column)
    }

    fn read_list(
        self,
        plain_line: impl Fn(&Line) -> Option<ListedFile>,
        name_column: impl Fn(&Sheet) -> std::result::Result<Option<usize>, Refusal>,
    ) -> Result<FileList> {
        let name = self.name().to_owned();
        let refuse =
            |(line, fault): Refusal| Error::BadList { list: name.display().to_string(), line, fault };
        let text = self.read_up_to_nul()?.ok().ok_or_else(|| refuse((1, ListFault::NotText)))?;
        let lines = lines_of(&text)?;
        let mut warnings = Warnings::default();
        let mut files = memory::with_capacity(lines.len())?;
        files.extend(lines.iter().map_while(plain_line));
        if files.len() < lines.len() {
            files.clear();
            let sheet = Sheet::new(&lines)?.map_err(refuse)?;
            for file in sheet.files(name_column(&sheet).map_err(refuse)?) {
                files.push(file.map_err(refuse)?);
            }
            sheet
                .doubtful_lines
                .iter()
                .for_each(|&line| warnings.note_line(WarningKind::SkippedLine, &name, line));
        }
        for file in &mut files {
            if file.colour.take_if(|colour| colour.is_empty()).is_some() {
                warnings.note_line(WarningKind::EmptyName, &name, file.line);
            } else if file.has_file_for_colour() {
                warnings.note_line(WarningKind::FileAsName, &name, file.line);
            }
        }
        Ok(FileList { files, warnings: warnings.0 })
    }
}

fn lines_of(text: &[u8]) -> Result<Vec<Line<'_>>> {
    let mut lines = Vec::new();
    numbered_lines(text).try_for_each(|(number, text)| lines.try_push(Line { number, text }))?;
    Ok(lines)
}

fn existing(name: &[u8]) -> Option<PathBuf> {
    Some(path_of(name)).filter(|path| path == Path::new("-") || is_file(path))
}

fn plain_colour_line(line: &Line) -> Option<ListedFile> {
    let mut fields = line.text.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii);
    let path = existing(&unquoted(fields.next()?))?;
    let colour = fields.next().map(unquoted);
    fields.all(<[u8]>::is_empty).then_some(ListedFile { path, colour, line: line.number })
}
