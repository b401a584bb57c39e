//! The public API, one module a topic. One binary keeps the build short.

mod application;
mod combinators;
mod lambdas;
mod paths;
mod summaries;
