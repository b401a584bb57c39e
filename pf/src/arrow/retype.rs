//! The Arrow type of a field can depend on its values: the unit and zone of a time, or the width of
//! offsets and digits. This gives the batches of one column one type.

use super::error::{Error, ErrorKind};
use super::time::{out_of_range, step_of};
use alloc::{format, sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Decimal256Type};
use arrow_array::*;
use arrow_buffer::{Buffer, OffsetBuffer, i256};
use arrow_schema::{DataType, FieldRef, TimeUnit};

fn with_type(field: &FieldRef, data_type: DataType) -> FieldRef {
    Arc::new(field.as_ref().clone().with_data_type(data_type))
}

/// The type with its times in nanoseconds, in place of microseconds.
pub fn finest(data_type: &DataType) -> DataType {
    use DataType::*;
    let inside = |field: &FieldRef| with_type(field, finest(field.data_type()));
    match data_type {
        Timestamp(TimeUnit::Microsecond, zone) => Timestamp(TimeUnit::Nanosecond, zone.clone()),
        Time64(_) => Time64(TimeUnit::Nanosecond),
        Duration(_) => Duration(TimeUnit::Nanosecond),
        List(item) => List(inside(item)),
        LargeList(item) => LargeList(inside(item)),
        Struct(fields) => Struct(fields.iter().map(inside).collect()),
        other => other.clone(),
    }
}

/// The type `built`, with the zones of the type that its values were read from.
pub fn keep_zones(built: &DataType, source: &DataType) -> DataType {
    use DataType::*;
    let inside =
        |field: &FieldRef, source: &FieldRef| with_type(field, keep_zones(field.data_type(), source.data_type()));
    match (built, source) {
        (_, Dictionary(_, values)) => keep_zones(built, values),
        (Timestamp(unit, _), Timestamp(_, zone @ Some(_))) => Timestamp(*unit, zone.clone()),
        (_, List(from) | LargeList(from) | ListView(from) | LargeListView(from) | FixedSizeList(from, _)) => {
            match built {
                List(item) => List(inside(item, from)),
                LargeList(item) => LargeList(inside(item, from)),
                other => other.clone(),
            }
        }
        (Struct(fields), Struct(from)) => {
            let field =
                |field: &FieldRef| from.find(field.name()).map_or_else(|| field.clone(), |from| inside(field, from.1));
            Struct(fields.iter().map(field).collect())
        }
        _ => built.clone(),
    }
}

/// A type that holds the values of two arrays that were built for one field.
pub fn common_type(first: &DataType, second: &DataType) -> Result<DataType, Error> {
    use DataType::*;
    let inside = |first: &FieldRef, second: &FieldRef| -> Result<FieldRef, Error> {
        let data_type = common_type(first.data_type(), second.data_type())?;
        Ok(with_type(first, data_type))
    };
    Ok(match (first, second) {
        _ if first == second => first.clone(),
        (Timestamp(a, zone), Timestamp(b, other)) => {
            let in_utc = || zone.as_ref().and(other.as_ref()).map(|_| "UTC".into());
            Timestamp(*a.max(b), if zone == other { zone.clone() } else { in_utc() })
        }
        (Time64(a), Time64(b)) => Time64(*a.max(b)),
        (Duration(a), Duration(b)) => Duration(*a.max(b)),
        (Utf8, wide @ LargeUtf8) | (wide @ LargeUtf8, Utf8) => wide.clone(),
        (Binary, wide @ LargeBinary) | (wide @ LargeBinary, Binary) => wide.clone(),
        (Decimal128(..), wide @ Decimal256(..)) | (wide @ Decimal256(..), Decimal128(..)) => wide.clone(),
        (List(a), List(b)) => List(inside(a, b)?),
        (List(a) | LargeList(a), List(b) | LargeList(b)) => LargeList(inside(a, b)?),
        (Struct(a), Struct(b)) if a.len() == b.len() => {
            let named = |(a, b): (&FieldRef, &FieldRef)| inside(a, b).map_err(|error| error.in_column(a.name()));
            Struct(a.iter().zip(b).map(named).collect::<Result<_, Error>>()?)
        }
        _ => return Err(mismatch(first, second)),
    })
}

