//! The pages of a column chunk: finds them, checks their sizes and checksums, and decompresses them.
//! Every decoder gets its pages from [`Pages`], in the plain or the dictionary encoding.

mod codec;
pub mod header;
pub mod index;
pub mod plain;

use super::Error;
use super::damage::{damaged, read_range, room};
use crate::scan::files::OpenFile;
use alloc::{boxed::Box, format, vec::Vec};
use bytes::Bytes;
use core::ops::Range;
use header::{Header, PageKind};
use index::Location;
use parquet::basic::{Compression, Encoding, EncodingMask, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::ColumnDescPtr;

/// A header's length is not known ahead. Most fit this, and the longest hold two values as statistics.
const USUAL_HEADER: u64 = 96;
const LONGEST_HEADER: u64 = 1 << 26;

pub struct Pages {
    file: OpenFile,
    pub column: ColumnDescPtr,
    codec: Compression,
    encodings: EncodingMask,
    /// The chunk's bytes in the file.
    bytes: Range<u64>,
    /// The next page's offset, and its header once that is read.
    at: u64,
    next: Option<Header>,
    first: Option<Header>,
    /// By the footer's count.
    values_left: u64,
    locations: Vec<Location>,
    /// Two buffers that serve page after page.
    stored: Vec<u8>,
    latest: Bytes,
}

/// A page after decompression. Its values follow its definition levels.
pub struct PageData {
    pub header: Header,
    pub data: Bytes,
    pub definitions: Range<usize>,
}

impl Pages {
    pub fn new(file: &OpenFile, chunk: &ColumnChunkMetaData) -> Result<Self, Error> {
        // Some writers give zero for a dictionary that is absent, and some for data pages that are.
        let data = chunk.data_page_offset();
        let start = chunk.dictionary_page_offset().filter(|at| *at > 0 && (*at < data || data == 0)).unwrap_or(data);
        let bytes = (u64::try_from(start).ok().zip(u64::try_from(chunk.compressed_size()).ok()))
            .map(|(start, len)| start..start + len)
            .filter(|bytes| bytes.end <= file.version.len)
            .ok_or_else(|| damaged("a column's pages lie beyond its end"))?;
        // The crate makes room for a batch of such values before it reads one.
        let is_all_null = chunk.statistics().and_then(|it| it.null_count_opt()) == Some(chunk.num_values() as u64);
        let width = plain::width(chunk.column_descr()).unwrap_or(0) as i64;
        if width > chunk.uncompressed_size().max(1 << 12) && !is_all_null {
            return Err(damaged("a column's values are declared longer than its pages"));
        }
        Ok(Self {
            file: file.clone(),
            column: chunk.column_descr_ptr(),
            codec: chunk.compression(),
            encodings: *chunk.encodings_mask(),
            at: bytes.start,
            bytes,
            next: None,
            first: None,
            values_left: chunk.num_values() as u64,
            locations: Vec::new(),
            stored: Vec::new(),
            latest: Bytes::new(),
        })
    }

    /// Reads the offset index, so that pages can be passed over with no look at them.
    pub fn use_index(&mut self, chunk: &ColumnChunkMetaData, rows: usize) {
        let is_inside = |pages: &Vec<Location>| pages.iter().all(|page| self.bytes.contains(&page.offset));
        self.locations = index::locations(&self.file, chunk, rows).filter(is_inside).unwrap_or_default();
    }

    /// For a column with one value a row: goes to the page that the index gives for a row, if that
    /// lies ahead, and gives its first row.
    pub fn leap(&mut self, from: usize, to: usize) -> Option<usize> {
        let page = self.locations.get(self.locations.partition_point(|page| page.rows.end <= to))?;
        let passed = page.rows.start.checked_sub(from).filter(|_| page.offset > self.at)?;
        self.values_left = self.values_left.checked_sub(passed as u64)?;
        (self.at, self.next) = (page.offset, None);
        Some(page.rows.start)
    }

    /// The rows of the next page, by the index.
    fn indexed_rows(&self) -> Option<usize> {
        Some(self.locations[self.locations.binary_search_by_key(&self.at, |page| page.offset).ok()?].rows.len())
    }

    fn header_at(&mut self, at: u64) -> Result<Header, Error> {
        let (mut len, left) = (USUAL_HEADER, self.bytes.end - at);
        loop {
            match Header::parse(read_range(&self.file, at, len.min(left), &mut self.stored)?) {
                Some(header) => return Ok(header),
                None if len < left.min(LONGEST_HEADER) => len *= 4,
                None => return Err(damaged(format!("the header of the page at byte {at} cannot be parsed"))),
            }
        }
    }

    /// The header of the next page of data or dictionary.
    pub fn peek(&mut self) -> Result<Option<Header>, Error> {
        while self.at < self.bytes.end && self.values_left > 0 {
            let header = match self.next {
                Some(header) => header,
                None => self.header_at(self.at)?,
            };
            self.next = Some(header);
            self.first = self.first.or((self.at == self.bytes.start).then_some(header));
            let (values, is_flat) = (header.values as usize, self.column.max_rep_level() == 0);
            match header.kind {
                _ if end_of(self.at, &header) > self.bytes.end => return Err(self.fault("is longer than its column")),
                PageKind::Other => self.pass(&header),
                PageKind::Dictionary if self.at == self.bytes.start => return Ok(Some(header)),
                PageKind::Dictionary => return Err(self.fault("is a dictionary, which must come first")),
                _ if values as u64 > self.values_left => return Err(self.fault("has more values than the footer says")),
                _ if is_flat && values > 0 && self.indexed_rows().is_some_and(|rows| rows != values) => {
                    return Err(self.fault("disagrees with the page index on its rows"));
                }
                _ => return Ok(Some(header)),
            }
        }
        Ok(None)
    }

    fn fault(&self, what: &str) -> Error {
        damaged(format!("the page at byte {} {what}", self.at))
    }

    /// Passes over the page that [`peek`](Self::peek) gave.
    pub fn pass(&mut self, header: &Header) {
        if matches!(header.kind, PageKind::Data | PageKind::DataV2) {
            self.values_left -= u64::from(header.values);
        }
        (self.at, self.next) = (end_of(self.at, header), None);
    }

    /// Reads the page that [`peek`](Self::peek) gave.
    pub fn read(&mut self, header: &Header) -> Result<PageData, Error> {
        // The next header comes in the same call to the system.
        let ahead = USUAL_HEADER.min(self.bytes.end - end_of(self.at, header));
        let page = self.load(self.at, header, ahead)?;
        self.pass(header);
        self.next = Header::parse(&self.stored[header.stored_size as usize..][..ahead as usize]);
        Ok(page)
    }

    /// For a column with one value a row: the rows of each page, with the statistics in its header.
    /// It gives up at the first page that has none.
    pub fn header_statistics(mut self) -> Option<Vec<(Range<usize>, Vec<u8>)>> {
        let (mut pages, mut row) = (Vec::new(), 0);
        while let Some(header) = self.peek().ok()? {
            if header.kind != PageKind::Dictionary && header.values > 0 {
                let rows = row..row + header.values as usize;
                row = rows.end;
                // With no page read, the buffer still holds this header.
                pages.push((rows, self.stored[header.statistics?..header.len].to_vec()));
            }
            self.pass(&header);
        }
        (self.values_left == 0).then_some(pages)
    }

    /// The first page's header, if that is a dictionary.
    pub fn dictionary_header(&mut self) -> Result<Option<Header>, Error> {
        let header = match self.first {
            Some(header) => header,
            None => self.header_at(self.bytes.start)?,
        };
        self.first = Some(header);
        Ok((header.kind == PageKind::Dictionary && end_of(self.bytes.start, &header) <= self.bytes.end)
            .then_some(header))
    }

    /// The dictionary, wherever the next page is.
    pub fn dictionary(&mut self) -> Result<PageData, Error> {
        let header = self.dictionary_header()?.ok_or_else(|| damaged("a page has keys, and there is no dictionary"))?;
        self.load(self.bytes.start, &header, 0)
    }

    fn load(&mut self, at: u64, header: &Header, ahead: u64) -> Result<PageData, Error> {
        let fault = |what: &str| damaged(format!("the page at byte {at} {what}"));
        let len = header.stored_size as usize;
        let stored = &read_range(&self.file, at + header.len as u64, len as u64 + ahead, &mut self.stored)?[..len];
        if let Some(checksum) = header.checksum {
            if checksum != crc32fast::hash(stored) {
                return Err(fault("does not match its checksum"));
            }
            // The checksum leaves out the header. Writers that have checksums list their encodings truly.
            if header.kind != PageKind::Dictionary
                && !is_keyed(header.encoding)
                && !self.encodings.is_set(header.encoding)
            {
                return Err(fault("has an encoding that the footer does not list"));
            }
        }
        let levels = header.level_sizes[0] as usize + header.level_sizes[1] as usize;
        let is_compressed = header.is_compressed && self.codec != Compression::UNCOMPRESSED;
        let (codec, size) =
            if is_compressed { (self.codec, header.size as usize) } else { (Compression::UNCOMPRESSED, len) };
        if levels > len.min(size) {
            return Err(fault("is shorter than its levels"));
        }
        let mut data: Vec<u8> = core::mem::take(&mut self.latest).try_into_mut().map(Into::into).unwrap_or_default();
        room(&mut data, levels)?.copy_from_slice(&stored[..levels]);
        codec::decompress(codec, &stored[levels..], size - levels, &mut data, levels)?;

        let mut header = *header;
        let definitions = self.definitions(&header, &data).ok_or_else(|| fault("is shorter than its counts need"))?;
        if plain::is_rewritten(header.encoding) {
            let (mut rewritten, values) = (data[..definitions.end].to_vec(), &data[definitions.end..]);
            plain::rewrite(header.encoding, &self.column, values, header.values as usize, &mut rewritten)
                .ok_or_else(|| fault("cannot be decoded"))?;
            (data, header.encoding) = (rewritten, Encoding::PLAIN);
        }
        self.latest = data.into();
        Ok(PageData { header, data: self.latest.clone(), definitions })
    }

    /// Where the definition levels lie. The values follow them.
    fn definitions(&self, header: &Header, data: &[u8]) -> Option<Range<usize>> {
        let (values, mut levels) = (header.values as usize, 0..0);
        let most_levels = [self.column.max_rep_level(), self.column.max_def_level()];
        for (at, most) in most_levels.into_iter().enumerate() {
            let (start, len) = match (header.kind, header.level_encodings[at]) {
                (PageKind::DataV2, _) => (levels.end, header.level_sizes[at] as usize),
                (PageKind::Data, _) if most == 0 => continue,
                (PageKind::Data, Encoding::RLE) => {
                    (levels.end + 4, u32::from_le_bytes(*data.get(levels.end..)?.first_chunk()?) as usize)
                }
                (PageKind::Data, _) => (levels.end, values.checked_mul(level_width(most).into())?.div_ceil(8)),
                _ => {
                    let is_bits = self.column.physical_type() == Type::BOOLEAN;
                    let least = if is_bits {
                        values / 8
                    } else {
                        values.checked_mul(plain::width(&self.column).unwrap_or(4))?
                    };
                    return (least <= data.len() && !plain::is_rewritten(header.encoding)).then_some(0..0);
                }
            };
            levels = start..start.checked_add(len).filter(|end| *end <= data.len())?;
        }
        Some(levels)
    }
}

fn end_of(at: u64, header: &Header) -> u64 {
    at + header.len as u64 + u64::from(header.stored_size)
}

pub fn is_keyed(encoding: Encoding) -> bool {
    matches!(encoding, Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY)
}

pub fn level_width(most: i16) -> u8 {
    (i16::BITS - most.leading_zeros()) as u8
}

fn external(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

impl Iterator for Pages {
    type Item = Result<Page, ParquetError>;
    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

/// For the decoders of the parquet crate.
impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        let Some(header) = self.peek().map_err(external)? else { return Ok(None) };
        let PageData { header, data: buf, .. } = self.read(&header).map_err(external)?;
        let Header { values: num_values, encoding, level_encodings, level_sizes, .. } = header;
        Ok(Some(match header.kind {
            PageKind::Dictionary => Page::DictionaryPage { buf, num_values, encoding, is_sorted: false },
            PageKind::DataV2 => Page::DataPageV2 {
                buf,
                num_values,
                encoding,
                num_nulls: header.nulls,
                num_rows: header.rows,
                rep_levels_byte_len: level_sizes[0],
                def_levels_byte_len: level_sizes[1],
                is_compressed: false,
                statistics: None,
            },
            _ => {
                let [rep_level_encoding, def_level_encoding] = level_encodings;
                Page::DataPage { buf, num_values, encoding, def_level_encoding, rep_level_encoding, statistics: None }
            }
        }))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        Ok(self.peek().map_err(external)?.map(|header| {
            let is_dict = header.kind == PageKind::Dictionary;
            let num_rows = self.indexed_rows().or((header.kind == PageKind::DataV2).then_some(header.rows as usize));
            PageMetadata {
                num_rows: num_rows.filter(|_| !is_dict),
                num_levels: (!is_dict).then_some(header.values as usize),
                is_dict,
            }
        }))
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.peek().map_err(external).map(|header| header.iter().for_each(|header| self.pass(header)))
    }

    fn at_record_boundary(&mut self) -> Result<bool, ParquetError> {
        Ok(self.peek_next_page()?.is_none_or(|page| page.num_rows.is_some()))
    }
}
