//! Interpolates a spline through two fields, of a `Vec` of structs and of a table, with no copy.
//!
//! Run it with `cargo run -p pf --example spline`.

mod interpolate;

use interpolate::interpolate;
use pf::prelude::*;

#[derive(Record, Clone)]
struct Sample {
    t: f64,
    x: f64,
    sensor: String,
}

/// A sine wave, sampled every half second.
fn samples() -> Vec<Sample> {
    (0..=12).map(|step| f64::from(step) / 2.0).map(|t| Sample { t, x: t.sin(), sensor: "A".into() }).collect()
}

fn main() -> Result<(), pf::LengthError> {
    let rows: Vec<Sample> = samples();
    let table: Table<Sample> = samples().into();
    let times: Vec<f64> = vec![0.2, 1.0, 1.7, 3.3, 5.9, 7.0];

    // A column of `rows` steps over the other fields. A column of `table` is a plain slice.
    let results: Table<_> = table! {
        from_structs: times.map(|time| interpolate(&rows.column(pf!($t)), &rows.column(pf!($x)), *time)),
        from_table: times.map(|time| interpolate(&table.column(pf!($t)), &table.column(pf!($x)), *time)),
        sine: times.map(|time| time.sin()),
        time: times,
    }?;
    println!("{:.4}", results.propsel(pf!({ $time, $sine, $from_structs, $from_table })));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn structs_and_a_table_give_the_same_curve() {
        let (rows, table) = (samples(), Table::from(samples()));
        for time in (0..=600).map(|step| f64::from(step) / 100.0) {
            let value = interpolate(&rows.column(pf!($t)), &rows.column(pf!($x)), time);
            assert_eq!(value, interpolate(&table.column(pf!($t)), &table.column(pf!($x)), time));
            assert!((value.unwrap() - time.sin()).abs() < 0.02, "at {time}");
        }
    }

    #[test]
    fn it_passes_through_unevenly_spaced_points() {
        let (t, x) = (vec![0.0, 0.5, 4.0, 5.0], vec![1.0, -2.0, 8.0, 3.0]);
        for (time, value) in t.iter().zip(&x) {
            assert!((interpolate(&t, &x, *time).unwrap() - value).abs() < 1e-12);
        }
    }

    #[test]
    fn it_is_exact_on_a_parabola_away_from_the_ends() {
        assert_eq!(interpolate(&vec![0.0, 1.0, 2.0, 3.0], &vec![0.0, 1.0, 4.0, 9.0], 1.25), Some(1.5625));
    }

    #[test]
    fn it_has_no_value_outside_the_points() {
        let t = vec![0.0, 1.0];
        assert_eq!([-0.1, 1.1, f64::NAN].map(|time| interpolate(&t, &t, time)), [None; 3]);
        assert_eq!([0, 1].map(|len| interpolate(&&t[..len], &&t[..len], 0.0)), [None; 2]);
    }
}
