//! Finds the columns of a file that hold a leaf, and the Arrow types to decode them as.

use super::damage::guarded;
use super::{Error, ErrorKind};
use crate::arrow::leaf::Leaf;
use crate::arrow::text::is_text;
use alloc::{format, sync::Arc, vec, vec::Vec};
use arrow_array::StructArray;
use arrow_schema::{DataType, Field, FieldRef, Fields, TimeUnit};
use parquet::arrow::parquet_to_arrow_schema;
use parquet::basic::{LogicalType, Type as PhysicalType};
use parquet::file::metadata::ParquetMetaData;
use parquet::schema::types::{SchemaDescriptor, Type};

const UNREADABLE: &str = "cannot read the schema";

pub struct Binding {
    /// The schema of the one top-level field that holds the leaf.
    pub schema: SchemaDescriptor,
    /// The file's number for the first column of that field.
    pub first: usize,
    /// The columns of that field to decode.
    pub columns: Vec<usize>,
    /// The field as it is decoded, with INT96 in microseconds.
    pub field: FieldRef,
    /// If it has INT96, the same in nanoseconds, which wrap outside the years 1677 to 2262.
    pub fine_field: Option<FieldRef>,
    /// For each of `columns`, whether it is a UUID that the record wants as text.
    pub spelled: Vec<bool>,
    /// The leaf's type, if it is one column with one value a row.
    pub flat: Option<DataType>,
}

pub enum Bound {
    Columns(Binding),
    /// The column has another type, but nothing except nulls.
    Nulls,
    Absent(Error),
}

/// The top-level fields of a file.
pub struct Roots<'f> {
    footer: &'f ParquetMetaData,
    /// With the embedded Arrow schema as a hint, unless that fails.
    hinted: Option<Fields>,
}

impl<'f> Roots<'f> {
    pub fn of(footer: &'f ParquetMetaData) -> Self {
        let about = footer.file_metadata();
        let hinted = guarded(UNREADABLE, || parquet_to_arrow_schema(about.schema_descr(), about.key_value_metadata()));
        let count = about.schema().get_fields().len();
        Self { footer, hinted: hinted.ok().map(|schema| schema.fields).filter(|fields| fields.len() == count) }
    }

    pub fn bind(&self, leaf: &Leaf) -> Result<Bound, Error> {
        let whole = self.footer.file_metadata().schema_descr();
        let roots = whole.root_schema().get_fields();
        let mut named = (0..roots.len()).filter(|at| roots[*at].name() == leaf.path[0]);
        let (first, second) = (named.next(), named.next());
        let (Some(root), None) = (first, second) else {
            let names = roots.iter().map(|root| Field::new(root.name(), DataType::Null, true)).collect();
            let error = leaf.find(&StructArray::new_null(names, 0)).expect_err("the name is not there once");
            return if first.is_none() { Ok(Bound::Absent(error)) } else { Err(error) };
        };
        let alone = || Type::group_type_builder("schema").with_fields(vec![roots[root].clone()]).build();
        let schema = guarded(UNREADABLE, || alone().map(|alone| SchemaDescriptor::new(Arc::new(alone))))?;
        let fields = match &self.hinted {
            Some(fields) => fields[root..=root].into(),
            None => {
                guarded(UNREADABLE, || parquet_to_arrow_schema(&schema, None))
                    .map_err(|error| error.in_column(leaf.path[0]))?
                    .fields
            }
        };
        let Some(found) = fields.first().filter(|found| count_columns(found.data_type()) == schema.num_columns())
        else {
            return Err(
                Error::new(ErrorKind::Format, format!("{UNREADABLE}: this group is odd")).in_column(leaf.path[0])
            );
        };

        let mut wanted = leaf.data_type();
        for name in leaf.path[1..].iter().rev() {
            wanted = DataType::Struct([Arc::new(Field::new(*name, wanted, true))].into());
        }
        let mut wishes = Vec::new();
        list_wishes(found.data_type(), Some(&wanted), &mut wishes);
        let columns: Vec<_> = (0..wishes.len()).filter(|at| wishes[*at].is_some()).collect();
        let is_int96 = |at: usize| schema.column(at).physical_type() == PhysicalType::INT96;
        let in_unit = |unit| {
            retype(found, &mut 0, &|at, found| match (found, wishes[at]) {
                // Spark, Hive and Impala write instants so, with no way to say it.
                (DataType::Timestamp(_, None), Some(DataType::Timestamp(_, Some(_)))) if is_int96(at) => {
                    DataType::Timestamp(unit, Some("UTC".into()))
                }
                (DataType::Timestamp(_, zone), _) if is_int96(at) => DataType::Timestamp(unit, zone.clone()),
                _ => found.clone(),
            })
        };
        let field = in_unit(TimeUnit::Microsecond);
        let fine_field = columns.iter().any(|at| is_int96(*at)).then(|| in_unit(TimeUnit::Nanosecond));
        let is_spelled = |at: usize| {
            schema.column(at).logical_type_ref() == Some(&LogicalType::Uuid) && wishes[at].is_some_and(is_text)
        };
        let given =
            retype(&field, &mut 0, &|at, found| if is_spelled(at) { DataType::Utf8View } else { found.clone() });
        let empty = guarded(UNREADABLE, || Ok::<_, Error>(StructArray::new_null([given].into(), 0)))?;
        let empty = match leaf.find(&empty) {
            Err(error) if is_absent(&fields, &leaf.path) => return Ok(Bound::Absent(error)),
            found => found?,
        };
        let first = (0..whole.num_columns()).take_while(|at| whole.get_column_root_idx(*at) < root).count();
        let is_flat = columns.len() == 1 && !empty.data_type().is_nested();
        let flat = is_flat.then(|| empty.data_type().clone());
        match leaf.load(empty) {
            Ok(_) => {}
            Err(error) if self.footer.row_groups().iter().all(|group| group.num_rows() == 0) => {
                return Ok(Bound::Absent(error));
            }
            Err(_) if is_flat && self.is_all_null(first + columns[0]) && leaf.nullable => {
                return Ok(Bound::Nulls);
            }
            Err(error) => return Err(error),
        }
        let spelled = columns.iter().map(|at| is_spelled(*at)).collect();
        Ok(Bound::Columns(Binding { schema, first, columns, field, fine_field, spelled, flat }))
    }

