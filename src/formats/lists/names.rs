//! A list of names, such as those of colours.

use crate::{
    Error, Input, ListFault, Result,
    error::counted,
    formats::cells::{MAX_LINE_BYTES, cells, numbered_lines, trimmed},
    store::memory::{self, Grow},
};

/// A name by itself may hold commas, so those part a line only if it needs several names and has no tab.
fn names_on(line: &[u8], count: usize) -> Vec<Vec<u8>> {
    let len = line.iter().rposition(|byte| !b",; \t".contains(byte)).map_or(0, |last| last + 1);
    let line = &line[..len];
    let by_tabs = cells(line, b'\t');
    if count == 1 || by_tabs.len() > 1 {
        return by_tabs;
    }
    let mut other_ways = b",;".iter().map(|&separator| cells(line, separator));
    other_ways.find(|names| names.len() > 1).unwrap_or(by_tabs)
}

impl Input {
    /// Reads a list that has `N` names on each line, as it was typed or as a spreadsheet has saved it. Gives each line's number
    /// and its names. Tabs part several names, or else commas or semicolons. Spaces and double quotes around a name are dropped, and so
    /// are commas and semicolons at the end of a line, unless they are within the quotes. Blank lines, and those that start with `#`, are skipped.
    ///
    /// ```
    /// let list = wheeler::Input::new("list", &b"# old, new\r\nK-12 ,\"E. coli, K-12\",\r\n"[..]);
    /// assert_eq!(list.read_names()?, [(2, [b"K-12".to_vec(), b"E. coli, K-12".to_vec()])]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn read_names<const N: usize>(self) -> Result<Vec<(u64, [Vec<u8>; N])>> {
        let file = self.name().display().to_string();
        let text = self.read_up_to_nul()?.ok();
        let text =
            text.ok_or_else(|| Error::BadList { list: file.clone(), line: 1, fault: ListFault::NotText })?;
        let refuse = |line, cause: String| Error::Parse { file: file.clone(), line, cause };
        let mut rows = Vec::new();
        for (number, line) in numbered_lines(&text).filter(|(_, line)| !trimmed(line).starts_with(b"#")) {
            if line.len() > MAX_LINE_BYTES {
                return Err(refuse(
                    number,
                    format!("the line has over {MAX_LINE_BYTES} bytes, which is too long for a name"),
                ));
            }
            memory::check_headroom(0)?;
            let mut names = names_on(line, N);
            names.retain(|name| !name.is_empty());
            if names.is_empty() {
                continue;
            }
            let found = counted(names.len() as u64, "name");
            let names = names
                .try_into()
                .map_err(|_| refuse(number, format!("the line has {found}, but must have {N}")))?;
            rows.try_push((number, names))?;
        }
        Ok(rows)
    }
}
