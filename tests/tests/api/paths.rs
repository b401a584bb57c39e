use pf::prelude::*;
use pf_tests::*;

#[test]
fn nested_paths_and_computed_properties() {
    let particles = particles();
    assert_eq!(pf!(Particle => $pos.x * $mass).fields(), ["pos.x", "mass"]);
    assert_eq!(pf!(Particle => $(pos.x) * $mass).fields(), ["pos.x", "mass"]);
    assert_eq!(pf!(Particle => ($pos.x, norm($pos))).fields(), ["pos"]);
    assert_eq!(pf!(Particle => $radius).fields(), ["pos.x", "pos.y"]);
    assert_eq!(particles.sortby(pf!($radius)).indices(), [1, 0, 2]);
    assert_eq!(particles.map(pf!(norm($pos) + norm($pos) - $pos.x))[1], 7.0);
    assert_eq!(particles.column(pf!($pos.y)), [8.0, 4.0, 12.0]);
    assert_eq!(particles.to_vec().map(pf!($radius)), [10.0, 5.0, 13.0]);
    assert_eq!(particles.propsel(pf!({ at: $pos, $pos.y })).to_table().map(pf!($at.x + $y))[0], 14.0);
    assert_eq!(particles.with(pf!({ one: 1.0 })).map(pf!($radius + $one))[0], 11.0);
}

#[test]
fn deep_and_foreign_paths() {
    #[derive(Clone)]
    struct Foreign {
        label: String,
        xy: (f32, f32),
    }
    #[derive(Record, Clone)]
    #[pf(computed(double: f64 = 2.0 * $inner.radius, quad: f64 = 2.0 * $double))]
    #[pf(computed(shout: String = $foreign.label.to_uppercase()))]
    struct Outer {
        #[pf(nested)]
        inner: Particle,
        foreign: Foreign,
    }
    #[derive(Record)]
    #[pf(computed(twice: T = $value + $value))]
    struct Generic<T: Copy + std::ops::Add<Output = T>> {
        value: T,
    }
    let foreign = Foreign { label: "up".into(), xy: (1.0, 2.0) };
    let mut xs =
        particles().map_table(pf!(Outer { inner: Particle { pos: $pos, mass: $mass }, foreign: foreign.clone() }));
    assert_eq!(pf!(Outer => ($inner.pos.y, $foreign.xy.1)).fields(), ["inner.pos.y", "foreign"]);
    assert_eq!(pf!(Outer => $quad).fields(), ["inner.pos.x", "inner.pos.y"]);
    assert_eq!(xs.map(pf!(($quad, $foreign.label, $shout)))[0], (40.0, "up", "UP".to_owned()));
    assert_eq!(xs.map(pf!(Outer => $foreign.label))[0], "up");
    xs.update(pf!({ $foreign.label = $shout; $inner.pos.x = $quad; }));
    assert_eq!(xs.map(pf!(($foreign.label, $inner.pos.x)))[0], ("UP", 40.0));
    assert_eq!(Table::from([Generic { value: 4 }]).map(pf!($twice)), [8]);
}

#[test]
fn composition_keeps_the_fields_exact() {
    let (xs, rows) = (points(), rows());
    let f = pf!($a + $c.powi(2));
    let g = pf!(Point => $b * f(_));
    let h = f.then(f64::exp);
    let k = f.fix(record! { c: 2.0 });
    assert_eq!(g.fields(), ["b", "a", "c"]);
    assert_eq!(h.fields(), ["a", "c"]);
    assert_eq!(k.fields(), ["a"]);
    assert_eq!(xs.map(g)[0], 0.1 * f.apply(&rows[0]));
    assert_eq!(xs.map(h)[0], f.apply(&rows[0]).exp());
    assert_eq!(xs.propsel(pf!({ $a })).map(k)[0], 4.9);
    assert_eq!(g.fix(record! { a: 0.0, b: 1.0 }).fields(), ["c"]);
    assert_eq!(rows.iter().filter(pf!(f(_) < 0.5)).count(), 4);
    assert_eq!(xs.countby(pf!(g(_) < h(_))), 10);

    let name = pf!(Person => $name);
    assert_eq!(people().map(name.then(str::len)), [5, 3, 24]);
    let older = pf!(Person => $name.len() as u32 + $age).fix(record! { name: "ab" });
    assert_eq!(people().map(older), [47, 19, 32]);
}

