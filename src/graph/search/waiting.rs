//! The searches of a batch that wait for their entries of the prefix table to arrive.

const ROOM: usize = 16;

/// First in, first out. Once it has its [`lead`](Self::lead), each push is followed by a pop.
#[derive(Default)]
pub(super) struct Waiting<T> {
    searches: [T; ROOM],
    pushed: usize,
    popped: usize,
}

impl<T: Clone> Waiting<T> {
    /// How many to push before the first pop.
    pub fn lead(&self) -> usize {
        ROOM - 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.popped == self.pushed
    }

    #[inline(always)]
    pub fn push(&mut self, search: T) {
        self.searches[self.pushed % ROOM] = search;
        self.pushed += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.is_empty() {
            return None;
        }
        self.popped += 1;
        Some(self.searches[(self.popped - 1) % ROOM].clone())
    }
}
