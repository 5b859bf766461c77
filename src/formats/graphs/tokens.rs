//! The words and signs of DOT, without its comments.

use crate::{Result, store::memory::Grow};

#[derive(Clone, PartialEq)]
pub(super) enum Token<'a> {
    Word(&'a [u8]),
    /// What stood in double quotes. It is never a keyword.
    Quoted(Vec<u8>),
    Arrow,
    /// The `--` of a graph without directions.
    Line,
    Sign(u8),
    /// A comment or a quotation that the file ends in, by what it is.
    Unended(&'static str),
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    pub fn name(&self) -> Option<&[u8]> {
        match self {
            Self::Word(name) => Some(name),
            Self::Quoted(name) => Some(name),
            _ => None,
        }
    }

    /// For a message.
    pub fn describe(&self) -> String {
        match self {
            Self::Word(_) | Self::Quoted(_) => {
                format!("'{}'", self.name().unwrap_or_default().escape_ascii())
            }
            Self::Arrow => "'->'".into(),
            Self::Line => "'--', an edge without a direction".into(),
            Self::Sign(sign) => format!("'{}'", sign.escape_ascii()),
            Self::Unended(what) => format!("{what} that never ends"),
            Self::End => "the end of the file".into(),
        }
    }
}

pub(super) struct Tokens<'a> {
    rest: &'a [u8],
    /// That of the next byte.
    line: u64,
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.".contains(&byte) || !byte.is_ascii()
}

/// Up to and with the `>` that closes the first `<`.
fn html_len(text: &[u8]) -> Option<usize> {
    let mut depth = 0i64;
    let last = text.iter().position(|&byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    })?;
    Some(last + 1)
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1 }
    }

    fn take(&mut self, len: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count() as u64;
        taken
    }

    /// Passes over space and comments, up to one that never ends.
    fn skip_space(&mut self) {
        loop {
            let len = match self.rest {
                [first, ..] if first.is_ascii_whitespace() => Some(1),
                [b'#', ..] | [b'/', b'/', ..] => {
                    Some(memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len()))
                }
                [b'/', b'*', inside @ ..] => memchr::memmem::find(inside, b"*/").map(|len| len + 4),
                _ => None,
            };
            let Some(len) = len else { return };
            self.take(len);
        }
    }

    /// A backslash keeps a quote or another backslash, and hides the end of a line.
    fn quoted(&mut self) -> Result<Token<'a>> {
        let mut name = Vec::new();
        self.take(1);
        loop {
            match *self.rest {
                [] => return Ok(Token::Unended("a quotation")),
                [b'"', ..] => {
                    self.take(1);
                    return Ok(Token::Quoted(name));
                }
                [b'\\', b'\n', ..] => _ = self.take(2),
                [b'\\', b'"' | b'\\', ..] => name.try_push(self.take(2)[1])?,
                _ => name.try_push(self.take(1)[0])?,
            }
        }
    }

    /// The next token, and the line where it starts.
    pub fn next(&mut self) -> Result<(Token<'a>, u64)> {
        self.skip_space();
        let line = self.line;
        let (token, len) = match *self.rest {
            [] => (Token::End, 0),
            [b'"', ..] => return Ok((self.quoted()?, line)),
            [b'/', b'*', ..] => (Token::Unended("a comment"), self.rest.len()),
            [b'<', next, ..] if !next.is_ascii_whitespace() && next != b']' => match html_len(self.rest) {
                Some(len) => (Token::Word(&self.rest[..len]), len),
                None => (Token::Unended("a label in HTML"), self.rest.len()),
            },
            [b'-', b'>', ..] => (Token::Arrow, 2),
            [b'-', b'-', ..] => (Token::Line, 2),
            [first, ..] if is_in_word(first) || first == b'-' => {
                let len = 1 + self.rest[1..].iter().take_while(|&&byte| is_in_word(byte)).count();
                (Token::Word(&self.rest[..len]), len)
            }
            [sign, ..] => (Token::Sign(sign), 1),
        };
        self.take(len);
        Ok((token, line))
    }
}
