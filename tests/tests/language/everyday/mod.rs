//! Closures as applications have them, each beside the `pf!` that follows from it by rote: drop the
//! parameter, write `$field` for `row.field` and `_` for any other `row`, and use `by!` for a comparator.
//! Those that then do not compile are in `ui-tests/cases/habits`, each with the error that names its fix.

mod data;

use data::*;
use itertools::Itertools;
use pf::pf;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{cell::RefCell, cmp::Reverse, fmt::Debug, rc::Rc, time::Duration};

/// The two values of each pair must print alike. Their types may differ, as `&String` and `&str` do.
macro_rules! same {
    ($($closure:expr, $lambda:expr;)*) => {
        $(assert_eq!(printed(&$lambda), printed(&$closure), "{}", stringify!($lambda));)*
    };
}

fn printed(value: &dyn Debug) -> String {
    format!("{value:?}")
}

fn changed<T>(mut rows: Vec<T>, change: impl FnOnce(&mut Vec<T>)) -> Vec<T> {
    change(&mut rows);
    rows
}

#[test]
fn filters_of_a_vec() {
    let (users, wanted, limit) = (users(), String::from("Dinah"), 30);
    let (blocked, query) = (HashSet::from([1, 4]), "in");
    same! {
        users.iter().filter(|row| row.age >= 18).count(),
        users.iter().filter(pf!($age >= 18)).count();
        users.iter().filter(|row| row.verified).count(),
        users.iter().filter(pf!($verified)).count();
        users.iter().filter(|row| !row.verified && row.age < limit).count(),
        users.iter().filter(pf!(!$verified && $age < limit)).count();
        users.iter().position(|row| row.name == "bo"),
        users.iter().position(pf!($name == "bo"));
        users.iter().position(|row| row.name == wanted),
        users.iter().position(pf!($name == wanted));
        users.iter().filter(|row| row.name.to_lowercase().contains(query)).count(),
        users.iter().filter(pf!($name.to_lowercase().contains(query))).count();
        users.iter().any(|row| row.name.eq_ignore_ascii_case("BO")),
        users.iter().any(pf!($name.eq_ignore_ascii_case("BO")));
        users.iter().all(|row| !row.name.trim().is_empty()),
        users.iter().all(pf!(!$name.trim().is_empty()));
        users.iter().filter(|row| row.role == Role::Member).count(),
        users.iter().filter(pf!($role == Role::Member)).count();
        users.iter().filter(|row| row.role >= Role::Member).count(),
        users.iter().filter(pf!($role >= Role::Member)).count();
        users.iter().filter(|row| row.status != Status::Active).count(),
        users.iter().filter(pf!($status != Status::Active)).count();
        users.iter().filter(|row| matches!(row.status, Status::Banned(_))).count(),
        users.iter().filter(pf!(matches!($status, Status::Banned(_)))).count();
        users.iter().filter(|row| matches!(row.role, Role::Admin | Role::Member)).count(),
        users.iter().filter(pf!(matches!($role, Role::Admin | Role::Member))).count();
        users.iter().filter(|row| !blocked.contains(&row.id)).count(),
        users.iter().filter(pf!(!blocked.contains(&$id))).count();
        users.iter().filter(|row| (18..40).contains(&row.age)).count(),
        users.iter().filter(pf!((18..40).contains(&$age))).count();
        users.iter().filter(|row| row.tags.iter().any(|tag| tag == "new")).count(),
        users.iter().filter(pf!($tags.iter().any(|tag| tag == "new"))).count();
        users.iter().filter(|row| row.tags.contains(&"beta".to_string())).count(),
        users.iter().filter(pf!($tags.contains(&"beta".to_string()))).count();
        users.iter().filter(|row| row.tags.is_empty()).count(),
        users.iter().filter(pf!($tags.is_empty())).count();
        users.iter().filter(|row| row.settings.contains_key("theme")).count(),
        users.iter().filter(pf!($settings.contains_key("theme"))).count();
        users.iter().filter(|row| row.is_adult() && row.score > 0.5).count(),
        users.iter().filter(pf!(_.is_adult() && $score > 0.5)).count();
        users.iter().filter(|row| may_post(row)).count(),
        users.iter().filter(pf!(may_post(_))).count();
        users.iter().take_while(|row| (row.score - 0.9).abs() < 1e-9).count(),
        users.iter().take_while(pf!(($score - 0.9).abs() < 1e-9)).count();
        users.iter().partition::<Vec<&User>, _>(|row| row.id % 2 == 0).0.len(),
        users.iter().partition::<Vec<&User>, _>(pf!($id % 2 == 0)).0.len();
    }
}

