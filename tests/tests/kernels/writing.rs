//! Each combinator that writes does what a loop over a `Vec` of structs does.

use crate::harness::*;
use pf::prelude::*;

/// Runs `$change` on a table and on a slice, and `$plain` on the model.
macro_rules! writing_tests {
    ($($name:ident: |$xs:ident| $change:expr, $plain:expr;)*) => {$(
        #[test]
        fn $name() {
            let plain: fn(&mut Vec<Row>) = $plain;
            for &len in SHORT {
                let (before, mut expected) = (rows(len), rows(len));
                plain(&mut expected);
                on_each_isa(|| {
                    let mut $xs = Table::from(before.clone());
                    $change;
                    same(&Vec::from($xs), &expected, "table");
                    let mut $xs = before.clone();
                    $change;
                    same(&$xs, &expected, "slice");
                });
            }
        }
    )*};
}

writing_tests! {
    update: |xs| xs.update(pf!({ $double = $double * 3.0 + f64::from($single); $wide += i64::from($short); })),
    |rows| for row in rows {
        row.double = row.double * 3.0 + f64::from(row.single);
        row.wide += i64::from(row.short);
    };

    update_of_kept_rows: |xs| xs.filterby_mut(pf!($percent < 30)).update(pf!({ $id *= 2; (&mut $text).push('!'); })),
    |rows| for row in rows.iter_mut().filter(|row| row.percent < 30) {
        row.id *= 2;
        row.text.push('!');
    };

    update_of_selected_rows: |xs| {
        let mask = !xs.mask(pf!($percent < 1));
        xs.select_mut(&mask).update(pf!($short = 0))
    },
    |rows| rows.iter_mut().filter(|row| row.percent >= 1).for_each(|row| row.short = 0);

    sort_in_place_by_number: |xs| xs.sortby_in_place(pf!(Reverse($percent))),
    |rows| rows.sort_by_key(|row| Reverse(row.percent));

    sort_in_place_by_text: |xs| xs.sortby_in_place(pf!(($text, $short))),
    |rows| rows.sort_by(|a, b| (&a.text, a.short).cmp(&(&b.text, b.short)));
}

#[test]
fn retainby() {
    for &len in SHORT {
        for percent in [1, 50, 99] {
            let mut expected = rows(len);
            let mut xs = Table::from(expected.clone());
            xs.retainby(pf!($percent < percent));
            expected.retain(|row| row.percent < percent);
            same(&Vec::from(xs), &expected, (len, percent));
        }
    }
}
