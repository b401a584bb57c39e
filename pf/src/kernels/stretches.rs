//! Stretches of equal numbers, as sorted keys have them.

/// Whether the numbers at the start change less often than once in 16 rows.
#[inline]
pub fn comes_in_stretches(numbers: &[u32]) -> bool {
    numbers.get(..=64).is_some_and(|first| first.iter().zip(&first[1..]).filter(|(a, b)| a != b).count() < 4)
}

/// The number and the length of each stretch.
pub fn stretches(mut rest: &[u32]) -> impl Iterator<Item = (u32, usize)> {
    core::iter::from_fn(move || {
        let number = *rest.first()?;
        Some((number, rest.split_off(..stretch_len(rest, number))?.len()))
    })
}

fn stretch_len(numbers: &[u32], wanted: u32) -> usize {
    let is_same = |block: &&[u32; 16]| block.iter().fold(0, |differing, number| differing | (number ^ wanted)) == 0;
    let same = 16 * numbers.as_chunks().0.iter().take_while(is_same).count();
    same + numbers[same..].iter().take_while(|number| **number == wanted).count()
}
