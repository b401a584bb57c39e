// An order that is only for `'static` could keep a key after the rows have moved. Order the type itself.
use pf::prelude::*;
use std::cmp::Ordering;

#[derive(PartialEq, Eq)]
struct Tag(String);

impl PartialOrd for &'static Tag {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for &'static Tag {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

#[derive(Record)]
struct Row {
    tag: Tag,
}

fn main() {
    let rows: &'static mut Table<Row> = Box::leak(Box::new(Table::new()));
    rows.sortby_in_place(pf!($tag));
}
