//! One column of a batch, as the combinators see it.

use super::columns::Prepared;
use super::leaf::Loaded;
use super::value::Cell;
use crate::combinators::column::Prefix;
use crate::kernels::reader::Reader;
use crate::lambda::args::Inside;
use crate::record::handle::{Lending, Mapped, OpenAs, OpenOwned, Origin};
use crate::record::inspect::OpenView;
use crate::record::kind::{ByValue, Kind, Lend, Reading};
use core::marker::PhantomData;

type Viewing<'a, T> = <<T as Cell>::Checked as Prepared<T>>::View<'a>;
type Clones<'a, T> = <<T as Cell>::Checked as Prepared<T>>::Clones<'a>;

/// Empty where a scan has left the leaf undecoded, since nothing will open it.
pub struct Handle<'b, T>(Option<&'b Loaded>, PhantomData<fn() -> T>);

impl<T> Clone for Handle<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Handle<'_, T> {}

impl<'b, T: Cell> Handle<'b, T> {
    pub fn new(loaded: Option<&'b Loaded>) -> Self {
        Self(loaded, PhantomData)
    }

    fn checked(self) -> &'b T::Checked {
        self.0.and_then(|loaded| loaded.checked.downcast_ref()).expect("a touched leaf is loaded as its type")
    }
}

impl<'b, T: Cell + Copy> OpenAs<'_, T, ByValue> for Handle<'b, T> {
    type Reader = Clones<'b, T>;
    fn open(&self) -> Self::Reader {
        self.checked().clones()
    }
}

macro_rules! lends {
    ($($code:literal)*) => {$(
        impl<'a, 'b: 'a, T: Cell> OpenAs<'a, T, Reading<$code>> for Handle<'b, T>
        where
            Reading<$code>: Kind<'a, T, Out = <Viewing<'a, T> as Reader>::Out>,
        {
            type Reader = Viewing<'a, T>;
            fn open(&self) -> Self::Reader {
                self.checked().view()
            }
        }
    )*};
}
lends!(0 2 3 4 5);

/// A path into an anonymous record.
impl<'a, 'b: 'a, T: Cell<Checked = alloc::vec::Vec<T>>, Uses> OpenAs<'a, T, Inside<Uses>> for Handle<'b, T>
where
    Inside<Uses>: Lend<'a, T>,
{
    type Reader = Mapped<&'a [T], Lending<'a, Inside<Uses>>>;
    fn open(&self) -> Self::Reader {
        Mapped::new(self.checked())
    }
}

impl<'b, T: Cell> OpenOwned<T> for Handle<'b, T> {
    type Reader = Clones<'b, T>;
    fn open_owned(&self) -> Self::Reader {
        self.checked().clones()
    }
    fn contiguous(&self) -> Option<&[T]> {
        self.checked().as_slice()
    }
    fn origin(&self) -> Option<Origin<'_>> {
        Some(Origin { array: &self.0?.array, through: alloc::vec::Vec::new() })
    }
}

impl<'b, T: Cell> OpenView for Handle<'b, T> {
    type Reader = Viewing<'b, T>;
    fn open_view(&self) -> Self::Reader {
        self.checked().view()
    }
}

impl<'b, T: Cell> Prefix for Handle<'b, T> {
    type Column = <Viewing<'b, T> as Prefix>::Column;
    fn prefix(&self, len: usize) -> Self::Column {
        self.open_view().prefix(len)
    }
}
