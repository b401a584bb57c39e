// `balance` is private to its module. Make it `pub`, or move the lambda there.
use pf::prelude::*;

mod bank {
    #[derive(pf::Record)]
    pub struct Account {
        pub id: u32,
        balance: i64,
    }
}

fn run(accounts: &Table<bank::Account>) {
    accounts.map(pf!($balance));
}

fn main() {}
