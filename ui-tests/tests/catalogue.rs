use std::fs;
use std::path::{Path, PathBuf};

struct Case {
    path: PathBuf,
    source: String,
    snapshot: String,
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn cases() -> Vec<Case> {
    let cases: Vec<Case> = entries(Path::new("cases"))
        .flat_map(|topic| entries(&topic))
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .map(|path| Case {
            source: fs::read_to_string(&path).unwrap(),
            snapshot: fs::read_to_string(path.with_extension("stderr")).unwrap_or_default(),
            path,
        })
        .collect();
    assert!(cases.len() >= 30);
    cases
}

#[test]
fn each_case_fails_as_its_snapshot_says() {
    trybuild::TestCases::new().compile_fail("cases/*/*.rs");
}

#[test]
fn each_case_starts_with_its_fault_and_its_fix() {
    for Case { path, source, .. } in cases() {
        let comment = source.lines().next().unwrap();
        assert!(comment.starts_with("// ") && comment.contains(". "), "{path:?}");
    }
}

#[test]
fn one_mistake_gives_one_error_in_the_users_file_and_words() {
    for Case { path, snapshot, .. } in cases() {
        let headlines = snapshot.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
        let [headline] = headlines.collect::<Vec<_>>()[..] else { panic!("{path:?} needs exactly one error") };
        for internal in
            ["__", "fields::", "combinators::", "kernels::", "Name<", "Chars<", "Pair<", "...", "trait bound `"]
        {
            assert!(!headline.contains(internal), "{path:?}: {headline}");
        }
        let location = snapshot.lines().nth(1).unwrap();
        assert!(location.contains(path.file_name().unwrap().to_str().unwrap()), "{path:?}: {location}");
    }
}

/// The compiler prints a type that pf does not export with its path, and a field's hash inside such a type.
#[test]
fn at_most_a_tenth_of_the_errors_show_internals() {
    const PUBLIC: [&str; 8] = ["agg", "agg::marks", "arrow", "csv", "ndarray", "parquet", "prelude", "rules"];
    let is_private = |path: &str| {
        let segments: Vec<&str> = path.split("::").collect();
        let modules = segments[..segments.len() - 1].iter().take_while(|name| !name.starts_with(char::is_uppercase));
        let module = modules.copied().collect::<Vec<_>>().join("::");
        !module.is_empty() && !PUBLIC.contains(&module.as_str())
    };
    let shows_internals = |case: &&Case| {
        let mut paths = case.snapshot.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
        paths.any(|path| {
            path.contains("::__")
                || path.split_once("::").is_some_and(|(root, rest)| match root {
                    "pf" => is_private(rest),
                    _ => ["arrow", "combinators", "kernels", "lambda", "record", "scan"].contains(&root),
                })
        })
    };
    let cases = cases();
    let showing: Vec<&Path> = cases.iter().filter(shows_internals).map(|case| &*case.path).collect();
    assert!(showing.iter().any(|path| path.ends_with("as_plain_closure.rs")), "the search finds nothing");
    assert!(10 * showing.len() <= cases.len(), "{} of {}: {showing:#?}", showing.len(), cases.len());
}

#[test]
fn no_snapshot_depends_on_the_source_of_std() {
    for Case { path, snapshot, .. } in cases() {
        assert!(!snapshot.contains("$RUST"), "{path:?}");
    }
}

#[test]
fn the_manual_quotes_real_errors() {
    let (page, cases) = (fs::read_to_string("../docs/errors.md").unwrap(), cases());
    let quotes: Vec<&str> = page.split("```text").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(quotes.len() >= 10);
    for quote in quotes {
        let is_in = |case: &Case| quote.lines().all(|line| case.snapshot.contains(line.trim_start()));
        assert!(cases.iter().any(is_in), "no snapshot has{quote}");
    }
}
