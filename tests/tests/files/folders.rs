//! Folders, globs and lists of files.

use crate::{assert_says, python, scratch};
use pf::arrow::chrono::{NaiveDate, NaiveDateTime};
use pf::parquet::{Error, Scan, Writable, scan, scan_files, write};
use pf::prelude::*;
use std::{fs, path::Path};

type Outcome = Result<(), Error>;

#[derive(Record, Debug)]
struct Id {
    id: i64,
}

fn put(folder: impl AsRef<Path>, name: &str, rows: impl Writable) {
    let path = folder.as_ref().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    write(path, rows).unwrap();
}

fn put_ids(folder: impl AsRef<Path>, names: &[&str]) {
    (1..).zip(names).for_each(|(id, name)| put(&folder, name, &[Id { id }]));
}

fn ids(scan: Result<Scan<'_, Id>, Error>) -> Result<Vec<i64>, Error> {
    scan?.map(pf!($id))
}

#[derive(Record, Debug, PartialEq)]
struct Sale {
    id: i64,
    year: i32,
    city: Option<String>,
}

const HIVE: [&str; 4] = [
    "sales/year=2023/city=Oslo/part-0.parquet",
    "sales/year=2024/city=S%C3%A3o%20Paulo/part-0.parquet",
    "sales/year=2024/city=__HIVE_DEFAULT_PARTITION__/part-0.parquet",
    "sales/year=2024/city=a%2Fb/part-0.parquet",
];

#[test]
fn partitions_are_fields() -> Outcome {
    let (folder, sales) = scratch("sales");
    put_ids(&folder, &HIVE);
    let sale = |id, year, city: Option<&str>| Sale { id, year, city: city.map(Into::into) };
    let all = [
        sale(1, 2023, Some("Oslo")),
        sale(2, 2024, Some("São Paulo")),
        sale(3, 2024, None),
        sale(4, 2024, Some("a/b")),
    ];
    assert_eq!(pf::parquet::scan::<Sale>(&sales)?.to_vec()?, all);
    assert_eq!(Vec::from(scan::<Sale>(&sales)?.par().to_batch()?.into_table()), all);
    assert_eq!(scan::<Sale>(sales.join("*/*/part-*.parquet"))?.to_vec()?, all);
    assert_eq!(scan::<Sale>(sales.join("year=2024"))?.to_vec()?, all[1..]);
    assert_eq!(pf::parquet::scan_files::<Sale>([folder.path().join(HIVE[3])])?.to_vec()?, all[3..]);

    #[derive(Record, Debug)]
    struct Strict {
        city: String,
    }
    assert_says(scan::<Strict>(&sales)?.to_vec(), &["__HIVE_DEFAULT_PARTITION__", "`city`", "Option<String>"]);
    put_ids(&sales, &["year=soon/city=x/a.parquet"]);
    assert_says(scan::<Sale>(&sales), &["year=soon", "column `year`", "soon"]);
    Ok(())
}

#[test]
fn any_lambda_over_partitions_skips_whole_files() -> Outcome {
    let (folder, sales) = scratch("sales");
    put_ids(&folder, &HIVE);
    let all = scan::<Sale>(&sales)?;
    // A file that is skipped is not even opened.
    fs::remove_file(folder.path().join(HIVE[0])).unwrap();
    let leap = all.clone().filterby(pf!($id > 0)).filterby(pf!($year % 4 == 0 && $city.is_some_and(|it| it.len() > 1)));
    let plan = leap.explain();
    assert_eq!((plan.files_read, plan.files, plan.row_groups_read, plan.row_groups), (2, 4, 2, 4));
    assert!(plan.to_string().contains("reads 2 of 4 row groups, in 2 of 4 files"));
    assert_eq!(leap.map(pf!($id))?, [2, 4]);
    assert_eq!(all.countby(pf!($year % 2 == 0))?, 3);
    assert_eq!(all.clone().take(1).filterby(pf!($year == 2024)).explain().files_read, 4);

    // The second filter never meets a row that the first one drops.
    put_ids(&folder, &HIVE);
    let guarded = scan::<Sale>(&sales)?.filterby(pf!($id % 5 > 1)).filterby(pf!(1 / ($year - 2023) == 1));
    assert_eq!(guarded.count()?, 3);
    Ok(())
}

