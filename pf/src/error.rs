//! The error of the core.

use core::fmt;

/// Two things that must have one length do not: columns, merged sources, or a mask and its source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LengthError {
    /// The length of the first of the two.
    pub expected: usize,
    /// The length of the second.
    pub found: usize,
    names: [&'static str; 2],
    are_columns: bool,
}

impl LengthError {
    pub(crate) fn check(first: (&'static str, usize), second: (&'static str, usize)) -> Result<(), Self> {
        match first.1 == second.1 {
            true => Ok(()),
            false => Err(Self { expected: first.1, found: second.1, names: [first.0, second.0], are_columns: false }),
        }
    }

    pub(crate) fn of_columns(self) -> Self {
        Self { are_columns: true, ..self }
    }
}

impl fmt::Display for LengthError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { expected, found, names: [first, second], are_columns } = self;
        let (open, close) = if *are_columns { ("column `", "`") } else { ("", "") };
        let rows = if *expected == 1 { "row" } else { "rows" };
        write!(f, "lengths differ: {open}{first}{close} has {expected} {rows}, and {open}{second}{close} has {found}")
    }
}

impl core::error::Error for LengthError {}

/// For operators and methods that, like indexing, cannot return the error.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, impl fmt::Display>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
