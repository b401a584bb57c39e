//! The builtins of numbers and booleans. Each calls the method of std that has its name.

use super::Failure::{Bounds, DivisionByZero, Domain, Overflow};
use super::*;

/// What every number has.
macro_rules! common {
    ($t:ident) => {
        &[
            ("<", || wide::<$t, _>(|a, b| a.lt(&b))),
            ("<=", || wide::<$t, _>(|a, b| a.le(&b))),
            ("==", || wide::<$t, _>(|a, b| a == b)),
            ("?:", choose::<$t>),
            ("?", unwrap::<$t>),
        ]
    };
}

fn choose<T: LaneItem>() -> Builtin {
    Builtin::total(&[T::TYPE, T::TYPE, ScalarType::Bool], T::TYPE, |call| {
        Lanes::owning(chosen::<T>(call.get(0), call.get(1), call.get(2)))
    })
}

fn unwrap<T: LaneItem>() -> Builtin {
    Builtin::partial(&[T::TYPE, ScalarType::Bool], T::TYPE, |call| {
        (Lanes::owning(call.get::<T>(0).to_vec()), missing(call))
    })
}

fn clamp<T: LaneItem>() -> Builtin {
    try_ternary::<T>(|value, least, most| match least <= most {
        true if value < least => Ok(least),
        true if value > most => Ok(most),
        true => Ok(value),
        false => Err(Bounds),
    })
}

macro_rules! division {
    ($t:ident, $checked:ident) => {
        || try_binary_call::<$t, $t>(|a, b| a.$checked(b).ok_or(if b == 0 { DivisionByZero } else { Overflow }))
    };
}

macro_rules! shift {
    ($t:ident, $checked:ident) => {
        || try_binary_call::<$t, i128>(|a, by| u32::try_from(by).ok().and_then(|by| a.$checked(by)).ok_or(Overflow))
    };
}

macro_rules! integer {
    ($t:ident, $($more:expr),*) => {
        &[common!($t), &[
            ("+", || try_binary::<$t, $t>(|a, b| a.checked_add(b).ok_or(Overflow))),
            ("-", || try_binary::<$t, $t>(|a, b| a.checked_sub(b).ok_or(Overflow))),
            ("*", || try_binary::<$t, $t>(|a, b| a.checked_mul(b).ok_or(Overflow))),
            ("/", division!($t, checked_div)),
            ("%", division!($t, checked_rem)),
            ("<<", shift!($t, checked_shl)),
            (">>", shift!($t, checked_shr)),
            ("&", || binary_call::<$t, $t, _>(|a, b| a & b)),
            ("|", || binary_call::<$t, $t, _>(|a, b| a | b)),
            ("^", || binary_call::<$t, $t, _>(|a, b| a ^ b)),
            ("!_", || unary_call::<$t, _>(|a| !a)),
            ("::MIN", || constant($t::MIN)),
            ("::MAX", || constant($t::MAX)),
            ("abs_diff", || binary_call($t::abs_diff)),
            ("clamp", clamp::<$t>),
            ("count_ones", || unary_call($t::count_ones)),
            ("div_euclid", division!($t, checked_div_euclid)),
            ("ilog2", || try_unary::<$t, _>(|a| a.checked_ilog2().ok_or(Domain))),
            ("ilog10", || try_unary::<$t, _>(|a| a.checked_ilog10().ok_or(Domain))),
            ("leading_zeros", || unary_call($t::leading_zeros)),
            ("pow", || try_binary_call::<$t, u32>(|a, b| a.checked_pow(b).ok_or(Overflow))),
            ("rem_euclid", division!($t, checked_rem_euclid)),
            ("saturating_add", || binary_call($t::saturating_add)),
            ("saturating_mul", || binary_call($t::saturating_mul)),
            ("saturating_sub", || binary_call($t::saturating_sub)),
            ("trailing_zeros", || unary_call($t::trailing_zeros)),
            ("wrapping_add", || binary_call($t::wrapping_add)),
            ("wrapping_mul", || binary_call($t::wrapping_mul)),
            ("wrapping_sub", || binary_call($t::wrapping_sub)),
            $($more),*
        ]]
    };
}

macro_rules! signed {
    ($t:ident) => {
        integer!(
            $t,
            ("-_", || try_unary::<$t, _>(|a| a.checked_neg().ok_or(Overflow))),
            ("abs", || try_unary::<$t, _>(|a| a.checked_abs().ok_or(Overflow))),
            ("is_negative", || unary_call($t::is_negative)),
            ("is_positive", || unary_call($t::is_positive)),
            ("isqrt", || try_unary::<$t, _>(|a| a.checked_isqrt().ok_or(Domain))),
            ("signum", || unary_call($t::signum)),
            ("unsigned_abs", || unary_call($t::unsigned_abs))
        )
    };
}

macro_rules! unsigned {
    ($t:ident) => {
        integer!(
            $t,
            ("div_ceil", || try_binary_call::<$t, $t>(|a, b| if b == 0 {
                Err(DivisionByZero)
            } else {
                Ok(a.div_ceil(b))
            })),
            ("is_multiple_of", || binary_call($t::is_multiple_of)),
            ("is_power_of_two", || unary_call($t::is_power_of_two)),
            ("isqrt", || unary_call($t::isqrt))
        )
    };
}

