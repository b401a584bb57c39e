//! A record as the value of one field: `Option<Pos>`, `Vec<Pos>`, or `Pos` that is not nested.

use super::batch::Batch;
use super::error::Error;
use super::export::Export;
use super::record::ArrowRecord;
use super::value::{Form, Value};
use crate::record::layout::Struct;
use crate::table::Table;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, StructArray};

#[diagnostic::do_not_recommend]
impl<R: Struct + ArrowRecord + Clone + Send + Sync + 'static> Value for R {
    type Column = Vec<R>;
    type Optional = Vec<Option<R>>;

    fn column(array: &ArrayRef) -> Result<Vec<R>, Error> {
        let fields: &StructArray = array.as_struct_opt().ok_or_else(|| Error::wrong_type::<R>(array.data_type()))?;
        Ok(Batch::<R>::of_struct(fields)?.into_table().into())
    }

    fn array(values: Vec<R>) -> Result<ArrayRef, Error> {
        Ok(Arc::new(Export::of_table(Table::from(values), Form::Portable)?.into_struct()))
    }
}
