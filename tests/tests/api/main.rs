//! The public API, one module a topic. One binary keeps the build short.

mod combinators;
mod lambdas;
mod paths;
