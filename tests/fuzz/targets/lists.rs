//! Reads any text as a list of files and of colours. Each file that it gives must exist, and be named on its line.
#![no_main]

use std::{
    io::{self, Cursor},
    path::Path,
};
use wheeler::{Error, Input};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let input = || Input::new("list", Cursor::new(data.to_vec()));
    let unpacks = || input().unpack().is_ok_and(|mut text| io::copy(&mut text, &mut io::sink()).is_ok());
    let is_refusal = |error: &Error| match error {
        Error::BadList { .. } | Error::Io { .. } => true,
        Error::Parse { .. } => !unpacks(),
        _ => false,
    };
    let files = input().read_file_list();
    assert!(files.as_ref().err().is_none_or(is_refusal));
    assert!(
        files
            .iter()
            .flat_map(|list| &list.files)
            .all(|file| file.path == Path::new("-") || file.path.exists())
    );
    let list = match input().read_colour_list() {
        Ok(list) => list,
        Err(error) => return assert!(is_refusal(&error)),
    };
    assert!(list.files.is_sorted_by(|one, next| one.line < next.line));
    assert!(list.files.iter().all(|file| file.colour.as_ref().is_none_or(|name| !name.is_empty())));
    let Some(text) = str::from_utf8(data).ok().filter(|text| !text.contains(['\r', '"', '~'])) else {
        return;
    };
    for file in list.files {
        let line = text.split('\n').nth(file.line as usize - 1).unwrap();
        assert!(line.contains(file.path.to_str().unwrap()));
    }
});
