//! The types of single values, and a block of rows of each.

use crate::kernels::lookahead::Upcoming;
use alloc::{string::String, vec, vec::Vec};
use core::ops::{Deref, Range};

/// One value for each row of a block.
pub enum Lane<'a, T> {
    Lent(&'a [T]),
    Owned(Vec<T>),
}

impl<T> Deref for Lane<'_, T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Lent(values) => values,
            Self::Owned(values) => values,
        }
    }
}

/// A number or a boolean.
pub trait LaneItem: Copy + Default + PartialOrd + Send + Sync + 'static {
    const TYPE: ScalarType;
    /// It panics on lanes of another type, which the type check rules out.
    fn of<'l>(lanes: &'l Lanes<'_>) -> &'l [Self];
    fn wrap(lane: Lane<'_, Self>) -> Lanes<'_>;
}

macro_rules! scalars {
    ($($variant:ident: $item:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ScalarType {
            $($variant,)*
            /// Only a literal has it. It is held as text, which orders the same way.
            Char,
            Text,
        }

        impl ScalarType {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($item),)*
                    Self::Char => "char",
                    Self::Text => "&str",
                }
            }

            /// The number or boolean with this name.
            pub fn named(name: &str) -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|scalar| scalar.name() == name)
            }

            /// The width of a number.
            pub fn bits(self) -> u32 {
                match self {
                    $(Self::$variant => 8 * size_of::<$item>() as u32,)*
                    Self::Char | Self::Text => 0,
                }
            }
        }

        pub enum Lanes<'a> {
            $($variant(Lane<'a, $item>),)*
            Text(Lane<'a, &'a str>),
        }

        impl Lanes<'_> {
            pub fn lend(&self, rows: Range<usize>) -> Lanes<'_> {
                match self {
                    $(Self::$variant(lane) => Lanes::$variant(Lane::Lent(&lane[rows])),)*
                    Self::Text(lane) => Lanes::Text(Lane::Lent(&lane[rows])),
                }
            }

            /// Where this row lies or would lie.
            pub fn upcoming(&self, row: usize) -> Option<Upcoming> {
                match self {
                    $(Self::$variant(lane) => Some((lane.as_ptr().wrapping_add(row).cast(), size_of::<$item>())),)*
                    Self::Text(_) => None,
                }
            }

            pub fn first(&self) -> Fixed {
                match self {
                    $(Self::$variant(lane) => Fixed::$variant(lane[0]),)*
                    Self::Text(lane) => Fixed::Text(lane[0].into()),
                }
            }
        }

        /// A value that is the same for every row.
        pub enum Fixed {
            $($variant($item),)*
            Text(String),
        }

        impl Fixed {
            pub fn zero(scalar: ScalarType) -> Self {
                match scalar {
                    $(ScalarType::$variant => Self::$variant(Default::default()),)*
                    ScalarType::Char | ScalarType::Text => Self::Text(String::new()),
                }
            }

            /// `None` if the digits are no value of the type.
            pub fn parse(scalar: ScalarType, text: &str) -> Option<Self> {
                match scalar {
                    $(ScalarType::$variant => text.parse().ok().map(Self::$variant),)*
                    ScalarType::Char | ScalarType::Text => Some(Self::Text(text.into())),
                }
            }

            pub fn repeat(&self, len: usize) -> Lanes<'_> {
                match self {
                    $(Self::$variant(value) => Lanes::$variant(Lane::Owned(vec![*value; len])),)*
                    Self::Text(text) => Lanes::Text(Lane::Owned(vec![text; len])),
                }
            }
        }

        $(impl LaneItem for $item {
            const TYPE: ScalarType = ScalarType::$variant;
            #[inline]
            fn of<'l>(lanes: &'l Lanes<'_>) -> &'l [Self] {
                let Lanes::$variant(lane) = lanes else { unreachable!("the types were checked") };
                lane
            }
            fn wrap(lane: Lane<'_, Self>) -> Lanes<'_> {
                Lanes::$variant(lane)
            }
        })*
    };
}
scalars!(
    Bool: bool, I8: i8, I16: i16, I32: i32, I64: i64, I128: i128, Isize: isize,
    U8: u8, U16: u16, U32: u32, U64: u64, U128: u128, Usize: usize, F32: f32, F64: f64
);

impl ScalarType {
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub fn is_integer(self) -> bool {
        self.name().starts_with(['i', 'u'])
    }
}

impl<'a> Lanes<'a> {
    /// What a register holds before it is written, and after its last use.
    pub const EMPTY: Self = Self::Bool(Lane::Lent(&[]));

    pub fn is_written(&self) -> bool {
        !matches!(self, Self::Bool(Lane::Lent([])))
    }

    pub fn owning<T: LaneItem>(values: Vec<T>) -> Self {
        T::wrap(Lane::Owned(values))
    }

    pub fn text(&self) -> &[&'a str] {
        let Self::Text(lane) = self else { unreachable!("the types were checked") };
        lane
    }
}
