//! Wraps every handle of a source, to renumber its rows or to note that it was opened.

use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::record::handle::{OpenAs, OpenOwned, Origin, Renumbering};
use crate::record::inspect::OpenView;
use crate::record::kind::Kind;
use crate::record::tree::{One, Pair};

pub trait Wrapper: Copy {
    type Reader<Rd: Reader>: Reader<Out = Rd::Out>;
    /// The rows below, if it renumbers them.
    fn rows(&self) -> Option<&Rows> {
        None
    }
    /// Called when the leaf with this number is opened.
    fn wrap<Rd: Reader>(self, leaf: usize, reader: Rd) -> Self::Reader<Rd>;
}

#[derive(Clone, Copy)]
pub struct Decorated<H, W> {
    handle: H,
    wrapper: W,
    leaf: usize,
}

pub trait Decorate<W> {
    type Out;
    /// `leaves` counts the leaves so far.
    fn decorate(self, wrapper: W, leaves: &mut usize) -> Self::Out;
}

impl<W> Decorate<W> for () {
    type Out = ();
    fn decorate(self, _: W, _: &mut usize) {}
}

impl<W: Copy, A: Decorate<W>, B: Decorate<W>> Decorate<W> for Pair<A, B> {
    type Out = Pair<A::Out, B::Out>;
    fn decorate(self, wrapper: W, leaves: &mut usize) -> Self::Out {
        Pair(self.0.decorate(wrapper, leaves), self.1.decorate(wrapper, leaves))
    }
}

impl<W, H> Decorate<W> for One<H> {
    type Out = One<Decorated<H, W>>;
    fn decorate(self, wrapper: W, leaves: &mut usize) -> Self::Out {
        *leaves += 1;
        One(Decorated { handle: self.0, wrapper, leaf: *leaves - 1 })
    }
}

impl<'a, T, K: Kind<'a, T>, H: OpenAs<'a, T, K>, W: Wrapper> OpenAs<'a, T, K> for Decorated<H, W> {
    type Reader = W::Reader<H::Reader>;
    #[inline]
    fn open(&self) -> Self::Reader {
        self.wrapper.wrap(self.leaf, self.handle.open())
    }
}

impl<T, H: OpenOwned<T>, W: Wrapper> OpenOwned<T> for Decorated<H, W> {
    type Reader = W::Reader<H::Reader>;
    #[inline]
    fn open_owned(&self) -> Self::Reader {
        self.wrapper.wrap(self.leaf, self.handle.open_owned())
    }
    fn contiguous(&self) -> Option<&[T]> {
        self.handle.contiguous().filter(|_| self.wrapper.rows().is_none())
    }
    fn origin(&self) -> Option<Origin<'_>> {
        let mut origin = self.handle.origin()?;
        origin.through.extend(self.wrapper.rows().map(Renumbering::Rows));
        // A trace notes the leaf as it is opened.
        self.wrapper.wrap(self.leaf, ());
        Some(origin)
    }
}

impl<H: OpenView, W: Wrapper> OpenView for Decorated<H, W> {
    type Reader = W::Reader<H::Reader>;
    #[inline]
    fn open_view(&self) -> Self::Reader {
        self.wrapper.wrap(self.leaf, self.handle.open_view())
    }
}