#[test]
fn maps_of_a_vec() {
    let users = users();
    same! {
        users.iter().map(|row| row.id).collect::<Vec<u64>>(),
        users.iter().map(pf!($id)).collect::<Vec<u64>>();
        users.iter().map(|row| row.name.as_str()).collect::<Vec<&str>>().join(", "),
        users.iter().map(pf!($name.as_str())).collect::<Vec<&str>>().join(", ");
        users.iter().map(|row| &row.name).collect::<Vec<_>>(),
        users.iter().map(pf!(&$name)).collect::<Vec<_>>();
        users.iter().map(|row| row.name.to_string()).collect::<Vec<String>>(),
        users.iter().map(pf!($name.to_string())).collect::<Vec<String>>();
        users.iter().map(|row| format!("{} ({}, {:.1})", row.name, row.age, row.score)).collect::<Vec<String>>(),
        users.iter().map(pf!(format!("{} ({}, {:.1})", $name, $age, $score))).collect::<Vec<String>>();
        users.iter().map(|row| row.label()).collect::<Vec<String>>(),
        users.iter().map(pf!(_.label())).collect::<Vec<String>>();
        users.iter().map(|row| row.score * row.age as f64).sum::<f64>(),
        users.iter().map(pf!($score * $age as f64)).sum::<f64>();
        users.iter().map(|row| row.name.chars().count()).max(),
        users.iter().map(pf!($name.chars().count())).max();
        users.iter().map(|row| (row.id, row)).collect::<BTreeMap<u64, &User>>().len(),
        users.iter().map(pf!(($id, _))).collect::<BTreeMap<u64, &User>>().len();
        users.iter().map(|row| (row.name.trim(), row.age)).collect::<BTreeMap<&str, u32>>(),
        users.iter().map(pf!(($name.trim(), $age))).collect::<BTreeMap<&str, u32>>();
        users.iter().map(|row| row.role).collect::<BTreeSet<Role>>(),
        users.iter().map(pf!($role)).collect::<BTreeSet<Role>>();
        users.iter().map(|row| row.status.clone()).collect::<Vec<Status>>(),
        users.iter().map(pf!($status.clone())).collect::<Vec<Status>>();
        users.iter().map(|row| if row.verified { "yes" } else { "no" }).collect::<Vec<_>>(),
        users.iter().map(pf!(if $verified { "yes" } else { "no" })).collect::<Vec<_>>();
        users.iter().map(|row| match row.role { Role::Admin => 2, Role::Member => 1, Role::Guest => 0 })
            .collect::<Vec<_>>(),
        users.iter().map(pf!(match $role { Role::Admin => 2, Role::Member => 1, Role::Guest => 0 }))
            .collect::<Vec<_>>();
        users.iter().map(|row| match &row.status { Status::Banned(why) => why.len(), _ => 0 }).collect::<Vec<_>>(),
        users.iter().map(pf!(match &$status { Status::Banned(why) => why.len(), _ => 0 })).collect::<Vec<_>>();
        users.iter().map(|row| row.tags.join("+")).collect::<Vec<String>>(),
        users.iter().map(pf!($tags.join("+"))).collect::<Vec<String>>();
        users.iter().flat_map(|row| &row.tags).collect::<Vec<&String>>(),
        users.iter().flat_map(pf!(&$tags)).collect::<Vec<&String>>();
        users.iter().flat_map(|row| row.tags.iter().cloned()).collect::<Vec<String>>(),
        users.iter().flat_map(pf!($tags.iter().cloned())).collect::<Vec<String>>();
        users.iter().map(|row| { let decades = row.age / 10; decades * 10 }).collect::<Vec<_>>(),
        users.iter().map(pf!({ let decades = $age / 10; decades * 10 })).collect::<Vec<_>>();
        users.iter().map(|row| u8::try_from(row.age)).collect::<Result<Vec<u8>, _>>(),
        users.iter().map(pf!(u8::try_from($age))).collect::<Result<Vec<u8>, _>>();
    }
}