#[test]
fn a_column_wins_over_a_partition_of_its_name() -> Outcome {
    let (folder, _) = scratch("");
    put(&folder, "id=1/a.parquet", &[Id { id: 1 }]);
    put(&folder, "id=2/a.parquet", &[Id { id: 2 }, Id { id: 2 }]);
    put(&folder, "id=4/a.parquet", &[Id { id: 4 }, Id { id: 5 }]);
    let odd = scan::<Id>(&folder)?.filterby(pf!($id % 2 == 1));
    assert_eq!((odd.explain().files_read, odd.map(pf!($id))?), (2, vec![1, 5]));
    Ok(())
}

#[test]
fn names_that_are_skipped_and_names_that_are_not() -> Outcome {
    #[derive(Record)]
    struct Day {
        _day: i32,
    }
    let (folder, _) = scratch("");
    put_ids(&folder, &["_day=1/a.parquet", "_day=2/000000_0", "_temporary/0/a.parquet", "_day=2/.a.parquet"]);
    for stray in ["README.md", "LICENSE", "_day=1/a.parquet.md5"] {
        fs::write(folder.path().join(stray), "An export.\n").unwrap();
    }
    assert_eq!(scan::<Day>(&folder)?.map(pf!($_day))?, [1, 2]);
    for name in ["b.parquet", "part-00001", "b.parquet.gz"] {
        fs::write(folder.path().join(name), "").unwrap();
        assert_says(scan::<Id>(&folder), &[name, "it is empty"]);
        fs::remove_file(folder.path().join(name)).unwrap();
    }
    Ok(())
}

#[test]
fn globs_and_lists() -> Outcome {
    let (folder, _) = scratch("");
    put_ids(&folder, &["a/part-1.parquet", "a/x.parquet", "b [old]/c/part-2.parquet", "b [old]/part-3.parquet"]);
    let at = |name| folder.path().join(name);
    assert_eq!(ids(scan(at("*/part-*.parquet")))?, [1, 4]);
    assert_eq!(ids(scan(at("**/part-[12].parquet")))?, [1, 3]);
    assert_eq!(ids(scan(at("**/*")))?, [1, 2, 3, 4]);
    assert_eq!(ids(scan(at("?")))?, [1, 2]);
    assert_eq!(ids(scan(at("b [old]")))?, [3, 4]);
    assert_eq!(ids(scan(at("b [old]/*.parquet")))?, [4]);
    assert_eq!(ids(scan_files([at("b [old]/c"), at("a/x.parquet"), at("a/p*")]))?, [3, 2, 1]);
    assert_says(ids(scan(at("*/none-*"))), &["none-*", "no Parquet file matches"]);
    assert_says(ids(scan(at("a/[x"))), &["no valid pattern"]);
    assert_says(ids(scan_files([at("a"), at("gone.parquet")])), &["gone.parquet", "cannot open"]);
    assert_says(ids(scan_files([""; 0])), &["list of Parquet files is empty"]);
    Ok(())
}

#[test]
fn columns_that_only_some_files_have() -> Outcome {
    #[derive(Record, Debug)]
    struct Noted {
        note: Option<String>,
    }
    #[derive(Record)]
    struct Strict {
        note: String,
    }
    let (folder, _) = scratch("");
    put_ids(&folder, &["a.parquet", "c.parquet"]);
    assert_says(scan::<Noted>(&folder), &["a.parquet", "column `note`", "no such column"]);
    put(&folder, "b.parquet", table! { note: vec!["new".to_string()] }.unwrap());
    put(&folder, "d.parquet", table! { note: vec![None::<f64>] }.unwrap());
    let notes = scan::<Noted>(&folder)?;
    let expected = [None, Some("new"), None, None];
    assert_eq!(notes.to_table()?.map(pf!($note)), expected);
    assert_eq!(notes.to_batch()?.map(pf!($note)), expected);
    assert_eq!(notes.topby(2, pf!($note)).to_table()?.map(pf!($note)), [Some("new"), None]);
    fs::remove_file(folder.path().join("d.parquet")).unwrap();
    assert_says(scan::<Strict>(&folder), &["a.parquet", "column `note`", "b.parquet", "`Option`"]);
    Ok(())
}

