//! Section 5: application code.

use pf::prelude::*;
use pf_tests::{Person, people};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(PartialEq)]
enum Status {
    Active,
    Banned(String),
}
struct User {
    name: String,
    email: Option<String>,
    score: f64,
    status: Status,
    tags: Vec<String>,
}

impl User {
    fn is_admin(&self) -> bool {
        self.tags.iter().any(|tag| tag == "admin")
    }
}

fn may_post(user: &User) -> bool {
    user.status == Status::Active
}

fn users() -> Vec<User> {
    let user = |name: &str, email: Option<&str>, score, status, tags: &[&str]| User {
        name: name.into(),
        email: email.map(String::from),
        score,
        status,
        tags: tags.iter().map(|tag| tag.to_string()).collect(),
    };
    vec![
        user("Cy", None, 0.9, Status::Active, &["admin"]),
        user("Al", Some("al@a.example"), 0.2, Status::Banned("spam".into()), &[]),
        user("Bo", Some("bo@a.example"), 0.9, Status::Active, &["new"]),
    ]
}

fn names<'a>(users: impl IntoIterator<Item = &'a User>) -> String {
    users.into_iter().map(|user| user.name.as_str()).collect()
}

#[test]
fn a_comparator_from_a_key() {
    let mut users = users();
    users.sort_by(pf::by!($name));
    assert_eq!(names(&users), "AlBoCy");
    users.sort_unstable_by(pf::by!((Reverse($score), $name)));
    assert_eq!(names(&users), "BoCyAl");
    assert_eq!(names(users.iter().max_by(pf::by!($score))), "Cy");

    let mut floats = [(f64::NAN,), (0.0,), (f64::INFINITY,), (-0.0,), (-f64::NAN,)];
    floats.sort_by(pf::by!($0));
    let bits = [0.0, -0.0, f64::INFINITY, f64::NAN, -f64::NAN].map(f64::to_bits);
    assert_eq!(floats.map(|float| float.0.to_bits()), bits);
    let by_email = pf::by!(User => { length: Some($email?.len()), $name });
    users.sort_by(by_email);
    assert_eq!(names(&users), "CyAlBo");
}

#[test]
fn a_field_compares_with_its_stored_type() {
    let (users, wanted) = (users(), Some(String::from("bo@a.example")));
    let counts: HashMap<String, u32> = [("a".into(), 2), ("b".into(), 3)].into();
    assert_eq!(names(users.iter().filter(pf!($status == Status::Active))), "CyBo");
    assert_eq!(names(users.iter().filter(pf!($email == wanted))), "Bo");
    assert_eq!(counts.iter().filter(pf!($1 > 2)).count(), 1);

    assert_eq!(names(users.iter().filter(pf!(Status::Active != $status))), "Al");
    assert_eq!(names(users.iter().filter(pf!(wanted > $email))), "CyAl");
    let (name, tags) = (String::from("Bo"), Some(vec![1]));
    let table = table! { name: vec![name.clone()], tags: vec![tags.clone()], status: vec![Status::Active] }.unwrap();
    assert_eq!(table.countby(pf!($name <= name && tags == $tags && $status == Status::Active)), 1);
}

#[test]
fn comparisons_that_coerce_or_infer_are_as_before() {
    let (users, email) = (users(), String::from("bo@a.example"));
    let borrowed = &email;
    assert_eq!(names(users.iter().filter(pf!($email == Some(&email) && $email == Some(borrowed)))), "Bo");
    assert_eq!(names(users.iter().filter(pf!($score > "0.5".parse().unwrap() && $email == Default::default()))), "Cy");
    assert_eq!(names(users.iter().filter(pf!(if $score < 0.5 { 1 } else { 2 } + 1 == 2))), "Al");
}

