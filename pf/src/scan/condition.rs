//! What a scan knows of its filters, and whether rows with known bounds can satisfy that.

use crate::arrow::leaf::Leaf;
use crate::arrow::text::is_text;
use crate::lambda::term::{Comparison, Constant, Term};
use alloc::{string::String, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, BooleanArray};
use arrow_schema::{DataType, TimeUnit};
use core::cmp::Ordering;

/// A [`Term`] over the leaves of a scan's first record.
#[derive(Clone, Debug)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    On(usize, Test),
}

#[derive(Clone, Debug)]
pub enum Test {
    Compare(Comparison, Constant),
    StartsWith(String),
}

impl Condition {
    pub const ANYTHING: Self = Self::All(Vec::new());

    pub fn of_term(term: &Term, leaf_of: &dyn Fn(&str) -> Option<usize>) -> Self {
        let each = |terms: &[Term]| terms.iter().map(|term| Self::of_term(term, leaf_of)).collect();
        let on = |path, test| leaf_of(path).map_or(Self::ANYTHING, |leaf| Self::On(leaf, test));
        match term {
            Term::Anything => Self::ANYTHING,
            Term::All(terms) => Self::All(each(terms)),
            Term::Any(terms) => Self::Any(each(terms)),
            Term::Compare(path, how, constant) => on(path, Test::Compare(*how, constant.clone())),
            Term::StartsWith(path, text) => on(path, Test::StartsWith(text.clone())),
        }
    }

    /// Whether a row may satisfy it, given whether one may pass each test.
    pub fn may_hold(&self, may_pass: &mut dyn FnMut(usize, &Test) -> bool) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|part| part.may_hold(may_pass)),
            Self::Any(parts) => parts.iter().any(|part| part.may_hold(may_pass)),
            Self::On(leaf, test) => may_pass(*leaf, test),
        }
    }

    pub fn names(&self, leaf: usize) -> bool {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.names(leaf)),
            Self::On(named, _) => *named == leaf,
        }
    }

    /// What is left of it once some tests have an answer.
    pub fn given(&self, answer: &dyn Fn(usize, &Test) -> Option<bool>) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.given(answer)).collect();
        match self {
            Self::All(parts) => Self::All(each(parts)),
            Self::Any(parts) => Self::Any(each(parts)),
            Self::On(leaf, test) => match answer(*leaf, test) {
                Some(true) => Self::ANYTHING,
                Some(false) => Self::Any(Vec::new()),
                None => self.clone(),
            },
        }
    }
}

/// What is known of one leaf in some rows.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// No value but NaN is below the first or above the second.
    ends: Option<(Constant, Constant)>,
    may_have_nulls: bool,
    may_have_values: bool,
}

impl Bounds {
    /// Ends that are NaN or out of order say nothing.
    pub fn new(ends: Option<(Constant, Constant)>, may_have_nulls: bool, may_have_values: bool) -> Self {
        let ends = ends.filter(|(least, greatest)| compare(least, greatest).is_some_and(Ordering::is_le));
        Self { ends, may_have_nulls, may_have_values }
    }

    /// Those of rows that all have the one value of this array.
    pub fn of_constant(leaf: &Leaf, array: &ArrayRef) -> Self {
        let is_null = array.logical_null_count() > 0;
        let value = constants(leaf, array).pop().flatten();
        Self::new(value.clone().zip(value), is_null, !is_null)
    }
}

impl Test {
    /// A null in a field that is no `Option` is an error, which skipping must not hide.
    pub fn may_pass(&self, bounds: &Bounds, is_optional: bool) -> bool {
        (bounds.may_have_nulls && (!is_optional || self.passes_null()))
            || (bounds.may_have_values && self.may_pass_between(bounds.ends.as_ref()))
    }

    /// For a field of text. A test of anything else may pass.
    pub fn passes_text(&self, text: Option<&str>) -> bool {
        match (self, text) {
            (_, None) => self.passes_null(),
            (Self::Compare(how, Constant::Text(constant)), Some(text)) => holds(*how, text.cmp(constant)),
            (Self::StartsWith(start), Some(text)) => text.starts_with(start),
            (Self::Compare(..), Some(_)) => self.may_pass_between(None),
        }
    }

    fn passes_null(&self) -> bool {
        match self {
            Self::Compare(how, Constant::Missing) => holds(*how, Ordering::Equal),
            Self::Compare(how, _) => holds(*how, Ordering::Less),
            Self::StartsWith(_) => false,
        }
    }

