//! Hive partitions: a folder `year=2024` gives the field `year` to the files below it.

use crate::arrow::leaf::Leaf;
use crate::arrow::text::is_text;
use crate::arrow::{Error, ErrorKind};
use alloc::{borrow::Cow, sync::Arc};
use arrow_array::{ArrayRef, NullArray};
use percent_encoding::percent_decode;
use std::path::Path;

/// The leaf's value as an array of one, if a folder in the path gives it. The innermost counts.
pub fn partition_value(path: &Path, leaf: &Leaf) -> Option<Result<ArrayRef, Error>> {
    let [name] = leaf.path[..] else { return None };
    let escaped = path.parent()?.iter().rev().find_map(|folder| {
        let folder = folder.as_encoded_bytes();
        let (key, value) = folder.split_at(folder.iter().position(|byte| *byte == b'=')?);
        percent_decode(key).eq(name.bytes()).then(|| &value[1..])
    })?;
    let convert = |text: Cow<'_, str>| {
        let is_blank = matches!(&*text, "" | "NULL" | "null") && !is_text(&leaf.data_type());
        // A null is an error only for a scan that reads it.
        if is_blank || text == "__HIVE_DEFAULT_PARTITION__" {
            return Ok(Arc::new(NullArray::new(1)) as ArrayRef);
        }
        leaf.load(leaf.parse(&[Some(&text)])?).map(|loaded| loaded.array)
    };
    let not_text = |_| Error::new(ErrorKind::InvalidValue, "expected text, found invalid UTF-8").in_column(name);
    let value = percent_decode(escaped).decode_utf8().map_err(not_text).and_then(convert);
    Some(value.map_err(|error| error.noting("that is its value in the folder's name")))
}
