use crate::{Penguin, SHIPPED, options, report, run};
use pf::prelude::*;

const HEADER: &str = "species,island,bill_length_mm,bill_depth_mm,flipper_length_mm,body_mass_g,sex,year";
const ROW: &str = "Gentoo,Biscoe,49.2,15.2,221,6300,male,2007";

fn read(bytes: &[u8]) -> Result<Table<Penguin>, String> {
    let scan = options().scan_reader::<Penguin>(std::io::Cursor::new(bytes.to_vec()));
    scan.and_then(|scan| scan.to_table()).map_err(|error| error.to_string())
}

#[test]
fn the_report_finds_the_heaviest_gentoo() {
    let mut out = Vec::new();
    report(&read(SHIPPED).unwrap(), &mut out).unwrap();
    let expected = "\
filterby    124 rows, reads species
sortby_rev  124 rows, reads body_mass_g
propsel       4 rows, reads nothing
to_table      4 rows, reads bill_length_mm, body_mass_g, sex, year

The heaviest of 124 Gentoo, among 344 penguins:

sex   year  bill  mass
male  2007  49.2  6300
male  2007  59.6  6050
male  2008  51.1  6000
male  2009  48.8  6000
(4 rows)
";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn na_is_a_missing_value() {
    let penguins = read(SHIPPED).unwrap();
    assert_eq!((penguins.countby(pf!($body_mass_g.is_none())), penguins.countby(pf!($sex.is_none()))), (2, 11));
}

#[test]
fn other_ways_to_save_the_file_give_the_same_table() {
    let (text, expected) = (str::from_utf8(SHIPPED).unwrap(), read(SHIPPED).unwrap());
    let marked = format!("\u{feff}{text}");
    let copies = [
        ("BOM", marked.clone().into_bytes()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("blank rows", format!("\n{}", text.replace('\n', "\n\n  \n,,,,,,,\n")).into()),
        ("empty cells", text.replace("NA", "").into()),
        ("semicolons and spaces", text.replace(',', " ; ").into()),
        ("capitals", text.replace(HEADER, &HEADER.to_uppercase()).into()),
        ("a title", format!("Penguins; adults\n{text}").into()),
        ("whole numbers with a point", text.replace("0,male", "0.0,male").into()),
        ("another column", text.replace('\n', ",note\n").into()),
    ];
    for (name, copy) in copies {
        assert_eq!(read(&copy).as_ref(), Ok(&expected), "{name}");
    }
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    let error = |line: &str| read(format!("{HEADER}\r\n{ROW}\r\n\r\n{line}\r\n").as_bytes()).unwrap_err();
    let changed = |from, to| error(&ROW.replace(from, to));
    assert!(changed("6300", "6.3kg").contains("line 4, column `body_mass_g`: expected `Option<u32>`, found \"6.3kg\""));
    assert!(changed("2007", "NA").contains("line 4, column `year`: expected `u16`, found \"NA\""));
    assert!(changed("Gentoo", "Gento").contains("line 4, column `species`: expected `Species`, found \"Gento\""));
    assert!(changed("49.2", "49,2").contains("line 4: expected 8 cells, as on line 1, found 9"));
    assert!(error("Gentoo,Biscoe").contains("line 4: expected 8 cells, as on line 1, found 2"));
}

#[test]
fn a_bad_file_is_named_with_its_cause() {
    let error = |bytes: &[u8]| read(bytes).unwrap_err();
    assert!(error(b"").contains("the file is empty"));
    assert!(error(ROW.as_bytes()).contains("line 1, column `species`: no such column"));
    assert!(error(HEADER.replace("sex", "s").as_bytes()).contains("line 1, column `sex`: no such column"));
    assert!(error(format!("{HEADER},sex").as_bytes()).contains("column `sex`: several columns have this name"));
    assert!(run(&["absent.csv".into()]).unwrap_err().to_string().starts_with("absent.csv: "));
}
