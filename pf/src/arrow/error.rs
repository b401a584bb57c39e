//! The error of Arrow batches and of files.

use arrow_schema::{ArrowError, DataType};
use core::fmt;
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;
use std::{error, format};

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or folder cannot be read or written.
    Io,
    /// The data is not in the format, or is cut short, damaged or past a limit.
    Format,
    /// The record names a column that is not there, or that is there twice.
    MissingColumn,
    /// A column's type does not fit its field without loss.
    WrongType,
    /// A field that is no `Option` meets a null.
    Null,
    /// One value does not fit its type: a number or time out of range, or text that does not spell one.
    InvalidValue,
}

/// Why data cannot be read or written. It names the file, the column and the row where it has them.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    cause: String,
    path: Option<PathBuf>,
    column: Option<String>,
    row: Option<usize>,
    line: Option<usize>,
    source: Option<Box<dyn error::Error + Send + Sync>>,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file or folder.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The column, with dots between the names of a nested one.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The row in the file or batch, counted from zero.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// The line in a text file, counted from one as an editor does. An error with a line has no row.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self(Box::new(Details { kind, cause, path: None, column: None, row: None, line: None, source: None }))
    }

    pub(crate) fn caused(kind: ErrorKind, what: &str, source: impl error::Error + Send + Sync + 'static) -> Self {
        let mut error = Self::new(kind, format!("{what}: {source}"));
        error.0.source = Some(Box::new(source));
        error
    }

    pub(crate) fn of_arrow(source: ArrowError) -> Self {
        Self::caused(ErrorKind::InvalidValue, "cannot build the array", source)
    }

    pub(crate) fn wrong_type<T>(found: &DataType) -> Self {
        let expected = type_name::<T>();
        Self::new(ErrorKind::WrongType, format!("expected `{expected}`, found {found}{}", advice(found)))
    }

    pub(crate) fn null<T>(row: usize) -> Self {
        let expected = type_name::<T>();
        let cause = format!("expected `{expected}`, found a null; declare it as `Option<{expected}>`");
        Self::new(ErrorKind::Null, cause).at_row(row)
    }

    pub(crate) fn invalid<T>(row: usize, found: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidValue, format!("expected `{}`, found {found}", type_name::<T>())).at_row(row)
    }

    pub(crate) fn at_row(mut self, row: usize) -> Self {
        self.0.row = Some(row);
        self
    }

    #[cfg(feature = "csv")]
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        (self.0.row, self.0.line) = (None, Some(line));
        self
    }

    /// Renumbers the row, for a caller that passed on only some of its rows.
    pub(crate) fn map_row(mut self, renumber: impl FnOnce(usize) -> usize) -> Self {
        self.0.row = self.0.row.map(renumber);
        self
    }

    /// Puts a name before the column that is known so far.
    pub(crate) fn in_column(mut self, name: &str) -> Self {
        self.0.column = Some(self.0.column.map_or_else(|| name.into(), |inner| format!("{name}.{inner}")));
        self
    }

    /// Names the file, unless one is named already.
    #[cfg(feature = "scan")]
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.into());
        self
    }

    #[cfg(feature = "scan")]
    pub(crate) fn noting(mut self, note: &str) -> Self {
        self.0.cause = format!("{}; {note}", self.0.cause);
        self
    }
}

/// The name of a type with no module paths.
pub(crate) fn type_name<T>() -> String {
    let is_punctuation = |letter: char| -> bool { "<>[](),; &".contains(letter) };
    let names = core::any::type_name::<T>().split_inclusive(is_punctuation);
    names.filter_map(|path| path.rsplit("::").next()).collect()
}

/// Text from a file, for a message: in quotes, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Names the field type that reads a column.
pub(crate) fn advice(found: &DataType) -> String {
    use DataType::*;
    let field: String = match found {
        Int8 | Int16 | Int32 | Int64 => format!("i{}", 8 * found.primitive_width().unwrap_or(0)),
        UInt8 | UInt16 | UInt32 | UInt64 => format!("u{}", 8 * found.primitive_width().unwrap_or(0)),
        Float16 | Float32 | Float64 => format!("f{}", 8 * found.primitive_width().unwrap_or(0)),
        Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale) | Decimal256(_, scale) => {
            format!("pf::arrow::Decimal<{}>", scale.max(&0))
        }
        Boolean => "bool".into(),
        Utf8 | LargeUtf8 | Utf8View => "String".into(),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => "Vec<u8>".into(),
        Date32 | Date64 => "chrono::NaiveDate".into(),
        Time32(_) | Time64(_) => "chrono::NaiveTime".into(),
        Duration(_) => "chrono::TimeDelta".into(),
        Timestamp(_, None) => "chrono::NaiveDateTime".into(),
        Timestamp(_, Some(_)) => "chrono::DateTime<Utc>".into(),
        List(_) | LargeList(_) | ListView(_) | LargeListView(_) | FixedSizeList(..) => "Vec<_>".into(),
        Struct(_) => return "; read it as a struct that derives `Record`".into(),
        Dictionary(_, values) => return advice(values),
        _ => return ", which is not supported; leave this column out of the record".into(),
    };
    format!("; read it as `{field}`")
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            self.line().map(|line| format!("line {line}")),
            self.column().map(|column| format!("column `{column}`")),
            self.row().map(|row| format!("row {row}")),
        ];
        let place = place.into_iter().flatten().collect::<Vec<String>>().join(", ");
        let path = self.path().map(|path| path.display().to_string()).unwrap_or_default();
        let parts: Vec<&str> = [&*path, &place, &self.0.cause].into_iter().filter(|part| !part.is_empty()).collect();
        // Names and values come from files, and must not drive a terminal.
        parts.join(": ").chars().try_for_each(|letter| match letter.is_control() {
            true => write!(f, "{}", letter.escape_debug()),
            false => write!(f, "{letter}"),
        })
    }
}

/// The message, since this is what `?` in `main` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl error::Error for Error {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

impl From<crate::kernels::total::Overflow> for Error {
    fn from(overflow: crate::kernels::total::Overflow) -> Self {
        Self::new(ErrorKind::InvalidValue, overflow.to_string())
    }
}
