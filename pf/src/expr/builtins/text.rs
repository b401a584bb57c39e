//! The builtins of text.

use super::super::lanes::Lane;
use super::*;
use ScalarType::{Bool, Text, Usize};
use alloc::string::String;

pub const COMPARISONS: &[Entry] = &[
    ("<", || test(|a, b| a < b)),
    ("<=", || test(|a, b| a <= b)),
    ("==", || {
        Builtin::total(&[Text, Text], Bool, |call| {
            Lanes::owning(
                call.text(0).iter().zip(call.text(1)).map(|(a, b)| same(a.as_bytes(), b.as_bytes())).collect(),
            )
        })
    }),
    ("?:", || Builtin::total(&[Text, Text, Bool], Text, |call| lanes(chosen(call.text(0), call.text(1), call.get(2))))),
    ("?", || Builtin::partial(&[Text, Bool], Text, |call| (lanes(call.text(0).to_vec()), missing(call)))),
];

pub const METHODS: &[Entry] = &[
    ("contains", || test(|text, part| text.contains(part))),
    ("ends_with", || test(|text, end| text.ends_with(end))),
    ("eq_ignore_ascii_case", || test(str::eq_ignore_ascii_case)),
    ("is_ascii", || measure(str::is_ascii)),
    ("is_empty", || measure(str::is_empty)),
    ("len", || measure(str::len)),
    ("starts_with", || {
        test(|text, start| text.as_bytes().get(..start.len()).is_some_and(|head| same(head, start.as_bytes())))
    }),
    ("to_ascii_lowercase", || make(str::to_ascii_lowercase)),
    ("to_ascii_uppercase", || make(str::to_ascii_uppercase)),
    ("to_lowercase", || make(str::to_lowercase)),
    ("to_uppercase", || make(str::to_uppercase)),
    ("trim", || cut(str::trim)),
    ("trim_end", || cut(str::trim_end)),
    ("trim_start", || cut(str::trim_start)),
    (".chars().count()", || measure(|text| text.chars().count())),
    // These give an `Option`, which is `None` where they fail.
    (".find", || {
        Builtin::partial(&[Text, Text], Usize, |call| {
            let (found, failures) = search(call, |text, part| text.find(part));
            (Lanes::owning(found), failures)
        })
    }),
    (".strip_prefix", || strip(|text, start| text.strip_prefix(start))),
    (".strip_suffix", || strip(|text, end| text.strip_suffix(end))),
];

fn lanes(texts: Vec<&str>) -> Lanes<'_> {
    Lanes::Text(Lane::Owned(texts))
}

/// Short text is compared as two words that overlap, which is much quicker than a call.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            8..=16 => same_ends::<8>(a, b),
            4..8 => same_ends::<4>(a, b),
            2..4 => same_ends::<2>(a, b),
            1 => a[0] == b[0],
            _ => a == b,
        }
}

impl Invocation<'_, '_> {
    #[inline]
    fn wants(&self, row: usize) -> bool {
        self.guard.is_none_or(|(flags, wanted)| flags[row] == wanted)
    }
}

fn test(holds: impl Fn(&str, &str) -> bool + Shareable) -> Builtin {
    Builtin::total(&[Text, Text], Bool, move |call| {
        let pairs = call.text(0).iter().zip(call.text(1)).enumerate();
        Lanes::owning(pairs.map(|(row, (a, b))| call.wants(row) && holds(a, b)).collect())
    })
}

fn measure<U: LaneItem>(apply: impl Fn(&str) -> U + Shareable) -> Builtin {
    Builtin::total(&[Text], U::TYPE, move |call| Lanes::owning(call.text(0).iter().map(|text| apply(text)).collect()))
}

fn cut(apply: fn(&str) -> &str) -> Builtin {
    Builtin::total(&[Text], Text, move |call| lanes(call.text(0).iter().map(|text| apply(text)).collect()))
}

fn make(apply: fn(&str) -> String) -> Builtin {
    Builtin::total(&[Text], Text, move |call| {
        let (mut all, mut ranges) = (String::new(), Vec::with_capacity(call.len));
        for (row, text) in call.text(0).iter().enumerate() {
            let start = all.len();
            all.extend(call.wants(row).then(|| apply(text)));
            ranges.push(start..all.len());
        }
        let all = call.made.get_or_init(|| all);
        lanes(ranges.into_iter().map(|range| &all[range]).collect())
    })
}

fn search<'a, U: Default>(
    call: &Invocation<'_, 'a>,
    apply: impl Fn(&'a str, &str) -> Option<U>,
) -> (Vec<U>, Vec<Option<Failure>>) {
    let (texts, parts) = (call.text(0), call.text(1));
    attempt(call.len, |row| apply(texts[row], parts[row]).ok_or(Failure::Missing))
}

fn strip(apply: for<'a> fn(&'a str, &str) -> Option<&'a str>) -> Builtin {
    Builtin::partial(&[Text, Text], Text, move |call| {
        let (rests, failures) = search(call, apply);
        (lanes(rests), failures)
    })
}
