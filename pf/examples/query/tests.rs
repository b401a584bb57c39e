use super::*;

const FLIGHTS: &str = "\
year,month,day,dep_time,sched_dep_time,dep_delay,arr_time,sched_arr_time,arr_delay,carrier,flight,tailnum,origin,dest,air_time,distance
2013,1,1,610,600,10,900,850,10,UA,1,N1,JFK,IAH,220,1400
2013,1,2,NA,600,NA,NA,850,NA,AA,2,NA,JFK,MIA,NA,1100
2013,1,3,730,600,90,1000,850,70,DL,3,N3,JFK,ATL,110,760
2013,2,1,900,600,180,1200,850,190,B6,4,N4,EWR,BOS,40,200
";

fn query(arguments: &[&str]) -> Result<String, String> {
    let mut out = Vec::new();
    run(arguments.iter().map(Into::into).collect(), &mut out).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn both_formats_are_queried_and_mistakes_are_named() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let [csv, parquet] = ["x.csv", "x.parquet"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&csv, FLIGHTS)?;
    pf::parquet::write(&parquet, pf::csv::scan::<Flight>(&csv)?)?;
    for file in [&csv, &parquet] {
        let options =
            ["--where", "$origin == \"JFK\"", "--sort=Reverse($dep_delay)", "--columns", "dest", "--limit", "2"];
        let printed = query(&[&[&**file], &options[..]].concat())?;
        let (table, plan) = printed.split_once("\n\nColumns read:\n").unwrap();
        assert_eq!(table, format!("{:#}", table! { dest: vec!["ATL", "IAH"] }?));
        let first_words: Vec<_> = plan.lines().filter_map(|line| line.split(' ').next()).collect();
        assert_eq!(first_words, ["dep_delay", "origin", "dest", "reads"]);
        assert!(query(&[file])?.contains("sched_arr_time"));
    }
    let mistakes: [(&[&str], &str); 7] = [
        (&[], "no file was given"),
        (&[&csv, "--limit"], "--limit needs a value"),
        (&[&csv, "--limit", "-1"], "takes a number of rows"),
        (&[&csv, "--wher", "true"], "unexpected `--wher`"),
        (&[&csv, "--where", "$moth == 1"], "did you mean `$month`?"),
        (&[&csv, "--columns", "dst"], "did you mean `dest`?"),
        (&[&csv, "--where", "1 / ($day - 2) > 0"], "division by zero"),
    ];
    for (arguments, words) in mistakes {
        let error = query(arguments).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    Ok(())
}
