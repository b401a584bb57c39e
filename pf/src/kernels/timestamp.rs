//! Timestamps as plain counts, which terms recognise. Their Arrow types are in `arrow`.

macro_rules! timestamps {
    ($($name:ident: $units:literal;)*) => {$(
        #[doc = concat!("A timestamp as ", $units, " since 1970, over the whole range of an `i64`.")]
        ///
        /// It reads a column in any unit and zone. A value that it cannot hold exactly is an error.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i64);
    )*};
}
timestamps! {
    TimestampMillis: "milliseconds";
    TimestampMicros: "microseconds";
    TimestampNanos: "nanoseconds";
}
