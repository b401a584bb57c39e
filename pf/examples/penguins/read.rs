//! Reads the CSV as editors and spreadsheets save it, or names the line and the cause.

use crate::Penguin;
use csv::{DeserializeError, ErrorKind, Reader, ReaderBuilder, StringRecord, Trim};
use pf::prelude::*;

const COLUMNS: [&str; 8] =
    ["species", "island", "bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g", "sex", "year"];
const SPECIES: [&str; 3] = ["Adelie", "Chinstrap", "Gentoo"];

pub fn penguins(bytes: &[u8]) -> Result<Table<Penguin>, String> {
    let text: String = decode(bytes)?;
    let mut reader: Reader<&[u8]> = (ReaderBuilder::new().has_headers(false).flexible(true).trim(Trim::All))
        .delimiter(delimiter(&text))
        .from_reader(text.as_bytes());
    let mut header: Option<StringRecord> = None;
    let mut table: Table<Penguin> = Table::new();
    for cells in reader.records() {
        let cells: StringRecord = cells.map_err(|error: csv::Error| error.to_string())?;
        let locate = |cause: String| -> String { format!("line {}: {cause}", line_of(&cells, &text)) };
        match &header {
            _ if cells.iter().all(str::is_empty) => {}
            None if is_header(&cells) => {
                header = Some(names(&cells).map_err(locate)?);
            }
            // A title or a note above the header.
            None => {}
            Some(header) => table.push(penguin(&cells, header).map_err(locate)?),
        }
    }
    header.map(|_: StringRecord| table).ok_or_else(|| format!("no line is a header with {}", COLUMNS.join(",")))
}

/// UTF-8, or UTF-16 if a byte-order mark says so. Every line of the result ends in `\n`.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| -> Result<String, String> {
        let (pairs, odd): (&[[u8; 2]], &[u8]) = rest.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_: &String| odd.is_empty()).ok_or_else(|| "invalid UTF-16".into())
    };
    let text: String = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text: String = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    match text.lines().position(|line: &str| line.contains(['\0', char::REPLACEMENT_CHARACTER])) {
        Some(at) => Err(format!("line {}: this is not UTF-8 text; save the file as CSV in UTF-8", at + 1)),
        None => Ok(text),
    }
}

/// The first separator in the header.
fn delimiter(text: &str) -> u8 {
    let header: Option<&str> = text.lines().find(|line: &&str| name(line).contains("body_mass_g"));
    header.unwrap_or("").bytes().find(|byte: &u8| b",;\t|".contains(byte)).unwrap_or(b',')
}

/// A record's position lies before the empty lines that the reader skipped.
fn line_of(cells: &StringRecord, text: &str) -> u64 {
    let start: &csv::Position = cells.position().expect("the record came from a reader");
    start.line() + text.bytes().skip(start.byte() as usize).take_while(|byte: &u8| *byte == b'\n').count() as u64
}

fn name(cell: &str) -> String {
    cell.to_lowercase().replace(' ', "_")
}

fn is_header(cells: &StringRecord) -> bool {
    cells.iter().filter(|cell: &&str| COLUMNS.contains(&name(cell).as_str())).count() >= 3
}

fn names(cells: &StringRecord) -> Result<StringRecord, String> {
    let names: StringRecord = cells.iter().map(name).collect();
    for column in COLUMNS {
        match names.iter().filter(|name: &&str| *name == column).count() {
            0 => return Err(format!("the header has no column `{column}`; it needs {}", COLUMNS.join(","))),
            1 => {}
            _ => return Err(format!("the header has the column `{column}` more than once")),
        }
    }
    Ok(names)
}

/// A cell as serde takes it. pandas writes `3750.0` in a column of whole numbers that has a gap.
fn value(cell: &str) -> &str {
    match cell {
        "NA" => "",
        _ => cell.strip_suffix(".0").filter(|whole: &&str| whole.parse::<u32>().is_ok()).unwrap_or(cell),
    }
}

fn penguin(cells: &StringRecord, header: &StringRecord) -> Result<Penguin, String> {
    if cells.len() < header.len() || cells.iter().skip(header.len()).any(|cell: &str| !cell.is_empty()) {
        return Err(format!("the header has {} cells, and this line has {}", header.len(), cells.len()));
    }
    let values: StringRecord = cells.iter().map(value).collect();
    let explain = |error: &DeserializeError| -> Option<String> {
        let at: usize = usize::try_from(error.field()?).ok()?;
        Some(format!("`{}` cannot be {:?}: {}", header.get(at)?, cells.get(at)?, error.kind()))
    };
    let penguin: Penguin = values.deserialize(Some(header)).map_err(|error: csv::Error| match error.kind() {
        ErrorKind::Deserialize { err, .. } => explain(err).unwrap_or_else(|| err.to_string()),
        _ => error.to_string(),
    })?;
    // A misspelt species would drop out of the filter with no sign.
    match SPECIES.contains(&penguin.species.as_str()) {
        true => Ok(penguin),
        false => Err(format!("`species` cannot be {:?}: expected one of {}", penguin.species, SPECIES.join(", "))),
    }
}
