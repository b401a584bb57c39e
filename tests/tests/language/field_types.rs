//! A field can have any type, and its owner implements nothing.

use pf::prelude::*;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::{fmt::Display, path::PathBuf, rc::Rc, sync::Arc, sync::Mutex, time::Duration};

#[derive(Record)]
struct Zoo {
    mutex: Mutex<u8>,
    text: RefCell<String>,
    cell: Cell<u8>,
    shown: Box<dyn Display>,
    call: Box<dyn Fn(u8) -> u8>,
    pointer: fn(&str) -> &str,
    unit: (),
    xyz: [f64; 3],
    names: [String; 2],
    boxed: Box<str>,
    counted: Rc<u8>,
    shared: Arc<[u8]>,
    path: PathBuf,
    map: HashMap<String, u8>,
    result: Result<u8, String>,
    maybe_box: Option<Box<u8>>,
    pair: (u8, String),
    lists: Vec<Vec<String>>,
    time: Duration,
    fixed: &'static str,
}

fn zoo() -> Zoo {
    Zoo {
        mutex: Mutex::new(1),
        text: RefCell::new("a".into()),
        cell: Cell::new(2),
        shown: Box::new(3),
        call: Box::new(|n| n + 1),
        pointer: str::trim,
        unit: (),
        xyz: [1.0, 2.0, 3.0],
        names: ["x".into(), "y".into()],
        boxed: "box".into(),
        counted: Rc::new(4),
        shared: [5].into(),
        path: "a/b".into(),
        map: [("k".into(), 6)].into(),
        result: Ok(7),
        maybe_box: Some(Box::new(8)),
        pair: (9, "p".into()),
        lists: vec![vec!["l".into()]],
        time: Duration::from_secs(10),
        fixed: "fixed",
    }
}

/// Checks one body under a std adapter, on a slice, on a table, and stored.
macro_rules! reads {
    ($expected:expr, $($body:tt)*) => {{
        let (rows, table) = (vec![zoo()], Table::from([zoo()]));
        let stored = pf!(Zoo => $($body)*);
        assert_eq!(rows.iter().map(pf!($($body)*)).collect::<Vec<_>>(), [$expected]);
        assert_eq!(rows.map(pf!($($body)*)), [$expected]);
        assert_eq!(table.map(pf!($($body)*)), [$expected]);
        assert_eq!(table.map(stored), [$expected]);
    }};
}

#[test]
fn every_type_reads_the_same_on_every_source() {
    reads!(1, *$mutex.lock().unwrap());
    reads!(1, $text.borrow().len());
    reads!("3", $shown.to_string());
    reads!(3, $call($cell.get()));
    reads!("box", ($pointer)($boxed));
    reads!((), $unit);
    reads!(6.0, $xyz.iter().sum::<f64>());
    reads!("y", &$names[1]);
    reads!(9, **$counted + $shared[0]);
    reads!(Some("b"), $path.file_name().and_then(|name| name.to_str()));
    reads!(6, $map["k"]);
    reads!(7, match $result { Ok(n) => *n, Err(_) => 0 });
    reads!(Some(&8), $maybe_box.as_deref());
    reads!((9, "p"), ($pair.0, $pair.1));
    reads!("l", $lists[0][0].as_str());
    reads!(10, $time.as_secs());
    reads!("fixed", $fixed);
}

#[test]
fn a_field_is_lent_and_never_copied_bitwise() {
    let xs = Table::from([zoo()]);
    xs.map(pf!({ *$mutex.lock().unwrap() += 1; $text.borrow_mut().push('b'); $cell.set(9); }));
    let row = xs.into_iter().next().unwrap();
    assert_eq!((row.mutex.into_inner().unwrap(), row.text.into_inner(), row.cell.get()), (2, "ab".into(), 9));
}

#[test]
fn every_type_can_be_written() {
    let mut xs = Table::from([zoo()]);
    let rows = &mut [zoo()][..];
    macro_rules! write {
        ($($body:tt)*) => {
            xs.update(pf!($($body)*));
            rows.iter_mut().for_each(pf!($($body)*));
        };
    }
    write!($xyz[1] = $xyz[0] + $xyz[2]);
    write!($names[0] += "!");
    write!($pair.1 = $pair.0.to_string());
    write!($shown = Box::new('s'));
    write!({ (&mut $map).insert("n".into(), 1); });
    write!(if let Some(n) = &mut $maybe_box { **n += 1 });
    write!(std::mem::swap(&mut $pair.1, &mut $names[1]));
    let read = pf!(Zoo => ($xyz[1], $names.concat(), $shown.to_string(), $map.len(), $maybe_box.clone()));
    assert_eq!(xs.map(read), [(4.0, "x!9".into(), "s".into(), 2, Some(Box::new(9)))]);
    assert_eq!(xs.map(read), rows.map(read));
}

#[test]
fn an_alias_reads_as_its_type() {
    type Text = String;
    type Maybe<T> = Option<T>;
    #[derive(Record)]
    struct Row {
        text: Maybe<Text>,
        list: std::vec::Vec<u8>,
        index: BTreeMap<u8, u8>,
    }
    let xs = Table::from([Row { text: Some("t".into()), list: vec![1], index: BTreeMap::new() }]);
    let read: Vec<(Option<&str>, &[u8], &BTreeMap<u8, u8>)> = xs.map(pf!(($text, $list, $index)));
    assert_eq!(read, [(Some("t"), &[1][..], &BTreeMap::new())]);
}

#[test]
fn a_type_parameter_reads_as_its_bounds_say() {
    #[derive(Record)]
    struct Cell<T> {
        value: T,
    }
    fn copies<T: Copy>(cells: &Table<Cell<T>>) -> Vec<T> {
        cells.map(pf!($value))
    }
    fn shown<T: Display>(cells: &[Cell<T>]) -> Vec<String> {
        cells.map(pf!($value.to_string()))
    }
    fn order<T: Ord>(cells: &Table<Cell<T>>) -> Vec<usize> {
        cells.sortby(pf!($value)).indices()
    }
    fn reset<T: Default + 'static>(cells: &mut Table<Cell<T>>) {
        cells.update(pf!($value = T::default()));
    }
    let mut words = Table::from(["b", "a"].map(|word| Cell { value: word.to_owned() }));
    assert_eq!(copies(&Table::from([Cell { value: 1 }])), [1]);
    assert_eq!(shown(&[Cell { value: 1 }]), ["1"]);
    assert_eq!(order(&words), [1, 0]);
    reset(&mut words);
    assert_eq!(words.map(pf!($value)), ["", ""]);
}
