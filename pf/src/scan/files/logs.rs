//! Table formats whose log says which of their files count. Reading every file would give deleted rows.

use crate::arrow::{Error, ErrorKind};
use alloc::format;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Refuses a folder in such a table, at any depth. `plain` remembers those that were checked.
pub fn refuse_logged_table(folder: &Path, plain: &mut HashSet<PathBuf>) -> Result<(), Error> {
    for root in folder.ancestors().take_while(|root| plain.insert(root.into())) {
        if let Some(name) = table_format(root, folder) {
            let cause = format!(
                "this is a table of {name}, whose log says which files and rows count, and pf does not read that \
                 log; export the table, or list its live files for `scan_files`"
            );
            return Err(Error::new(ErrorKind::Format, cause).in_file(root));
        }
    }
    Ok(())
}

fn table_format(root: &Path, data: &Path) -> Option<&'static str> {
    let has = |name: &str| root.join(name).is_dir();
    let has_file = |folder: &str, fits: fn(&str) -> bool| {
        let mut entries = fs::read_dir(root.join(folder)).into_iter().flatten().flatten();
        entries.any(|entry| fits(&entry.file_name().to_string_lossy()))
    };
    // `metadata` is a common name, so it speaks only for the places where Iceberg keeps data.
    let below = data.strip_prefix(root).ok()?.iter().next();
    let is_iceberg_data = below.is_none_or(|name| name == "data" || name.to_string_lossy().contains('='));
    match () {
        () if has("_delta_log") => Some("Delta Lake"),
        () if has(".hoodie") => Some("Apache Hudi"),
        () if has("_spark_metadata") => Some("Spark Structured Streaming"),
        () if is_iceberg_data && has_file("metadata", |name| name.contains(".metadata.json")) => Some("Apache Iceberg"),
        () if has("manifest") && has_file("snapshot", |name| name.starts_with("snapshot-")) => Some("Apache Paimon"),
        () => None,
    }
}
