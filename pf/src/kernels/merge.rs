//! Merges two sorted runs.

use super::buffer;
use super::reader::Reader;
use super::rows::Rows;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// For each merged row, whether it comes from the right. The left wins a tie.
pub fn sides<K>(left: &[K], right: &[K], is_less: impl Fn(&K, &K) -> bool) -> Vec<bool> {
    let mut sides: Vec<bool> = alloc::vec![false; left.len() + right.len()];
    // Each step waits for the last one's loads, so two merges run at once, from both ends.
    let (mut left, mut right, mut rest): (&[K], &[K], &mut [bool]) = (left, right, &mut sides);
    while let steps @ 1.. = left.len().min(right.len()) / 2 {
        let (mut low, mut high): ([usize; 2], [usize; 2]) = ([0, 0], [left.len(), right.len()]);
        let len = rest.len();
        for step in 0..steps {
            let first = is_less(&right[low[1]], &left[low[0]]);
            let last = !is_less(&right[high[1] - 1], &left[high[0] - 1]);
            (rest[step], rest[len - 1 - step]) = (first, last);
            low = [low[0] + usize::from(!first), low[1] + usize::from(first)];
            high = [high[0] - usize::from(!last), high[1] - usize::from(last)];
        }
        (left, right, rest) = (&left[low[0]..high[0]], &right[low[1]..high[1]], &mut rest[steps..len - steps]);
    }
    for side in rest {
        *side = left.is_empty() || right.first().is_some_and(|next| is_less(next, &left[0]));
        if *side { right = &right[1..] } else { left = &left[1..] }
    }
    sides
}

/// Interleaves one column of each side. The rows must be [indexed](Rows::indexed).
pub fn interleave<T>(
    (left, left_rows): (impl Reader<Out = T>, &Rows),
    (right, right_rows): (impl Reader<Out = T>, &Rows),
    sides: &[bool],
) -> Vec<T> {
    let mut merged: Vec<T> = buffer::with_capacity(sides.len());
    let (mut from_left, mut from_right): (usize, usize) = (0, 0);
    // Small plain values are read from both sides, which costs less than a mispredicted branch.
    let reads_both = !core::mem::needs_drop::<T>() && size_of::<T>() <= 16;
    let (left_len, right_len) = (left_rows.len(), right_rows.len());
    if reads_both && let (Rows::First(1..), Rows::First(1..)) = (left_rows, right_rows) {
        merged.extend(sides.iter().enumerate().map(move |(at, &is_right)| {
            let both: (T, T) =
                (right.read(from_right.min(right_len - 1)), left.read((at - from_right).min(left_len - 1)));
            from_right += usize::from(is_right);
            select_unpredictable(is_right, both.0, both.1)
        }));
        return merged;
    }
    for &is_right in sides {
        merged.push(match is_right {
            true => right.read(right_rows.at(from_right)),
            false => left.read(left_rows.at(from_left)),
        });
        from_left += usize::from(!is_right);
        from_right += usize::from(is_right);
    }
    merged
}