#[test]
fn options() {
    let (users, orders) = (users(), orders());
    same! {
        users.iter().filter(|row| row.email.is_some()).count(),
        users.iter().filter(pf!($email.is_some())).count();
        users.iter().filter(|row| row.email.as_deref() == Some("bo@b.example")).count(),
        users.iter().filter(pf!($email.as_deref() == Some("bo@b.example"))).count();
        users.iter().filter_map(|row| row.email.as_ref()).collect::<Vec<_>>(),
        users.iter().filter_map(pf!($email.as_ref())).collect::<Vec<_>>();
        users.iter().filter_map(|row| row.email.as_deref()).collect::<Vec<&str>>(),
        users.iter().filter_map(pf!($email.as_deref())).collect::<Vec<&str>>();
        users.iter().map(|row| row.email.as_deref().unwrap_or("none")).collect::<Vec<&str>>(),
        users.iter().map(pf!($email.as_deref().unwrap_or("none"))).collect::<Vec<&str>>();
        users.iter().filter(|row| row.email.as_ref().is_some_and(|email| email.ends_with("a.example"))).count(),
        users.iter().filter(pf!($email.as_ref().is_some_and(|email| email.ends_with("a.example")))).count();
        users.iter().filter_map(|row| row.email.as_deref()?.split('@').nth(1)).collect::<Vec<&str>>(),
        users.iter().filter_map(pf!($email.as_deref()?.split('@').nth(1))).collect::<Vec<&str>>();
        users.iter().filter_map(|row| row.manager).collect::<Vec<u64>>(),
        users.iter().filter_map(pf!($manager)).collect::<Vec<u64>>();
        users.iter().filter(|row| row.manager == Some(1)).count(),
        users.iter().filter(pf!($manager == Some(1))).count();
        users.iter().map(|row| row.manager.unwrap_or(row.id)).sum::<u64>(),
        users.iter().map(pf!($manager.unwrap_or($id))).sum::<u64>();
        users.iter().filter_map(|row| row.address.as_ref().map(|address| address.city.clone()))
            .collect::<Vec<String>>(),
        users.iter().filter_map(pf!($address.as_ref().map(|address| address.city.clone()))).collect::<Vec<String>>();
        users.iter().find_map(|row| row.address.as_ref().and_then(|address| address.zip.as_deref())),
        users.iter().find_map(pf!($address.as_ref().and_then(|address| address.zip.as_deref())));
        users.iter().filter_map(|row| row.address.as_ref()?.floor).collect::<Vec<u8>>(),
        users.iter().filter_map(pf!($address.as_ref()?.floor)).collect::<Vec<u8>>();
        users.iter().map(|row| if let Some(address) = &row.address { address.city.len() } else { 0 })
            .collect::<Vec<_>>(),
        users.iter().map(pf!(if let Some(address) = &$address { address.city.len() } else { 0 })).collect::<Vec<_>>();
        users.iter().filter_map(|row| row.verified.then_some(row.id)).collect::<Vec<_>>(),
        users.iter().filter_map(pf!($verified.then_some($id))).collect::<Vec<_>>();
        users.iter().filter_map(|row| row.tags.first()).collect::<Vec<&String>>(),
        users.iter().filter_map(pf!($tags.first())).collect::<Vec<&String>>();
        users.first().map(|row| row.age + 1),
        users.first().map(pf!($age + 1));
        users.last().and_then(|row| row.settings.get("theme")),
        users.last().and_then(pf!($settings.get("theme")));
        users.get(1).is_some_and(|row| row.age < 18),
        users.get(1).is_some_and(pf!($age < 18));
        users.first().map_or(0, |row| row.tags.len()),
        users.first().map_or(0, pf!($tags.len()));
        orders.iter().filter_map(|row| row.coupon.flatten()).collect::<Vec<u8>>(),
        orders.iter().filter_map(pf!($coupon.flatten())).collect::<Vec<u8>>();
        orders.iter().filter(|row| row.payment.is_ok()).count(),
        orders.iter().filter(pf!($payment.is_ok())).count();
        orders.iter().filter_map(|row| row.payment.as_ref().err()).collect::<Vec<&String>>(),
        orders.iter().filter_map(pf!($payment.as_ref().err())).collect::<Vec<&String>>();
    }
}

