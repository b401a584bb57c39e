//! Reads a column of any source into lanes. It holds all the unsafe code of expressions.
//!
//! A record may have fields of any type, so no trait can say which are numbers and text. The type
//! that a reader gives is looked up at run time. Only the loop that calls the reader is generic.

use super::lanes::{Lane, LaneItem, Lanes, ScalarType};
use super::stored::InPlaceColumn;
use crate::kernels::cast::ErasedSlice;
use crate::kernels::reader::{Exposed, Reader};
use crate::kernels::rows::BlockRows;
use crate::kernels::threads::Vouched;
use alloc::{borrow::Cow, boxed::Box, format, string::String, sync::Arc, vec::Vec};
use core::any::TypeId;

#[derive(Clone, Copy, PartialEq)]
pub struct FieldType {
    pub scalar: ScalarType,
    pub is_optional: bool,
}

impl FieldType {
    /// The type of a column whose reader gives `Out`, if an expression can use it.
    pub fn of<Out>() -> Option<Self> {
        ReaderForm::find(typeid::of::<Out>()).map(|form| form.kind)
    }

    pub fn name(self) -> String {
        if self.is_optional { format!("Option<{}>", self.scalar.name()) } else { self.scalar.name().into() }
    }
}

/// Which rows have a value, where the column is optional, and the values.
pub type Fetched<'a> = (Option<Lanes<'a>>, Lanes<'a>);

/// One type that readers give.
struct ReaderForm {
    id: fn() -> TypeId,
    kind: FieldType,
    convert: for<'a> fn(ErasedSlice<'_, 'a>) -> Option<Fetched<'a>>,
    /// A whole column, if it is a slice of what the lanes hold.
    lend: for<'a> fn(ErasedSlice<'a, 'a>) -> Option<Lanes<'a>>,
}

fn plain<Out: Copy, T>(items: &[Out], get: impl Fn(Out) -> T) -> (Option<Vec<bool>>, Vec<T>) {
    (None, items.iter().map(|item| get(*item)).collect())
}

fn optional<Out: Copy, T: Default>(items: &[Out], get: impl Fn(Out) -> Option<T>) -> (Option<Vec<bool>>, Vec<T>) {
    let present = items.iter().map(|item| get(*item).is_some()).collect();
    (Some(present), items.iter().map(|item| get(*item).unwrap_or_default()).collect())
}

fn lend<'a, T: LaneItem>(column: ErasedSlice<'a, 'a>) -> Option<Lanes<'a>> {
    // SAFETY: a number has no lifetime.
    Some(T::wrap(Lane::Lent(unsafe { column.get::<T>() }?)))
}

macro_rules! form {
    ($scalar:expr, $variant:expr, $lend:expr, $a:lifetime, $split:ident, $out:ty, $get:expr) => {{
        fn id<$a>() -> TypeId {
            typeid::of::<$out>()
        }
        fn convert<$a>(items: ErasedSlice<'_, $a>) -> Option<Fetched<$a>> {
            // SAFETY: each type below is made of `Option`, `Cow<str>` and shared references for `'a`.
            let (present, values) = $split(unsafe { items.get::<$out>() }?, $get);
            Some((present.map(Lanes::owning), $variant(Lane::Owned(values))))
        }
        ReaderForm { id, kind: FieldType { scalar: $scalar, is_optional: form!($split) }, convert, lend: $lend }
    }};
    (plain) => {
        false
    };
    (optional) => {
        true
    };
}

/// A stored type is read by reference, and may be optional, or on the right of a left join, or both.
macro_rules! forms {
    ($scalar:expr, $variant:expr, $lend:expr, $a:lifetime, $stored:ty, $get:expr) => {
        &[
            form!($scalar, $variant, $lend, $a, plain, &$a $stored, $get),
            form!($scalar, $variant, $lend, $a, optional, Option<&$a $stored>, |item| item.map($get)),
            form!($scalar, $variant, $lend, $a, optional, &$a Option<$stored>, |item| item.as_ref().map($get)),
            form!($scalar, $variant, $lend, $a, optional, Option<&$a Option<$stored>>, |item| item?.as_ref().map($get)),
        ]
    };
}

