// There is no such rule. Use one that the error lists.
use pf::prelude::*;

#[derive(Record)]
#[pf(rename_all = "camel")]
struct Event {
    user_id: i64,
}

fn main() {}
