//! The body of a lambda is any Rust expression.

use pf::prelude::*;
use pf_tests::*;
use std::collections::HashMap;

fn table() -> Table<Person> {
    people().into()
}

#[test]
fn control_flow() {
    let xs = table();
    assert_eq!(xs.map(pf!(if $age > 18 { "adult" } else { $name })), ["adult", "Ada", "adult"]);
    assert_eq!(xs.map(pf!(match $age { 0..18 => 0, n if n < $age + 1 && n > 40 => 1, _ => 2 })), [1, 0, 2]);
    assert_eq!(xs.map(pf!(match ($name, $age) { ("Ada", _) | (_, 45) => 1, _ => 0 })), [1, 1, 0]);
    assert_eq!(xs.map(pf!({ if $age > 18 { 1 } else { 0 } })), [1, 0, 1]);
    assert_eq!(xs.map(pf!(if $age > 18 { 1 } else { 0 } - 1)), [0, -1, 0]);
    assert_eq!(xs.map(pf!({ $age + 1 })), [46, 18, 31]);
    assert_eq!(xs.map(pf!({ let mut n = 0; for _ in 0..$age { n += 2 } n })), [90, 34, 60]);
    assert_eq!(xs.map(pf!('found: { if $age > 40 { break 'found 1; } 0 })), [1, 0, 0]);
    assert_eq!(xs.map(pf!({ let Some(rest) = $name.strip_prefix('A') else { return 0 }; rest.len() })), [0, 2, 0]);
    assert_eq!(flights().countby(pf!(if let Some(delay) = $dep_delay && delay > 0 { true } else { false })), 3);
}

#[test]
fn the_question_mark() {
    let flights = flights();
    assert_eq!(flights.map(pf!(Some($dep_delay? + 1)))[..2], [Some(3), None]);
    assert_eq!(flights.map(pf!(Flight => Some($dep_delay? + 1)))[..2], [Some(3), None]);
    assert_eq!(flights.map(pf!(Flight => Some($dest.get(1..)?)))[0], Some("AH"));
    let parsed: Vec<Result<i32, std::num::ParseIntError>> =
        flights.map(pf!(Ok($carrier[1..].parse::<i32>()? + $month)));
    assert_eq!(parsed.into_iter().flatten().collect::<Vec<_>>(), [7]);
}

#[test]
fn operators_casts_and_ranges() {
    let xs = table();
    assert_eq!(xs.map(pf!(-($age as i64) << 1))[1], -34);
    assert_eq!(xs.map(pf!($age&1|2))[1], 3);
    assert_eq!(xs.map(pf!(($age..$age + 2).sum::<u32>()))[1], 35);
    assert_eq!(xs.map(pf!((18..=45).contains(&$age))), [true, false, true]);
    assert_eq!(xs.map(pf!(&$name[..2])), ["Gr", "Ad", "Wo"]);
    assert_eq!(xs.map(pf!(!$name.is_empty() && $age<=17)), [false, true, false]);
    assert_eq!(xs.map(pf!(($age < 18, $age > 40)))[1], (true, false));
    assert_eq!(xs.map(pf!([$age; 2]))[1], [17, 17]);
    assert_eq!(xs.map(pf!(($age,)))[1], (17,));
    assert_eq!(xs.map(pf!(($age as f64).sqrt().floor()))[1], 4.0);
}

#[test]
fn macros_and_literals() {
    let xs = table();
    assert_eq!(xs.map(pf!(format!("${}: {name:>4}", $age, name = $name)))[1], "$17:  Ada");
    assert_eq!(xs.map(pf!(vec![$age, 1]))[1], [17, 1]);
    assert_eq!(xs.countby(pf!(matches!($name.as_bytes(), [b'A', ..] if $age > 1))), 1);
    assert_eq!(xs.countby(pf!($name.contains('$'))), 0);
    assert_eq!(xs.map(pf!({ assert!($age > 0, "{}", $name); $age }))[1], 17);
    assert_eq!(xs.map(pf!(Person { name: $name.into(), age: $age })), people());
    assert_eq!(xs.map(pf!(Pos { x: f64::from($age), ..Pos { x: 0.0, y: 1.0 } }))[1], Pos { x: 17.0, y: 1.0 });
    assert_eq!(xs.map(pf!(record! { age: $age }))[1].age, 17);
}

