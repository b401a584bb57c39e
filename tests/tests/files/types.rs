use crate::scratch;
use pf::arrow::chrono::*;
use pf::arrow::{Decimal, half::f16};
use pf::parquet::{scan, write};
use pf::prelude::*;
use pf_tests::Pos;

#[derive(Record, Clone, Debug, PartialEq)]
struct Every {
    flag: bool,
    small: i8,
    large: u64,
    size: usize,
    #[pf(rename = "Body Mass (g)")]
    mass: Option<f32>,
    half: f16,
    text: String,
    maybe_text: Option<String>,
    bytes: Vec<u8>,
    list: Vec<Option<i32>>,
    texts: Option<Vec<String>>,
    triple: [f64; 3],
    #[pf(nested)]
    pos: Pos,
    maybe_pos: Option<Pos>,
    path: Vec<Pos>,
    day: NaiveDate,
    clock: NaiveTime,
    local: NaiveDateTime,
    instant: Option<DateTime<Utc>>,
    wait: TimeDelta,
    price: Decimal<2>,
}

fn every_type() -> Vec<Every> {
    let day = |year, month, day| NaiveDate::from_ymd_opt(year, month, day).unwrap();
    let first = Every {
        flag: true,
        small: -128,
        large: u64::MAX,
        size: 7,
        mass: None,
        half: f16::from_f32(0.5),
        text: "é".into(),
        maybe_text: None,
        bytes: vec![0, 255],
        list: vec![Some(1), None],
        texts: None,
        triple: [1.0, 2.0, 3.0],
        pos: Pos { x: 1.0, y: 2.0 },
        maybe_pos: None,
        path: vec![Pos { x: 7.0, y: 8.0 }],
        day: day(1969, 12, 31),
        clock: NaiveTime::MIN,
        local: day(9999, 12, 31).and_hms_opt(3, 0, 0).unwrap(),
        instant: Some(day(2013, 1, 1).and_hms_opt(10, 0, 0).unwrap().and_utc()),
        wait: TimeDelta::seconds(-90),
        price: Decimal(-5),
    };
    let second = Every {
        flag: false,
        small: 127,
        large: 0,
        size: 8,
        mass: Some(1.5),
        half: f16::from_f32(-2.0),
        text: String::new(),
        maybe_text: Some("x".into()),
        bytes: vec![],
        list: vec![],
        texts: Some(vec!["a".into(), "b".into()]),
        triple: [4.0, 5.0, 6.0],
        pos: Pos { x: 3.0, y: 4.0 },
        maybe_pos: Some(Pos { x: 5.0, y: 6.0 }),
        path: vec![],
        day: day(2024, 2, 29),
        clock: NaiveTime::from_hms_micro_opt(23, 59, 59, 999_999).unwrap(),
        local: day(1, 1, 1).and_time(NaiveTime::MIN),
        instant: None,
        wait: TimeDelta::zero(),
        price: Decimal(1999),
    };
    vec![first, second]
}

#[test]
fn every_type_comes_back_and_reads_in_a_lambda() {
    let (_folder, path) = scratch("every.parquet");
    let rows = every_type();
    for len in [0, 1, 2] {
        write(&path, &rows[..len]).unwrap();
        assert_eq!(scan::<Every>(&path).unwrap().to_vec().unwrap(), rows[..len]);
    }
    let spelled = pf!(Every => format!(
        "{:?}",
        (($flag, $mass, $text, $maybe_text, $bytes, $list, $texts), ($triple, $pos, $maybe_pos, $path, $day, $instant, $price))
    ));
    let file = scan::<Every>(&path).unwrap();
    assert_eq!(file.map(spelled).unwrap(), rows.map(spelled));
    assert_eq!(file.clone().filterby(pf!(!$flag)).to_vec().unwrap(), rows[1..]);
    assert_eq!(file.sortby(pf!($local)).take(1).to_vec().unwrap(), rows[1..]);
}

/// Every later release must open this file.
#[test]
fn a_file_from_the_first_release_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/written-by-0.1.parquet");
    assert_eq!(scan::<Every>(path).unwrap().to_vec().unwrap(), every_type());
}

#[test]
#[cfg_attr(not(has_python), ignore = "set PF_PYTHON to a Python with pyarrow and Polars")]
fn pyarrow_and_polars_read_what_we_write() {
    let (_folder, path) = scratch("every.parquet");
    write(&path, &every_type()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/oracle/read_back.py");
    let output =
        std::process::Command::new(std::env::var("PF_PYTHON").unwrap()).arg(script).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
