//! An `Expr` on batches and scans.

use crate::sources::{Point, points};
use pf::Expr;
use pf::arrow::Batch;
use pf::prelude::*;
use std::error::Error;

#[derive(Record, Clone, Debug, PartialEq)]
struct Entry {
    id: u32,
    #[pf(rename = "Delay (min)")]
    delay: Option<i64>,
    late: Option<bool>,
    name: String,
    note: Option<String>,
    day: pf::arrow::chrono::NaiveDate,
}

fn entries(ids: std::ops::Range<u32>) -> Table<Entry> {
    let entry = |id: u32| Entry {
        id,
        delay: (!id.is_multiple_of(5)).then_some(i64::from(id % 7)),
        late: (!id.is_multiple_of(3)).then_some(id % 2 == 1),
        name: format!("n{:03}", id / 10),
        note: (id >= 200).then(|| (id % 11).to_string()),
        day: Default::default(),
    };
    ids.map(entry).collect()
}

/// Four files of 100 rows, in the order of `id` and of `name`.
fn folder() -> Result<tempfile::TempDir, Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for part in 0..4 {
        pf::parquet::write(folder.path().join(format!("{part}.parquet")), entries(100 * part..100 * part + 100))?;
    }
    Ok(folder)
}

#[test]
fn the_snippet() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    pf::parquet::write(folder.path().join("points.parquet"), points())?;
    let scan = || pf::parquet::scan::<Point>(folder.path());
    let cut = pf::Expr::<Point>::parse("$a + $c.powi(2) < 0.5")?;
    assert_eq!(scan()?.filterby_expr(&cut)?.count()?, 4);
    let plan = scan()?.filterby_expr(&cut)?.propsel(pf!(())).explain();
    assert_eq!(plan.columns.iter().map(|column| &column.0).collect::<Vec<_>>(), ["a", "c"]);
    Ok(())
}

#[test]
fn a_scan_skips_by_the_text_and_gives_the_rows_of_a_table() -> Result<(), Box<dyn Error>> {
    let (folder, table) = (folder()?, entries(0..400));
    let (scan, batch) = (pf::parquet::scan::<Entry>(folder.path())?, Batch::<Entry>::try_new(table.to_record_batch())?);
    let row_groups_read = [
        ("$id >= 2 * 100 && $late == Some(true)", 2),
        ("100 > $id || $id == 399", 2),
        ("(150..250).contains(&$id) && 100 / ($id - 149) > 1", 2),
        ("[5, 7, 305].contains(&$id)", 2),
        ("$name.starts_with(\"n01\")", 1),
        ("$note.is_some() && $delay < Some(3)", 2),
        ("$note.is_none()", 2),
        ("$note < Some(\"1\")", 4),
        ("$note.is_some_and(|note| note > \"5\")", 2),
        ("!($id < 100)", 4),
        ("$id < 100 || $id % 50 == 0", 4),
        ("if $id < 100 { false } else { true }", 4),
    ];
    for (text, read) in row_groups_read {
        let cut = Expr::<Entry>::parse(text)?;
        let (expected, filtered) = (table.filterby_expr(&cut)?.to_table(), scan.clone().filterby_expr(&cut)?);
        assert_eq!((filtered.to_table()?, filtered.explain().row_groups_read), (expected.clone(), read), "{text}");
        assert_eq!(
            (scan.clone().par().countby_expr(&cut)?, batch.countby_expr(&cut)?),
            (expected.len(), expected.len())
        );
    }
    for text in ["Reverse($late)", "($delay, $id % 3)", "($note, Reverse($name))"] {
        let key = Expr::<Entry>::parse(text)?;
        assert_eq!(scan.clone().sortby_expr(&key)?.to_table()?, table.sortby_expr(&key)?.to_table());
        assert_eq!(
            scan.clone().sortby_rev_expr(&key)?.take(7).to_table()?,
            batch.sortby_rev_expr(&key)?.take(7).to_table()
        );
    }
    let notes =
        scan.propsel(pf!({ name: $name, $note })).map_expr::<Option<String>>(&Expr::<Entry>::parse("$note")?)?;
    assert_eq!(notes, table.column(pf!($note)));
    Ok(())
}

#[test]
fn a_row_that_fails_is_named_with_its_file_and_is_never_skipped() -> Result<(), Box<dyn Error>> {
    let folder = folder()?;
    let cut = Expr::<Entry>::parse("1000 / $id.abs_diff(205) > 1 && $id < 100")?;
    let error = pf::parquet::scan::<Entry>(folder.path())?.filterby_expr(&cut)?.count().unwrap_err();
    assert_eq!((error.path(), error.row()), (Some(&*folder.path().join("2.parquet")), Some(5)));
    assert!(error.to_string().contains("division by zero"), "{error}");
    Ok(())
}

#[test]
fn columns_by_name_are_written_and_printed() -> Result<(), Box<dyn Error>> {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Placed {
        #[pf(nested)]
        from: Point,
        #[pf(rename = "Delay (min)")]
        delay: Option<i64>,
    }
    let (folder, out, table) = (folder()?, tempfile::tempdir()?, entries(0..400));
    let (path, names) = (out.path().join("out.parquet"), ["delay", "id"]);
    let scan = pf::parquet::scan::<Entry>(folder.path())?.filterby(pf!($name > "n037"));
    let expected = table.filterby(pf!($name > "n037")).propsel(pf!({ $delay, $id }));
    let picked = scan.clone().propsel_names(names)?;
    assert_eq!(picked.load()?.to_string(), expected.to_string());
    assert_eq!(
        picked.explain().columns.iter().map(|column| &column.0).collect::<Vec<_>>(),
        ["id", "Delay (min)", "name"]
    );

    #[derive(Record)]
    struct Written {
        #[pf(rename = "Delay (min)")]
        delay: Option<i64>,
        id: u32,
    }
    let written = || -> Result<_, pf::arrow::Error> {
        assert!(pf::parquet::scan::<Entry>(&path).is_err());
        pf::parquet::scan::<Written>(&path)?.map(pf!(($delay, $id)))
    };
    pf::parquet::write(&path, &picked)?;
    assert_eq!(written()?, expected.map(pf!(($delay, $id))));
    pf::parquet::write(&path, scan.take(0).propsel_names(names)?)?;
    assert_eq!(written()?, []);
    pf::parquet::write(&path, picked.load()?)?;
    assert_eq!(written()?, expected.map(pf!(($delay, $id))));
    pf::parquet::write(&path, table.sortby_rev(pf!($id)).take(1).propsel_names(names)?)?;
    assert_eq!(written()?, [(Some(0), 399)]);

    let placed = vec![Placed { from: Point { a: 1.0, b: 2.0, c: 3.0 }, delay: None }];
    pf::parquet::write(&path, placed.propsel_names(["from.c", "delay", "from.a", "from.b"])?)?;
    assert_eq!(pf::parquet::scan::<Placed>(&path)?.to_vec()?, placed);
    Ok(())
}
