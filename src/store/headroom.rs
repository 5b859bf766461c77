//! Keeps some memory free for small allocations, ours and those of other crates, which abort when they fail.
//!
//! Where the process has a limit of its own, its use is read and set against that *before* a large allocation.
//! To try one and give it back would leave other threads with nothing in between. Only the system knows how
//! much it can still commit, so without such a limit a trial is all there is.

use rustix::process::{Resource, getrlimit};
use std::{
    fs::File,
    io::Read,
    sync::atomic::{AtomicU64, Ordering::SeqCst},
};

/// More than all the small allocations between two large ones.
pub(super) const BYTES: usize = 2 << 20;

/// What threads are about to allocate. A forked child may inherit a claim and so have less room; with a
/// lock, it would hang.
static CLAIMED: AtomicU64 = AtomicU64::new(0);

struct Claim(u64);

impl Claim {
    fn new(bytes: usize) -> Self {
        // No address space is larger, and the sum cannot wrap.
        let bytes = (bytes as u64).min(1 << 48);
        CLAIMED.fetch_add(bytes, SeqCst);
        Self(bytes)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.0, SeqCst);
    }
}

/// Under the limits on the address space and on the data. It allocates nothing.
fn bytes_left() -> Option<u64> {
    // Each with its field in `statm`.
    let limits =
        [(Resource::As, 0), (Resource::Data, 5)].map(|(kind, field)| (getrlimit(kind).current, field));
    if limits.iter().all(|(limit, _)| limit.is_none()) {
        return None;
    }
    let mut buffer = [0; 160];
    let len = File::open("/proc/self/statm").ok()?.read(&mut buffer).ok()?;
    let fields = str::from_utf8(&buffer[..len]).ok()?;
    let left = |(limit, field): (Option<u64>, usize)| {
        let pages: u64 = fields.split(' ').nth(field)?.parse().ok()?;
        Some(limit?.saturating_sub(pages * rustix::param::page_size() as u64))
    };
    limits.into_iter().filter_map(left).min()
}

fn try_out(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let has_worked = trial.try_reserve_exact(bytes.saturating_add(BYTES)).is_ok();
    std::hint::black_box(trial);
    has_worked
}

/// Runs `allocate`, which takes up to `bytes`, unless that leaves too little. What it gives may be dropped.
pub(super) fn take<T>(bytes: usize, allocate: impl FnOnce() -> Option<T>) -> Option<T> {
    let _claim = Claim::new(bytes);
    match bytes_to_spare() {
        Some(0) => None,
        Some(_) => allocate(),
        None => allocate().filter(|_| try_out(0)),
    }
}

/// Whether `bytes` could be taken now.
pub(super) fn has_room(bytes: usize) -> bool {
    bytes_to_spare().map_or_else(|| try_out(bytes), |spare| (bytes as u64) < spare)
}

/// How much could be taken now, if the process has a limit.
pub(crate) fn bytes_to_spare() -> Option<u64> {
    // A claim that ends after this is read is in the use that is read next, or counted twice.
    let claimed = CLAIMED.load(SeqCst);
    Some(bytes_left()?.saturating_sub(claimed + BYTES as u64))
}