fn mismatch(first: &DataType, second: &DataType) -> Error {
    Error::new(ErrorKind::WrongType, format!("some rows are {first} and others {second}, which one column cannot hold"))
}

/// The same values in a type that `finest`, `keep_zones` or `common_type` gave.
pub fn conform(array: &ArrayRef, target: &DataType) -> Result<ArrayRef, Error> {
    use DataType::*;
    fn list<O: OffsetSizeTrait>(
        list: &GenericListArray<O>,
        item: &FieldRef,
        offsets: OffsetBuffer<O>,
    ) -> Result<ArrayRef, Error> {
        let row_of = |at: usize| offsets.partition_point(|start| start.as_usize() <= at).saturating_sub(1);
        let items = conform(list.values(), item.data_type()).map_err(|error| error.map_row(row_of))?;
        Ok(Arc::new(
            GenericListArray::try_new(item.clone(), offsets, items, list.nulls().cloned()).map_err(Error::of_arrow)?,
        ))
    }
    Ok(match (array.data_type(), target) {
        (found, _) if found == target => array.clone(),
        _ if array.logical_null_count() == array.len() => new_null_array(target, array.len()),
        (Timestamp(..), Timestamp(..)) | (Time64(_), Time64(_)) | (Duration(_), Duration(_)) => recount(array, target)?,
        (Utf8, LargeUtf8) => Arc::new(array.as_string::<i32>().iter().collect::<LargeStringArray>()),
        (Binary, LargeBinary) => Arc::new(array.as_binary::<i32>().iter().collect::<LargeBinaryArray>()),
        (Decimal128(_, scale), Decimal256(_, same)) if scale == same => {
            let wide = array.as_primitive::<Decimal128Type>().unary::<_, Decimal256Type>(i256::from_i128);
            Arc::new(wide.with_data_type(target.clone()))
        }
        (List(_), List(item)) => list::<i32>(array.as_list(), item, array.as_list().offsets().clone())?,
        (LargeList(_), LargeList(item)) => list::<i64>(array.as_list(), item, array.as_list().offsets().clone())?,
        (List(_), LargeList(_)) => {
            let (item, offsets, items, nulls) = array.as_list::<i32>().clone().into_parts();
            let offsets = OffsetBuffer::new(offsets.iter().copied().map(i64::from).collect());
            conform(&(Arc::new(LargeListArray::new(item, offsets, items, nulls)) as ArrayRef), target)?
        }
        (Struct(found), Struct(fields)) if found.len() == fields.len() => {
            let child = |(child, field): (&ArrayRef, &FieldRef)| {
                conform(child, field.data_type()).map_err(|error| error.in_column(field.name()))
            };
            let children = array.as_struct().columns().iter().zip(fields).map(child).collect::<Result<_, Error>>()?;
            let joined =
                StructArray::try_new_with_length(fields.clone(), children, array.nulls().cloned(), array.len());
            Arc::new(joined.map_err(Error::of_arrow)?)
        }
        (found, _) => return Err(mismatch(target, found)),
    })
}

/// Counts times of 64 bits in another unit.
fn recount(array: &dyn Array, target: &DataType) -> Result<ArrayRef, Error> {
    let (data, from, to) = (array.to_data(), step_of(array.data_type()), step_of(target));
    let count = |(row, count): (usize, &i64)| -> Result<i64, Error> {
        let nanoseconds = if array.is_null(row) { 0 } else { from * i128::from(*count) };
        let count = i64::try_from(nanoseconds / to).ok().filter(|_| nanoseconds % to == 0);
        count.ok_or_else(|| out_of_range(target).at_row(row))
    };
    let mut builder = data.clone().into_builder().data_type(target.clone());
    if from != to {
        let counts: Vec<i64> =
            data.buffer::<i64>(0)[..array.len()].iter().enumerate().map(count).collect::<Result<_, Error>>()?;
        builder = builder.offset(0).buffers(alloc::vec![Buffer::from_vec(counts)]);
    }
    Ok(make_array(builder.build().map_err(Error::of_arrow)?))
}
