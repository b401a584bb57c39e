//! Turns keys into a column that the engine orders as pf orders the keys.

use datafusion::arrow::array::{ArrayRef, LargeBinaryBuilder, UInt64Array};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::{Result, plan_err};
use pf::arrow::__engine::{Order, Part};
use std::sync::Arc;

pub fn data_type<O: Order<K>, K>() -> Result<DataType> {
    if O::is_opaque() {
        let key = std::any::type_name::<K>();
        return plan_err!(
            "the engine cannot run the `Ord` of `{key}`; return a number, text, a date, or a tuple of them, \
             as in `$price.0` or `$kind as u8`"
        );
    }
    Ok(if O::bits().is_some() { DataType::UInt64 } else { DataType::LargeBinary })
}

pub fn encode<'k, O: Order<K>, K: 'k>(keys: impl Iterator<Item = Option<&'k K>>) -> ArrayRef {
    if O::bits().is_some() {
        return Arc::new(keys.map(|key| key.map(O::word)).collect::<UInt64Array>());
    }
    let (mut column, mut bytes) = (LargeBinaryBuilder::new(), Vec::new());
    for key in keys {
        bytes.clear();
        key.iter().for_each(|key| (0..O::parts()).for_each(|part| push(O::part(key, part), &mut bytes)));
        column.append_option(key.map(|_| &bytes));
    }
    Arc::new(column.finish())
}

fn push(part: Part<'_>, out: &mut Vec<u8>) {
    match part {
        Part::Word(word) => out.extend(word.to_be_bytes()),
        // A zero becomes 0, 255 and the end is 0, 0, so no text's code starts another's.
        Part::Text { bytes, descending } => {
            let flip = if descending { u8::MAX } else { 0 };
            for byte in bytes {
                out.push(byte ^ flip);
                out.extend((*byte == 0).then_some(!flip));
            }
            out.extend([flip, flip]);
        }
        Part::Absent | Part::Opaque => {}
    }
}