#[test]
fn habits_from_plain_closures() {
    let users = users();
    assert_eq!(users.iter().map(pf!($name.as_str())).collect::<Vec<&str>>(), ["Cy", "Al", "Bo"]);
    assert_eq!(users.iter().map(pf!(&$name)).collect::<Vec<&str>>(), ["Cy", "Al", "Bo"]);
    assert_eq!(users.iter().map(pf!($tags.as_slice())).next().unwrap(), ["admin"]);
    assert_eq!(users.iter().map(pf!((&$name, $email.as_deref()))).next(), Some(("Cy", None)));

    let table = Table::from(people());
    assert_eq!(table.map(pf!($name.as_str())), table.map(pf!(&$name)));
    assert_eq!(table.propsel(pf!({ &$age, text: $name.as_str() })).column(pf!($text))[1], "Ada");
}

#[test]
fn the_row_itself() {
    let users = users();
    assert_eq!(names(users.iter().filter(pf!(_.is_admin() && $score > 0.5))), "Cy");
    assert_eq!(names(users.iter().filter(pf!(may_post(_)))), "CyBo");
    assert_eq!(users.into_iter().map(pf!(may_post(_) && $score > 0.5)).collect::<Vec<_>>(), [true, false, true]);
}

#[test]
fn a_stored_plain_closure() {
    let mut users = users();
    let good = pf!(&User => $score > 0.5);
    assert!(users.iter().any(good));
    users.retain(good);
    assert_eq!(names(&users), "CyBo");

    let (new, name) = (pf!(&User => !_.is_admin()), pf!(&User => $name));
    let _unused = pf!(&User => $score);
    assert_eq!(users.iter().filter(new).map(name).collect::<Vec<_>>(), ["Bo"]);
}

#[test]
fn an_owned_row_gives_its_fields_away() {
    let (users, others) = (users(), users());
    let names: Vec<String> = users.into_iter().map(pf!($name)).collect();
    let pairs: HashMap<String, Vec<String>> = others.into_iter().map(pf!(($name, $tags))).collect();
    assert_eq!(names, ["Cy", "Al", "Bo"]);
    assert_eq!(pairs["Bo"], ["new"]);
    let first = self::users().into_iter().map(pf!({ $name, length: $name.len(), $score })).next().unwrap();
    assert_eq!(first, record! { name: String::from("Cy"), length: 2, score: 0.9 });
}

#[test]
fn with_a_derived_record() {
    let people = Table::from(people());
    let pairs: Vec<(String, u32)> = people.propsel(pf!(($name, $age))).iter().map(Into::into).collect();
    assert_eq!(pairs[1], ("Ada".into(), 17));
    let printed = format!("{}", people.with(pf!({ initial: &$name[..1] })));
    assert!(printed.lines().nth(2).unwrap().ends_with("17  A"), "{printed}");
    const ADULT: fn(pf::args!(Person { age })) -> bool = pf!(Person => $age > 18);
    assert_eq!(people.countby(ADULT), 2);
    assert_eq!(pf!($a.b + $d).apply(&record! { a: record! { b: 1 }, d: 3 }), 4);

    let mut nested = Table::from([record! { a: record! { b: 1 }, d: 3 }]);
    nested.update(pf!($d += $a.b));
    assert_eq!(nested.map(pf!($a.b + $d)), [5]);
}

#[test]
fn an_anonymous_record_is_a_key() {
    let people = Table::from(people());
    let keys = people.map(pf!({ adult: $age > 18, long: $name.len() > 9 }));
    assert_eq!(keys.iter().collect::<HashSet<_>>().len(), 3);
    assert_eq!(keys.iter().collect::<BTreeSet<_>>().last().unwrap(), &&record! { adult: true, long: true });
    assert!(keys[1] < keys[0]);
    assert_eq!(people.sortby(pf!({ adult: $age > 18, less: -f64::from($age), $name })).indices(), [1, 0, 2]);
    assert_eq!(people.groupby(pf!({ adult: $age > 18 })).map(|group| group.0.adult).collect::<Vec<_>>(), [false, true]);
}
