//! Nested records, foreign types and computed properties.

use pf::prelude::*;
use pf_tests::*;

#[test]
fn records_nest_deeply() {
    macro_rules! levels {
        ($last:ident) => {};
        ($outer:ident $inner:ident $($rest:ident)*) => {
            #[derive(Record, Clone, Default)]
            struct $outer {
                n: u8,
                #[pf(nested)]
                next: $inner,
            }
            levels!($inner $($rest)*);
        };
    }
    #[derive(Record, Clone, Default)]
    struct Leaf {
        text: String,
    }
    levels!(A B C D E F G H Leaf);
    let mut xs = Table::from([A::default()]);
    xs.update(pf!($next.next.next.next.next.next.next.next.text = ($next.n + 1).to_string()));
    let deep = pf!(A => $next.next.next.next.next.next.next.next.text);
    assert_eq!((xs.map(deep), deep.fields()), (vec!["1"], vec!["next.next.next.next.next.next.next.next.text"]));
    assert_eq!(xs.to_vec().map(deep), ["1"]);
}

#[test]
fn a_bare_lambda_follows_paths() {
    let particles = particles();
    let (moment, length, radius) = (pf!($pos.x * $mass), pf!($pos.x.hypot($pos.y)), pf!($radius > 6.0));
    assert_eq!((particles.map(moment), particles.map(length)), (vec![6.0, 6.0, 15.0], vec![10.0, 5.0, 13.0]));
    assert_eq!((particles.countby(radius), radius.fields()), (2, vec!["pos.x", "pos.y"]));
    let (whole, squared) = (pf!(norm($pos)), pf!($radius.powi(2)));
    assert_eq!((particles.map(whole)[1], particles.map(squared)[1]), (5.0, 25.0));
    assert_eq!(moment.apply(&particles.get(2).unwrap()), 15.0);
}

#[test]
fn a_whole_nested_record_has_its_methods() {
    trait Length {
        fn length(&self) -> f64;
    }
    impl Length for Pos {
        fn length(&self) -> f64 {
            self.x.hypot(self.y)
        }
    }
    let particles = particles();
    assert_eq!(particles.map(pf!($pos.length() + $pos.x))[1], 8.0);
    assert_eq!(particles.countby(pf!($pos == Pos { x: 3.0, y: 4.0 })), 1);
    assert_eq!(particles.map(pf!(Particle => $pos))[1], Pos { x: 3.0, y: 4.0 });
    assert_eq!(particles.map(pf!({ let Pos { x, y } = $pos; x + y }))[1], 7.0);
    assert_eq!(particles.to_vec().iter().map(pf!($pos.length() + $pos.x)).nth(1), Some(8.0));
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Vec3 {
    x: f32,
    y: f32,
    z: f32,
}

/// Reaches its coordinates through `Deref`, as the vectors of linear algebra crates do.
#[derive(Clone)]
struct Wrapped(Vec3);

impl std::ops::Deref for Wrapped {
    type Target = Vec3;
    fn deref(&self) -> &Vec3 {
        &self.0
    }
}

#[derive(Record, Clone)]
#[pf(computed(height: f32 = $at.z + $speed.z))]
struct Body {
    at: Vec3,
    speed: Wrapped,
}

#[test]
fn a_path_goes_through_a_foreign_type() {
    let at = Vec3 { x: 3.0, y: 4.0, z: 1.0 };
    let mut bodies = Table::from([Body { at, speed: Wrapped(at) }]);
    let stored = pf!(Body => $at.x.hypot($speed.y));
    assert_eq!((bodies.map(stored), stored.fields()), (vec![5.0], vec!["at", "speed"]));
    bodies.update(pf!($at.x += $speed.x * $at.y));
    assert_eq!(bodies.map(pf!(($at.x, $(at.y), $height))), [(15.0, 4.0, 2.0)]);
    assert_eq!(bodies.sortby(pf!($at.x)).to_vec().iter().map(pf!($speed.x)).next(), Some(3.0));
}

#[test]
fn computed_properties_have_any_type_and_body() {
    #[derive(Record, Clone)]
    #[pf(computed(
        full: String = format!("{} {}", $first, $last),
        sizes: (usize, usize) = ($first.len(), $last.len()),
        class: &'static str = match $full.len() { 0..8 => "short", _ => "long" },
        parsed: Result<u8, ()> = $last.parse::<u8>().map_err(|_| ()),
        initial: Option<char> = Some($first.chars().next()?.to_ascii_lowercase()),
        at: Pos = Pos { x: 1.0, y: 2.0 },
    ))]
    struct Name {
        first: String,
        last: String,
    }
    let names = Table::from([Name { first: "Ada".into(), last: "King".into() }]);
    assert_eq!(names.map(pf!(($sizes.1, $class, $parsed, $initial, $at.y))), [(4, "long", Err(()), Some('a'), 2.0)]);
    assert_eq!(names.sortby(pf!($full)).map(pf!($full + "!")), ["Ada King!"]);
    assert_eq!(pf!(Name => $class).fields(), ["first", "last"]);
    assert_eq!(pf!(Name => $full).apply(&names.get(0).unwrap()), "Ada King");
}
