use crate::derived::{Level, UserId};
use crate::*;
use pf::arrow::ErrorKind::*;
use pf::arrow::{Decimal, chrono::*, uuid::Uuid};
use pf::csv::{Options, scan, write};
use pf_tests::Pos;
use std::fs;

#[derive(Record, Clone, Debug, PartialEq)]
struct Every {
    flag: Option<bool>,
    small: i8,
    large: u64,
    wide: i128,
    single: f32,
    double: Option<f64>,
    price: Decimal<3>,
    text: String,
    #[pf(rename = " Note; \"any\"")]
    note: Option<String>,
    level: Option<Level>,
    user: UserId,
    id: Option<Uuid>,
    day: NaiveDate,
    clock: NaiveTime,
    local: Option<NaiveDateTime>,
    instant: DateTime<FixedOffset>,
    wait: TimeDelta,
    #[pf(nested)]
    pos: Pos,
}

fn text(random: &mut fastrand::Rng) -> String {
    let pieces = ["", " ", "\"", ",", ";", "\t", "|", "\n", "\r", "NA", "é", "\u{feff}", "=", "'", "1", "Total", "\0"];
    (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

fn every(random: &mut fastrand::Rng) -> Every {
    let floats =
        [f64::from_bits(random.u64(..)), f64::from(random.i32(-9999..9999)) / 1000.0, -0.0, f64::INFINITY, f64::NAN];
    let time = DateTime::from_timestamp(random.i64(-1 << 33..1 << 33), random.u32(..1_000_000_000)).unwrap();
    Every {
        flag: random.bool().then(|| random.bool()),
        small: random.i8(..),
        large: random.u64(..),
        wide: random.i128(..),
        single: f32::from_bits(random.u32(..)),
        double: random.bool().then(|| floats[random.usize(..5)]),
        price: Decimal(random.i128(..) >> random.u32(2..128)),
        text: text(random),
        note: random.bool().then(|| text(random)),
        level: [None, Some(Level::Low), Some(Level::High)][random.usize(..3)],
        user: UserId(random.i64(..)),
        id: random.bool().then(|| Uuid::from_u128(random.u128(..))),
        day: NaiveDate::from_epoch_days(random.i32(-9_000_000..9_000_000)).unwrap(),
        clock: time.time(),
        local: random.bool().then(|| time.naive_utc()),
        instant: time.with_timezone(&FixedOffset::east_opt(900 * random.i32(-40..40)).unwrap()),
        wait: TimeDelta::nanoseconds(random.i64(..) >> random.u32(..64)),
        pos: Pos { x: random.f64(), y: f64::from(random.u8(..)) },
    }
}

fn all_options() -> [Options; 5] {
    let plain = Options::new;
    [
        plain(),
        plain().separator(b';'),
        plain().separator(b'\t').decimal_mark(b','),
        plain().missing(&["NA"]),
        plain().for_spreadsheets(),
    ]
}

/// `Debug` tells the zeros and the offsets apart, and finds NaN equal.
#[test]
fn random_tables_read_back_equal() {
    let (folder, path) = scratch("x.csv");
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let rows: Vec<Every> = (0..seed).map(|_| every(&mut random)).collect();
        let which = seed as usize % 5;
        let options = &all_options()[which];
        options.write(&path, &rows).unwrap();
        let file = if which < 3 { scan::<Every>(&path) } else { options.scan(&path) }.unwrap();
        assert_eq!(format!("{:?}", file.to_vec().unwrap()), format!("{rows:?}"), "seed {seed}");

        let parquet = folder.path().join("x.parquet");
        pf::parquet::write(&parquet, file).unwrap();
        let in_utc = |row: Every| format!("{:?}", Every { instant: row.instant.to_utc().into(), ..row });
        let back = pf::parquet::scan::<Every>(&parquet).unwrap().to_vec().unwrap();
        assert!(back.into_iter().map(in_utc).eq(rows.into_iter().map(in_utc)), "seed {seed}");
    }
}

#[test]
fn rows_of_nothing_but_none_read_back() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Two {
        v: Option<String>,
        w: Option<String>,
    }
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut cell = || random.bool().then(|| text(&mut random));
        let rows: Vec<Two> = (0..seed % 6).map(|_| Two { v: cell(), w: cell() }).collect();
        let (options, mut two, mut one) = (&all_options()[seed as usize % 5], Vec::new(), Vec::new());
        options.write_to(&mut two, &rows).unwrap();
        options.write_to(&mut one, rows.propsel(pf!({ $v }))).unwrap();
        assert_eq!(read_csv::<Two>(options, two).unwrap(), rows, "seed {seed}");
        assert_eq!(column::<Option<String>>(options, one).unwrap(), rows.map(pf!($v.map(String::from))), "seed {seed}");
    }
}

#[test]
fn text_that_starts_like_a_formula_stays_text() {
    let table = table! { v: vec!["=1+1", " @x", "-2", "\tx", "a;=1", "it's"], n: vec![-1; 6] }.unwrap();
    let mut out = Vec::new();
    Options::new().for_spreadsheets().write_to(&mut out, &table).unwrap();
    let expected =
        "\u{feff}v,n\r\n\"'=1+1\",-1\r\n\"' @x\",-1\r\n\"'-2\",-1\r\n\"'\tx\",-1\r\n\"a;=1\",-1\r\nit's,-1\r\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn a_scan_overwrites_its_source_and_a_failure_leaves_it() {
    let (folder, path) = scratch("x.csv.gz");
    write(&path, just([Some(2), None, Some(1)])).unwrap();
    write(&path, scan::<Just<Option<i32>>>(&path).unwrap().sortby(pf!($v))).unwrap();
    assert_error(write(&path, just([vec![1]])), WrongType, &["x.csv.gz", "column `v`"]);
    assert_error(write(&path, just([vec![0xff_u8]])), InvalidValue, &["row 0", "UTF-8"]);
    assert_eq!(scan::<Just<Option<i32>>>(&path).unwrap().to_table().unwrap(), just([None, Some(1), Some(2)]));
    assert_eq!((fs::read(&path).unwrap()[0], fs::read_dir(&folder).unwrap().count()), (0x1f, 1));
}

fn fixture() -> Vec<Every> {
    let time = DateTime::parse_from_rfc3339("2024-02-29T23:59:59.123456789+05:30").unwrap();
    let first = Every {
        flag: Some(true),
        small: -128,
        large: u64::MAX,
        wide: i128::MIN,
        single: 0.1,
        double: Some(1e-300),
        price: Decimal(-1234),
        text: " é, \"x\"\r\ny".into(),
        note: Some(String::new()),
        level: Some(Level::Mid),
        user: UserId(7),
        id: Some(Uuid::from_u128(1)),
        day: time.date_naive(),
        clock: time.time(),
        local: Some(time.naive_local()),
        instant: time,
        wait: TimeDelta::milliseconds(-90_000_500),
        pos: Pos { x: 1.0, y: f64::INFINITY },
    };
    let (text, instant) = ("NA".into(), time.to_utc().into());
    vec![
        first.clone(),
        Every { flag: None, double: None, text, note: None, level: None, id: None, local: None, instant, ..first },
    ]
}

/// Every later release must open this file.
#[test]
fn a_file_from_the_second_release_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/written-by-0.2.csv");
    assert_eq!(scan::<Every>(path).unwrap().to_vec().unwrap(), fixture());
}
