use crate::{SHIPPED, read, report, run};
use pf::prelude::*;

const HEADER: &str = "species,island,bill_length_mm,bill_depth_mm,flipper_length_mm,body_mass_g,sex,year";
const ROW: &str = "Gentoo,Biscoe,49.2,15.2,221,6300,male,2007";

#[test]
fn the_report_finds_the_heaviest_gentoo() {
    let mut out = Vec::new();
    report(&read::penguins(SHIPPED).unwrap(), &mut out).unwrap();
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
    let penguins = read::penguins(SHIPPED).unwrap();
    assert_eq!((penguins.countby(pf!($body_mass_g.is_none())), penguins.countby(pf!($sex.is_none()))), (2, 11));
}

#[test]
fn other_ways_to_save_the_file_give_the_same_table() {
    let (text, expected) = (str::from_utf8(SHIPPED).unwrap(), read::penguins(SHIPPED).unwrap());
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
        assert_eq!(read::penguins(&copy).as_ref(), Ok(&expected), "{name}");
    }
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    let error = |line: &str| read::penguins(format!("{HEADER}\r\n{ROW}\r\n\r\n{line}\r\n").as_bytes()).unwrap_err();
    let changed = |from, to| error(&ROW.replace(from, to));
    assert_eq!(changed("6300", "6.3kg"), "line 4: `body_mass_g` cannot be \"6.3kg\": invalid digit found in string");
    assert!(changed("2007", "NA").starts_with("line 4: `year` cannot be \"NA\""));
    assert!(changed("Gentoo", "gentoo").starts_with("line 4: `species` cannot be \"gentoo\""));
    assert_eq!(changed("49.2", "49,2"), "line 4: the header has 8 cells, and this line has 9");
    assert_eq!(error("Gentoo,Biscoe"), "line 4: the header has 8 cells, and this line has 2");
}

#[test]
fn a_bad_file_is_named_with_its_cause() {
    let error = |bytes: &[u8]| read::penguins(bytes).unwrap_err();
    assert_eq!([error(b""), error(ROW.as_bytes())], [(); 2].map(|()| format!("no line is a header with {HEADER}")));
    assert!(error(HEADER.replace("sex", "s").as_bytes()).starts_with("line 1: the header has no column `sex`"));
    assert!(error(format!("{HEADER},sex").as_bytes()).contains("`sex` more than once"));
    assert!(error(&[HEADER.as_bytes(), b"\nAd\xe9lie"].concat()).starts_with("line 2: this is not UTF-8"));
    assert!(run(&["absent.csv".into()]).unwrap_err().starts_with("absent.csv: "));
}