    fn may_pass_between(&self, ends: Option<&(Constant, Constant)>) -> bool {
        let (least, greatest) = ends.map(|(least, greatest)| (least, greatest)).unzip();
        match self {
            Self::Compare(how, Constant::Missing) => holds(*how, Ordering::Greater),
            Self::Compare(how, constant) => {
                let low = least.and_then(|least| compare(least, constant)).unwrap_or(Ordering::Less);
                let high = greatest.and_then(|greatest| compare(greatest, constant)).unwrap_or(Ordering::Greater);
                holds(*how, low) || holds(*how, high) || (low != high && holds(*how, Ordering::Equal))
            }
            Self::StartsWith(start) => {
                !matches!(least, Some(Constant::Text(least)) if least > start && !least.starts_with(start))
                    && !matches!(greatest, Some(Constant::Text(greatest)) if greatest < start)
            }
        }
    }
}

fn holds(how: Comparison, order: Ordering) -> bool {
    match how {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Equal => order.is_eq(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Greater => order.is_gt(),
    }
}

fn compare(left: &Constant, right: &Constant) -> Option<Ordering> {
    use Constant::*;
    match (left, right) {
        (Bool(left), Bool(right)) => Some(left.cmp(right)),
        (Integer(left), Integer(right)) | (Instant(left), Instant(right)) => Some(left.cmp(right)),
        (Float(left), Float(right)) => left.partial_cmp(right),
        (Text(left), Text(right)) => Some(left.cmp(right)),
        (Date(left), Date(right)) => Some(left.cmp(right)),
        (Decimal(left, scale), Decimal(right, other)) if scale == other => Some(left.cmp(right)),
        // An `i128` is held as a decimal.
        (Decimal(left, 0), Integer(right)) => Some(left.cmp(right)),
        _ => None,
    }
}

/// Stored values as the field would hold them. `None` is a null, or a value that says nothing: one
/// of the array does not fit the field, or the field's order is not that of the stored type.
pub fn constants(leaf: &Leaf, stored: &ArrayRef) -> Vec<Option<Constant>> {
    let present = || {
        let is_present = BooleanArray::from_iter((0..stored.len()).map(|at| Some(stored.is_valid(at))));
        let held = leaf.unify(&[arrow_select::filter::filter(stored, &is_present).ok()?]).ok()?;
        constants_in(&held).filter(|_| is_text(held.data_type()) == is_text(stored.data_type()))
    };
    let mut present = present().unwrap_or_default().into_iter();
    (0..stored.len()).map(|at| stored.is_valid(at).then(|| present.next())??).collect()
}

fn constants_in(array: &dyn Array) -> Option<Vec<Option<Constant>>> {
    fn each<A: ArrowPrimitiveType>(array: &dyn Array, wrap: impl Fn(A::Native) -> Constant) -> Vec<Option<Constant>> {
        array.as_primitive::<A>().iter().map(|value| value.map(&wrap)).collect()
    }
    fn integers<A: ArrowPrimitiveType<Native: Into<i128>>>(array: &dyn Array) -> Vec<Option<Constant>> {
        each::<A>(array, |number| Constant::Integer(number.into()))
    }
    let instant = |step: i128| move |count: i64| Constant::Instant(step * i128::from(count));
    let text = |text: Option<&str>| Some(Constant::Text(text?.into()));
    Some(match *array.data_type() {
        DataType::Boolean => array.as_boolean().iter().map(|flag| flag.map(Constant::Bool)).collect(),
        DataType::Int8 => integers::<Int8Type>(array),
        DataType::Int16 => integers::<Int16Type>(array),
        DataType::Int32 => integers::<Int32Type>(array),
        DataType::Int64 => integers::<Int64Type>(array),
        DataType::UInt8 => integers::<UInt8Type>(array),
        DataType::UInt16 => integers::<UInt16Type>(array),
        DataType::UInt32 => integers::<UInt32Type>(array),
        DataType::UInt64 => integers::<UInt64Type>(array),
        DataType::Float32 => each::<Float32Type>(array, |number| Constant::Float(number.into())),
        DataType::Float64 => each::<Float64Type>(array, Constant::Float),
        DataType::Utf8 => array.as_string::<i32>().iter().map(text).collect(),
        DataType::Utf8View => array.as_string_view().iter().map(text).collect(),
        DataType::Date32 => each::<Date32Type>(array, Constant::Date),
        DataType::Timestamp(TimeUnit::Millisecond, _) => each::<TimestampMillisecondType>(array, instant(1_000_000)),
        DataType::Timestamp(TimeUnit::Microsecond, _) => each::<TimestampMicrosecondType>(array, instant(1_000)),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => each::<TimestampNanosecondType>(array, instant(1)),
        DataType::Decimal128(_, scale) => {
            let scale = scale.try_into().ok()?;
            each::<Decimal128Type>(array, |digits| Constant::Decimal(digits, scale))
        }
        _ => return None,
    })
}
