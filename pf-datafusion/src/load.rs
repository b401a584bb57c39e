//! The engine's arrays as a record's leaves, and a lambda's results as the engine's arrays.

use datafusion::arrow::array::{ArrayRef, AsArray};
use datafusion::arrow::datatypes::{DataType, TimestampNanosecondType};
use datafusion::common::{DataFusionError, Result, exec_err, plan_err};
use pf::arrow::__engine::{Cell, Leaf, Meaning, conform};

pub fn external(error: pf::arrow::Error) -> DataFusionError {
    DataFusionError::External(Box::new(error))
}

/// Refuses what a scan reads by marks in the file, which the engine does not pass on.
pub fn check(leaf: &Leaf, array: &ArrayRef) -> Result<()> {
    if leaf.meaning == Meaning::Text && *array.data_type() == DataType::FixedSizeBinary(16) {
        let name = leaf.name();
        return plan_err!(
            "column `{name}`: the engine does not say if these 16 bytes are a UUID; read `Uuid` or `Vec<u8>`"
        );
    }
    if let Some(times) = array.as_primitive_opt::<TimestampNanosecondType>()
        && leaf.meaning != Meaning::Count
        && times.values().contains(&i64::MIN)
        && times.iter().any(|time| time == Some(i64::MIN))
    {
        let name = leaf.name();
        return exec_err!("column `{name}`: the least time may be pandas' `NaT`; read `TimestampNanos`, or use a scan");
    }
    Ok(())
}

/// The values in their [`Cell::steady_type`]. pf picks the unit of times from their values, and the
/// engine must know it before there are any.
pub fn results<T: Cell>(values: Vec<T>, steady: &DataType) -> Result<ArrayRef> {
    steadied(&T::build(values).map_err(external)?, steady)
}

/// As [`results`], for values that are an array already.
pub fn steadied(values: &ArrayRef, steady: &DataType) -> Result<ArrayRef> {
    conform(values, steady).map_err(|error| {
        let advice =
            "nanoseconds reach 292 years from 1970, so return a time beyond that as `pf::arrow::TimestampMicros`";
        external(error).context(advice)
    })
}
