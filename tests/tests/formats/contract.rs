//! The defining snippets for files, which name paths in the working folder.

use pf::arrow::Batch;
use pf::arrow::chrono::NaiveDate;
use pf::prelude::*;
use pf_tests::{Flight, flights};
use std::fs;

#[derive(Record)]
struct Penguin {
    species: String,
}

#[derive(Record)]
struct Sale {
    id: i64,
    year: Option<i32>,
}

#[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[pf(rename_all = "lowercase")]
#[rustfmt::skip]
enum Level { Low, Mid, High }

#[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq)]
struct UserId(i64);

#[derive(Record)]
#[pf(rename_all = "camelCase")]
#[rustfmt::skip]
struct Event { user_id: UserId, level: Level, #[pf(format = "%d/%m/%Y")] day: NaiveDate }

/// No other test of this binary has a relative path.
#[test]
#[allow(unused_must_use)]
fn the_files_that_people_have() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, earlier) = (tempfile::tempdir()?, std::env::current_dir()?);
    std::env::set_current_dir(&folder)?;
    fs::write("penguins.csv", include_bytes!("../../../pf/examples/penguins/penguins.csv"))?;
    pf::csv::Options::new().separator(b';').write("flights.csv", flights())?;
    let table = table! { text: vec!["=1+1"] }?;

    let scan = pf::csv::scan::<Penguin>("penguins.csv")?;
    let gentoo = scan.filterby(pf!($species == "Gentoo")).to_table()?;
    let read = pf::csv::Options::new().separator(b';').missing(&["NA"]).scan::<Flight>("flights.csv")?;
    pf::csv::write("out.csv", &table)?;
    pf::csv::Options::new().for_spreadsheets().write("report.csv", &table)?;
    assert_eq!((gentoo.len(), read.to_table()?), (124, flights()));
    assert_eq!(fs::read_to_string("out.csv")?, "text\n=1+1\n");
    assert_eq!(fs::read_to_string("report.csv")?, "\u{feff}text\r\n\"'=1+1\"\r\n");

    fs::create_dir_all("sales/year=2024")?;
    pf::parquet::write("sales/year=2024/part-0.parquet", table! { id: vec![1] }?)?;
    pf::parquet::write("a.parquet", table! { id: vec![2] }?)?;
    pf::parquet::write("b.parquet", table! { id: vec![3], year: vec![2023] }?)?;
    let sales = [
        pf::parquet::scan::<Sale>("sales")?,
        pf::parquet::scan::<Sale>("sales/*/part-*.parquet")?,
        pf::parquet::scan_files::<Sale>(["a.parquet", "b.parquet"])?,
    ];
    let sales = sales.map(|scan| scan.map(pf!(($id, $year))).unwrap()).concat();
    assert_eq!(sales, [(1, Some(2024)), (1, Some(2024)), (2, None), (3, Some(2023))]);

    let scan = || pf::csv::scan::<Flight>("flights.csv");
    let batch: Batch<Flight> = scan()?.to_batch()?;
    let january = batch.filterby(pf!($month == 1)).sortby(pf!($carrier)).to_batch();
    assert_eq!(january.to_vec(), flights().filterby(pf!($month == 1)).sortby(pf!($carrier)).to_vec());

    let text = "userId,level,day\n7,high,03/04/2024\n";
    let events = pf::csv::scan_reader::<Event>(text.as_bytes())?.to_table()?;
    let day = NaiveDate::from_ymd_opt(2024, 4, 3).unwrap();
    assert_eq!(events.map(pf!(($user_id, $level, $day))), [(UserId(7), Level::High, day)]);
    pf::csv::write("out.csv", &events)?;
    assert_eq!(fs::read_to_string("out.csv")?, text);
    Ok(std::env::set_current_dir(earlier)?)
}
