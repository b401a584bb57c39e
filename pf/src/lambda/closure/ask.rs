//! Asks a lambda about itself. It is called once with no row, writes its answer down, and returns
//! before its body.

use crate::kernels::cast::give_as;
use crate::lambda::term::Term;
use core::marker::PhantomData;

/// What a lambda says of itself.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub struct Description {
    /// A hash of its tokens.
    pub tokens: u64,
    pub term: Term,
}

/// Gives a value the type of a witness.
#[inline(always)]
pub fn tied<T>(_: PhantomData<T>, value: T) -> T {
    value
}

#[inline(always)]
pub fn tied_ref<T: ?Sized>(_: PhantomData<T>, value: &T) -> &T {
    value
}

/// Leaves a lambda that was asked. Only a predicate has a result to give, so any other unwinds, silently.
#[cold]
pub fn answer<Out>(tokens: u64, term: Term) -> Out {
    notebook::write(Description { tokens, term });
    give_as(false).unwrap_or_else(|| notebook::leave())
}

#[cfg(feature = "arrow")]
pub use notebook::describe;

#[cfg(feature = "arrow")]
mod notebook {
    use super::{Description, Term};
    use crate::kernels::cast;
    use crate::lambda::args::{Args, ArgsOf, Views};
    use alloc::{boxed::Box, vec::Vec};
    use core::cell::RefCell;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    std::thread_local! {
        static ANSWERS: RefCell<Vec<Description>> = const { RefCell::new(Vec::new()) };
    }

    struct Answered;

    pub fn write(description: Description) {
        ANSWERS.with_borrow_mut(|answers| answers.push(description));
    }

    pub fn leave() -> ! {
        if cfg!(panic = "abort") {
            panic!("under `panic = \"abort\"`, a scan's filter calls another lambda as `pf!(f(_) > 0)`, not by hand");
        }
        resume_unwind(Box::new(Answered))
    }

    /// Asks a lambda for its tokens and its term, without running its body.
    ///
    /// A plain closure may stand around the lambda, as in `|args| !adult(args)`. So the term counts
    /// only if one lambda answered, and its `false` came out as `false`.
    pub fn describe<'a, Uses: Views<'a>, Shape, Out>(
        lambda: impl FnOnce(ArgsOf<'a, Uses, Shape>) -> Out,
    ) -> Description {
        if cfg!(panic = "abort") && !cast::is::<Out, bool>() {
            return Description { tokens: 0, term: Term::Anything };
        }
        let earlier = ANSWERS.take();
        let result = catch_unwind(AssertUnwindSafe(|| cast::read_as::<Out, bool>(&lambda(Args::asking()))));
        let mut answers = ANSWERS.replace(earlier);
        let tokens = answers.iter().fold(0, |all: u64, answer| all.rotate_left(7) ^ answer.tokens);
        match (result, answers.pop()) {
            (Err(panic), _) if !panic.is::<Answered>() => resume_unwind(panic),
            (Ok(Some(false)), Some(only)) if answers.is_empty() => only,
            _ => Description { tokens, term: Term::Anything },
        }
    }
}

#[cfg(not(feature = "arrow"))]
mod notebook {
    pub fn write(_: super::Description) {}

    pub fn leave() -> ! {
        unreachable!("only scans and engines ask")
    }
}
