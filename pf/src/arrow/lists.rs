//! Lists in every layout. Lists of numbers are read where they lie.

use super::columns::{Nullable, Prepared, Spanned, Spans};
use super::error::Error;
use super::text::{Binary, Keyed, binary_array, is_small};
use super::value::{ByteCasts, Cell, Form, Storable, Value, field_of, nulls_of, spell_out};
use alloc::{format, sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, GenericListArray, GenericListViewArray, OffsetSizeTrait, UInt64Array};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field};
use arrow_select::take::take;
use core::ops::Range;

pub enum Offsets {
    Small(OffsetBuffer<i32>),
    Large(OffsetBuffer<i64>),
}

impl Offsets {
    /// Counted from the first list's first item.
    #[inline(always)]
    fn start(&self, row: usize) -> usize {
        match self {
            Self::Small(offsets) => (offsets[row] - offsets[0]) as usize,
            Self::Large(offsets) => (offsets[row] - offsets[0]) as usize,
        }
    }
}

pub enum Lists<T: Cell> {
    /// The items have a slice to lend.
    Lent(Offsets, T::Checked),
    Converted(Offsets, Vec<T>),
    Bytes(Keyed<Binary>, fn(&[u8]) -> &[T]),
}

impl<T: Cell> Spans for Lists<T> {
    type Span = [T];
    #[inline]
    fn span(&self, row: usize) -> &[T] {
        let (offsets, items): (&Offsets, &[T]) = match self {
            Self::Lent(offsets, items) => (offsets, items.as_slice().unwrap_or_default()),
            Self::Converted(offsets, items) => (offsets, items),
            Self::Bytes(binary, cast) => return cast(binary.span(row)),
        };
        &items[offsets.start(row)..offsets.start(row + 1)]
    }
}

/// The items of the lists that are not null, and no others, with their offsets.
fn visible_items(array: &dyn Array) -> Option<Result<(Offsets, ArrayRef), Error>> {
    fn of_list<O: OffsetSizeTrait>(
        list: &GenericListArray<O>,
        wrap: fn(OffsetBuffer<O>) -> Offsets,
    ) -> Result<(Offsets, ArrayRef), Error> {
        let start = |row: usize| list.offsets()[row].as_usize();
        let hides_items = |row: usize| list.is_null(row) && start(row) < start(row + 1);
        match list.null_count() > 0 && (0..list.len()).any(hides_items) {
            true => pack(list, list.values(), |row| start(row)..start(row + 1)),
            false => Ok((wrap(list.offsets().clone()), list.values().slice(start(0), start(list.len()) - start(0)))),
        }
    }
    fn of_views<O: OffsetSizeTrait>(list: &GenericListViewArray<O>) -> Result<(Offsets, ArrayRef), Error> {
        let start = |row: usize| list.offsets()[row].as_usize();
        pack(list, list.values(), |row| start(row)..start(row) + list.sizes()[row].as_usize())
    }
    Some(match *array.data_type() {
        DataType::List(_) => of_list(array.as_list::<i32>(), Offsets::Small),
        DataType::LargeList(_) => of_list(array.as_list::<i64>(), Offsets::Large),
        DataType::ListView(_) => of_views(array.as_list_view::<i32>()),
        DataType::LargeListView(_) => of_views(array.as_list_view::<i64>()),
        DataType::FixedSizeList(_, size) => {
            let size = size as usize;
            pack(array, array.as_fixed_size_list().values(), |row| size * row..size * (row + 1))
        }
        _ => return None,
    })
}