#[test]
fn sorts_and_writes() {
    same! {
        changed(users(), |users| users.sort_by_key(|row| row.age)),
        changed(users(), |users| users.sort_by_key(pf!($age)));
        changed(users(), |users| users.sort_by_key(|row| (Reverse(row.role), row.id))),
        changed(users(), |users| users.sort_by_key(pf!((Reverse($role), $id))));
        changed(users(), |users| users.sort_by_cached_key(|row| row.name.to_lowercase())),
        changed(users(), |users| users.sort_by_cached_key(pf!($name.to_lowercase())));
        changed(users(), |users| users.sort_by(|a, b| a.name.cmp(&b.name))),
        changed(users(), |users| users.sort_by(pf::by!($name)));
        changed(users(), |users| users.sort_by(|a, b| b.score.total_cmp(&a.score))),
        changed(users(), |users| users.sort_by(pf::by!(Reverse($score))));
        changed(users(), |users| users.sort_by(|a, b| a.age.cmp(&b.age).then_with(|| a.email.cmp(&b.email)))),
        changed(users(), |users| users.sort_by(pf::by!(($age, $email))));
        changed(entries(), |entries| entries.sort_by(|a, b| a.path.cmp(&b.path))),
        changed(entries(), |entries| entries.sort_by(pf::by!($path)));
        users().iter().min_by(|a, b| a.score.partial_cmp(&b.score).unwrap()).unwrap().id,
        users().iter().min_by(pf::by!($score)).unwrap().id;
        users().iter().max_by_key(|row| row.tags.len()).unwrap().id,
        users().iter().max_by_key(pf!($tags.len())).unwrap().id;
        users().iter().min_by_key(|row| &row.name).unwrap().id,
        users().iter().min_by_key(pf!(&$name)).unwrap().id;
        users()[1..3].binary_search_by_key(&4, |row| row.id),
        users()[1..3].binary_search_by_key(&4, pf!($id));
        changed(users(), |users| users.dedup_by_key(|row| row.age)),
        changed(users(), |users| users.dedup_by_key(pf!($age)));
        changed(users(), |users| users.retain(|row| row.email.is_some() && row.role != Role::Guest)),
        changed(users(), |users| users.retain(pf!($email.is_some() && $role != Role::Guest)));
        changed(users(), |users| users.iter_mut().for_each(|row| row.score *= 0.5)),
        changed(users(), |users| users.iter_mut().for_each(pf!($score *= 0.5)));
        changed(users(), |users| users.iter_mut().for_each(|row| row.name = row.name.trim().to_string())),
        changed(users(), |users| users.iter_mut().for_each(pf!($name = $name.trim().to_string())));
        changed(users(), |users| users.iter_mut().for_each(|row| if row.age < 18 { row.email = None; row.role = Role::Guest })),
        changed(users(), |users| users.iter_mut().for_each(pf!(if $age < 18 { $email = None; $role = Role::Guest })));
        changed(users(), |users| users.iter_mut().for_each(|row| row.celebrate())),
        changed(users(), |users| users.iter_mut().for_each(pf!(_.celebrate())));
        changed(users(), |users| users.retain_mut(|row| { row.age += 1; row.age > 18 })),
        changed(users(), |users| users.retain_mut(pf!({ $age += 1; $age > 18 })));
    }
}

#[test]
fn owned_rows() {
    same! {
        users().into_iter().map(|row| row.name).collect::<Vec<String>>(),
        users().into_iter().map(pf!($name)).collect::<Vec<String>>();
        users().into_iter().filter_map(|row| row.email).collect::<Vec<String>>(),
        users().into_iter().filter_map(pf!($email)).collect::<Vec<String>>();
        users().into_iter().flat_map(|row| row.tags).collect::<Vec<String>>(),
        users().into_iter().flat_map(pf!($tags)).collect::<Vec<String>>();
        users().into_iter().map(|row| (row.id, row.home)).collect::<BTreeMap<u64, PathBuf>>(),
        users().into_iter().map(pf!(($id, $home))).collect::<BTreeMap<u64, PathBuf>>();
        users().into_iter().map(|row| (row.id, row)).collect::<BTreeMap<u64, User>>().len(),
        users().into_iter().map(pf!(($id, _))).collect::<BTreeMap<u64, User>>().len();
        users().into_iter().filter(|row| row.name.starts_with(char::is_uppercase)).count(),
        users().into_iter().filter(pf!($name.starts_with(char::is_uppercase))).count();
        users().into_iter().map(|row| row.name.to_uppercase()).collect::<Vec<String>>(),
        users().into_iter().map(pf!($name.to_uppercase())).collect::<Vec<String>>();
        users().pop().map(|row| row.status),
        users().pop().map(pf!($status));
    }
}

