//! Arrays that have been checked against a field's type, and their readers.

use super::short::ShortTexts;
use crate::combinators::column::{Cells, Prefix};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::record::handle::{Convert, Lending, Mapped, OpenOwned};
use crate::record::kind::Owned;
use alloc::{borrow::ToOwned, vec::Vec};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use core::hint::select_unpredictable;

/// A column of `T` that reads with no further check.
pub trait Prepared<T>: Send + Sync + Sized + 'static {
    /// Reads without cloning: `&T`, `&str`, `&[T]`, or an `Option` of those.
    type View<'a>: Reader + Prefix;
    type Clones<'a>: Reader<Out = T>;
    fn view(&self) -> Self::View<'_>;
    fn clones(&self) -> Self::Clones<'_>;

    /// The values, if they lie side by side.
    fn as_slice(&self) -> Option<&[T]> {
        None
    }

    fn into_vec(self, len: usize) -> Vec<T> {
        let reader = self.clones();
        (0..len).map(|row| reader.read(row)).collect()
    }
}

pub type Cloning<'a, T> = Mapped<&'a [T], Lending<'a, Owned>>;

/// Values that Arrow lays out differently from Rust, converted once.
impl<T: Clone + Send + Sync + 'static> Prepared<T> for Vec<T> {
    type View<'a> = &'a [T];
    type Clones<'a> = Cloning<'a, T>;
    fn view(&self) -> &[T] {
        self
    }
    fn clones(&self) -> Cloning<'_, T> {
        self.view().open_owned()
    }
    fn as_slice(&self) -> Option<&[T]> {
        Some(self)
    }
    fn into_vec(self, _: usize) -> Self {
        self
    }
}

#[derive(Clone, Copy)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl Reader for Bits<'_> {
    type Out = bool;
    #[inline(always)]
    fn window(self, start: usize, _: usize) -> Self {
        Self { start: self.start + start, ..self }
    }
    #[inline(always)]
    fn read(self, row: usize) -> bool {
        self.bytes[(self.start + row) / 8] >> ((self.start + row) % 8) & 1 == 1
    }
}

impl Prepared<bool> for BooleanBuffer {
    type View<'a> = Bits<'a>;
    type Clones<'a> = Bits<'a>;
    fn view(&self) -> Bits<'_> {
        Bits { bytes: self.values(), start: self.offset() }
    }
    fn clones(&self) -> Bits<'_> {
        self.view()
    }
}

/// A column beside its nulls. Where a row is null, the column may hold anything.
pub struct Nullable<C> {
    pub column: C,
    pub nulls: Option<NullBuffer>,
}

#[derive(Clone, Copy)]
pub struct Maybe<'a, Rd> {
    reader: Rd,
    valid: Option<Bits<'a>>,
}

impl<Rd> Maybe<'_, Rd> {
    #[inline(always)]
    fn is_valid(&self, row: usize) -> bool {
        if let Some(bits) = self.valid { bits.read(row) } else { true }
    }
}

impl<Rd: Reader> Reader for Maybe<'_, Rd> {
    type Out = Option<Rd::Out>;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        let valid = self.valid.map(|bits| bits.window(start, len));
        Self { reader: self.reader.window(start, len), valid }
    }
    #[inline(always)]
    fn read(self, row: usize) -> Self::Out {
        if Rd::IS_CHEAP {
            return select_unpredictable(self.is_valid(row), Some(self.reader.read(row)), None);
        }
        if self.is_valid(row) { Some(self.reader.read(row)) } else { None }
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        self.reader.prefetch(row);
    }
    #[inline(always)]
    fn codes(self) -> Option<usize> {
        self.reader.codes()?.checked_add(1)
    }
    #[inline(always)]
    fn code(self, row: usize) -> usize {
        select_unpredictable(self.is_valid(row), self.reader.code(row) + 1, 0)
    }
}

