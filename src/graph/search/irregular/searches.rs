//! A visitor's searches on an irregular graph, which take one step at a time.

use super::Irregular;
use crate::{
    bits::{Cpu, cpu::Baseline},
    graph::search::{
        Layout, Range, Span, Text, Visitor,
        visitor::{Search, one_by_one},
    },
};

/// It has no reverse strand, and tells of no edges.
struct WholeGraph<'a> {
    irregular: &'a Irregular,
    layout: &'a Layout,
}

impl Search for WholeGraph<'_> {
    fn search<const REVERSED: bool>(
        &self,
        _cpu: impl Cpu,
        text: Text,
        mut span: Span,
        _quiet_letters: isize,
        _stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let mut range = Range::from(0..self.layout.vertex_count());
        while !span.is_empty() && !range.is_empty() {
            let label = text.bytes.get(span.start as usize).map_or(u32::MAX, |&letter| letter.into());
            range = self.irregular.step(self.layout, range, label);
            span.start += 1;
        }
        (range, span.start)
    }
}

impl Irregular {
    /// [`Layout::run_one_by_one`] with the rare labels. The visitor gets ranges of vertices.
    pub fn run_one_by_one(&self, layout: &Layout, bytes: &[u8], visitor: &mut impl Visitor) {
        let text = Text { bytes, symbols: layout.symbols() };
        one_by_one(Baseline, &WholeGraph { irregular: self, layout }, text, visitor);
    }
}
