//! [`Expr`]: a lambda that was parsed from text.

use super::check;
use super::error::{Complaint, ExprError, complain};
use super::evaluate::{Evaluated, Evaluation};
use super::fields::{self, ExprRecord, Listed, OpensLeaf};
use super::output::ExprValue;
use super::program::Program;
use super::tokens::{LONGEST, MOST_TOKENS};
use crate::kernels::rows::Rows;
use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::{fmt, marker::PhantomData, str::FromStr};

/// A lambda over the record `R`, parsed from text at run time. Cloning one is O(1).
///
/// ```
/// use pf::prelude::*;
///
/// #[derive(Record)]
/// struct Point { a: f64, c: f64 }
///
/// let xs = table! { a: vec![0.9, 0.1], b: vec!['x', 'y'], c: vec![0.4, 0.1] }?;
/// let cut = pf::Expr::<Point>::parse("$a + $c.powi(2) < 0.5")?;
/// assert_eq!(cut.fields(), ["a", "c"]);
/// assert_eq!(xs.filterby_expr(&cut)?.map(pf!($b)), ['y']);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The text is a subset of the language of [`pf!`](crate::pf), with the same meaning. It can name
/// every field of `R`, private ones too, and nothing else. It runs on any source that has the
/// fields which it names, with their types. The methods are in [`QueryExpr`](crate::QueryExpr).
///
/// It is at most 16,384 bytes long, nests at most 64 brackets, and has at most 1,000 names, signs
/// and brackets.
pub struct Expr<R> {
    pub(super) compiled: Compiled,
    record: PhantomData<fn() -> R>,
}

/// An [`Expr`] without its record.
#[derive(Clone)]
pub struct Compiled {
    text: Arc<str>,
    pub program: Arc<Program>,
}

impl<R: ExprRecord> Expr<R> {
    /// Parses the text, and checks its types against the record.
    pub fn parse(text: &str) -> Result<Self, ExprError> {
        Compiled::new(text, &fields::list::<R>()).map(|compiled| Self { compiled, record: PhantomData })
    }
}

impl<R> Expr<R> {
    /// The fields that it reads, in order of first use, each once.
    pub fn fields(&self) -> Vec<&'static str> {
        self.compiled.program.fields.iter().map(|field| field.path).collect()
    }

    /// The text that it was parsed from.
    pub fn as_str(&self) -> &str {
        &self.compiled.text
    }

    /// The type of its result, as Rust writes it: `bool`, `Option<i64>`, `(&str, Reverse<f64>)`.
    pub fn result_type(&self) -> String {
        self.compiled.program.type_name()
    }
}

impl Compiled {
    /// syn recurses, and proc-macro2 keeps every text that a thread has read. So they get a thread
    /// of their own, with the stack that the longest chain in this text can need.
    fn new(text: &str, record: &[Listed]) -> Result<Self, ExprError> {
        const STACK_A_TOKEN: usize = 64 << 10;
        let shared = Arc::from(&text[..text.ceil_char_boundary(LONGEST + 1)]);
        let compile = || check::compile(text, record);
        let program = if text.len() > LONGEST {
            complain(&(LONGEST..LONGEST + 1), format!("an expression is at most {LONGEST} bytes long"))
        } else if cfg!(target_family = "wasm") {
            compile()
        } else {
            let thread = std::thread::Builder::new().stack_size(STACK_A_TOKEN * (16 + text.len().min(MOST_TOKENS)));
            std::thread::scope(|scope| match thread.spawn_scoped(scope, compile) {
                Ok(parser) => parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(error) => complain(&(0..0), format!("cannot start the parser's thread: {error}")),
            })
        };
        let program = program.map_err(|complaint| ExprError::new(complaint, &shared, None))?;
        Ok(Self { text: shared, program: Arc::new(program) })
    }

    pub fn error(&self, complaint: Complaint, row: Option<usize>) -> ExprError {
        ExprError::new(complaint, &self.text, row)
    }

    /// Checks that the results are of the type `T`.
    pub fn gives<T: ExprValue>(&self) -> Result<(), ExprError> {
        let (expected, found) = (T::type_name(), self.program.type_name());
        if expected == found {
            return Ok(());
        }
        let message = format!("expected an expression that gives `{expected}`, and this gives `{found}`");
        Err(self.error(Complaint { message, place: 0..self.text.len() }, None))
    }

    /// For each of its fields, the number of the leaf in a source's record.
    pub fn bind(&self, source: &[Listed]) -> Result<Vec<usize>, ExprError> {
        let leaves = self.program.fields.iter().map(|field| match source.iter().find(|leaf| leaf.path == field.path) {
            Some(leaf) if leaf.kind == Some(field.kind) => Ok(leaf.leaf),
            Some(leaf) => {
                let expected = field.kind.name();
                complain(&field.place, format!("this was parsed as `{expected}`, and the source has `{}`", leaf.name))
            }
            None => complain(&field.place, "the source has no such field"),
        });
        leaves.collect::<Result<_, _>>().map_err(|complaint| self.error(complaint, None))
    }

    /// Opens the leaves that [`bind`](Self::bind) gave, and no others.
    pub fn evaluate<'a, T>(
        &self,
        (handles, leaves): (&impl OpensLeaf<'a>, &[usize]),
        (rows, threads): (&Rows, usize),
        run: impl FnOnce(&Evaluation<'_, 'a>) -> Evaluated<T>,
    ) -> Result<T, (Option<usize>, Complaint)> {
        let mut columns = Vec::new();
        for (field, leaf) in self.program.fields.iter().zip(leaves) {
            let column = handles.open_leaf(*leaf).filter(|column| column.kind() == field.kind);
            let refusal = || complain(&field.place, "an expression cannot read this column of this source");
            columns.push(column.map_or_else(refusal, Ok).map_err(|complaint| (None, complaint))?);
        }
        run(&Evaluation { program: &self.program, columns, rows, threads }).map_err(|(row, why)| (Some(row), why))
    }
}

impl<R> Clone for Expr<R> {
    fn clone(&self) -> Self {
        Self { compiled: self.compiled.clone(), record: PhantomData }
    }
}

/// Two are equal if their texts are.
impl<R> PartialEq for Expr<R> {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl<R> Eq for Expr<R> {}

impl<R: ExprRecord> FromStr for Expr<R> {
    type Err = ExprError;
    fn from_str(text: &str) -> Result<Self, ExprError> {
        Self::parse(text)
    }
}

/// The text that it was parsed from.
impl<R> fmt::Display for Expr<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl<R> fmt::Debug for Expr<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expr").field(&self.as_str()).finish()
    }
}

#[cfg(feature = "serde")]
impl<R> serde::Serialize for Expr<R> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

#[cfg(feature = "serde")]
impl<'de, R: ExprRecord> serde::Deserialize<'de> for Expr<R> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
