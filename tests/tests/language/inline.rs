//! An inline lambda is a closure for std and rayon, on structs with no derive.

use pf::prelude::*;
use rayon::prelude::*;
use std::{collections::BTreeMap, rc::Rc};

#[derive(Clone, Debug, PartialEq)]
struct Person {
    name: String,
    age: u32,
    home: Home,
}

#[derive(Clone, Debug, PartialEq)]
struct Home {
    city: String,
    floor: i8,
}

fn people() -> Vec<Person> {
    [("Grace", 45), ("Ada", 17), ("Alan", 30)]
        .map(|(name, age)| Person { name: name.into(), age, home: Home { city: "Rome".into(), floor: 1 } })
        .into()
}

#[test]
fn iterator_adapters() {
    let people = people();
    assert_eq!(people.iter().map(pf!($name)).collect::<Vec<&str>>(), ["Grace", "Ada", "Alan"]);
    assert_eq!(people.iter().max_by_key(pf!($age)).map(pf!($name)), Some("Grace"));
    assert_eq!(people.iter().min_by_key(pf!($name.len())).map(pf!($age)), Some(17));
    assert_eq!(people.iter().find(pf!($name == "Alan")).map(pf!($home.city)), Some("Rome"));
    assert_eq!(people.iter().position(pf!($age < 18)), Some(1));
    assert!(people.iter().all(pf!($home.floor == 1)));
    assert_eq!(people.iter().flat_map(pf!($name.chars())).count(), 12);
    assert_eq!(people.iter().filter_map(pf!($name.strip_prefix('A'))).collect::<String>(), "dalan");
    assert_eq!(people.iter().map(pf!(($name, $age))).collect::<BTreeMap<_, _>>()["Ada"], 17);
    assert_eq!(people.iter().enumerate().map(pf!($0 as u32 * $1.age)).sum::<u32>(), 77);
    assert_eq!(people.iter().map(pf!({ $name, years: $age })).filter(pf!($years > 40)).count(), 1);
    assert_eq!(people.into_iter().map(pf!($name.to_owned())).next_back().unwrap(), "Alan");
}

#[test]
fn a_key_may_borrow_from_a_borrowed_row() {
    let people = people();
    assert_eq!(people.iter().min_by_key(pf!($name)).unwrap().age, 17);
    assert_eq!(people.iter().max_by_key(pf!(($home.city, $name))).unwrap().age, 45);
    let mut borrowed: Vec<&Person> = people.iter().collect();
    borrowed.sort_by_key(pf!($name));
    assert_eq!(borrowed[0].age, 17);
}

#[test]
fn methods_of_slices_and_vectors() {
    let mut people = people();
    people.sort_by_key(pf!((Reverse($age), $name.len())));
    assert_eq!(people.binary_search_by_key(&Reverse(30), pf!(Reverse($age))), Ok(1));
    people.sort_by_cached_key(pf!($name.to_lowercase()));
    people.retain(pf!($age > 18));
    people.retain_mut(pf!({ $age += 1; $age > 40 }));
    people.dedup_by_key(pf!($age));
    people.iter_mut().for_each(pf!({ $home.floor -= 1; $name += "!"; }));
    assert_eq!(people.iter().map(pf!(($name, $age, $home.floor))).collect::<Vec<_>>(), [("Grace!", 46, 0)]);
}

#[test]
fn rows_behind_pointers() {
    let counted: Vec<Rc<Person>> = people().into_iter().map(Rc::new).collect();
    let mut boxed: Vec<Box<Person>> = people().into_iter().map(Box::new).collect();
    boxed.iter_mut().for_each(pf!($age += 1));
    assert_eq!(counted.iter().map(pf!($name)).next(), Some("Grace"));
    assert_eq!(boxed.into_iter().map(pf!($age)).sum::<u32>(), 95);
}

#[test]
fn rayon_adapters() {
    let mut people = people();
    people.par_iter_mut().for_each(pf!($age *= 2));
    people.par_sort_by_key(pf!($age));
    assert_eq!(people.par_iter().filter(pf!($age > 40)).map(pf!($name)).collect::<Vec<_>>(), ["Alan", "Grace"]);
}

#[test]
fn any_closure_type_will_do() {
    fn older(limit: u32) -> impl Fn(&Person) -> bool {
        pf!(move $age > limit)
    }
    let pointer: fn(&Person) -> &str = pf!($name);
    let boxed: Vec<Box<dyn Fn(&Person) -> u32>> = vec![Box::new(pf!($age)), Box::new(pf!($name.len() as u32))];
    let ada = &people()[1];
    assert_eq!((older(16)(ada), pointer(ada), boxed[0](ada), boxed[1](ada)), (true, "Ada", 17, 3));
}