macro_rules! float {
    ($t:ident) => {
        float!($t:
            [abs is_finite is_infinite is_nan recip sqrt]
            [acos acosh asin asinh atan atanh cbrt ceil cos cosh exp exp2 exp_m1 floor fract is_normal is_sign_negative
                is_sign_positive ln ln_1p log10 log2 round round_ties_even signum sin sinh tan tanh to_degrees
                to_radians trunc]
            [atan2 copysign div_euclid hypot log powf powi rem_euclid]
            [EPSILON INFINITY MAX MIN MIN_POSITIVE NAN NEG_INFINITY]
            [E FRAC_PI_2 FRAC_PI_4 LN_10 LN_2 PI SQRT_2 TAU]
        )
    };
    ($t:ident: [$($quick:ident)*] [$($slow:ident)*] [$($binary:ident)*] [$($limit:ident)*] [$($number:ident)*]) => {
        &[common!($t), &[
            ("+", || wide::<$t, _>(|a, b| a + b)),
            ("-", || wide::<$t, _>(|a, b| a - b)),
            ("*", || wide::<$t, _>(|a, b| a * b)),
            ("/", || wide::<$t, _>(|a, b| a / b)),
            ("%", || binary_call::<$t, $t, _>(|a, b| a % b)),
            ("-_", || unary::<$t, _>(|a| -a)),
            ("clamp", clamp::<$t>),
            ("max", || wide($t::max)),
            ("min", || wide($t::min)),
            ("mul_add", || try_ternary::<$t>(|a, b, c| Ok(a.mul_add(b, c)))),
            $((stringify!($quick), || unary($t::$quick)),)*
            $((stringify!($slow), || unary_call($t::$slow)),)*
            $((stringify!($binary), || binary_call($t::$binary)),)*
            $((concat!("::", stringify!($limit)), || constant($t::$limit)),)*
            $((concat!("::consts::", stringify!($number)), || constant(core::$t::consts::$number)),)*
        ]]
    };
}

const LOGIC: &[Entry] = &[
    ("&", || wide::<bool, _>(|a, b| a & b)),
    ("|", || wide::<bool, _>(|a, b| a | b)),
    ("^", || wide::<bool, _>(|a, b| a ^ b)),
    ("!_", || unary::<bool, _>(|a| !a)),
];

pub fn tables(receiver: ScalarType) -> &'static [&'static [Entry]] {
    macro_rules! tables {
        ($($variant:ident => $tables:expr,)*) => {
            match receiver {
                $(ScalarType::$variant => {
                    const TABLES: &[&[Entry]] = $tables;
                    TABLES
                })*
                ScalarType::Char | ScalarType::Text => &[],
            }
        };
    }
    tables! {
        Bool => &[common!(bool), LOGIC],
        I8 => signed!(i8), I16 => signed!(i16), I32 => signed!(i32), I64 => signed!(i64),
        I128 => signed!(i128), Isize => signed!(isize),
        U8 => unsigned!(u8), U16 => unsigned!(u16), U32 => unsigned!(u32), U64 => unsigned!(u64),
        U128 => unsigned!(u128), Usize => unsigned!(usize),
        F32 => float!(f32), F64 => float!(f64),
    }
}

/// `as`, where one side is a float or `i128`. Two integers convert through an `i128`, which gives the same bits.
pub fn cast(from: ScalarType, to: ScalarType) -> Option<Builtin> {
    use ScalarType::*;
    macro_rules! casts {
        ($($variant:ident: $t:ident),*) => {
            match (from, to) {
                (Bool, I128) => unary::<bool, _>(i128::from),
                (I128, I128) => unary::<i128, _>(|a| a),
                (I128, F32) => unary::<i128, _>(|a| a as f32),
                (I128, F64) => unary::<i128, _>(|a| a as f64),
                (F32, I128) => unary::<f32, _>(|a| a as i128),
                (F64, I128) => unary::<f64, _>(|a| a as i128),
                (F32, F32) => unary::<f32, _>(|a| a),
                (F64, F64) => unary::<f64, _>(|a| a),
                (F32, F64) => unary::<f32, _>(f64::from),
                (F64, F32) => unary::<f64, _>(|a| a as f32),
                $(
                    ($variant, I128) => unary::<$t, _>(|a| a as i128),
                    ($variant, F32) => unary_call::<$t, _>(|a| a as f32),
                    ($variant, F64) => unary::<$t, _>(|a| a as f64),
                    (I128, $variant) => unary::<i128, _>(|a| a as $t),
                    (F32, $variant) => unary_call::<f32, _>(|a| a as $t),
                    (F64, $variant) => unary::<f64, _>(|a| a as $t),
                )*
                _ => return None,
            }
        };
    }
    Some(casts!(
        I8: i8, I16: i16, I32: i32, I64: i64, Isize: isize, U8: u8, U16: u16, U32: u32, U64: u64, U128: u128, Usize: usize
    ))
}