#[test]
fn closures_and_items() {
    let xs = table();
    assert_eq!(xs.map(pf!($name.chars().filter(|c| *c as u32 > $age + 80).count()))[1], 1);
    assert_eq!(xs.map(pf!(move |n: u32| n + $age))[1](1), 18);
    assert_eq!(xs.map(pf!({ fn twice(n: u32) -> u32 { n * 2 } twice($age) }))[1], 34);
    assert_eq!(xs.map(pf!((0..3).fold(0, |sum, n| sum + n * $age)))[1], 51);
    assert_eq!(xs.map(pf!(xs.countby(pf!($age > 20)) as u32 + $age))[1], 19);
    assert_eq!(xs.map(pf!({ let own = $age; xs.countby(pf!($age > own)) })), [0, 2, 1]);
}

#[test]
fn commas_inside_members() {
    let xs = table();
    let made = xs.map(pf!({
        map: HashMap::<u32, u32>::from([($age, 1)]).len(),
        small: $age < 18,
        large: $age > 40,
        sum: (0..2).fold($age, |a, b| a + b),
        qualified: <Result<u32, ()>>::Ok($age),
        added: 1 + <Result<u32, ()>>::Ok($age).iter().sum::<u32>(),
        cast: Ok($age) as Result<u32, ()>,
    }));
    assert_eq!(
        made[1],
        record! { map: 1, small: true, large: false, sum: 18, qualified: Ok(17), added: 18, cast: Ok(17) }
    );
    assert_eq!(xs.map(pf!({ Ok($age) as Result<u32, ()> }))[1], Ok(17));
    assert_eq!(xs.map(pf!(($age as u8, $age as u32 > 1, ($age as u32) < 1)))[1], (17, true, false));
    assert_eq!(
        xs.map(pf!(($age, $age, $age, $age, $age, $age, $age, $age, $age, $age, $age, $age, $name)))[1].12,
        "Ada"
    );
}

#[test]
fn a_lambda_may_change_what_it_captures() {
    let xs = table();
    let (mut counts, mut seen, mut lengths) = ([0; 50], Vec::new(), HashMap::new());
    xs.map(pf!(counts[$age as usize] += 1));
    xs.map(pf!(seen.push($name)));
    xs.map(pf!(*lengths.entry($name.len()).or_insert(0) += $age));
    assert_eq!((counts[17], seen[1], lengths[&3]), (1, "Ada", 17));

    fn slot<T>(slots: &mut [T], at: u32) -> &mut T {
        &mut slots[at as usize]
    }
    xs.map(pf!(*slot::<i32>(&mut counts, $age) = 5));
    let mut wrapped = ([0; 50],);
    xs.map(pf!(wrapped.0[$age as usize] = $age));
    assert_eq!((counts[17], wrapped.0[17]), (5, 17));
}

#[test]
fn a_lambda_inside_a_method_sees_self() {
    struct Filter {
        limit: u32,
    }
    impl Filter {
        const STEP: u32 = 1;
        fn count(&self, xs: &Table<Person>) -> usize {
            let stored = pf!(Person => $age > self.limit);
            xs.filterby(stored).map(pf!({ next: $age + Self::STEP + self.limit })).len()
        }
    }
    assert_eq!(Filter { limit: 20 }.count(&table()), 2);
}

#[test]
fn anonymous_records_hold_anything() {
    struct Opaque;
    let xs = table();
    assert_eq!(xs.map(pf!({ $name, opaque: Opaque }))[1].name, "Ada");
    let made = xs.map(pf!({ $name, owned: $name.to_owned(), }));
    assert_eq!(made.clone(), made);
    assert_eq!(format!("{:?}", made[1]), r#"record! { name: "Ada", owned: "Ada" }"#);
    assert_eq!(record! { outer: record! { inner: 1 } }.outer.inner, 1);
    assert_eq!(xs.map_table(pf!({ $name, next: $age + 1 })).sortby(pf!($name)).map(pf!($next)), [18, 46, 31]);
}
