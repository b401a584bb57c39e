//! Reads a file as blocks of whole rows. This is the part that threads take turns at.

use super::encoding::{self, Bytes, Charset, unreadable};
use super::options::Options;
use super::split::{Cut, Dialect, LONGEST_ROW, excerpt, line_breaks, malformed};
use crate::arrow::Error;
use alloc::{format, vec::Vec};
use memchr::{memchr2_iter, memrchr};
use std::io::Read;

/// A block and its cells fit the second cache.
const BLOCK: usize = 1 << 19;
/// The header and the first rows are looked for in this much, or in more if lines are long.
const HEAD: usize = 1 << 16;
const LONGEST_HEAD: usize = 8 << 20;
/// The header is among the first so many lines.
pub const HEAD_LINES: usize = 100;

pub struct Block {
    pub bytes: Vec<u8>,
    /// The number of its first line.
    pub line: usize,
    pub charset: Charset,
    pub has_strays: bool,
    pub is_last: bool,
}

pub struct Blocks {
    bytes: Bytes,
    /// What has been read and not handed out. It starts with a row.
    pending: Vec<u8>,
    line: usize,
    charset: Charset,
    is_drained: bool,
    /// Whether lines end in a carriage return alone, as on old Macs.
    has_returns: bool,
}

impl Blocks {
    pub fn open(bytes: Bytes, options: &Options) -> Result<Self, Error> {
        let (bytes, charset) = encoding::open(bytes, options.encoding.as_deref())?;
        let mut blocks = Self { bytes, pending: Vec::new(), line: 1, charset, is_drained: false, has_returns: false };
        let mut len = HEAD;
        while !blocks.is_drained
            && len <= LONGEST_HEAD
            && memchr2_iter(b'\n', b'\r', &blocks.pending).count() <= 2 * HEAD_LINES
        {
            blocks.fill(len)?;
            len *= 2;
        }
        let mut is_quoted = false;
        let first_break = blocks.pending.iter().position(|byte| {
            is_quoted ^= *byte == b'"';
            !is_quoted && matches!(byte, b'\r' | b'\n')
        });
        let is_bare = |at: usize| blocks.pending[at..].iter().find(|byte| **byte != b'\r') != Some(&b'\n');
        blocks.has_returns = first_break.is_some_and(is_bare);
        blocks.mend_returns(0);
        Ok(blocks)
    }

    fn mend_returns(&mut self, from: usize) {
        for at in (from..self.pending.len()).take_while(|_| self.has_returns) {
            if self.pending[at] == b'\r' && self.pending.get(at + 1) != Some(&b'\n') {
                self.pending[at] = b'\n';
            }
        }
    }

    /// Reads until so many bytes are pending, or the file ends.
    fn fill(&mut self, len: usize) -> Result<(), Error> {
        let (had, wanted) = (self.pending.len(), len.saturating_sub(self.pending.len()));
        if !self.is_drained && wanted > 0 {
            self.pending.reserve_exact(wanted);
            let read = (&mut self.bytes).take(wanted as u64).read_to_end(&mut self.pending);
            self.mend_returns(had);
            self.is_drained =
                read.map_err(|fault| unreadable(fault).at_line(self.line + line_breaks(&self.pending)))? < wanted;
        }
        Ok(())
    }

    /// The first lines, as text.
    pub fn head(&mut self) -> Result<alloc::string::String, Error> {
        let len = match memrchr(b'\n', &self.pending) {
            _ if self.is_drained => self.pending.len(),
            Some(at) => at + 1,
            None => {
                return Err(malformed(
                    1,
                    format!("the first line is longer than {} MiB, which is the limit", LONGEST_HEAD >> 20),
                ));
            }
        };
        self.charset.settle(&self.pending[..len], 1)?;
        self.charset.decode(self.pending[..len].to_vec(), 1)
    }

    /// Passes over some lines of the head.
    pub fn skip_lines(&mut self, count: usize) {
        let len = self.pending.split_inclusive(|byte| *byte == b'\n').take(count).map(<[u8]>::len).sum::<usize>();
        self.pending.drain(..len);
        self.line += count;
    }

    pub fn next(&mut self, dialect: Dialect) -> Result<Option<Block>, Error> {
        self.fill(BLOCK)?;
        if self.pending.is_empty() {
            return Ok(None);
        }
        let mut cut = dialect.whole_rows(&self.pending[..self.pending.len().min(BLOCK)], self.line)?;
        if self.is_drained && self.pending.len() <= BLOCK && cut.unclosed.is_none() {
            cut.len = self.pending.len();
        } else if cut.len == 0 {
            cut = self.long_row(dialect)?;
        }
        let rest = self.pending.split_off(cut.len);
        let (bytes, line) = (core::mem::replace(&mut self.pending, rest), self.line);
        self.charset.settle(&bytes, line)?;
        self.line += line_breaks(&bytes);
        let is_last = self.is_drained && self.pending.is_empty();
        Ok(Some(Block { bytes, line, charset: self.charset, has_strays: cut.has_strays, is_last }))
    }

    /// Reads on to the end of a row that is longer than a block.
    fn long_row(&mut self, dialect: Dialect) -> Result<Cut, Error> {
        loop {
            let cut = dialect.first_row(&self.pending, self.line)?;
            let limit = format!("{} MiB, which is the limit", LONGEST_ROW >> 20);
            match (cut.len, cut.unclosed) {
                (1.., _) => return Ok(cut),
                (0, None) if self.is_drained => return Ok(Cut { len: self.pending.len(), ..cut }),
                _ if !self.is_drained && self.pending.len() < LONGEST_ROW => {
                    self.fill(LONGEST_ROW.min(2 * self.pending.len()))?
                }
                (0, None) => return Err(malformed(self.line, format!("the row is longer than {limit}"))),
                (0, Some(open)) => {
                    let when =
                        if self.is_drained { "never closed".into() } else { format!("not closed within {limit}") };
                    let fixes = "close it, or set `Options::ignore_quotes`";
                    let cause = format!("the quote at {} is {when}; {fixes}", excerpt(&self.pending[open..]));
                    return Err(malformed(self.line + line_breaks(&self.pending[..open]), cause));
                }
            }
        }
    }
}
