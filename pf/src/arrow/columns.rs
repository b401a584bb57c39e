//! Arrays that have been checked against a field's type, and their readers.

use super::short::ShortTexts;
use crate::combinators::column::{Cells, Prefix};
use crate::kernels::bits::Bits;
use crate::kernels::reader::{Backing, Exposed, Reader, STRIP};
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
    /// The same for the rows of a strip.
    strip: Option<u64>,
}

impl<Rd> Maybe<'_, Rd> {
    #[inline(always)]
    fn is_valid(&self, row: usize) -> bool {
        match (self.strip, self.valid) {
            (Some(word), _) => word >> (row % STRIP) & 1 == 1,
            (None, Some(bits)) => bits.read(row),
            (None, None) => true,
        }
    }
}

impl<Rd: Reader> Reader for Maybe<'_, Rd> {
    type Out = Option<Rd::Out>;
    const HAS_STRIPS: bool = true;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        let valid = self.valid.map(|bits| bits.window(start, len));
        Self { reader: self.reader.window(start, len), valid, strip: None }
    }
    #[inline(always)]
    fn strip(self, start: usize, len: usize) -> Self {
        let word = if let Some(bits) = self.valid { bits.word(start) } else { u64::MAX };
        Self { reader: self.reader.strip(start, len), strip: Some(word), ..self.window(start, len) }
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
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        let first = columns.len();
        let is_exposed = self.reader.expose(columns);
        columns[first..].iter_mut().for_each(|column| column.valid = self.valid);
        is_exposed
    }
}

impl<C> Nullable<C> {
    fn around<Rd>(&self, reader: Rd) -> Maybe<'_, Rd> {
        Maybe { reader, valid: self.nulls.as_ref().map(|nulls| nulls.inner().view()), strip: None }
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
    is_strip: bool,
}

/// A strip asks for views this many rows ahead. The CPU does not get that far by itself past the branches.
const AHEAD: usize = 128;

impl<S> Clone for SpanReader<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<S> Copy for SpanReader<'_, S> {}

impl<'a, S: Spans> Reader for SpanReader<'a, S> {
    type Out = &'a S::Span;
    const HAS_STRIPS: bool = true;
    #[inline(always)]
    fn strip(self, start: usize, len: usize) -> Self {
        Self { is_strip: true, ..self.window(start, len) }
    }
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
            None => {
                if self.is_strip {
                    self.short.prefetch(row + AHEAD);
                }
                self.short.get(row)
            }
        };
        if let Some(text) = short
            && let Some(span) = S::of_text(text)
        {
            return span;
        }
        core::hint::cold_path();
        self.spans.span(self.start + row)
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        match self.keys {
            Some((keys, _)) => keys.prefetch(row),
            None => self.short.prefetch(row),
        }
    }
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        match (self.keys, self.short.views()) {
            (Some((keys, count)), views) => Backing::Keys { keys, count, views }.expose(columns),
            (None, views) => !views.is_empty() && Backing::Views(views).expose(columns),
        }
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
        SpanReader { spans: &self.0, start: 0, keys: self.0.keys(), short: self.0.short(), is_strip: false }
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