#[test]
fn writing() {
    let (mut xs, mut rows) = (points(), rows());
    let f = pf!($a + $c.powi(2));
    xs.update(pf!($b *= 2.0));
    rows.iter_mut().for_each(pf!($b *= 2.0));
    xs.update(pf!($c = $a + $b));
    rows.update(pf!($c = $a + $b));
    assert_eq!((xs.to_vec(), rows[0].c), (rows.clone(), 0.9 + 0.2));
    xs.update(pf!(($a, $b) = ($b, f(_))));
    rows.iter_mut().for_each(pf!(($a, $b) = ($b, f(_))));
    assert_eq!((xs.to_vec(), rows[0].a), (rows.clone(), 0.2));

    let mut out = [0.0; 10];
    xs.map_into(f, &mut out);
    assert_eq!(out[..], xs.map(f));
    assert!(panic_message(|| xs.map_into(f, &mut out[1..])).contains("10 rows, and the output has 9"));

    let sorted = xs.sortby(f).to_table();
    xs.sortby_in_place(f);
    rows.sortby_in_place(f);
    assert_eq!((&xs, &rows), (&sorted, &sorted.to_vec()));
}

#[test]
fn writing_text_nested_records_and_chosen_rows() {
    let mut people = Table::from(people());
    people.filterby_mut(pf!($name.len() < 6)).update(pf!({ $name = $name.to_uppercase(); (&mut $name).push('!'); }));
    let greet = pf!(Person => format!("Hi {}", $name));
    people.select_mut(&people.mask(pf!($age == 17))).update(pf!($name = greet(_)));
    people.update(pf!(Person => { if $age > 40 { $age = 0; return; } $age += 1; }));
    people.sortby_in_place(pf!(($name, Reverse($age))));
    people.retainby(pf!($age < 30));
    assert_eq!(people.map(pf!(($name, $age))), [("GRACE!", 0), ("Hi ADA!", 18)]);

    let mut particles = particles();
    particles.update(pf!($pos = Pos { x: $pos.y, y: $radius }));
    assert_eq!(particles.get(0).unwrap().pos, Pos { x: 8.0, y: 10.0 });
}

#[test]
fn a_field_of_a_slice_is_an_array() {
    let mut rows = rows();
    let a = rows.column(pf!($a));
    assert_eq!((a[3], a.len(), a.iter().len()), (0.2, 10, 10));
    assert!(std::ptr::eq(&a[3], &rows[3].a));
    assert_eq!(a.slice(1..=2).iter().rev().collect::<Vec<_>>(), [&0.9, &0.1]);
    assert_eq!(a.to_vec(), points().column(pf!($a)));
    assert!(panic_message(|| a[10]).contains("the len is 10 but the index is 10"));
    rows.column_mut(pf!($a))[0] = 0.0;
    assert_eq!(rows[0].a, 0.0);

    let (mut b, mut c) = rows.column_mut(pf!(($b, $c)));
    c.slice_mut(5..).fill(7.0);
    b.iter_mut().zip(c.iter_mut()).for_each(|(b, c)| std::mem::swap(b, c));
    assert_eq!((rows[9].b, rows[9].c, rows[0].b), (7.0, 0.2, 0.4));
    assert!(rows[..0].column(pf!($c)).is_empty());

    let mut xs = points();
    let columns = xs.column_mut(pf!({ $a, $b }));
    columns.a.copy_from_slice(columns.b);
    assert_eq!(xs.countby(pf!($a == $b)), 10);
}
