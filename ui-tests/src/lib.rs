//! Programs that must not compile. Each file of `cases/<topic>/` holds one mistake, says in its
//! first line how to fix it, and has the compiler's error beside it.
//!
//! After a change to an error, run `TRYBUILD=overwrite cargo test -p pf-ui-tests` and read the diff.