macro_rules! all_forms {
    ($a:lifetime, [$($item:ident)*], [$($text:ty),*]) => {
        &[
            $(forms!($item::TYPE, $item::wrap, lend::<$item>, $a, $item, |item: &$item| *item),)*
            $(forms!(ScalarType::Text, Lanes::Text, |_| None, $a, $text, |item: &$a $text| -> &$a str { item }),)*
            &[
                form!(ScalarType::Bool, Lanes::Bool, |_| None, $a, plain, bool, |item| item),
                form!(ScalarType::Bool, Lanes::Bool, |_| None, $a, optional, Option<bool>, |item| item),
                form!(ScalarType::Text, Lanes::Text, |_| None, $a, plain, &$a str, |item| item),
                form!(ScalarType::Text, Lanes::Text, |_| None, $a, optional, Option<&$a str>, |item| item),
            ],
        ]
    };
}

#[allow(clippy::extra_unused_lifetimes, clippy::borrowed_box, reason = "one macro serves every type")]
static FORMS: &[&[ReaderForm]] = all_forms!(
    'a,
    [f64 i64 i32 bool f32 u8 u16 u32 u64 u128 usize i8 i16 i128 isize],
    [String, &'a str, Box<str>, Arc<str>, Cow<'a, str>]
);

impl ReaderForm {
    fn find(id: TypeId) -> Option<&'static Self> {
        FORMS.iter().copied().flatten().find(|form| (form.id)() == id)
    }
}

/// A reader with its type erased.
trait ListsBlocks<'a> {
    fn list(&self, rows: BlockRows<'_>, len: usize, form: &ReaderForm) -> Fetched<'a>;
    fn exposed(&self) -> Option<Exposed<'_>>;
}

impl<'a, Rd: Reader<Out: 'a>> ListsBlocks<'a> for Rd {
    fn list(&self, rows: BlockRows<'_>, len: usize, form: &ReaderForm) -> Fetched<'a> {
        let items: Vec<_> = match rows {
            BlockRows::Consecutive(first) => {
                let window = self.window(first, len);
                let read = |row| {
                    window.prefetch(row + len);
                    window.read(row)
                };
                (0..len).map(read).collect()
            }
            BlockRows::Scattered(rows) => rows.iter().map(|row| self.read(*row)).collect(),
        };
        (form.convert)(ErasedSlice::new(&items)).expect("the form was found by this type")
    }

    fn exposed(&self) -> Option<Exposed<'_>> {
        let mut columns = Vec::new();
        self.expose(&mut columns).then(|| columns.pop()).flatten()
    }
}

/// An open column of numbers, booleans or text.
pub struct BlockReader<'a> {
    form: &'static ReaderForm,
    reader: Vouched<Box<dyn ListsBlocks<'a> + 'a>>,
}

impl<'a> BlockReader<'a> {
    /// `None` where [`FieldType::of`] is.
    pub fn new<Rd: Reader<Out: 'a> + 'a>(reader: Rd) -> Option<Self> {
        let form = ReaderForm::find(typeid::of::<Rd::Out>())?;
        // SAFETY: only this crate has readers. One that gives numbers, booleans or text shares
        // nothing but those and row numbers, which are `Sync`, and runs no code of the user's.
        Some(Self { form, reader: unsafe { Vouched::new(Box::new(reader)) } })
    }

    pub fn kind(&self) -> FieldType {
        self.form.kind
    }

    /// Copies the next `len` rows.
    pub fn list(&self, rows: BlockRows<'_>, len: usize) -> Fetched<'a> {
        self.reader.get().list(rows, len, self.form)
    }

    /// The column, if its consecutive rows can be read where they lie.
    pub fn stored(&self) -> Option<InPlaceColumn<'_>> {
        InPlaceColumn::new(self.reader.get().exposed()?, self.form.lend)
    }
}
