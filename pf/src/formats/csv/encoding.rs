//! From a file's bytes to text: gzip, byte order marks, UTF-16 and Windows-1252.

use super::split::{line_breaks, malformed};
use crate::arrow::{Error, ErrorKind};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

pub type Bytes = Box<dyn Read + Send>;

const NAME_THE_ENCODING: &str = "save the file as UTF-8, or name its encoding with `Options::encoding`";

/// The first bytes of files that are often taken for CSV.
const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"),
    (b"PAR1\x15", "a Parquet file; read it with `pf::parquet::scan`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it"),
    (b"\xfd7zXZ", "compressed with xz; unpack it"),
    (b"\x1f\x8b", "compressed with gzip twice; unpack it"),
];

/// What the bytes above ASCII mean. The first such byte settles it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Unsettled,
    Utf8,
    Windows1252,
}

pub fn unreadable(source: io::Error) -> Error {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match source.kind() {
        InvalidData | InvalidInput | UnexpectedEof => {
            Error::caused(ErrorKind::Format, "the file is damaged or cut short", source)
        }
        _ => Error::caused(ErrorKind::Io, "cannot read the file", source),
    }
}

fn first_bytes(bytes: &mut Bytes) -> Result<Vec<u8>, Error> {
    let mut first = Vec::new();
    bytes.take(8).read_to_end(&mut first).map_err(unreadable)?;
    Ok(first)
}

/// Unpacks the bytes, and gives them in a character set in which ASCII means itself.
pub fn open(mut bytes: Bytes, name: Option<&str>) -> Result<(Bytes, Charset), Error> {
    let named = |name: &str| {
        let unknown = || Error::new(ErrorKind::Format, format!("there is no encoding {name:?}"));
        Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(unknown)
    };
    let named = name.map(named).transpose()?;
    let mut first = first_bytes(&mut bytes)?;
    if first.starts_with(b"\x1f\x8b") {
        bytes = Box::new(MultiGzDecoder::new(Cursor::new(first).chain(bytes)));
        first = first_bytes(&mut bytes)?;
    }
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|format| first.starts_with(format.0)) {
        return Err(Error::new(ErrorKind::Format, format!("this is not a CSV file: it is {what}")));
    }
    let (encoding, mark) = match (Encoding::for_bom(&first), &first[..]) {
        (_, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
            return Err(Error::new(ErrorKind::Format, "the file is in UTF-32; save it as UTF-8"));
        }
        (Some((encoding, mark)), _) => (Some(encoding), mark),
        (None, [1..=255, 0, 1..=255, 0, ..]) => (named.or(Some(UTF_16LE)), 0),
        (None, [0, 1..=255, 0, 1..=255, ..]) => (named.or(Some(UTF_16BE)), 0),
        (None, _) => (named, 0),
    };
    let bytes: Bytes = Box::new(Cursor::new(first.split_off(mark)).chain(bytes));
    Ok(match encoding {
        None => (bytes, Charset::Unsettled),
        Some(encoding) if encoding == UTF_8 => (bytes, Charset::Utf8),
        Some(other) => {
            let decoder = Some(other.new_decoder_without_bom_handling());
            let transcoder =
                Transcoder { bytes: BufReader::new(bytes), decoder, ready: Cursor::default(), fault: None };
            (Box::new(transcoder), Charset::Utf8)
        }
    })
}

/// Reads any encoding as UTF-8.
struct Transcoder {
    bytes: BufReader<Bytes>,
    /// `None` at the end.
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
    /// It waits until the text before it has been read, so that its line is known.
    fault: Option<io::Error>,
}

impl Read for Transcoder {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else { return self.fault.take().map_or(Ok(0), Err) };
            let input = self.bytes.fill_buf()?;
            let mut text = alloc::vec![0; 4 * input.len() + 16];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(input, &mut text, input.is_empty());
            if let DecoderResult::Malformed(..) = result {
                let cause = format!("it is not valid {}", decoder.encoding().name());
                self.fault = Some(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
            if input.is_empty() || self.fault.is_some() {
                self.decoder = None;
            }
            self.bytes.consume(read);
            text.truncate(written);
            self.ready = Cursor::new(text);
        }
        self.ready.read(out)
    }
}

impl Charset {
    /// Learns from some whole lines, the first of which has this number.
    pub fn settle(&mut self, lines: &[u8], line: usize) -> Result<(), Error> {
        if *self == Self::Utf8 || lines.is_ascii() {
            return Ok(());
        }
        let place = |at: Option<usize>| line + line_breaks(&lines[..at.unwrap_or(0)]);
        let mixed = |at: Option<usize>| {
            malformed(place(at), format!("the file mixes UTF-8 with other bytes; {NAME_THE_ENCODING}"))
        };
        let Err(fault) = str::from_utf8(lines) else {
            let was_legacy = core::mem::replace(self, Self::Utf8) == Self::Windows1252;
            return if was_legacy { Err(mixed(lines.iter().position(|byte| !byte.is_ascii()))) } else { Ok(()) };
        };
        // Western text seldom has four such bytes in a row, and never the five that its code page leaves out.
        let run = lines.windows(4).position(|bytes| bytes.iter().all(|byte| !byte.is_ascii()));
        let foreign = run.or_else(|| lines.iter().position(|byte| b"\x81\x8d\x8f\x90\x9d".contains(byte)));
        // A pair of Western letters is UTF-8 by chance now and then, but not often.
        let (valid, invalid) = lines.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
            (valid + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(), invalid + chunk.invalid().len())
        });
        if 20 * valid > invalid {
            return Err(mixed(Some(fault.valid_up_to())));
        } else if foreign.is_some() {
            return Err(malformed(
                place(foreign),
                format!("the text is neither UTF-8 nor Windows-1252; {NAME_THE_ENCODING}"),
            ));
        }
        *self = Self::Windows1252;
        Ok(())
    }

    pub fn decode(self, lines: Vec<u8>, line: usize) -> Result<String, Error> {
        if self == Self::Windows1252 && !lines.is_ascii() {
            return Ok(WINDOWS_1252.decode_without_bom_handling(&lines).0.into_owned());
        }
        String::from_utf8(lines).map_err(|fault| {
            let (valid, invalid) = fault.as_bytes().split_at(fault.utf8_error().valid_up_to());
            let cause =
                format!("the byte {:#04x} is not UTF-8, as the text before it is; {NAME_THE_ENCODING}", invalid[0]);
            malformed(line + line_breaks(valid), cause)
        })
    }
}
