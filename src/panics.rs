//! Keeps panics inside the C interface off the host's standard error. They come back as `WG_ERROR_INTERNAL`.
//!
//! A host that is written in Rust may share this library's panic hook, and its own panics must still be printed. So a
//! panic is silent only if it is in this crate's source, or on a thread that is [doing work](silently) for it. Queries
//! call no other crate, so they need not mark their thread.

use std::{cell::Cell, panic, sync::Once};

thread_local! {
    static IS_SILENT: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn install_hook() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let own_folder = file!().trim_end_matches("panics.rs");
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let is_own = info.location().is_some_and(|place| place.file().starts_with(own_folder));
            if !is_own && !is_silent() {
                print(info);
            }
        }));
    });
}

pub(crate) fn is_silent() -> bool {
    IS_SILENT.get()
}

/// Runs `work`. If `is_silent`, no panic on this thread is printed meanwhile, whichever crate it is in.
pub(crate) fn silently<T>(is_silent: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_SILENT.set(self.0);
        }
    }
    let _restore = Restore(IS_SILENT.replace(is_silent));
    work()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{process::Command, sync::Barrier};

    const CHILD: &str = "WHEELER_TEST_SILENT";

    /// The `bytes` crate panics in its own source, on the caller's thread and on a helper's.
    fn panic_in_a_dependency() {
        let both_have_begun = Barrier::new(2);
        let task = |_| {
            both_have_begun.wait();
            Ok(bytes::Bytes::new().slice(..1))
        };
        assert!(panic::catch_unwind(|| crate::parallel::map(2, 2, &task)).is_err());
    }

    #[test]
    fn a_dependency_s_panic_is_printed_only_outside_the_library() {
        if let Ok(is_silent) = std::env::var(CHILD) {
            install_hook();
            return silently(is_silent == "true", panic_in_a_dependency);
        }
        let own_name = std::thread::current().name().unwrap().to_owned();
        for (is_silent, printed) in [("true", 0), ("false", 2)] {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let output =
                child.args([&own_name, "--exact", "--nocapture"]).env(CHILD, is_silent).output().unwrap();
            assert!(output.status.success());
            assert_eq!(String::from_utf8_lossy(&output.stderr).matches("panicked at").count(), printed);
        }
    }
}