impl<C> Nullable<C> {
    fn around<Rd>(&self, reader: Rd) -> Maybe<'_, Rd> {
        Maybe { reader, valid: self.nulls.as_ref().map(|nulls| nulls.inner().view()) }
    }
}

impl<T, C: Prepared<T>> Prepared<Option<T>> for Nullable<C> {
    type View<'a> = Maybe<'a, C::View<'a>>;
    type Clones<'a> = Maybe<'a, C::Clones<'a>>;
    fn view(&self) -> Self::View<'_> {
        self.around(self.column.view())
    }
    fn clones(&self) -> Self::Clones<'_> {
        self.around(self.column.clones())
    }
}

/// A column whose values vary in length: text, bytes or lists.
pub trait Spans: Send + Sync + 'static {
    type Span: ?Sized + ToOwned + 'static;
    fn span(&self, row: usize) -> &Self::Span;
    /// A dictionary's keys, and the number of its values.
    fn keys(&self) -> Option<(&[u32], usize)> {
        None
    }
    /// The rows, or the dictionary's values, if they are views of text.
    fn short(&self) -> ShortTexts<'_> {
        ShortTexts::default()
    }
    fn of_text(_: &str) -> Option<&Self::Span> {
        None
    }
}

pub struct Spanned<S>(pub S);

pub struct SpanReader<'a, S> {
    spans: &'a S,
    start: usize,
    keys: Option<(&'a [u32], usize)>,
    short: ShortTexts<'a>,
}

impl<S> Clone for SpanReader<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<S> Copy for SpanReader<'_, S> {}

impl<'a, S: Spans> Reader for SpanReader<'a, S> {
    type Out = &'a S::Span;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        let keys = self.keys.map(|(keys, values)| (keys.window(start, len), values));
        let short = if keys.is_some() { self.short } else { self.short.skip(start) };
        Self { start: self.start + start, keys, short, ..self }
    }
    #[inline(always)]
    fn read(self, row: usize) -> &'a S::Span {
        let short = match self.keys {
            Some((keys, _)) => self.short.get(keys[row] as usize),
            None => self.short.get(row),
        };
        if let Some(text) = short
            && let Some(span) = S::of_text(text)
        {
            return span;
        }
        self.spans.span(self.start + row)
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        match self.keys {
            Some((keys, _)) => keys.prefetch(row),
            None => self.short.prefetch(row),
        }
    }
    #[inline(always)]
    fn codes(self) -> Option<usize> {
        self.keys.map(|keys| keys.1)
    }
    #[inline(always)]
    fn code(self, row: usize) -> usize {
        self.keys.map_or(0, |keys| keys.0[row] as usize)
    }
}

pub struct Owning;

impl<T: ?Sized + ToOwned> Convert<&T> for Owning {
    type Out = T::Owned;
    #[inline(always)]
    fn convert(span: &T) -> T::Owned {
        span.to_owned()
    }
}

impl<S: Spans<Span: ToOwned<Owned = T>>, T> Prepared<T> for Spanned<S> {
    type View<'a> = SpanReader<'a, S>;
    type Clones<'a> = Mapped<SpanReader<'a, S>, Owning>;
    fn view(&self) -> SpanReader<'_, S> {
        SpanReader { spans: &self.0, start: 0, keys: self.0.keys(), short: self.0.short() }
    }
    fn clones(&self) -> Self::Clones<'_> {
        Mapped::new(self.view())
    }
}

macro_rules! prefix_as_cells {
    ($([$($generics:tt)*] $reader:ty),*) => {$(
        impl<$($generics)*> Prefix for $reader {
            type Column = Cells<Self>;
            fn prefix(&self, len: usize) -> Cells<Self> {
                Cells::new(*self, &Rows::First(len))
            }
        }
    )*};
}
prefix_as_cells!([] Bits<'_>, [Rd: Reader] Maybe<'_, Rd>, [S: Spans] SpanReader<'_, S>);
