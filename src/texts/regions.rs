//! Stretches of a text's sequences, and samtools' way of writing them.

use crate::{Error, Graph, Kind, Result, error::fail};

/// The letters of a sequence from `start` up to but not including `end`. [`Graph::region`] has an example.
///
/// In a circular sequence, `end` may lie beyond the length, for a region that goes on across the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Region {
    /// The sequence, counted from 0 in the order of adding.
    pub sequence: u64,
    /// The offset of its first letter.
    pub start: u64,
    /// One past that of its last.
    pub end: u64,
}

/// A number that may have commas. Nothing at all is `Some(None)`.
fn parse_bound(text: &[u8]) -> Option<Option<u64>> {
    let mut digits =
        text.iter().filter(|&&byte| byte != b',').map(|&byte| char::from(byte).to_digit(10)).peekable();
    if digits.peek().is_none() {
        return text.is_empty().then_some(None);
    }
    digits.try_fold(0u64, |number, digit| number.checked_mul(10)?.checked_add(digit?.into())).map(Some)
}

/// `from-to`, of which either may be missing.
fn parse_bounds(text: &[u8]) -> Option<[Option<u64>; 2]> {
    let mut parts = text.splitn(2, |&byte| byte == b'-');
    let from = parse_bound(parts.next()?)?;
    Some([from, parts.next().map_or(Some(None), parse_bound)?])
}

/// The name in a region's text that is not a name as a whole, and what follows its colon.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    if let Some(braced) = text.strip_prefix(b"{")
        && let Some(close) = memchr::memchr(b'}', braced)
    {
        let rest = &braced[close + 1..];
        return (&braced[..close], rest.strip_prefix(b":").unwrap_or(rest));
    }
    memchr::memrchr(b':', text).map_or((text, &[]), |colon| (&text[..colon], &text[colon + 1..]))
}

impl Graph {
    /// Why a region does not lie within its sequence of `len` letters, if it does not.
    fn misfit(&self, Region { start, end, .. }: Region, len: u64) -> Option<String> {
        match self.kind() == Kind::Cycles && start < len {
            _ if start > len => Some(format!("starts past the end of its sequence, which has {len} letters")),
            _ if start > end => Some("ends before it starts".into()),
            true if end - start > len => {
                Some(format!("is longer than its circular sequence, which has {len} letters"))
            }
            false if end > len => Some(format!("runs past the end of its sequence, which has {len} letters")),
            _ => None,
        }
    }

    /// Refuses any region that does not lie within its sequence, and gives their letters in all.
    pub(crate) fn letters_in(&self, regions: &[Region]) -> Result<usize> {
        self.samples()?;
        let mut total = 0usize;
        for (index, &region) in regions.iter().enumerate() {
            let Region { sequence, start, end } = region;
            if let Some(misfit) = self.misfit(region, self.sequence_len(sequence)?) {
                fail!(OutOfRange, "regions[{index}], from {start} to {end} of sequence {sequence}, {misfit}");
            }
            total = total.saturating_add((end - start) as usize);
        }
        Ok(total)
    }

    /// The region that `name`, `name:from` or `name:from-to` stands for, as in samtools: letters count from 1, and `to` is
    /// the last. A name that has a colon may be put in braces. Of sequences with one name, the first is meant.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Region, Strands};
    ///
    /// let mut builder = Builder::text(Strands::Both)?;
    /// builder.add_named("chr1", b"GATTnnACA")?;
    /// let text = builder.finish(Encoding::Auto)?;
    /// let region = text.region("chr1:3-7")?;
    /// assert_eq!(region, Region { sequence: 0, start: 2, end: 7 });
    /// assert_eq!(text.extract(region)?, b"TTNNA");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn region(&self, text: impl AsRef<[u8]>) -> Result<Region> {
        let text = text.as_ref();
        let contents = self.contents()?;
        let find = |name| contents.find(name, self.sequence_count());
        let (name, bounds) = if find(text).is_some() { (text, &[][..]) } else { split_name(text) };
        let shown = || String::from_utf8_lossy(text);
        let Some(sequence) = find(name) else {
            if text.contains(&b'\t') {
                fail!(
                    InvalidArgument,
                    "'{}' has a tab, but a region is no BED: write name:from-to, and count letters from 1",
                    shown()
                );
            }
            let name = if parse_bounds(bounds).is_some() { name } else { text };
            return Err(Error::InvalidArgument(format!(
                "there is no sequence called '{}'",
                String::from_utf8_lossy(name)
            )));
        };
        let Some([from, to]) = parse_bounds(bounds).filter(|[from, _]| *from != Some(0)) else {
            fail!(
                InvalidArgument,
                "'{}' is no region: write name or name:from-to, and count letters from 1",
                shown()
            )
        };
        let len = self.sequence_len(sequence)?;
        let region = Region { sequence, start: from.map_or(0, |from| from - 1), end: to.unwrap_or(len) };
        // Unlike a caller's numbers, bounds that are written out always name a letter.
        let named = Region { start: region.start + u64::from(from.or(to).is_some()), ..region };
        let is_empty = region.start >= region.end.min(len);
        match self.misfit(if is_empty { named } else { region }, len) {
            Some(misfit) => Err(Error::OutOfRange(format!("the region '{}' {misfit}", shown()))),
            None => Ok(region),
        }
    }
}
