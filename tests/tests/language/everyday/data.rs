//! Structs as an application has them. None derives `Record`.

use std::collections::{BTreeSet, HashMap};
use std::{path::PathBuf, rc::Rc, time::Duration};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Guest,
    Member,
    Admin,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Active,
    Banned(String),
    Away { days: u32 },
}

#[derive(Clone, Debug)]
pub struct Address {
    pub city: String,
    pub zip: Option<String>,
    pub floor: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct User {
    pub id: u64,
    pub name: String,
    pub email: Option<String>,
    pub age: u32,
    pub score: f64,
    pub verified: bool,
    pub role: Role,
    pub status: Status,
    pub tags: Vec<String>,
    pub address: Option<Address>,
    pub home: PathBuf,
    pub manager: Option<u64>,
    pub settings: HashMap<String, String>,
}

impl User {
    pub fn is_adult(&self) -> bool {
        self.age >= 18
    }

    pub fn label(&self) -> String {
        format!("{} #{}", self.name, self.id)
    }

    pub fn celebrate(&mut self) {
        self.age += 1;
    }
}

pub fn may_post(user: &User) -> bool {
    user.verified && user.status == Status::Active
}

pub fn users() -> Vec<User> {
    let address =
        |city: &str, zip: Option<&str>, floor| Address { city: city.into(), zip: zip.map(String::from), floor };
    let user = |id, name: &str, email: Option<&str>, (age, score), role, status, tags: &[&str], address| User {
        id,
        name: name.into(),
        email: email.map(String::from),
        age,
        score,
        verified: id % 2 == 1,
        role,
        status,
        tags: tags.iter().map(|tag| tag.to_string()).collect(),
        address,
        home: PathBuf::from(if id < 3 { "/home" } else { "/srv" }).join(name.trim()),
        manager: (id > 1).then_some(id / 2),
        settings: tags.first().map(|tag| ("theme".to_string(), tag.to_string())).into_iter().collect(),
    };
    let (oslo, lima) = (address("Oslo", Some("0150"), Some(3)), address("Lima", None, None));
    vec![
        user(3, "Cy", Some("cy@a.example"), (41, 0.9), Role::Admin, Status::Active, &["staff", "dark"], Some(oslo)),
        user(1, " Alma", None, (17, 0.2), Role::Guest, Status::Banned("spam".into()), &[], None),
        user(4, "bo", Some("bo@b.example"), (29, 0.6), Role::Member, Status::Away { days: 9 }, &["new"], Some(lima)),
        user(2, "Dinah", Some("d@a.example"), (29, 0.4), Role::Member, Status::Active, &["new", "beta"], None),
    ]
}

#[derive(Clone, Debug)]
pub struct Line {
    pub sku: &'static str,
    pub quantity: u32,
    pub cents: i64,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub id: u32,
    pub customer: Rc<User>,
    pub lines: Vec<Line>,
    pub coupon: Option<Option<u8>>,
    pub payment: Result<u64, String>,
    pub flags: BTreeSet<char>,
}

pub fn orders() -> Vec<Order> {
    let line = |sku, quantity, cents| Line { sku, quantity, cents };
    let lines = [vec![line("pen", 3, 150), line("ink", 1, 900)], vec![], vec![line("pad", 12, 200)]];
    let order = |((id, user), lines): ((u32, User), _)| Order {
        id,
        customer: Rc::new(user),
        lines,
        coupon: [Some(Some(10)), Some(None), None][id as usize],
        payment: if id == 1 { Err("declined".into()) } else { Ok(70 + u64::from(id)) },
        flags: "gx".chars().take(id as usize).collect(),
    };
    (0..).zip(users()).zip(lines).map(order).collect()
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub path: PathBuf,
    pub size: u64,
    pub age: Duration,
    pub hash: [u8; 2],
    pub kind: Box<str>,
}

pub fn entries() -> Vec<Entry> {
    [("src/lib.rs", 4096, 30, "code"), ("README.md", 900, 7200, "text"), ("src/bin/main.rs", 120, 90, "code")]
        .map(|(path, size, seconds, kind)| Entry {
            path: path.into(),
            size,
            age: Duration::from_secs(seconds),
            hash: [size as u8, seconds as u8],
            kind: kind.into(),
        })
        .into()
}
