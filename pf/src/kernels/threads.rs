//! Whether work runs on the calling thread or on rayon's pool.

use alloc::vec::Vec;

/// Marks a source whose combinators run on the calling thread.
#[derive(Clone, Copy, Debug)]
pub struct Sequential;

/// Marks a source whose combinators run on rayon's pool. See [`par`](crate::Query::par).
#[cfg(feature = "rayon")]
#[derive(Clone, Copy, Debug)]
pub struct Parallel;

/// [`Sequential`] or `Parallel`. It cannot be named outside the crate.
pub trait Threading: 'static {
    const PARALLEL: bool;
}

/// Proof that `Data` may be shared with the threads, and that each can have a copy of `F`.
#[diagnostic::on_unimplemented(
    message = "this lambda cannot run on several threads",
    label = "used after `par()`",
    note = "its captures must be `Clone` and `Send`, and its fields and result `Send` and `Sync`"
)]
pub trait Runs<F, Data>: Threading {
    const FORK: Option<fn(&F) -> F>;
}

impl Threading for Sequential {
    const PARALLEL: bool = false;
}
impl<F, Data> Runs<F, Data> for Sequential {
    const FORK: Option<fn(&F) -> F> = None;
}

#[cfg(feature = "rayon")]
impl Threading for Parallel {
    const PARALLEL: bool = true;
}
#[cfg(feature = "rayon")]
impl<F: Clone + Send, Data: Send + Sync> Runs<F, Data> for Parallel {
    const FORK: Option<fn(&F) -> F> = Some(F::clone);
}

/// Waking a thread costs about as much as this many cheap rows.
#[cfg(any(feature = "rayon", feature = "scan"))]
pub const SMALLEST_PIECE: usize = 1 << 15;

/// The number of threads that `rows` rows are worth.
#[inline]
pub fn threads_for<X: Threading>(rows: usize) -> usize {
    #[cfg(feature = "rayon")]
    if X::PARALLEL && rows >= 2 * SMALLEST_PIECE {
        return rayon::current_num_threads().min(rows / SMALLEST_PIECE);
    }
    let _ = (rows, X::PARALLEL);
    1
}

/// Maps the pieces in order, on the pool if there are several.
pub fn spread<P: Send, Out: Send>(pieces: Vec<P>, work: &(dyn Fn(P) -> Out + Sync)) -> Vec<Out> {
    #[cfg(feature = "rayon")]
    if pieces.len() > 1 {
        let mut results: Vec<Option<Out>> = Vec::new();
        results.resize_with(pieces.len(), || None);
        let mut calls: Vec<Errand<'_>> = Vec::with_capacity(pieces.len());
        for (piece, result) in pieces.into_iter().zip(&mut results) {
            calls.push(alloc::boxed::Box::new(move || *result = Some(work(piece))));
        }
        call_all(calls);
        return results.into_iter().map(|result| result.expect("each call has returned")).collect();
    }
    pieces.into_iter().map(work).collect()
}

#[cfg(feature = "rayon")]
type Errand<'a> = alloc::boxed::Box<dyn FnOnce() + Send + 'a>;

/// It is not generic, so rayon is compiled once, and not for each lambda.
#[cfg(feature = "rayon")]
fn call_all(calls: Vec<Errand<'_>>) {
    use rayon::prelude::*;
    calls.into_par_iter().with_max_len(1).for_each(|call| call());
}

/// A value that may cross threads, though its type does not say so.
pub struct Vouched<T>(T);
// SAFETY: whoever made it has vouched for that.
unsafe impl<T> Send for Vouched<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Vouched<T> {}

impl<T> Vouched<T> {
    /// # Safety
    /// What is done with the value on other threads must be as sound as if it were `Send + Sync`.
    pub unsafe fn new(value: T) -> Self {
        Self(value)
    }
    pub fn get(&self) -> &T {
        &self.0
    }
    pub fn into_inner(self) -> T {
        self.0
    }
}
