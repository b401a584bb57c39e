use pf::prelude::*;
use std::cell::{Cell, RefCell};
use std::sync::Mutex;

#[derive(Record)]
struct Odd {
    lock: Mutex<u32>,
    text: RefCell<String>,
    hits: Cell<u32>,
    action: Box<dyn Fn(u32) -> u32>,
    nothing: (),
    triple: [f64; 3],
}

fn odd() -> Vec<Odd> {
    [3, 1, 2]
        .map(|n| Odd {
            lock: Mutex::new(n),
            text: RefCell::new(n.to_string()),
            hits: Cell::new(0),
            action: Box::new(move |x| x * n),
            nothing: (),
            triple: [f64::from(n); 3],
        })
        .into()
}

#[test]
fn fields_need_not_be_clone() {
    let mut xs = Table::from(odd());
    assert_eq!(xs.map(pf!($action(10))), [30, 10, 20]);
    assert_eq!(xs.map(pf!($triple.iter().sum::<f64>())), [9.0, 3.0, 6.0]);
    assert_eq!(xs.map(pf!($nothing)).len(), 3);
    assert_eq!(xs.sortby(pf!(*$lock.lock().unwrap())).indices(), [1, 2, 0]);
    assert_eq!(xs.take(1).propsel(pf!({ $triple })).to_vec(), [record! { triple: [3.0; 3] }]);
    xs.sortby_in_place(pf!($triple[0]));
    xs.update(pf!($triple[1] = 0.0));
    let last = xs.pop().unwrap();
    assert_eq!((last.text.into_inner(), (last.action)(1), last.triple), ("3".to_owned(), 3, [3.0, 0.0, 3.0]));
}

#[test]
fn writes_through_a_shared_field_reach_the_source() {
    let (rows, mut xs) = (odd(), Table::from(odd()));
    let touch = pf!(Odd => {
        *$lock.lock().unwrap() += 10;
        $text.borrow_mut().push_str(" and enough text to move the buffer");
        $hits.set($hits.get() + 1);
    });
    rows.map(touch);
    xs.map(touch);
    xs.retain(|row| row.hits.replace(5) == 1);
    let state = pf!(Odd => (*$lock.lock().unwrap(), $text.borrow().len(), $hits.get()));
    assert_eq!(rows.map(state), [(13, 36, 1), (11, 36, 1), (12, 36, 1)]);
    assert_eq!(xs.map(state), [(13, 36, 5), (11, 36, 5), (12, 36, 5)]);
}

#[test]
fn a_unit_struct_keeps_its_row_count() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Unit;
    let mut xs = Table::from(vec![Unit; 70]);
    assert_eq!((xs.len(), xs.iter().count(), xs.to_vec().len()), (70, 70, 70));
    assert_eq!(xs.filterby(pf!(true)).sortby(pf!(0)).take(66).to_table().len(), 66);
    assert_eq!(xs.mergeby(&xs, pf!(0)).len(), 140);
    assert_ne!(xs, Table::new());
    let mut row = 0;
    xs.retainby(pf!({
        row += 1;
        row % 2 == 0
    }));
    xs.append(&mut xs.clone());
    assert_eq!((xs.pop(), xs.get(69), xs.len()), (Some(Unit), None, 69));
    assert_eq!(xs.into_iter().rev().count(), 69);
}

#[test]
fn a_lambda_or_selection_of_no_field_keeps_the_row_count() {
    let (xs, rows) = (pf_tests::points(), pf_tests::rows());
    assert_eq!((xs.map(pf!(42)), rows.map(pf!(42))), (vec![42; 10], vec![42; 10]));
    assert_eq!((xs.countby(pf!(true)), xs.sumby(pf!(2))), (10, 20));
    let none = xs.filterby(pf!($a > 0.5)).propsel(pf!({}));
    assert_eq!((none.len(), none.to_vec().len(), none.to_table().len()), (5, 5, 5));
    assert_eq!(xs.map_table(pf!({})).len(), 10);
}
