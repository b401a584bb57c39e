//! The fronts of the procedural macros. They hand over `$crate`, so a renamed dependency works.

/// A closure over a row, in which `$name` is a field. Its type carries the fields that it touches.
///
/// ```
/// use pf::prelude::*;
///
/// #[derive(Record)]
/// struct Person { name: String, age: u32 }
///
/// let people = vec![Person { name: "Ada".into(), age: 36 }];
/// assert_eq!(people.iter().filter(pf!($age > 18)).count(), 1); // under std, on any struct
/// assert_eq!(people.map(pf!($name.len())), [3]); // under a combinator
///
/// let long = pf!(Person => $name.len() > 20); // stored, with the record named
/// assert_eq!(long.fields(), ["name"]);
/// ```
///
/// | form | meaning |
/// | --- | --- |
/// | `$a`, `$0`, `$type` | a field: by value if `Copy`, text as `&str`, a list as `&[T]`, else `&T` |
/// | `$pos.x`, `$(pos.x)` | a path, which reads one leaf of a nested record |
/// | `{ $c, d: $a }` | an anonymous record |
/// | `$b *= 2.0`, `&mut $tags` | a write, under `update` or `iter_mut` |
/// | `f(_)` | another property function on the same row |
/// | `_` | under std and rayon, the row |
/// | `move ..` | captures by value |
/// | `Record => ..` | takes the field types from that record |
/// | `&Row => ..` | a plain closure over `&Row` |
///
/// In a bare `let`, a field that receives a float method is an `f64`, and other fields get their
/// types from later use. A lambda that calls any other method on a field must name its record.
///
/// Brackets nest at most 64 deep.
#[macro_export]
macro_rules! pf {
    ($($lambda:tt)*) => { $crate::pf_lambda!($crate, $($lambda)*) };
}

/// A comparator from a key, for `sort_by`, `max_by` and their kin.
///
/// The key is written as in [`pf!`], and orders as it does under `sortby`: it may borrow, and may
/// hold floats. A later member of a tuple is evaluated only after a tie. To store the comparator,
/// name the row: `by!(User => $name)`.
///
/// ```
/// use std::cmp::Reverse;
///
/// struct User { name: String, score: f64 }
///
/// let mut users = [("Bo", 0.5), ("Al", 0.5), ("Cy", 0.9)].map(|(name, score)| User { name: name.into(), score });
/// users.sort_by(pf::by!((Reverse($score), $name)));
/// assert_eq!(users.map(|user| user.name), ["Cy", "Al", "Bo"]);
/// ```
#[macro_export]
macro_rules! by {
    ($($key:tt)*) => { $crate::__private::comparator!($crate, $($key)*) };
}

/// An anonymous record: `record! { a: 0.9, c: 0.4 }`.
///
/// Its fields are public. It is `Debug`, `Clone`, `Copy`, `PartialEq` and, with the feature
/// `serde`, `Serialize` when they are. It compares with any anonymous record that has the same names in the same order.
#[macro_export]
macro_rules! record {
    ($($fields:tt)*) => { $crate::__private::record!($crate, $($fields)*) };
}

/// A [`Table`](crate::Table) of anonymous records that takes over one `Vec` a column:
/// `table! { a: vec![1, 2], b: vec![3.0, 4.0] }`.
///
/// It gives a `Result`, with a [`LengthError`](crate::LengthError) if the lengths differ.
#[macro_export]
macro_rules! table {
    ($($columns:tt)*) => { $crate::__private::table!($crate, $($columns)*) };
}

/// The argument type of a property function, for returning one from a function.
///
/// List the fields in order of first use. The result must be owned. If the body is a bare field,
/// a tuple or a record literal, add `.then(|value| value)`.
///
/// ```
/// use pf::prelude::*;
/// # #[derive(Record)] struct Point { a: f64, c: f64 }
///
/// fn energy(power: i32) -> impl Fn(pf::args!(Point { a, c })) -> f64 + Copy {
///     pf!(move Point => $a + $c.powi(power))
/// }
///
/// assert_eq!(vec![Point { a: 1.0, c: 2.0 }].map(energy(3)), [9.0]);
/// ```
#[macro_export]
macro_rules! args {
    ($($fields:tt)*) => { $crate::__private::args!($crate, $($fields)*) };
}

/// One field of a record, for the bound [`Has`](crate::Has): `field!(Person => $age)`.
#[macro_export]
macro_rules! field {
    ($($field:tt)*) => { $crate::__private::field!($crate, $($field)*) };
}

/// The source of a view that [`propsel`](crate::Query::propsel) gave, for returning it from a
/// function. It takes the source before the selection, and a bare field or a tuple of them.
///
/// ```
/// use pf::prelude::*;
/// # #[derive(Record)] struct Person { name: String, age: u32 }
///
/// fn adults(people: &Table<Person>) -> View<pf::selection!(&Table<Person> => ($name, $age))> {
///     people.filterby(pf!($age >= 18)).propsel(pf!(($name, $age)))
/// }
///
/// let people = Table::from([Person { name: "Ada".into(), age: 36 }]);
/// assert_eq!(adults(&people).column(pf!($age)), [36]);
/// ```
#[macro_export]
macro_rules! selection {
    ($($fields:tt)*) => { $crate::__private::selection!($crate, $($fields)*) };
}

/// Keeps items only if `pf` has the feature `serde`, which generated code cannot see.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __pf_if_serde {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __pf_if_serde {
    ($($items:tt)*) => {};
}
