//! The decimal, which sums and sorts recognise. Its arithmetic and its Arrow type are in `arrow`.

/// The number `self.0 / 10^SCALE`, exactly: `Decimal::<2>(1999)` is 19.99.
///
/// It compares, adds and subtracts as its integer does, but a result that does not fit is a panic in
/// every profile. `SCALE` is at most 38.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub struct Decimal<const SCALE: u8>(pub i128);

/// Runs a macro on `Decimal` of every scale.
macro_rules! each_decimal {
    ($action:ident) => {
        $crate::kernels::decimal::each_decimal!($action:
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38)
    };
    ($action:ident: $($scale:literal)*) => {{
        $($action!($crate::kernels::decimal::Decimal<$scale>, $scale);)*
    }};
}
pub(crate) use each_decimal;
