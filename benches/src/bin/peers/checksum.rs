//! One number for an answer. `peers.py` computes the same.

use pf::arrow::arrow_array::{Array, RecordBatch, cast::AsArray, types::*};
use pf::arrow::{Batch, arrow_schema::DataType};
use pf::prelude::*;

/// A sum that depends on the order.
pub fn weigh(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().enumerate().map(|(at, value)| (at % 7 + 1) as f64 * value).sum()
}

pub fn ordered(answer: RecordBatch) -> f64 {
    weigh(row_totals(&answer))
}

/// It depends on which cells share a row, and not on the order of the rows.
pub fn unordered(answer: RecordBatch) -> f64 {
    row_totals(&answer).into_iter().map(|total| total * total).sum()
}

fn row_totals(answer: &RecordBatch) -> Vec<f64> {
    let mut totals = vec![0.0; answer.num_rows()];
    for column in answer.columns() {
        totals.iter_mut().zip(cells(column)).for_each(|(total, cell)| *total += cell);
    }
    totals
}

/// A missing value is zero, and text is its length plus the number after its first two letters.
fn cells(column: &dyn Array) -> Vec<f64> {
    #[derive(Record)]
    struct Text {
        text: Option<String>,
    }
    macro_rules! numbers {
        ($arrow:ty) => {
            column.as_primitive::<$arrow>().iter().map(|number| f64::from(number.unwrap_or_default())).collect()
        };
        (wide $arrow:ty) => {
            column.as_primitive::<$arrow>().iter().map(|number| number.unwrap_or(0) as f64).collect()
        };
    }
    match column.data_type() {
        DataType::Int32 => numbers!(Int32Type),
        DataType::Date32 => numbers!(Date32Type),
        DataType::Float64 => numbers!(Float64Type),
        DataType::Int64 => numbers!(wide Int64Type),
        DataType::UInt64 => numbers!(wide UInt64Type),
        _ => {
            let value =
                |text: &str| text.len() as f64 + text.get(2..).and_then(|rest| rest.parse().ok()).unwrap_or(0.0);
            let column = RecordBatch::try_from_iter([("text", column.slice(0, column.len()))]).expect("one column");
            Batch::<Text>::try_new(column).expect("text").map(pf!($text.map_or(0.0, value)))
        }
    }
}
