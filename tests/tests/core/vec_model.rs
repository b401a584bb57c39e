use pf::prelude::*;
use pf_tests::{Pos, panic_message};

#[derive(Record, Clone, Debug, PartialEq)]
struct Row {
    id: u16,
    name: String,
    #[pf(nested)]
    pos: Pos,
    unit: (),
}

fn row(rng: &mut fastrand::Rng) -> Row {
    Row { id: rng.u16(..50), name: rng.u64(..).to_string(), pos: Pos { x: rng.f64(), y: rng.f64() }, unit: () }
}

#[test]
fn random_operations_match_a_vec() {
    for seed in 0..if cfg!(miri) { 1 } else { 20 } {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (mut xs, mut model) = (Table::<Row>::new(), Vec::<Row>::new());
        for step in 0..if cfg!(miri) { 60 } else { 300 } {
            let (new, at, len) = (row(rng), rng.usize(..=model.len()), model.len());
            let more: Vec<Row> = (0..rng.usize(..40)).map(|_| row(rng)).collect();
            match rng.u8(..19) {
                0 => (xs.push(new.clone()), model.push(new)).0,
                1 => assert_eq!(xs.pop(), model.pop()),
                2 => (xs.insert(at, new.clone()), model.insert(at, new)).0,
                3 if at < len => assert_eq!(xs.remove(at), model.remove(at)),
                4 if at < len => assert_eq!(xs.swap_remove(at), model.swap_remove(at)),
                5 if at < len => (xs.swap(at, len / 2), model.swap(at, len / 2)).0,
                6 => (xs.truncate(2 * at), model.truncate(2 * at)).0,
                7 => (xs.extend(more.clone()), model.extend(more)).0,
                8 => (xs.append(&mut more.clone().into()), model.extend(more)).0,
                9 => (xs.retain(|row| row.id != new.id), model.retain(|row| row.id != new.id)).0,
                10 => (xs.retainby(pf!($pos.x > 0.1)), model.retain(|row| row.pos.x > 0.1)).0,
                11 => (xs.sortby_in_place(pf!($id)), model.sort_by_key(|row| row.id)).0,
                12 => (xs.reserve(at), xs.shrink_to_fit()).0,
                13 if at == 0 => (xs.clear(), model.clear()).0,
                14 => (xs.reverse(), model.reverse()).0,
                15 => assert_eq!(Vec::from(xs.split_off(at)), model.split_off(at)),
                16 if at < len => assert_eq!(xs.replace(at, new.clone()), std::mem::replace(&mut model[at], new)),
                17 => xs = model.as_slice().into(),
                _ => xs = xs.clone().into_iter().collect(),
            }
            assert_eq!((xs.len(), xs.is_empty()), (model.len(), model.is_empty()));
            assert_eq!(xs.get(at).as_ref(), model.get(at));
            assert_eq!((xs.first().as_ref(), xs.last().as_ref()), (model.first(), model.last()));
            assert_eq!(xs.iter().collect::<Vec<_>>(), model, "seed {seed}, step {step}");
        }
        assert_eq!(format!("{xs:?}"), format!("{model:?}"));
        assert_eq!(format!("{xs:#?}"), format!("{model:#?}"));
        assert_eq!(Vec::from(xs), model);
    }
}

#[test]
fn iterators_run_from_both_ends() {
    let (xs, rows) = (pf_tests::points(), pf_tests::rows());
    let mut borrowed = xs.iter();
    assert_eq!((borrowed.nth(2), borrowed.next_back()), (Some(rows[2].clone()), Some(rows[9].clone())));
    assert_eq!((borrowed.len(), borrowed.nth_back(1)), (6, Some(rows[7].clone())));
    assert_eq!((borrowed.nth(4), borrowed.next()), (None, None));
    assert!((&xs).into_iter().eq(rows.clone()));
    assert!(xs.into_iter().rev().eq(rows.into_iter().rev()));
}

#[test]
fn equality_sees_every_column_and_the_length() {
    let xs = pf_tests::particles();
    let (mut changed, mut shorter) = (xs.clone(), xs.clone());
    assert_eq!(xs, changed);
    changed.column_mut(pf!($pos.y))[2] = 0.0;
    shorter.pop();
    assert!(xs != changed && xs != shorter && xs != Table::default());
}

#[test]
fn reserved_room_is_used_without_moving() {
    let mut xs = Table::with_capacity(100);
    xs.extend(pf_tests::rows());
    let start = xs.column(pf!($b)).as_ptr();
    (0..9).for_each(|_| xs.extend(pf_tests::rows()));
    assert_eq!(xs.column(pf!($b)).as_ptr(), start);
}

#[test]
fn an_index_out_of_bounds_panics_and_changes_nothing() {
    let (mut xs, row) = (pf_tests::points(), pf_tests::rows().remove(0));
    assert_eq!(panic_message(|| xs.remove(10)), "removal index (is 10) should be < len (is 10)");
    assert_eq!(panic_message(|| xs.swap_remove(10)), "swap_remove index (is 10) should be < len (is 10)");
    assert_eq!(panic_message(|| xs.replace(10, row.clone())), "index out of bounds: the len is 10 but the index is 10");
    assert_eq!(panic_message(|| xs.insert(11, row)), "insertion index (is 11) should be <= len (is 10)");
    assert_eq!(panic_message(|| xs.swap(0, 10)), "index out of bounds: the len is 10 but the index is 10");
    assert_eq!(panic_message(|| xs.split_off(11)), "`at` split index (is 11) should be <= len (is 10)");
    assert_eq!(xs, pf_tests::points());
}
