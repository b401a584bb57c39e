//! A lambda's comparisons as the engine's own predicate, by which it skips row groups.
//!
//! The predicate holds for every row that the lambda keeps, and the lambda still decides. Where
//! the engine's comparison may differ from Rust's, the term is left out.

use datafusion::arrow::datatypes::{DataType, TimeUnit};
use datafusion::common::ScalarValue;
use datafusion::logical_expr::{Expr, lit};
use pf::arrow::__engine::{Comparison, Constant, Leaf, Term};

/// The engine recurses through a chain of `OR`, and tests each link on each row.
const MOST_ALTERNATIVES: usize = 32;

/// A field that is a whole column of the engine's.
pub struct Stored<'l> {
    pub column: Expr,
    pub data_type: DataType,
    pub leaf: &'l Leaf,
}

/// `None` if the term rules out no row.
pub fn predicate<'l>(term: &Term, find: &dyn Fn(&str) -> Option<Stored<'l>>) -> Option<Expr> {
    match term {
        Term::All(terms) => terms.iter().filter_map(|term| predicate(term, find)).reduce(Expr::and),
        Term::Any(terms) if terms.len() <= MOST_ALTERNATIVES => {
            terms.iter().map(|term| predicate(term, find)).collect::<Option<Vec<_>>>()?.into_iter().reduce(Expr::or)
        }
        Term::Compare(path, comparison, constant) => find(path)?.compare(*comparison, constant),
        Term::StartsWith(path, start) => {
            let field = find(path)?;
            let mut beyond = start.clone();
            let next = beyond.pop().and_then(|last| char::from_u32(u32::from(last) + 1))?;
            beyond.push(next);
            let from = field.compare(Comparison::AtLeast, &Constant::Text(start.clone()))?;
            Some(from.and(field.compare(Comparison::Less, &Constant::Text(beyond))?))
        }
        Term::Any(_) | Term::Anything => None,
    }
}

fn spelled_out(data_type: &DataType) -> &DataType {
    if let DataType::Dictionary(_, values) = data_type { values } else { data_type }
}

/// Whether the column's values become the field's with no change of meaning, and only a null is `None`.
fn is_same_kind(column: &DataType, field: &DataType) -> bool {
    let is_instant = |data_type: &DataType| matches!(data_type, DataType::Timestamp(..));
    let kinds = [DataType::is_integer, DataType::is_floating, DataType::is_decimal, DataType::is_string, is_instant];
    column == field || kinds.iter().any(|is_kind| is_kind(column) && is_kind(field))
}

/// The column's nearest value, and whether that is the constant itself.
fn literal(constant: &Constant, column: &DataType) -> Option<(ScalarValue, bool)> {
    let (value, is_exact) = match (constant, column) {
        (Constant::Bool(flag), DataType::Boolean) => ((*flag).into(), true),
        (Constant::Integer(number), DataType::UInt64) => (u64::try_from(*number).ok()?.into(), true),
        (Constant::Integer(number), _) if column.is_integer() => (i64::try_from(*number).ok()?.into(), true),
        (Constant::Float(number), _) if number.is_nan() => return None,
        (Constant::Float(number), DataType::Float64) => ((*number).into(), true),
        (Constant::Float(number), DataType::Float32) => ((*number as f32).into(), f64::from(*number as f32) == *number),
        (Constant::Text(text), _) if column.is_string() => (text.as_str().into(), true),
        (Constant::Date(days), DataType::Date32) => (ScalarValue::Date32(Some(*days)), true),
        (Constant::Instant(nanoseconds), DataType::Timestamp(unit, _)) => {
            let step = match unit {
                TimeUnit::Second => 1_000_000_000,
                TimeUnit::Millisecond => 1_000_000,
                TimeUnit::Microsecond => 1_000,
                TimeUnit::Nanosecond => 1,
            };
            (i64::try_from(nanoseconds.div_euclid(step)).ok()?.into(), nanoseconds % step == 0)
        }
        (
            Constant::Decimal(digits, scale),
            DataType::Decimal32(_, stored) | DataType::Decimal64(_, stored) | DataType::Decimal128(_, stored),
        ) => {
            let step = 10_i128.checked_pow(u32::try_from(i32::from(*scale) - i32::from(*stored)).ok()?)?;
            (ScalarValue::Decimal128(Some(digits.div_euclid(step)), 38, *stored), digits % step == 0)
        }
        _ => return None,
    };
    Some((value.cast_to(column).ok()?, is_exact))
}

impl Stored<'_> {
    fn compare(&self, comparison: Comparison, constant: &Constant) -> Option<Expr> {
        use Comparison::*;
        let (column, stored) = (self.column.clone(), spelled_out(&self.data_type));
        if !is_same_kind(stored, spelled_out(&self.leaf.data_type())) {
            return None;
        }
        let holds = match (constant, comparison) {
            (Constant::Missing, Equal | AtMost) => return Some(column.is_null()),
            (Constant::Missing, Greater) => return Some(column.is_not_null()),
            // Bloom filters, and the engine's simplifier, tell `0.0` from `-0.0`.
            (Constant::Float(number), _) if number.abs() < f32::MIN_POSITIVE.into() => {
                let tiny =
                    |sign: f32| Some(lit(literal(&Constant::Float((sign * f32::MIN_POSITIVE).into()), stored)?.0));
                match comparison {
                    Less | AtMost => column.lt(tiny(1.0)?),
                    Equal => column.clone().gt(tiny(-1.0)?).and(column.lt(tiny(1.0)?)),
                    AtLeast | Greater => column.gt(tiny(-1.0)?),
                }
            }
            _ => {
                let (value, is_exact) = literal(constant, stored)?;
                match comparison {
                    Less if is_exact => column.lt(lit(value)),
                    Less | AtMost => column.lt_eq(lit(value)),
                    Equal => column.eq(lit(value)),
                    Greater if is_exact => column.gt(lit(value)),
                    Greater | AtLeast => column.gt_eq(lit(value)),
                }
            }
        };
        // Old writers give NaN as both bounds, and the engine orders it last.
        let holds = match literal(&Constant::Float(f64::INFINITY), stored) {
            Some((infinity, _)) if matches!(comparison, Less | AtMost | Equal) => {
                holds.or(self.column.clone().gt(lit(infinity)))
            }
            _ => holds,
        };
        // `None` is below every value, and a null in a plain field must still fail the query.
        let keeps_nulls = !self.leaf.nullable || matches!(comparison, Less | AtMost);
        Some(if keeps_nulls { holds.or(self.column.clone().is_null()) } else { holds })
    }
}
