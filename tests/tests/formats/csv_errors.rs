use crate::csv_reading::Order;
use crate::*;
use pf::arrow::ErrorKind::*;
use pf::arrow::{Decimal, chrono::*};
use pf::csv::{Options, scan, scan_reader};
use std::io::{Read, repeat};

fn orders(rows: &[u8]) -> Result<Vec<Order>, Error> {
    read_csv(&Options::new(), [b"Orders\nid,full_name,price,paid\r\n1,\"a\nb\",2,true\n\n", rows].concat())
}

#[test]
fn an_error_names_the_line_the_column_the_text_and_the_fix() {
    let (_folder, path) = scratch("x.csv");
    std::fs::write(&path, "v\n1\n\n\x1b[2J\n").unwrap();
    let error = scan::<Just<i32>>(&path).unwrap().to_table().unwrap_err();
    let cause = "expected `i32`, found \"\\u{1b}[2J\"; correct the value, or declare the field as `String`";
    assert_eq!(error.to_string(), format!("{}: line 4, column `v`: {cause}", path.display()));

    assert_error(orders(b",a,1,true"), Null, &["line 6, column `id`", "an empty cell", "`Option<u32>`"]);
    assert_error(orders(b"-1,a,1,true"), InvalidValue, &["line 6, column `id`", "\"-1\"", "out of range"]);
    assert_error(orders(b"1,a,1e999,true"), InvalidValue, &["`price`", "out of range"]);
    assert_error(orders(b"1,a,1"), Format, &["line 6", "expected 4 cells, as on line 2, found 3", "\"1,a,1\""]);
    assert_error(orders(b"1,a,1,5,true"), Format, &["line 6", "found 5", "in quotes"]);
    assert_error(orders(b"1,\"a,1,true\n"), Format, &["line 6", "never closed"]);
    assert_error(orders(b"1,\"a,1,true\n2,\"b\",1,true"), Format, &["line 6", "does not end with it"]);
}

#[test]
fn what_could_be_read_in_two_ways_names_what_settles_it() {
    let plain = Options::new();
    assert_error(
        column::<NaiveDate>(&plain, "v\n03/04/2024"),
        InvalidValue,
        &["2024-04-03", "2024-03-04", "format", "day_first"],
    );
    assert_error(column::<NaiveDate>(&plain, "v\n13/04/24"), InvalidValue, &["#[pf(format"]);
    for text in ["v\n\"1,234\"", "v\n1.5\n\"1,234\"", "v;x\n1,234;", "v;x\n1.234;", "v;x\n1,5;\n1.234;"] {
        assert_error(column::<f64>(&plain, text), InvalidValue, &["1234", "1.234", "decimal_mark"]);
    }
    assert_error(column::<i64>(&plain, "v\n1.000"), InvalidValue, &["decimal_mark"]);
    assert_error(column::<i32>(&plain, "V,_v\n1,2"), MissingColumn, &["`V` and `_v`", "rename"]);
}

#[test]
fn nothing_is_rounded_or_assumed() {
    let plain = Options::new();
    assert_error(column::<i64>(&plain, "v\n1.5"), InvalidValue, &["fraction"]);
    assert_error(column::<f64>(&plain, "v\n$1.5"), InvalidValue, &["currency"]);
    assert_error(column::<i64>(&plain, "v\n(-1)"), InvalidValue, &["(-1)"]);
    assert_error(column::<i64>(&plain, "v\n1.23457E+11"), InvalidValue, &["rounded"]);
    assert_error(column::<Decimal<2>>(&plain, "v\n0.125"), InvalidValue, &["3 decimal places"]);
    assert_error(column::<NaiveDate>(&plain, "v\n2023-02-29"), InvalidValue, &["no such day"]);
    assert_error(column::<NaiveDate>(&plain, "v\n2024-02-29 01:00"), InvalidValue, &["midnight"]);
    assert_error(column::<DateTime<Utc>>(&plain, "v\n2024-02-29 01:00"), InvalidValue, &["no zone"]);
    assert_error(column::<NaiveDateTime>(&plain, "v\n2024-02-29 01:00Z"), InvalidValue, &["has a zone"]);
    assert_error(column::<Vec<i32>>(&plain, "v\n"), WrongType, &["column `v`", "`Vec<i32>`"]);
}

