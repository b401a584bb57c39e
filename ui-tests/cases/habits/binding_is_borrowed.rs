// A field that is not `Copy` reads as a borrow, and so do its bindings. Write `*days`.
use pf::prelude::*;

enum Status {
    Away { days: u32 },
}

struct User {
    status: Status,
}

fn run(users: &[User]) {
    let _ = users.iter().filter(pf!(matches!($status, Status::Away { days } if days > 7)));
}

fn main() {}
