//! Runs a program over the rows of open columns, a block at a time.

use super::cells::BlockReader;
use super::error::Complaint;
use super::lanes::{LaneItem, Lanes};
use super::output::ExprValue;
use super::program::{Mentioned, Operand, Program};
use super::stored::InPlaceColumn;
use crate::kernels::lookahead::Lookahead;
use crate::kernels::rows::{BlockRows, Rows};
use crate::kernels::threads::spread;
use crate::kernels::{bits, buffer, evaluate::concatenate};
use alloc::{vec, vec::Vec};
use core::{cell::OnceCell, ops::Range};

/// The row that failed, and why.
pub type Evaluated<T> = Result<T, (usize, Complaint)>;

pub struct Evaluation<'e, 'a> {
    pub program: &'e Program,
    /// One for each of the program's fields.
    pub columns: Vec<BlockReader<'a>>,
    pub rows: &'e Rows,
    pub threads: usize,
}

impl Evaluation<'_, '_> {
    /// Splits the rows into pieces that start at multiples of 64, each with a state from `start`.
    /// `step` gets each block's registers, and its positions in the piece.
    pub fn fold<State: Send>(
        &self,
        mut start: impl FnMut(usize) -> State,
        step: impl Fn(&mut State, &[Lanes<'_>], Range<usize>) + Sync,
    ) -> Evaluated<Vec<State>> {
        let len = self.rows.len();
        let pieces = if self.threads > 1 { 4 * self.threads } else { 1 };
        let piece_len = len.div_ceil(pieces).max(1).next_multiple_of(self.program.block_len());
        let pieces = (0..len).step_by(piece_len).map(|first| first..len.min(first + piece_len));
        let results = spread(pieces.map(|piece| (start(piece.len()), piece)).collect(), &|(mut state, piece)| {
            self.each_block(piece, &mut |registers, block| step(&mut state, registers, block)).map(|()| state)
        });
        results.into_iter().collect()
    }

    fn each_block(&self, piece: Range<usize>, visit: &mut dyn FnMut(&[Lanes<'_>], Range<usize>)) -> Evaluated<()> {
        let block_len = self.program.block_len().min(piece.len());
        let constants = self.program.constants(block_len);
        let stored: Vec<_> = self.columns.iter().map(BlockReader::stored).collect();
        let streamed = stored.iter().flatten().filter(|_| matches!(self.rows, Rows::First(_)));
        let upcoming = streamed.filter_map(|column| column.upcoming(piece.start + block_len));
        let ahead = Lookahead::new(upcoming, self.program.loops_ahead());
        let (mut cursor, mut listed) = (self.rows.cursor(piece.start), vec![0; block_len]);
        for first in piece.clone().step_by(block_len) {
            let len = block_len.min(piece.end - first);
            let rows = cursor.block(&mut listed[..len]);
            let made = vec![OnceCell::new(); constants.len()];
            let mut registers: Vec<_> =
                constants.iter().map(|lanes| lanes.as_ref().map_or(Lanes::EMPTY, |lanes| lanes.lend(0..len))).collect();
            for ((field, column), stored) in self.program.fields.iter().zip(&self.columns).zip(&stored) {
                if let (Some(stored), BlockRows::Consecutive(first)) = (stored, rows)
                    && read_in_place(field, stored, (first..first + len, &ahead), &mut registers).is_some()
                {
                    continue;
                }
                let (present, values) = column.list(rows, len);
                registers[field.value] = values;
                field.present.into_iter().zip(present).for_each(|(register, lanes)| registers[register] = lanes);
            }
            (self.program.run(&mut registers, (len, &ahead), &made))
                .map_err(|(row, why)| (self.rows.at(first + row), why))?;
            visit(&registers, first - piece.start..first - piece.start + len);
        }
        Ok(())
    }

    /// Fills a buffer that has an item for each `rows_per_item` rows, which must divide 64.
    pub fn fill<T: Clone + Default + Send>(
        &self,
        rows_per_item: usize,
        write: impl Fn(&[Lanes<'_>], &mut [T]) + Sync,
    ) -> Evaluated<Vec<T>> {
        let items = |rows: usize| rows.div_ceil(rows_per_item);
        let mut buffer = buffer::zeroed(items(self.rows.len()));
        let mut rest = &mut buffer[..];
        self.fold(
            |rows| rest.split_off_mut(..items(rows)).expect("the pieces add up to the rows"),
            |out, registers, block| write(registers, &mut out[items(block.start)..items(block.end)]),
        )?;
        Ok(buffer)
    }

    /// The results, which must have the type `T`.
    pub fn values<T: ExprValue>(&self) -> Evaluated<Vec<T>> {
        let pieces =
            self.fold(buffer::with_capacity, |out, registers, _| T::extend(out, &self.program.result, registers))?;
        Ok(pieces.into_iter().reduce(concatenate).unwrap_or_default())
    }

    fn flags<'r>(&self, registers: &'r [Lanes<'_>]) -> &'r [bool] {
        let Operand::Single(result) = self.program.result else { unreachable!("a predicate gives a boolean") };
        bool::of(&registers[result])
    }

    pub fn count(&self) -> Evaluated<usize> {
        // Bytes add many at a time, and 128 of them cannot overflow.
        let ones =
            |flags: &[bool]| usize::from(flags.iter().fold(0_u8, |ones, flag| ones.wrapping_add((*flag).into())));
        let add = |count: &mut usize, registers: &[Lanes<'_>], _| {
            *count += self.flags(registers).chunks(128).map(ones).sum::<usize>();
        };
        Ok(self.fold(|_| 0, add)?.into_iter().sum())
    }

    /// One bit a row.
    pub fn mask(&self) -> Evaluated<Vec<u64>> {
        self.fill(64, |registers, words| {
            let (whole, rest) = self.flags(registers).as_chunks::<64>();
            words.iter_mut().zip(whole).for_each(|(word, flags)| *word = bits::pack(flags));
            if let Some(last) = words.get_mut(whole.len()) {
                *last = rest.iter().rev().fold(0, |word, flag| word << 1 | u64::from(*flag));
            }
        })
    }
}

/// Fills a field's registers, or those of its matches, unless its values must be listed.
fn read_in_place<'a>(
    field: &Mentioned,
    stored: &'a InPlaceColumn<'_>,
    (rows, ahead): (Range<usize>, &Lookahead),
    registers: &mut [Lanes<'a>],
) -> Option<()> {
    if field.matches.is_empty() {
        registers[field.value] = stored.numbers(rows.clone())?;
    }
    for (register, view) in &field.matches {
        registers[*register] = Lanes::owning(stored.has_text(rows.clone(), *view, ahead)?);
    }
    if let Some(register) = field.present {
        registers[register] = Lanes::owning(stored.present(rows));
    }
    Some(())
}