#[test]
fn a_row_of_totals_is_refused_whatever_the_query_touches() {
    let text = "id,full_name,price,paid\n1,a,2,true\nTotal,,2,\n";
    let prices = scan_reader::<Order>(text.as_bytes()).unwrap().map(pf!($price));
    assert_error(prices, InvalidValue, &["line 3", "row of totals"]);
    assert_eq!(column::<String>(&Options::new(), "v,x\nShell,1\nTotal,2").unwrap(), ["Shell", "Total"]);
}

#[test]
fn bytes_that_are_no_such_text() {
    let text = |bytes: &[u8]| column::<String>(&Options::new(), bytes);
    assert_error(text(b""), Format, &["empty"]);
    assert_error(text(b"PK\x03\x04...."), Format, &["Excel"]);
    assert_error(text(b"v\n\xc3\xa9\n\xe9\n"), Format, &["line 3", "Options::encoding"]);
    assert_error(text(b"v\n\xcc\xee\xf1\xea\xe2\xe0"), Format, &["line 2", "Options::encoding"]);
    assert_error(text(b"\xff\xfev\0\n\0\0\xd8a\0"), Format, &["line 2", "UTF-16"]);
    let packed = gzip(b"v\na\nb\n");
    assert_error(text(&packed[..packed.len() - 3]), Format, &["cut short"]);

    // The first letter above ASCII comes after the first block.
    let filler = [b"\n", &[b'a'; 999][..]].concat().repeat(600);
    assert_eq!(text(&[b"v", &filler[..], b"\n\xe9"].concat()).unwrap().last().unwrap(), "é");
    assert_error(text(&[b"v\n\xc3\xa9", &filler[..], b"\n\xe9"].concat()), Format, &["line 603", "not UTF-8"]);
    assert_error(text(&[b"v\n\xe9", &filler[..], b"\n\xc3\xa9"].concat()), Format, &["line 603", "mixes"]);
}

#[test]
fn endless_input_is_refused_at_a_limit() {
    let endless =
        |start: &'static str, byte| scan_reader::<Just<String>>(start.as_bytes().chain(repeat(byte)))?.count();
    assert_error(endless("v\na\n\"", b'x'), Format, &["line 3", "not closed within 64 MiB"]);
    assert_error(endless("v\n", b','), Format, &["line 2", "100000 cells"]);
    assert_error(endless("", b'x'), Format, &["line 1", "limit"]);

    // A gzip file of 100 GB, as one member of a megabyte over and over.
    let member = |text: &[u8]| {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(text, flate2::Compression::fast()).read_to_end(&mut packed).unwrap();
        packed
    };
    let body = std::iter::repeat_n(member(&vec![b'x'; 1 << 20]), 100_000).flatten();
    let bomb = Bytes(member(b"v\na\n").into_iter().chain(body));
    assert_error(scan_reader::<Just<String>>(bomb).and_then(|file| file.count()), Format, &["line 3", "64 MiB"]);
}

struct Bytes<I>(I);

impl<I: Iterator<Item = u8>> Read for Bytes<I> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        Ok(buffer.iter_mut().zip(&mut self.0).map(|(place, byte)| *place = byte).count())
    }
}

#[test]
fn a_stream_is_read_once_and_a_changed_file_not_at_all() {
    let stream = scan_reader::<Just<i32>>("v\n1".as_bytes()).unwrap();
    assert_eq!(stream.count().unwrap(), 1);
    assert_error(stream.count(), Io, &["only once"]);

    let (_folder, path) = scratch("x.csv");
    std::fs::write(&path, "v\n1").unwrap();
    let file = scan::<Just<i32>>(&path).unwrap();
    std::fs::write(&path, "v\n12").unwrap();
    assert_error(file.count(), Io, &["has changed"]);
}

#[test]
fn random_text_never_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    let pieces = [
        "\"", "\"", ",", ",", ";", "\n", "\n", "\r", " ", "1", "é", "\u{feff}", ".", "-", ":", "e", "2024", "PT",
        " day",
    ];
    let mut read = 0;
    for _ in 0..2000 {
        let rows: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let (plain, text) = (Options::new(), ["v\n", "v,x\r\n", "v;x\r", ""][random.usize(..4)].to_string() + &rows);
        read += usize::from(column::<Option<String>>(&plain, &text).is_ok());
        _ = (
            column::<Decimal<2>>(&plain, &text),
            column::<NaiveDateTime>(&plain, &text),
            column::<TimeDelta>(&plain, &text),
        );
    }
    assert!(read > 200);
}