#[test]
fn paths_and_pointers() {
    let (users, orders, entries) = (users(), orders(), entries());
    let shared: Vec<Rc<User>> = users.iter().cloned().map(Rc::new).collect();
    let boxed: Vec<Box<Entry>> = entries.iter().cloned().map(Box::new).collect();
    let cells: Vec<Rc<RefCell<User>>> = users.iter().map(|user| Rc::new(RefCell::new(user.clone()))).collect();
    same! {
        users.iter().filter(|row| row.home.starts_with("/home")).count(),
        users.iter().filter(pf!($home.starts_with("/home"))).count();
        entries.iter().filter(|row| row.path.extension().is_some_and(|extension| extension == "rs")).count(),
        entries.iter().filter(pf!($path.extension().is_some_and(|extension| extension == "rs"))).count();
        entries.iter().filter_map(|row| row.path.file_name()?.to_str()).collect::<Vec<_>>(),
        entries.iter().filter_map(pf!($path.file_name()?.to_str())).collect::<Vec<_>>();
        entries.iter().map(|row| row.path.display().to_string()).collect::<Vec<String>>(),
        entries.iter().map(pf!($path.display().to_string())).collect::<Vec<String>>();
        entries.iter().map(|row| Path::new("/backup").join(&row.path)).collect::<Vec<PathBuf>>(),
        entries.iter().map(pf!(Path::new("/backup").join(&$path))).collect::<Vec<PathBuf>>();
        entries.iter().position(|row| row.path == Path::new("README.md")),
        entries.iter().position(pf!($path == Path::new("README.md")));
        entries.iter().filter(|row| row.age > Duration::from_secs(60) && row.size < 1024).count(),
        entries.iter().filter(pf!($age > Duration::from_secs(60) && $size < 1024)).count();
        entries.iter().map(|row| row.hash[0] ^ row.hash[1]).collect::<Vec<u8>>(),
        entries.iter().map(pf!($hash[0] ^ $hash[1])).collect::<Vec<u8>>();
        entries.iter().filter(|row| &*row.kind == "code").count(),
        entries.iter().filter(pf!(&*$kind == "code")).count();
        shared.iter().filter(|row| row.age > 18 && row.name.len() > 2).count(),
        shared.iter().filter(pf!($age > 18 && $name.len() > 2)).count();
        boxed.iter().map(|row| row.size.div_ceil(512)).sum::<u64>(),
        boxed.iter().map(pf!($size.div_ceil(512))).sum::<u64>();
        cells.iter().filter(|row| row.borrow().verified).count(),
        cells.iter().filter(pf!(_.borrow().verified)).count();
        orders.iter().map(|row| row.customer.name.as_str()).collect::<Vec<&str>>(),
        orders.iter().map(pf!($customer.name.as_str())).collect::<Vec<&str>>();
        orders.iter().filter(|row| row.customer.is_adult()).count(),
        orders.iter().filter(pf!($customer.is_adult())).count();
        orders.iter().map(|row| Rc::clone(&row.customer)).collect::<Vec<Rc<User>>>().len(),
        orders.iter().map(pf!(Rc::clone(&$customer))).collect::<Vec<Rc<User>>>().len();
        orders.iter().map(|row| row.lines.iter().map(|line| line.cents * i64::from(line.quantity)).sum::<i64>())
            .collect::<Vec<i64>>(),
        orders.iter().map(pf!($lines.iter().map(|line| line.cents * i64::from(line.quantity)).sum::<i64>()))
            .collect::<Vec<i64>>();
        orders.iter().filter_map(|row| Some((row.id, row.lines.last()?.sku))).collect::<Vec<_>>(),
        orders.iter().filter_map(pf!(Some(($id, $lines.last()?.sku)))).collect::<Vec<_>>();
        orders.iter().filter(|row| row.flags.contains(&'g')).count(),
        orders.iter().filter(pf!($flags.contains(&'g'))).count();
    }
}

