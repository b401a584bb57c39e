//! The rules of docs/architecture.md, checked on the source.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// From the lowest floor up.
const FLOORS: [&str; 13] = [
    "error",
    "kernels",
    "record",
    "agg",
    "lambda",
    "table",
    "combinators",
    "sources",
    "arrow",
    "scan",
    "formats",
    "expr",
    "ndarray",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../pf/src")
}

/// Each line of code below a path, with its file.
fn lines(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| lines(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    code.map(|line| (path.into(), line.into())).collect()
}

/// The keyword and the name of a type or a trait that the line defines.
fn definition(line: &str) -> Option<(&str, &str)> {
    let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub") || *word == "unsafe");
    let (keyword, rest) = (words.next()?, words.next()?);
    let is_item = ["struct", "enum", "trait"].contains(&keyword) || keyword == "type" && !line.starts_with(' ');
    let name = rest.split(|letter: char| !letter.is_alphanumeric()).next()?;
    (is_item && !name.is_empty()).then_some((keyword, name))
}

#[test]
#[cfg_attr(miri, ignore)]
fn a_name_means_one_thing_and_no_folder_is_crowded() {
    let (lines, mut names, mut traits) = (lines(&source()), BTreeMap::new(), BTreeMap::<_, usize>::new());
    for (file, line) in &lines {
        let Some((keyword, name)) = definition(line) else { continue };
        assert_eq!(names.insert(name, file), None, "`{name}` is also in {file:?}");
        *traits.entry(file.parent()).or_default() += usize::from(keyword == "trait");
    }
    assert!(names.contains_key("Table") && traits.values().all(|count| *count <= 45), "{traits:?}");
}

#[test]
#[cfg_attr(miri, ignore)]
fn each_floor_uses_only_those_below() {
    for (at, floor) in FLOORS.iter().enumerate() {
        let path = Some(source().join(floor)).filter(|path| path.is_dir());
        for (file, line) in lines(&path.unwrap_or_else(|| source().join(format!("{floor}.rs")))) {
            let above = FLOORS[at + 1..].iter().find(|above| line.contains(&format!("crate::{above}::")));
            assert_eq!(above, None, "{file:?}: {line}");
        }
    }
}
