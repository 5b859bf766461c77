//! Runs the query tests again on each lower path that this CPU has.

use std::process::Command;

const PATHS: &[&str] = if cfg!(target_arch = "aarch64") {
    &["portable", "neon"]
} else {
    &["portable", "popcnt", "avx2", "avx512"]
};

#[test]
fn the_requested_path_is_in_use() {
    let requested = std::env::var("WHEELER_CPU").ok();
    assert!(PATHS.contains(&wheeler::cpu_path()));
    assert!(requested.is_none_or(|path| path == wheeler::cpu_path()));
}

#[test]
fn every_lower_path_passes() {
    for path in PATHS.iter().copied().take_while(|&path| path != wheeler::cpu_path()) {
        let tests = [
            "sums::",
            "graphs::",
            "batches::",
            "engine::",
            "layouts::",
            "files::released",
            "matching::repeats",
            "colours::sets_without",
            "the_requested_path",
        ];
        let output = Command::new(std::env::current_exe().unwrap())
            .args(tests)
            .env("WHEELER_CPU", path)
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success() && report.contains("the_requested_path_is_in_use ... ok"),
            "{path}: {report}"
        );
    }
}
