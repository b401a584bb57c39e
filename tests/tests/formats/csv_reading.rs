use crate::*;
use pf::arrow::{Decimal, chrono::*};
use pf::csv::{Options, scan};
use std::fs;

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Order {
    pub id: u32,
    pub full_name: Option<String>,
    pub price: Option<f64>,
    pub paid: bool,
}

const CLEAN: &str = "id,full_name,price,paid\n1,José,1.5,true\n2,\"a\"\"b\",,false\n3,,-0.25,true\n4,NA,7,false\n";

fn orders() -> Vec<Order> {
    let order =
        |id, name: Option<&str>, price| Order { id, full_name: name.map(String::from), price, paid: id % 2 == 1 };
    vec![
        order(1, Some("José"), Some(1.5)),
        order(2, Some("a\"b"), None),
        order(3, None, Some(-0.25)),
        order(4, Some("NA"), Some(7.0)),
    ]
}

#[test]
fn a_file_as_people_save_it_gives_the_same_table() {
    let marked = format!("\u{feff}{CLEAN}");
    let quoted = |cell: &str| if cell.starts_with('"') { cell.into() } else { format!("\"{cell}\"") };
    let all_quoted: Vec<String> =
        CLEAN.lines().map(|line| line.split(',').map(quoted).collect::<Vec<_>>().join(",")).collect();
    let copies: [(&str, Vec<u8>); _] = [
        ("clean", CLEAN.into()),
        ("BOM", marked.clone().into()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no BOM", CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", CLEAN.chars().map(|letter| letter as u8).collect()),
        ("gzip in two members", [gzip(&CLEAN.as_bytes()[..30]), gzip(&CLEAN.as_bytes()[30..])].concat()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("no last line break", CLEAN.trim_end().into()),
        ("tabs", CLEAN.replace(',', "\t").into()),
        ("bars and spaces", CLEAN.replace(',', " | ").into()),
        ("decimal commas", CLEAN.replace(',', ";").replace('.', ",").into()),
        ("sep=", format!("sep=:\n{}", CLEAN.replace(',', ":")).into()),
        ("a title", format!("\"Orders\" of 5\" disks; all\nid,17\n\n{CLEAN}").into()),
        ("empty rows", format!("\n{}", CLEAN.replace('\n', "\n\n  \n,,,\n")).into()),
        ("other names", CLEAN.replace("id,full_name", "ID ,Full Name").replace("true", "TRUE").into()),
        ("an empty column", CLEAN.replace('\n', ",\n").into()),
        ("every cell in quotes", all_quoted.join("\r\n").into()),
        ("other spellings", CLEAN.replace("4,NA,7", "4.0,NA,0.7E+1").replace(",,false", ",n/a,no").into()),
        ("stray quotes", CLEAN.replace("\"a\"\"b\"", "a\"b").into()),
    ];
    for (name, copy) in copies {
        assert_eq!(read_csv::<Order>(&Options::new(), copy).map_err(|error| error.to_string()), Ok(orders()), "{name}");
    }
}

#[test]
fn numbers_in_their_usual_spellings() {
    let plain = Options::new();
    let floats = column::<f64>(&plain, "v|x\n1,234.5|\n1.234,5|\n1 234,5|\n12,34,567|\n−0,125|\n1e3|\n-inf|");
    assert_eq!(floats.unwrap(), [1234.5, 1234.5, 1234.5, 1234567.0, -0.125, 1000.0, f64::NEG_INFINITY]);
    assert_eq!(column::<f64>(&plain, "v;x\n1,234;\n1,5;").unwrap(), [1.234, 1.5]);
    assert_eq!(column::<i32>(&plain, "v\n+7\n007\n1e+05\n1'000\n-3.00").unwrap(), [7, 7, 100_000, 1000, -3]);
    assert_eq!(column::<Decimal<2>>(&plain, "v;x\n1,500;\n-,5;").unwrap(), [Decimal(150), Decimal(-50)]);
    assert_eq!(column::<f64>(&plain, "v|x\n(1,234.5)|\n5.25-|\n－１２．５|").unwrap(), [-1234.5, -5.25, -12.5]);
    let both = "v;x\n1,234;\n1.234;";
    assert_eq!(column::<f64>(&Options::new().decimal_mark(b'.'), both).unwrap(), [1234.0, 1.234]);
    assert_eq!(column::<f64>(&Options::new().decimal_mark(b','), both).unwrap(), [1.234, 1234.0]);
}

#[test]
fn times_in_their_usual_spellings() {
    let (plain, day) = (Options::new(), NaiveDate::from_ymd_opt(2024, 3, 14).unwrap());
    let days = "2024-03-14\n2024/3/14\n20240314\n14.03.2024\n14/03/2024\n3/14/2024\n14-Mar-2024\n\"March 14, 2024\"\n2024-03-14 00:00:00";
    assert_eq!(column::<NaiveDate>(&plain, format!("v\n{days}")).unwrap(), [day; 9]);
    assert_eq!(column::<NaiveDate>(&Options::new().day_first(false), "v\n03/04/2024").unwrap(), [day - Days::new(10)]);
    let time = day.and_hms_opt(15, 30, 0).unwrap();
    let times = "v\n2024-03-14T15:30:00\n2024-03-14 15:30\n3/14/2024 3:30 PM\n2024-03-14 15:30:00.000";
    assert_eq!(column::<NaiveDateTime>(&plain, times).unwrap(), [time; 4]);
    let zoned = "v\n2024-03-14T15:30:00Z\n2024-03-14 15:30:00 UTC\n2024-03-14 16:30:00+01\n2024-03-14T13:00:00-0230";
    assert_eq!(column::<DateTime<Utc>>(&plain, zoned).unwrap(), [time.and_utc(); 4]);
    let kept = column::<DateTime<FixedOffset>>(&plain, zoned).unwrap();
    assert_eq!(kept.iter().map(Timelike::hour).collect::<Vec<_>>(), [15, 15, 16, 13]);
    let lengths = "v\n-0:01:30\n-1 days +23:58:30\n-PT1M30S";
    assert_eq!(column::<TimeDelta>(&plain, lengths).unwrap(), [TimeDelta::seconds(-90); 3]);
}

#[test]
fn what_is_missing_depends_on_the_type_and_the_quotes() {
    let (plain, text) = (Options::new(), "v\nNA\n\n\"\"\n\"NA\"\n");
    let texts = |options| column::<Option<String>>(options, text).unwrap();
    let some = |text: &str| Some(text.to_string());
    assert_eq!(texts(&plain), [some("NA"), None, some(""), some("NA")]);
    assert_eq!(texts(&Options::new().missing(&["NA"])), [None, None, some(""), some("NA")]);
    assert_eq!(column::<Option<i32>>(&plain, text).unwrap(), [None; 4]);
    assert_eq!(column::<String>(&plain, "v,x\n,1").unwrap(), [""]);
}

#[test]
fn options_settle_the_rest() {
    assert_eq!(
        column::<String>(&Options::new().encoding("windows-1251"), b"v\n\xcc\xee\xf1\xea\xe2\xe0").unwrap(),
        ["Москва"]
    );
    assert_eq!(column::<String>(&Options::new().ignore_quotes(), "v\n\"Al\" Y\n\"b\"").unwrap(), ["\"Al\" Y", "\"b\""]);
    assert_eq!(
        read_csv::<Order>(&Options::new().without_header(), CLEAN.split_once('\n').unwrap().1).unwrap(),
        orders()
    );
}

#[test]
fn only_the_touched_cells_of_kept_rows_are_converted() {
    let (_folder, path) = scratch("x.csv");
    fs::write(&path, CLEAN.replace("-0.25", "much")).unwrap();
    let file = scan::<Order>(&path).unwrap();
    assert_eq!(file.countby(pf!($paid)).unwrap(), 2);
    assert_eq!(file.clone().filterby(pf!($id != 3)).to_vec().unwrap().len(), 3);
    assert_eq!(file.clone().filterby(pf!($id > 1)).to_vec().unwrap_err().line(), Some(4));
    assert_eq!(file.propsel(pf!({ $id })).explain().columns, [("id".to_string(), 0)]);
}

#[test]
fn a_folder_a_glob_and_a_list() {
    let (folder, first) = scratch("paid=true/a.CSV");
    let second = folder.path().join("paid=false/b.tsv.gz");
    for (path, bytes) in [(&first, b"id;price\n1;1,5\n".to_vec()), (&second, gzip(b"full_name\tid\nNA\t4\n"))] {
        fs::create_dir(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    fs::write(folder.path().join("README.txt"), "v\n9").unwrap();
    let expected = [Order { price: None, ..orders()[3].clone() }, Order { full_name: None, ..orders()[0].clone() }];
    assert_eq!(scan::<Order>(&folder).unwrap().to_vec().unwrap(), expected);
    assert_eq!(scan::<Order>(folder.path().join("paid=*/*")).unwrap().to_vec().unwrap(), expected);
    assert_eq!(pf::csv::scan_files::<Order>([second, first]).unwrap().to_vec().unwrap(), expected);
    assert_eq!(scan::<Just<i32>>(folder.path().join("*.txt")).unwrap().to_table().unwrap(), just([9]));
}

#[test]
fn threads_agree_with_quoted_line_breaks_at_every_split() {
    let (_folder, path) = scratch("x.csv");
    let mut random = fastrand::Rng::with_seed(3);
    // Nearly every line break is inside a cell, before what looks like a row. One row is longer than a block.
    let name = |id: u32| Some("\n7,\"x\",1,true".repeat(if id == 900 { 50_000 } else { random.usize(1..150) }));
    let rows: Vec<Order> =
        (0..2000).map(name).zip(0..).map(|(full_name, id)| Order { id, full_name, price: None, paid: true }).collect();
    pf::csv::write(&path, &rows).unwrap();
    let bytes_read = std::sync::Mutex::new(0);
    let file = scan::<Order>(&path).unwrap().on_progress(|progress| *bytes_read.lock().unwrap() = progress.bytes_read);
    assert!(file.to_vec().unwrap() == rows && file.par().to_vec().unwrap() == rows);
    assert_eq!(*bytes_read.lock().unwrap(), fs::metadata(&path).unwrap().len());

    let text = fs::read_to_string(&path).unwrap() + "x,,,true\n";
    fs::write(&path, &text).unwrap();
    assert_eq!(scan::<Order>(&path).unwrap().par().to_vec().unwrap_err().line(), Some(text.lines().count()));
}
