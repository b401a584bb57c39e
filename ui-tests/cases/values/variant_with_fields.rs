// A variant holds data. Store the enum through a conversion.
use pf::prelude::*;

#[derive(pf::arrow::Value, Clone)]
enum Status {
    Active,
    Banned(String),
}

#[derive(Record)]
struct User {
    status: Status,
}

fn run(users: &Table<User>) {
    users.to_record_batch();
}

fn main() {}
