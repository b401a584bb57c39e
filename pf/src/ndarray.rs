//! One field of an array of records, as an array of the same shape. Nothing is copied.
//!
//! ```
//! use ndarray::Array2;
//! use pf::prelude::*;
//!
//! #[derive(Record)]
//! struct Point { a: f64, b: f64 }
//!
//! let mut grid = Array2::from_shape_fn((2, 3), |(i, j)| Point { a: i as f64, b: j as f64 });
//! assert_eq!(pf::ndarray::field(&grid, pf!($b)).sum(), 6.0);
//! pf::ndarray::field_mut(grid.column_mut(0), pf!($a)).fill(7.0);
//! assert_eq!(grid[[1, 0]].a, 7.0);
//! ```
//!
//! ndarray counts strides in elements, so the field's size must divide the record's. Otherwise the
//! build fails, with a message that names the ways round:
//!
//! ```compile_fail,E0080
//! # use pf::prelude::*;
//! #[derive(Record, Clone)]
//! struct Pixel { rgb: [u8; 3], alpha: u8 }
//!
//! let image = ndarray::Array2::from_elem((2, 2), Pixel { rgb: [0; 3], alpha: 0 });
//! let colours = pf::ndarray::field(&image, pf!($rgb));
//! ```

use crate::combinators::column::NamesColumn;
use crate::combinators::source::{ColumnsOf, Plan, Reads};
use crate::kernels::job::Dense;
use crate::kernels::rows::Rows;
use crate::kernels::strided::Strided;
use crate::record::layout::Struct;
use crate::record::structs::{StridedHandles, Strides, strided_handles};
use ndarray::{
    ArrayBase, ArrayRef, ArrayView, ArrayViewMut, Axis, Data, DataMut, Dimension, RawData, ShapeBuilder, StrideShape,
};

mod sealed {
    pub trait AnyArray {}
}

/// What [`field`] takes: a view, or a reference to any array. It is sealed.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a view of an array", note = "pass `&array`, or a view")]
pub trait IntoView<'a>: sealed::AnyArray {
    /// The type of its elements.
    type Row;
    /// Its number of dimensions.
    type Dim: Dimension;
    #[doc(hidden)]
    fn __view(self) -> ArrayView<'a, Self::Row, Self::Dim>;
}

/// What [`field_mut`] takes: a mutable view, or a mutable reference to any array. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a mutable view of an array",
    note = "pass `&mut array`, or a mutable view"
)]
pub trait IntoViewMut<'a>: sealed::AnyArray {
    /// The type of its elements.
    type Row;
    /// Its number of dimensions.
    type Dim: Dimension;
    #[doc(hidden)]
    fn __view_mut(self) -> ArrayViewMut<'a, Self::Row, Self::Dim>;
}

macro_rules! arrays {
    ($name:ident, $method:ident, $view:ident: $([$($storage:tt)*] $array:ty, |$this:ident| $lend:expr;)*) => {$(
        impl<'a, R: 'a, D: Dimension, $($storage)*> sealed::AnyArray for $array {}

        impl<'a, R: 'a, D: Dimension, $($storage)*> $name<'a> for $array {
            type Row = R;
            type Dim = D;
            fn $method(self) -> $view<'a, R, D> {
                let $this = self;
                $lend
            }
        }
    )*};
}
arrays! { IntoView, __view, ArrayView:
    [S: Data<Elem = R>] &'a ArrayBase<S, D, R>, |array| array.view();
    [] &'a ArrayRef<R, D>, |array| array.view();
    [] ArrayView<'a, R, D>, |view| view;
}
arrays! { IntoViewMut, __view_mut, ArrayViewMut:
    [S: DataMut<Elem = R>] &'a mut ArrayBase<S, D, R>, |array| array.view_mut();
    [] &'a mut ArrayRef<R, D>, |array| array.view_mut();
    [] ArrayViewMut<'a, R, D>, |view| view;
}

