//! A writer whose pages have checksums, which the parquet crate's cannot give them.
//!
//! The crate writes each row group as a small file in memory. Its column chunks are then copied to
//! the real file, with a checksum put into the header of each page.

use super::pages::header::{Header, PageKind};
use super::schema::parquet_schema;
use super::thrift::I32;
use crate::arrow::RecordBatch;
use alloc::vec::Vec;
use arrow_schema::SchemaRef;
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::bloom_filter::Sbbf;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ParquetMetaData;
use parquet::file::page_index::column_index::ColumnIndexMetaData;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use std::fs::File;

pub struct CheckedWriter<'f> {
    file: SerializedFileWriter<&'f File>,
    schema: SchemaRef,
    properties: WriterProperties,
    group: Option<ArrowWriter<Vec<u8>>>,
}

impl<'f> CheckedWriter<'f> {
    pub fn new(file: &'f File, schema: SchemaRef, properties: &WriterProperties) -> Result<Self> {
        let options = ArrowWriterOptions::new()
            .with_parquet_schema(parquet_schema(&schema, properties)?)
            .with_properties(properties.clone());
        let file = ArrowWriter::try_new_with_options(file, schema.clone(), options)?.into_serialized_writer()?.0;
        Ok(Self { file, schema, properties: properties.clone(), group: None })
    }

    pub fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let (most_rows, most_bytes) =
            (self.properties.max_row_group_row_count(), self.properties.max_row_group_bytes());
        let mut done = 0;
        while done < batch.num_rows() {
            let group = match &mut self.group {
                Some(group) => group,
                none => {
                    let endless = self.properties.clone().into_builder().set_max_row_group_bytes(None).build();
                    let options = ArrowWriterOptions::new()
                        .with_parquet_schema(self.file.schema_descr().clone())
                        .with_properties(endless);
                    none.insert(ArrowWriter::try_new_with_options(Vec::new(), self.schema.clone(), options)?)
                }
            };
            let (rows, bytes) = (group.in_progress_rows(), group.in_progress_size());
            // Under a limit on bytes, the rows so far tell how many more will fit.
            let fitting =
                most_bytes.map(|most| (most.saturating_sub(bytes) / (bytes / rows.max(1)).max(1)).clamp(1, rows + 1));
            let room = [most_rows.map(|most| most - rows), fitting].into_iter().flatten();
            let len = room.fold(batch.num_rows() - done, usize::min);
            group.write(&batch.slice(done, len))?;
            done += len;
            if Some(rows + len) == most_rows || most_bytes.is_some_and(|most| group.in_progress_size() >= most) {
                self.end_group()?;
            }
        }
        Ok(())
    }

    pub fn close(mut self) -> Result<()> {
        self.end_group()?;
        self.file.close().map(drop)
    }

    fn end_group(&mut self) -> Result<()> {
        let Some(mut small) = self.group.take() else { return Ok(()) };
        let footer = small.finish()?;
        let bytes = Bytes::from(core::mem::take(small.inner_mut()));
        for group in 0..footer.num_row_groups() {
            let mut writer = self.file.next_row_group()?;
            for column in 0..footer.row_group(group).num_columns() {
                let (pages, about) = with_checksums(&bytes, &footer, group, column)?;
                writer.append_column(&pages, about)?;
            }
            writer.close()?;
        }
        Ok(())
    }
}

/// The pages of one column chunk, and all that the footer is to say of them.
fn with_checksums(
    file: &Bytes,
    footer: &ParquetMetaData,
    group: usize,
    column: usize,
) -> Result<(Bytes, ColumnCloseResult)> {
    let chunk = footer.row_group(group).column(column);
    let mut offset_index = footer.offset_index().and_then(|index| index.get(group)?.get(column)).cloned();
    let mut locations = offset_index.iter_mut().flat_map(|index| &mut index.page_locations);
    let (start, len) = chunk.byte_range();
    let mut rest = &file[start as usize..][..len as usize];
    let (mut out, mut first_data) = (Vec::with_capacity(rest.len() + rest.len() / 64), None);
    while !rest.is_empty() {
        let offset = out.len();
        rest =
            copy_page(rest, &mut out).ok_or_else(|| ParquetError::General("a page cannot take a checksum".into()))?;
        if Header::parse(&out[offset..]).is_some_and(|header| header.kind != PageKind::Dictionary) {
            first_data.get_or_insert(offset as i64);
            if let Some(location) = locations.next() {
                (location.offset, location.compressed_page_size) = (offset as i64, (out.len() - offset).try_into()?);
            }
        }
    }
    let metadata = (chunk.clone().into_builder())
        .set_dictionary_page_offset(chunk.dictionary_page_offset().map(|_| 0))
        .set_data_page_offset(first_data.unwrap_or(out.len() as i64))
        .set_total_compressed_size(out.len() as i64)
        .set_total_uncompressed_size(chunk.uncompressed_size() + out.len() as i64 - len as i64);
    let column_index = footer.column_index().and_then(|index| index.get(group)?.get(column));
    let about = ColumnCloseResult {
        bytes_written: out.len() as u64,
        rows_written: footer.row_group(group).num_rows() as u64,
        metadata: metadata.build()?,
        bloom_filter: Sbbf::read_from_column_chunk(chunk, file)?,
        column_index: column_index.filter(|index| !matches!(index, ColumnIndexMetaData::NONE)).cloned(),
        offset_index,
    };
    Ok((out.into(), about))
}

/// Copies the first page, and gives the bytes after it.
fn copy_page<'b>(bytes: &'b [u8], out: &mut Vec<u8>) -> Option<&'b [u8]> {
    let header = Header::parse(bytes)?;
    let (page, rest) = bytes.split_at_checked(header.len + header.stored_size as usize)?;
    let (sizes, details) = page.split_at(header.sizes_len);
    out.extend_from_slice(sizes);
    if header.checksum.is_none() {
        let checksum = crc32fast::hash(&page[header.len..]) as i32;
        let mut zigzag = (checksum << 1 ^ checksum >> 31) as u32;
        // A field's head has the step from the field before it, so the next one's step shrinks by one.
        out.push(1 << 4 | I32);
        while zigzag >= 128 {
            out.push(zigzag as u8 | 128);
            zigzag >>= 7;
        }
        out.extend([zigzag as u8, details[0].checked_sub(1 << 4).filter(|head| head >> 4 > 0)?]);
    }
    out.extend_from_slice(&details[usize::from(header.checksum.is_none())..]);
    Some(rest)
}
