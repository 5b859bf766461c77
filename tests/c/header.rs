//! The checked-in header is what cbindgen makes of the source.

use crate::toolchain::root;
use std::fs;

#[test]
fn header_is_current() {
    let config = cbindgen::Config::from_file(root().join("cbindgen.toml")).unwrap();
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src(root().join("src/ffi/mod.rs")).generate();
    let mut generated = Vec::new();
    bindings.unwrap().write(&mut generated);
    let path = root().join("include/wheeler.h");
    if std::env::var_os("WHEELER_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(fs::read(path).unwrap() == generated, "include/wheeler.h is stale: run `make header`");
}