#[test]
fn tables_with_a_log_are_refused() -> Outcome {
    for (log, name) in [
        ("_delta_log/00000000000000000000.json", "Delta Lake"),
        ("metadata/00001-a.metadata.json", "Iceberg"),
        (".hoodie/hoodie.properties", "Hudi"),
        ("_spark_metadata/0", "Spark"),
    ] {
        let (folder, table) = scratch("table");
        put_ids(&table, &["data/year=1/a.parquet"]);
        fs::create_dir_all(table.join(log).parent().unwrap()).and(fs::write(table.join(log), "{}")).unwrap();
        for path in [folder.path().into(), table.clone(), table.join("data/year=1"), table.join("*/*/*.parquet")] {
            assert_says(scan::<Id>(path), &[name, "scan_files"]);
        }
        assert_eq!(ids(scan_files([table.join("data/year=1/a.parquet")]))?, [1]);
    }
    Ok(())
}

#[test]
#[cfg(unix)]
fn links_give_each_file_once() -> Outcome {
    let (folder, data) = scratch("data");
    put_ids(&folder, &["data/year=2024/city=x/a.parquet", "elsewhere/a.parquet", "neighbour.parquet"]);
    let link = |name, target| std::os::unix::fs::symlink(target, data.join(name)).unwrap();
    for (name, target) in [("latest", "year=2024"), ("a", "."), ("b", "."), ("up", ".."), ("loop", "loop")] {
        link(name, target);
    }
    link("copy.parquet", "year=2024/city=x/a.parquet");
    assert_eq!(scan::<Sale>(&data)?.map(pf!($year))?, [2024]);
    assert_eq!(ids(scan(data.join("**/*.parquet")))?, [1]);
    link("more", "../elsewhere");
    assert_eq!(ids(scan(&data))?, [2, 1]);
    link("lost.parquet", "nowhere");
    assert_says(scan::<Id>(&data), &["lost.parquet", "cannot follow the link"]);
    Ok(())
}

#[test]
fn folders_nest_64_deep() -> Outcome {
    let (folder, _) = scratch("");
    put_ids(&folder, &[&format!("{}a.parquet", "d/".repeat(64))]);
    assert_eq!(ids(scan(&folder))?, [1]);
    fs::create_dir(folder.path().join("d/".repeat(65))).unwrap();
    assert_says(scan::<Id>(&folder), &["more than 64 deep"]);
    Ok(())
}

#[test]
#[cfg_attr(not(has_python), ignore = "set PF_PYTHON to a Python with pandas, Polars and DuckDB")]
fn partitioned_folders_to_and_from_pandas_polars_and_duckdb() -> Outcome {
    #[derive(Record, Debug, PartialEq)]
    struct Row {
        id: i64,
        year: Option<i32>,
        city: Option<String>,
        day: NaiveDate,
        time: NaiveDateTime,
        open: bool,
        rate: f64,
    }
    let (folder, _) = scratch("");
    put_ids(&folder, &HIVE);
    python("folders.py", "exchange", folder.path());
    let expected = scan::<Row>(folder.path().join("whole.parquet"))?.to_vec()?;
    assert_eq!(expected.len(), 5);
    for writer in ["pandas", "polars", "duckdb"] {
        let rows = scan::<Row>(folder.path().join(writer))?;
        assert_eq!(rows.clone().sortby(pf!($id)).to_vec()?, expected, "{writer}");
        assert_eq!(rows.filterby(pf!($year.unwrap_or(0) % 2 == 1)).explain().files_read, 1, "{writer}");
    }
    Ok(())
}
