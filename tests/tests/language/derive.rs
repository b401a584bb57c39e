//! Every form of struct derives.

use pf::prelude::*;
use std::{borrow::Cow, fmt::Debug, marker::PhantomData};

#[test]
fn lifetimes_bounds_and_const_generics() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Sample<'a, T: Copy, const N: usize = 2, U = u8>
    where
        T: Debug,
    {
        label: &'a str,
        cow: Cow<'a, str>,
        values: [T; N],
        list: Vec<T>,
        maybe: Option<U>,
        marker: PhantomData<&'a T>,
    }
    let text = String::from("ab");
    let row: Sample<f64> =
        Sample { label: &text, cow: "c".into(), values: [1.0, 2.0], list: vec![3.0], maybe: None, marker: PhantomData };
    let mut xs = Table::from([row.clone()]);
    assert_eq!(
        xs.map(pf!(($label, $cow.len(), $values[1].sqrt() > 1.0, $list, $maybe))),
        [("ab", 1, true, &[3.0][..], None)]
    );
    assert_eq!(xs.countby(pf!(Sample<f64> => $label.len() == 2)), 1);
    assert_eq!(xs.sortby(pf!($cow)).to_vec(), [row]);
    xs.update(pf!($label = &$label[1..]));
    assert_eq!(xs.column(pf!($label)), ["b"]);
}

#[test]
fn associated_types_unsized_parameters_and_self() {
    #[derive(Record)]
    struct Odd<'a, I: Iterator, D: ?Sized> {
        item: I::Item,
        data: &'a D,
    }
    #[derive(Record)]
    struct Tree {
        value: u8,
        children: Vec<Self>,
        next: Option<Box<Tree>>,
        digest: [u8; Self::BYTES],
    }
    impl Tree {
        const BYTES: usize = 2;
    }
    let odd = Table::from([Odd::<std::ops::Range<u8>, str> { item: 3, data: "abc" }]);
    assert_eq!(odd.map(pf!(usize::from($item) + $data.len())), [6]);
    let leaf = || Tree { value: 1, children: vec![], next: None, digest: [7, 8] };
    let trees = Table::from([Tree { children: vec![leaf(), leaf()], ..leaf() }]);
    assert_eq!(trees.map(pf!(($children.sumby(pf!($value)), $next.is_none(), $digest))), [(2, true, [7, 8])]);
}

#[test]
fn tuple_and_unit_structs() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Pair(u8, String);
    #[derive(Record, Clone)]
    struct Wrapper<T>(#[pf(nested)] T);
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Unit;
    #[derive(Record)]
    struct Empty {}

    let mut pairs = Table::from([Pair(2, "b".into()), Pair(1, "a".into())]);
    pairs.update(pf!($0 += 1));
    assert_eq!(pairs.sortby(pf!($1)).map(pf!($0)), [2, 3]);
    assert_eq!(pf!(Wrapper<Pair> => $0.1.len()).fields(), ["0.1"]);
    assert_eq!(pairs.to_vec().into_iter().map(Wrapper).collect::<Table<_>>().map(pf!($0.0)), [3, 2]);
    assert_eq!(Table::from([Unit, Unit]).map(pf!(42)), [42, 42]);
    assert_eq!(Table::from([Empty {}]).len(), 1);
}

mod geometry {
    use pf::prelude::*;

    #[derive(Record, Clone, Debug, PartialEq)]
    pub struct Pos {
        pub x: f64,
        pub y: f64,
    }

    #[derive(Clone, Debug, PartialEq)]
    struct Secret(u8);

    #[derive(Record, Clone, Debug, PartialEq)]
    #[pf(computed(hint: u8 = $secret.0 % 2))]
    pub struct Account {
        pub id: u8,
        pub(crate) in_crate: u8,
        pub(super) in_parent: u8,
        secret: Secret,
        r#type: u8,
    }

    pub fn accounts() -> Table<Account> {
        [3, 2].map(|id| Account { id, in_crate: 1, in_parent: 2, secret: Secret(id), r#type: 0 }).into()
    }

    pub fn secrets(accounts: &Table<Account>) -> Vec<u8> {
        accounts.map(pf!($secret.0 + $type))
    }

    #[derive(Record, Clone)]
    pub(crate) struct Shared {
        pub(crate) n: u8,
        #[pf(nested)]
        pub at: Pos,
    }

    #[derive(Record, Clone)]
    struct Inner {
        n: u8,
    }

    #[derive(Record, Clone)]
    pub struct Outer(pub u8, #[pf(nested)] Inner);

    pub fn outers() -> Table<Outer> {
        [Outer(1, Inner { n: 2 })].into()
    }
}

#[test]
fn a_record_with_private_fields_works_from_outside() {
    let mut accounts = geometry::accounts();
    assert_eq!(accounts.map(pf!($id + $in_crate + $in_parent)), [6, 5]);
    assert_eq!(accounts.map(pf!($hint)), [1, 0]);
    assert_eq!(geometry::secrets(&accounts.sortby(pf!($id)).to_table()), [2, 3]);
    accounts.update(pf!($id += 1));
    accounts.sortby_in_place(pf!($id));
    assert_eq!(accounts.to_vec().map(pf!($id)), [3, 4]);
    assert_eq!(geometry::outers().filterby(pf!($0 == 1)).to_table().len(), 1);
}

#[test]
fn a_nested_record_may_come_from_another_module() {
    #[derive(Record, Clone)]
    struct Body {
        #[pf(nested)]
        shared: geometry::Shared,
    }
    let bodies = Table::from([Body { shared: geometry::Shared { n: 1, at: geometry::Pos { x: 2.0, y: 3.0 } } }]);
    assert_eq!(bodies.map(pf!(f64::from($shared.n) + $shared.at.y)), [4.0]);
}

#[test]
fn other_attributes_are_left_alone() {
    /// Documented.
    #[derive(Record, Default, serde::Serialize)]
    #[repr(C, align(64))]
    #[non_exhaustive]
    #[pf(crate = ::pf)]
    struct Row {
        /// Documented.
        #[serde(rename = "N")]
        #[pf(rename = "Body Mass (g)")]
        n: u8,
        #[cfg(any())]
        gone: Undeclared,
    }
    assert_eq!([Row::default(), Row { n: 1 }][..].map(pf!($n)), [0, 1]);
}

#[test]
fn a_generic_record_has_computed_properties() {
    #[derive(Record)]
    #[pf(computed(size: usize = $label.len() + $items.len() + N, scaled: f64 = $weight * Self::SCALE))]
    struct Bag<'a, T, const N: usize> {
        label: &'a str,
        items: Vec<T>,
        weight: f64,
    }
    impl<T, const N: usize> Bag<'_, T, N> {
        const SCALE: f64 = 2.0;
    }
    let bags = Table::from([Bag::<char, 10> { label: "ab", items: vec!['x'], weight: 1.5 }]);
    assert_eq!(bags.map(pf!(($size, $scaled))), [(13, 3.0)]);
}
