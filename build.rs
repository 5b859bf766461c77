//! The build script: gives the shared library its soname.

use std::{env, path::PathBuf};

const SONAME: &str = "libwheeler.so.1";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests tell the cc crate which target to compile C for.
    println!("cargo::rustc-env=WHEELER_TARGET={}", env::var("TARGET").unwrap_or_default());
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("linux") {
        return;
    }
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{SONAME}");

    // A program linked straight against Cargo's output asks the loader for the soname, which
    // Cargo does not write. The link is a convenience, so failing to make it is no error.
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    if let Some(profile_dir) = out_dir.ancestors().nth(3) {
        let _ = std::os::unix::fs::symlink("libwheeler.so", profile_dir.join(SONAME));
    }
}