#[test]
fn maps_and_tuples() {
    let users = users();
    let stock: BTreeMap<String, u32> = [("pen".into(), 3), ("ink".into(), 0), ("pad".into(), 12)].into();
    let by_id: HashMap<u64, User> = users.iter().map(|user| (user.id, user.clone())).collect();
    let pairs = [("b", 2.5), ("a", 0.5), ("c", 1.0)];
    same! {
        stock.iter().filter(|(_, count)| **count > 0).count(),
        stock.iter().filter(pf!($1 > 0)).count();
        stock.iter().map(|(sku, count)| format!("{sku}={count}")).collect::<Vec<String>>(),
        stock.iter().map(pf!(format!("{}={}", $0, $1))).collect::<Vec<String>>();
        stock.iter().max_by_key(|row| row.1),
        stock.iter().max_by_key(pf!($1));
        stock.clone().into_iter().map(|row| (row.1, row.0)).collect::<BTreeMap<u32, String>>(),
        stock.clone().into_iter().map(pf!(($1, $0))).collect::<BTreeMap<u32, String>>();
        stock.iter().find(|row| row.0.starts_with('p')),
        stock.iter().find(pf!($0.starts_with('p')));
        by_id.values().map(|row| row.age).sum::<u32>(),
        by_id.values().map(pf!($age)).sum::<u32>();
        by_id.iter().filter(|row| row.1.role == Role::Member).count(),
        by_id.iter().filter(pf!($1.role == Role::Member)).count();
        by_id.get(&3).map(|row| row.name.len()),
        by_id.get(&3).map(pf!($name.len()));
        users.iter().filter_map(|row| Some(by_id.get(&row.manager?)?.age)).collect::<Vec<u32>>(),
        users.iter().filter_map(pf!(Some(by_id.get(&$manager?)?.age))).collect::<Vec<u32>>();
        users.iter().enumerate().map(|row| format!("{}. {}", row.0 + 1, row.1.name)).collect::<Vec<String>>(),
        users.iter().enumerate().map(pf!(format!("{}. {}", $0 + 1, $1.name))).collect::<Vec<String>>();
        users.iter().zip(&pairs).map(|row| row.0.score * row.1.1).sum::<f64>(),
        users.iter().zip(&pairs).map(pf!($0.score * $1.1)).sum::<f64>();
        pairs.iter().map(|row| row.0).collect::<String>(),
        pairs.iter().map(pf!($0)).collect::<String>();
    }
}

#[test]
fn itertools_and_rayon() {
    let users = users();
    same! {
        users.iter().sorted_by_key(|row| Reverse(row.age)).map(|user| user.id).collect_vec(),
        users.iter().sorted_by_key(pf!(Reverse($age))).map(|user| user.id).collect_vec();
        users.iter().unique_by(|row| row.role).count(),
        users.iter().unique_by(pf!($role)).count();
        users.iter().counts_by(|row| row.age >= 18)[&true],
        users.iter().counts_by(pf!($age >= 18))[&true];
        users.iter().into_group_map_by(|row| row.role)[&Role::Member].len(),
        users.iter().into_group_map_by(pf!($role))[&Role::Member].len();
        users.iter().chunk_by(|row| row.age / 10).into_iter().count(),
        users.iter().chunk_by(pf!($age / 10)).into_iter().count();
        users.iter().map(|row| row.name.trim()).join("/"),
        users.iter().map(pf!($name.trim())).join("/");
        users.iter().tuple_windows::<(_, _)>().filter(|row| row.0.age < row.1.age).count(),
        users.iter().tuple_windows::<(_, _)>().filter(pf!($0.age < $1.age)).count();
        users.par_iter().filter(|row| row.score > 0.5 && row.status == Status::Active).count(),
        users.par_iter().filter(pf!($score > 0.5 && $status == Status::Active)).count();
        users.par_iter().map(|row| row.name.len() + row.tags.len()).sum::<usize>(),
        users.par_iter().map(pf!($name.len() + $tags.len())).sum::<usize>();
        users.par_iter().find_first(|row| row.label().ends_with("#4")).unwrap().id,
        users.par_iter().find_first(pf!(_.label().ends_with("#4"))).unwrap().id;
        users.clone().into_par_iter().map(|row| row.name).collect::<Vec<String>>(),
        users.clone().into_par_iter().map(pf!($name)).collect::<Vec<String>>();
        changed(users.clone(), |users| users.par_sort_by_key(|row| row.id)),
        changed(users.clone(), |users| users.par_sort_by_key(pf!($id)));
        changed(users.clone(), |users| users.par_iter_mut().for_each(|row| row.verified = row.email.is_some())),
        changed(users.clone(), |users| users.par_iter_mut().for_each(pf!($verified = $email.is_some())));
    }
}