fn pack(
    lists: &dyn Array,
    items: &ArrayRef,
    span: impl Fn(usize) -> Range<usize>,
) -> Result<(Offsets, ArrayRef), Error> {
    let nulls: Option<NullBuffer> = nulls_of(lists);
    let is_null = |row: usize| nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
    let spans = || (0..lists.len()).map(|row| if is_null(row) { 0..0 } else { span(row) });
    let offsets = Offsets::Large(OffsetBuffer::from_lengths(spans().map(|span| span.len())));
    if spans().flatten().eq(0..items.len()) {
        return Ok((offsets, items.clone()));
    }
    let places = UInt64Array::from_iter_values(spans().flatten().map(|item| item as u64));
    Ok((offsets, take(items, &places, None).map_err(Error::of_arrow)?))
}

impl<T: Cell> Value for Vec<T> {
    type Column = Spanned<Lists<T>>;
    type Optional = Nullable<Self::Column>;
    const READS_DICTIONARIES: bool = true;

    fn column(array: &ArrayRef) -> Result<Self::Column, Error> {
        if let (Some(ByteCasts(cast, _)), Some(binary)) = (T::BYTES, Keyed::of(array)) {
            return Ok(Spanned(Lists::Bytes(binary, cast)));
        }
        if let Some(dictionary) = array.as_any_dictionary_opt() {
            return Self::column(&spell_out(dictionary)?);
        }
        let (offsets, items): (Offsets, ArrayRef) =
            visible_items(array).ok_or_else(|| Error::wrong_type::<Self>(array.data_type()))??;
        let row_of = |item: usize| (0..array.len()).take_while(|row| offsets.start(row + 1) <= item).count();
        let checked: T::Checked = T::check(&items).map_err(|error| error.map_row(row_of).in_column("[]"))?;
        Ok(Spanned(match checked.as_slice() {
            Some(_) => Lists::Lent(offsets, checked),
            None => Lists::Converted(offsets, checked.into_vec(items.len())),
        }))
    }

    fn array(lists: Vec<Self>) -> Result<ArrayRef, Error> {
        fn list<O: OffsetSizeTrait>(item: Field, lengths: Vec<usize>, items: ArrayRef) -> Result<ArrayRef, Error> {
            let offsets: OffsetBuffer<O> = OffsetBuffer::from_lengths(lengths);
            Ok(Arc::new(GenericListArray::try_new(Arc::new(item), offsets, items, None).map_err(Error::of_arrow)?))
        }
        if let Some(ByteCasts(_, cast)) = T::BYTES {
            return Ok(binary_array(lists.iter().map(|list| cast(list))));
        }
        let lengths: Vec<usize> = lists.iter().map(Self::len).collect();
        let row_of = |mut item: usize| -> usize {
            lengths.iter().take_while(|len| item.checked_sub(**len).map(|rest| item = rest).is_some()).count()
        };
        let items: ArrayRef = T::build(lists.into_iter().flatten().collect()).map_err(|error| error.map_row(row_of))?;
        let item = field_of::<T>(Field::LIST_FIELD_DEFAULT_NAME, &items);
        if is_small(lengths.iter().copied()) {
            list::<i32>(item, lengths, items)
        } else {
            list::<i64>(item, lengths, items)
        }
    }
}

impl<T: Cell, const N: usize> Value for [T; N] {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        let Spanned(lists): Spanned<Lists<T>> = Vec::<T>::column(array)?;
        let fixed = |row: usize| -> Result<Self, Error> {
            let list: &[T] = lists.span(row);
            list.as_array().cloned().ok_or_else(|| Error::invalid::<Self>(row, format!("{} items", list.len())))
        };
        (0..array.len()).map(fixed).collect()
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Vec::<T>::array(values.into_iter().map(Vec::from).collect())
    }
}

impl<T: Cell> Storable for &[T] {
    type Owned = Vec<T>;
    fn store(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error> {
        Cell::build_as(values.into_iter().map(<[T]>::to_vec).collect(), form)
    }
}

impl<T: Cell> Storable for Option<&[T]> {
    type Owned = Option<Vec<T>>;
    fn store(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error> {
        Cell::build_as(values.into_iter().map(|list| list.map(<[T]>::to_vec)).collect(), form)
    }
}
