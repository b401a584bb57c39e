// A packed struct cannot lend its fields. Remove `packed`.
use pf::prelude::*;

#[derive(Record)]
#[repr(C, packed)]
struct Header {
    tag: u8,
    len: u32,
}

fn run(headers: &Table<Header>) {
    headers.map(pf!($len));
}

fn main() {}
