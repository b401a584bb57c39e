//! Records and data that the tests share.

mod ledger;
#[cfg(doctest)]
mod manual;

pub use ledger::{Ledger, Token};
use pf::prelude::*;

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Point {
    pub a: f64,
    pub b: f64,
    pub c: f64,
}

pub fn rows() -> Vec<Point> {
    let a = [0.9, 0.1, 0.9, 0.2, 0.7, 0.0, 0.7, 0.5, 0.2, 0.6];
    let b = [0.1, 0.5, 0.9, 0.9, 0.9, 0.6, 0.1, 0.9, 0.8, 0.2];
    let c = [0.4, 0.1, 0.4, 0.1, 0.9, 0.2, 0.4, 0.8, 0.0, 0.1];
    (0..10).map(|i| Point { a: a[i], b: b[i], c: c[i] }).collect()
}

pub fn points() -> Table<Point> {
    rows().into()
}

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Person {
    pub name: String,
    pub age: u32,
}

pub fn people() -> Vec<Person> {
    [("Grace", 45), ("Ada", 17), ("Wolfeschlegelsteinhausen", 30)]
        .map(|(name, age)| Person { name: name.into(), age })
        .into()
}

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Flight {
    pub month: i32,
    pub carrier: String,
    pub origin: String,
    pub dest: String,
    pub dep_delay: Option<i32>,
}

pub fn flights() -> Table<Flight> {
    [
        (1, "UA", "EWR", "IAH", Some(2)),
        (1, "AA", "JFK", "MIA", None),
        (2, "UA", "LGA", "IAH", Some(130)),
        (1, "AA", "JFK", "ORD", Some(-4)),
        (1, "B6", "EWR", "BQN", Some(301)),
    ]
    .into_iter()
    .map(|(month, carrier, origin, dest, dep_delay)| Flight {
        month,
        carrier: carrier.into(),
        origin: origin.into(),
        dest: dest.into(),
        dep_delay,
    })
    .collect()
}

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Pos {
    pub x: f64,
    pub y: f64,
}

#[derive(Record, Clone, Debug, PartialEq)]
#[pf(computed(radius: f64 = $pos.x.hypot($pos.y)))]
pub struct Particle {
    #[pf(nested)]
    pub pos: Pos,
    pub mass: f64,
}

pub fn particles() -> Table<Particle> {
    [(6.0, 8.0, 1.0), (3.0, 4.0, 2.0), (5.0, 12.0, 3.0)].map(|(x, y, mass)| Particle { pos: Pos { x, y }, mass }).into()
}

pub fn norm(pos: Pos) -> f64 {
    pos.x.hypot(pos.y)
}

/// The message of the panic that `run` must raise.
pub fn panic_message<T>(run: impl FnOnce() -> T) -> String {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).err().expect("a panic");
    payload.downcast::<String>().map_or_else(|other| other.downcast::<&str>().unwrap().to_string(), |text| *text)
}
