//! UUIDs, which files hold as 16 bytes or as text.

use alloc::{format, string::String, sync::Arc};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, StringViewArray};

/// Spells a column of 16 bytes as UUIDs. It leaves any other as it is.
pub fn uuid_text(array: &ArrayRef) -> ArrayRef {
    let spell = |bytes: &[u8]| -> Option<String> {
        let hex = format!("{:032x}", u128::from_be_bytes(bytes.try_into().ok()?));
        Some([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
    };
    match array.as_fixed_size_binary_opt().filter(|ids| ids.value_length() == 16) {
        Some(ids) => Arc::new(ids.iter().map(|id| id.and_then(spell)).collect::<StringViewArray>()),
        None => array.clone(),
    }
}

#[cfg(feature = "uuid")]
mod field {
    use crate::arrow::columns::Spans;
    use crate::arrow::error::{Error, quoted};
    use crate::arrow::text::{Binary, Keyed, is_text};
    use crate::arrow::value::{Meaning, Value};
    use alloc::{string::String, sync::Arc, vec::Vec};
    use arrow_array::{ArrayRef, FixedSizeBinaryArray};
    use uuid::Uuid;

    impl Value for Uuid {
        type Column = Vec<Self>;
        type Optional = Vec<Option<Self>>;
        const MEANING: Meaning = Meaning::Uuid;

        fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
            let ids: Keyed<Binary> = Keyed::of(array).ok_or_else(|| Error::wrong_type::<Self>(array.data_type()))?;
            let may_be_raw = !is_text(array.data_type());
            let read = |row: usize| -> Result<Self, Error> {
                let bytes = ids.span(row);
                let id =
                    Self::from_slice(bytes).ok().filter(|_| may_be_raw).or_else(|| Self::try_parse_ascii(bytes).ok());
                id.ok_or_else(|| Error::invalid::<Self>(row, quoted(&String::from_utf8_lossy(bytes))))
            };
            (0..array.len()).map(read).collect()
        }

        fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
            let bytes: Vec<u8> = values.into_iter().flat_map(Self::into_bytes).collect();
            Ok(Arc::new(FixedSizeBinaryArray::try_new(16, bytes.into(), None).map_err(Error::of_arrow)?))
        }
    }
}