/// A view of one stored field of each element, as in `pf!($a)` or `pf!($pos.x)`. O(1). The lambda is not called.
pub fn field<'a, R, D: Dimension, P, T: 'a, Out>(
    array: impl IntoView<'a, Row = R, Dim = D>,
    _field: impl FnOnce(P::Args) -> Out,
) -> ArrayView<'a, T, D>
where
    R: Struct<Tree: Strides<'a, R, false>> + 'a,
    P: Plan<'a> + NamesColumn<R, StridedHandles<'a, R>, Dense, Column = Strided<'a, T, R>>,
    ColumnsOf<&'a [R]>: Reads<'a, P>,
{
    let rows = array.__view();
    // SAFETY: the view lends its elements for `'a`, so it lends their fields.
    let view = unsafe {
        let (shape, start) = narrowed::<R, D, P, T>(rows.as_ptr().cast_mut(), rows.raw_dim(), rows.strides());
        ArrayView::from_shape_ptr(shape, start)
    };
    turned(view, rows.strides())
}

/// As [`field`], but it writes through to the array.
pub fn field_mut<'a, R, D: Dimension, P, T: 'a, Out>(
    array: impl IntoViewMut<'a, Row = R, Dim = D>,
    _field: impl FnOnce(P::Args) -> Out,
) -> ArrayViewMut<'a, T, D>
where
    R: Struct<Tree: Strides<'a, R, false>> + 'a,
    P: Plan<'a> + NamesColumn<R, StridedHandles<'a, R>, Dense, Column = Strided<'a, T, R>>,
    ColumnsOf<&'a [R]>: Reads<'a, P>,
{
    let mut rows = array.__view_mut();
    // SAFETY: the view is given up. It had its elements to itself for `'a`, and no two were the same.
    let view = unsafe {
        let (shape, start) = narrowed::<R, D, P, T>(rows.as_mut_ptr(), rows.raw_dim(), rows.strides());
        ArrayViewMut::from_shape_ptr(shape, start)
    };
    turned(view, rows.strides())
}

/// Reverses the axes that run backwards in the array of records.
fn turned<S: RawData, D: Dimension>(mut view: ArrayBase<S, D>, strides: &[isize]) -> ArrayBase<S, D> {
    (0..strides.len()).filter(|axis| strides[*axis] < 0).for_each(|axis| view.invert_axis(Axis(axis)));
    view
}

/// The layout and the lowest address of the field that `P` names, of each element. ndarray makes
/// no view with negative strides, so every axis runs forwards. A step is as many bytes as it was.
///
/// # Safety
/// The arguments must be those of a view whose elements can be read now.
unsafe fn narrowed<'a, R, D: Dimension, P, T: 'a>(
    first: *mut R,
    shape: D,
    strides: &[isize],
) -> (StrideShape<D>, *mut T)
where
    R: Struct<Tree: Strides<'a, R, false>> + 'a,
    P: NamesColumn<R, StridedHandles<'a, R>, Dense, Column = Strided<'a, T, R>>,
{
    const {
        assert!(
            size_of::<R>().is_multiple_of(size_of::<T>()),
            "this field's size does not divide its record's, and ndarray counts strides in whole elements; copy it \
             with `array.map(..)`, view it with `as_slice()` and `column`, or pad the record"
        );
    }
    if shape.size() == 0 {
        return (shape.into(), core::ptr::dangling_mut());
    }
    // SAFETY: there is a first element, and this borrow of it is used for its address alone.
    let field = P::column(strided_handles(unsafe { core::slice::from_raw_parts(first, 1) }), &Rows::First(1));
    let mut start: *mut T = first.with_addr(core::ptr::from_ref(&field[0]).addr()).cast();
    let ratio = size_of::<R>().checked_div(size_of::<T>()).unwrap_or(1);
    let mut steps = D::zeros(strides.len());
    for (axis, stride) in strides.iter().enumerate().filter(|(axis, _)| shape[*axis] > 1) {
        steps[axis] = stride.unsigned_abs() * ratio;
        if *stride < 0 {
            start = start.wrapping_sub(steps[axis] * (shape[axis] - 1));
        }
    }
    (shape.strides(steps), start)
}
