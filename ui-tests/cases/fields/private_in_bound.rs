// The field is private to its module. Make it `pub`.
use pf::prelude::*;

mod bank {
    #[derive(pf::Record)]
    pub struct Account {
        balance: i64,
    }
}

fn run(accounts: impl pf::Has<'static, pf::field!(bank::Account => $balance)>) {
    accounts.sumby(pf!($balance));
}

fn main() {}
