//! Runs a test again on each lower path that this CPU has. A process chooses its path once, so each takes a new one.

use std::{env, process::Command};

const PATHS: &[&str] = if cfg!(target_arch = "aarch64") {
    &["portable", "neon"]
} else {
    &["portable", "popcnt", "avx2", "avx512"]
};

/// A test of queries starts with this. It does nothing if `WHEELER_CPU` has chosen a path, or if
/// `WHEELER_ONE_PATH` is set.
pub fn also_on_lower_paths() {
    let own_path = wheeler::cpu_path();
    let lower = &PATHS[..PATHS.iter().position(|&path| path == own_path).unwrap()];
    if let Ok(requested) = env::var("WHEELER_CPU") {
        return assert_eq!(requested, own_path);
    }
    if env::var_os("WHEELER_ONE_PATH").is_some() {
        return;
    }
    let thread = std::thread::current();
    let test = thread.name().unwrap();
    for path in lower {
        let mut again = Command::new(env::current_exe().unwrap());
        let output =
            again.args([test, "--exact", "--include-ignored"]).env("WHEELER_CPU", path).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains(" 1 passed;"), "{path}: {report}");
    }
}