    fn is_all_null(&self, column: usize) -> bool {
        self.footer.row_groups().iter().map(|group| group.column(column)).all(|chunk| {
            let nulls = chunk.statistics().and_then(|statistics| statistics.null_count_opt());
            nulls.unwrap_or(0) == chunk.num_values() as u64
        })
    }
}

impl Binding {
    /// The file's number for the leaf's one column, and its type.
    pub fn flat_column(&self) -> Option<(usize, &DataType)> {
        self.flat.as_ref().map(|data_type| (self.first + self.columns[0], data_type))
    }
}

fn is_absent(fields: &Fields, path: &[&str]) -> bool {
    let [name, rest @ ..] = path else { return false };
    match fields.find(name).map(|found| found.1.data_type()) {
        Some(DataType::Struct(inner)) => is_absent(inner, rest),
        other => other.is_none(),
    }
}

/// `None` for a type that is one column.
pub fn children(data_type: &DataType) -> Option<&[FieldRef]> {
    use DataType::*;
    match data_type {
        Struct(fields) => Some(fields),
        List(item) | LargeList(item) | ListView(item) | LargeListView(item) | FixedSizeList(item, _) | Map(item, _) => {
            Some(core::slice::from_ref(item))
        }
        _ => None,
    }
}

fn count_columns(data_type: &DataType) -> usize {
    children(data_type).map_or(1, |fields| fields.iter().map(|field| count_columns(field.data_type())).sum())
}

/// For each column below `found`, in depth-first order, the part of `wanted` that it is to fill.
fn list_wishes<'w>(found: &DataType, wanted: Option<&'w DataType>, wishes: &mut Vec<Option<&'w DataType>>) {
    let Some(fields) = children(found) else { return wishes.push(wanted) };
    for child in fields {
        let inner = wanted.and_then(|wanted| match wanted {
            DataType::Struct(fields) if !fields.is_empty() => Some(fields.find(child.name())?.1.data_type()),
            other => Some(children(other).and_then(<[_]>::first).map_or(other, |item| item.data_type())),
        });
        list_wishes(child.data_type(), inner, wishes);
    }
}

/// Gives each column, by its number, another type. A hint of a dictionary is dropped: the parquet
/// crate cannot keep it for every type, nor once the values outgrow the keys.
pub fn retype(field: &FieldRef, next: &mut usize, of_column: &dyn Fn(usize, &DataType) -> DataType) -> FieldRef {
    use DataType::*;
    let mut inner = |child: &FieldRef| retype(child, next, of_column);
    let data_type = match field.data_type() {
        Struct(fields) => Struct(fields.iter().map(inner).collect()),
        List(item) => List(inner(item)),
        LargeList(item) => LargeList(inner(item)),
        ListView(item) => ListView(inner(item)),
        LargeListView(item) => LargeListView(inner(item)),
        // The crate fills each null with that many items, whatever the file holds.
        FixedSizeList(item, size) if !(0..1 << 16).contains(size) => List(inner(item)),
        FixedSizeList(item, size) => FixedSizeList(inner(item), *size),
        Map(entry, sorted) => Map(inner(entry), *sorted),
        column => {
            *next += 1;
            of_column(*next - 1, if let Dictionary(_, values) = column { values } else { column })
        }
    };
    Arc::new(field.as_ref().clone().with_data_type(data_type))
}
