//! The Parquet schema of a file that is written.

use super::binding::children;
use crate::arrow::value::UUID_EXTENSION;
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_schema::{FieldRef, Schema};
use parquet::arrow::ArrowSchemaConverter;
use parquet::basic::LogicalType;
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};

/// The parquet crate's, with the type of UUIDs, which it leaves as bytes.
pub fn parquet_schema(schema: &Schema, properties: &WriterProperties) -> Result<SchemaDescriptor> {
    let plain = ArrowSchemaConverter::new().with_coerce_types(properties.coerce_types()).convert(schema)?;
    let mut are_uuids = schema.fields().iter().flat_map(uuid_columns);
    mark_uuids(&plain.root_schema_ptr(), &mut are_uuids).map(SchemaDescriptor::new)
}

/// For each column of a field, whether it holds UUIDs.
fn uuid_columns(field: &FieldRef) -> Vec<bool> {
    match children(field.data_type()) {
        Some(fields) => fields.iter().flat_map(uuid_columns).collect(),
        None => vec![field.extension_type_name() == Some(UUID_EXTENSION)],
    }
}

fn mark_uuids(node: &TypePtr, are_uuids: &mut dyn Iterator<Item = bool>) -> Result<TypePtr> {
    match &**node {
        Type::GroupType { basic_info, fields } => {
            let fields = fields.iter().map(|field| mark_uuids(field, are_uuids)).collect::<Result<_>>()?;
            Ok(Arc::new(Type::GroupType { basic_info: basic_info.clone(), fields }))
        }
        Type::PrimitiveType { basic_info, physical_type, type_length, .. } if are_uuids.next() == Some(true) => {
            let column = Type::primitive_type_builder(node.name(), *physical_type).with_length(*type_length);
            let column = column.with_repetition(basic_info.repetition());
            column.with_logical_type(Some(LogicalType::Uuid)).build().map(Arc::new)
        }
        Type::PrimitiveType { .. } => Ok(node.clone()),
    }
}
