//! The build script: compiles the sdsl-lite structures, and links the shipped `libwheeler.so`.

use std::env::{consts::ARCH, var};

fn main() {
    println!("cargo::rerun-if-changed=src/sdsl.cpp");
    println!("cargo::rerun-if-env-changed=WHEELER_RELEASE");
    // Without these, which `make bench` sets, the code can be checked but not linked.
    let (Ok(release), Ok(sdsl)) = (var("WHEELER_RELEASE"), var("SDSL_PREFIX")) else { return };
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").opt_level(3).flag("-march=native").define("NDEBUG", None).warnings(false);
    build.includes([format!("{sdsl}/include"), format!("{sdsl}/include/{ARCH}-linux-gnu")]);
    build.file("src/sdsl.cpp").compile("sdsl_peers");
    println!("cargo::rustc-link-search={sdsl}/lib/{ARCH}-linux-gnu\ncargo::rustc-link-lib=static=sdsl");
    println!("cargo::rustc-link-search={release}\ncargo::rustc-link-lib=dylib=wheeler");
    println!("cargo::rustc-link-arg=-Wl,-rpath,{release}\ncargo::rustc-env=WHEELER_RELEASE={release}");
}
