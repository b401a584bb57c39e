//! The workloads on tables with text.

use crate::Outcome;
use crate::checksum::{ordered, unordered};
use crate::measure::{Bench, timed};
use crate::text_data::{Event, Gappy, load};
use pf::arrow::{ArrowRecord, Batch, Error, RecordBatch};
use pf::{Expr, agg::*, csv, parquet, prelude::*};

fn groups(table: impl TryInto<RecordBatch, Error = Error>) -> f64 {
    unordered(table.try_into().expect("Arrow holds it"))
}

pub fn rows<R: ArrowRecord>(batch: Batch<R>) -> f64 {
    unordered(batch.into_record_batch())
}

fn counted(count: usize) -> f64 {
    count as f64
}

/// The two largest values, as a user would add an aggregator.
struct TopTwo(f64);

impl Aggregator for TopTwo {
    type State = [Option<f64>; 2];
    type Output = [Option<f64>; 2];
    #[inline]
    fn add(self, [best, second]: &mut Self::State) {
        match Some(self.0) {
            value if value > *best => (*best, *second) = (value, *best),
            value if value > *second => *second = value,
            _ => {}
        }
    }
    fn merge(state: &mut Self::State, later: Self::State) {
        later.into_iter().flatten().for_each(|value| Self(value).add(state));
    }
    fn finish(state: Self::State) -> Self::Output {
        state
    }
}

/// G1 to G5 and both joins, with the targets of a summary and of a join.
macro_rules! summaries_and_joins {
    ($bench:ident, $x:ident, $details:ident, $summary:literal, $join:literal) => {
        $bench.run("G1", $summary, timed(|| $x.aggregateby(pf!($id1), pf!({ v1: sum($v1) })), groups))?;
        $bench.run("G2", $summary, timed(|| $x.aggregateby(pf!(($id1, $id2)), pf!({ v1: sum($v1) })), groups))?;
        $bench.run("G3", $summary, timed(|| $x.aggregateby(pf!($id3), pf!({ v1: sum($v1), v3: mean($v3) })), groups))?;
        let g4 = || $x.aggregateby(pf!($id4), pf!({ v1: mean($v1), v2: mean($v2), v3: mean($v3) }));
        $bench.run("G4", $summary, timed(g4, groups))?;
        let g5 = || $x.aggregateby(pf!($id6), pf!({ v1: sum($v1), v2: sum($v2), v3: sum($v3) }));
        $bench.run("G5", $summary, timed(g5, groups))?;
        let by_number = || $x.joinby(&$details, pf!($id6), pf!($number)).propsel(pf!({ $id4, $v3, $w })).to_batch();
        $bench.run("join on an integer", $join, timed(by_number, rows))?;
        let by_name = || $x.joinby(&$details, pf!($id3), pf!($name)).propsel(pf!({ $id4, $v3, $w })).to_batch();
        $bench.run("join on text", $join, timed(by_name, rows))?;
    };
}

const ONE_TEXT: &str = "id0000012345";

/// The suites `skewed` and `sorted`, and the start of `text`.
pub fn reshaped(bench: &mut Bench) -> Outcome<()> {
    let (batch, details) = load::<Event>(&bench.folder, bench.suite)?;
    let x = batch.par();
    summaries_and_joins!(bench, x, details, 2.0, 1.5);
    Ok(())
}

pub fn nulls(bench: &mut Bench) -> Outcome<()> {
    let (batch, details) = load::<Gappy>(&bench.folder, "nulls")?;
    let x = batch.par();
    summaries_and_joins!(bench, x, details, 2.0, 1.5);
    bench.run("count one text", 1.5, timed(|| x.countby(pf!($id3 == Some(ONE_TEXT))), counted))?;
    bench.run("keep 40%, copy 9", 1.5, timed(|| x.filterby(pf!($v1 > Some(3))).to_batch(), rows))
}

/// A `Table`, with a `String` a value.
pub fn strings(bench: &mut Bench) -> Outcome<()> {
    let (batch, details) = load::<Event>(&bench.folder, "text")?;
    let (table, details) = (batch.into_table(), details.into_table());
    let x = table.par();
    summaries_and_joins!(bench, x, details, 1.0, 1.0);
    Ok(())
}

/// No two rows share an `id3`, so no dictionary helps.
pub fn distinct(bench: &mut Bench) -> Outcome<()> {
    let (batch, details) = load::<Event>(&bench.folder, "distinct")?;
    let x = batch.par();
    bench.run("count one text", 1.0, timed(|| x.countby(pf!($id3 == ONE_TEXT)), counted))?;
    bench.run("keep 40%, copy 9", 1.0, timed(|| x.filterby(pf!($v1 > 3)).to_batch(), rows))?;
    bench.run("G3", 1.0, timed(|| x.aggregateby(pf!($id3), pf!({ v1: sum($v1), v3: mean($v3) })), groups))?;
    let by_name = || x.joinby(&details, pf!($id3), pf!($name)).propsel(pf!({ $id4, $v3, $w })).to_batch();
    bench.run("join on text", 1.0, timed(by_name, rows))
}

pub fn plain(bench: &mut Bench) -> Outcome<()> {
    reshaped(bench)?;
    let (batch, _) = load::<Event>(&bench.folder, "text")?;
    let x = batch.par();
    let g6 = || x.aggregateby(pf!(($id4, $id5)), pf!({ middle: median($v3), spread: std_dev($v3) }));
    bench.run("G6", 1.5, timed(g6, groups))?;
    let g7 = || {
        let ends = x.aggregateby(pf!($id3), pf!({ top: max($v1), bottom: min($v2) }));
        ends.map_table(pf!({ id3: $id3.to_owned(), range: $top.zip($bottom).map(|(top, bottom)| top - bottom) }))
    };
    bench.run("G7", 1.5, timed(g7, groups))?;
    let g8 = || {
        let tops = x.aggregateby(pf!($id6), pf!(TopTwo($v3)));
        let pairs = tops.map(pf!(($id6, $value))).into_iter();
        pairs
            .flat_map(|(id6, two)| two.into_iter().flatten().map(move |v3| record! { id6: id6, v3: v3 }))
            .collect::<Table<_>>()
    };
    bench.run("G8", 1.0, timed(g8, groups))?;
    let g9 = || {
        let pairs = x.aggregateby(pf!(($id2, $id4)), pf!(correlation($v1, $v2)));
        pairs.map_table(pf!({ id2: $id2.to_owned(), $id4, r2: $value.map(|r| r * r) }))
    };
    bench.run("G9", 1.5, timed(g9, groups))?;
    let g10 = || x.aggregateby(pf!(($id1, $id2, $id3, $id4, $id5, $id6)), pf!({ v3: sum($v3), n: count() }));
    bench.run("G10", 1.0, timed(g10, groups))?;

    let count = || timed(|| x.countby(pf!($id3 == ONE_TEXT)), counted);
    let filter = || timed(|| x.filterby(pf!($v1 > 3)).to_batch(), rows);
    // Peers may order ties freely, so this weighs the keys and the rows apart.
    let sorted =
        |batch: Batch<Event>| ordered(batch.propsel(pf!({ $id3, $v3 })).to_record_batch()) + 1e-4 * rows(batch);
    let sort = || timed(|| x.sortby(pf!(($id3, Reverse($v3)))).to_batch(), sorted);
    bench.run("count one text", 1.5, count())?;
    bench.run("keep 40%, copy 9", 1.5, filter())?;
    bench.run("sort, copy 9", 2.5, sort())?;

    let parse = Expr::<Event>::parse;
    let (one, cut, key) = (parse(&format!("$id3 == {ONE_TEXT:?}"))?, parse("$v1 > 3")?, parse("($id3, Reverse($v3))")?);
    let compiled = |contender| vec![("~compiled", contender)];
    let by_text = timed(|| x.countby_expr(&one).expect("it fits"), counted);
    bench.run_beside("count one text, by `Expr`", 1.0, by_text, compiled(count()))?;
    let by_text = timed(|| x.filterby_expr(&cut).expect("it fits").to_batch(), rows);
    bench.run_beside("keep 40%, copy 9, by `Expr`", 1.0, by_text, compiled(filter()))?;
    let by_text = timed(|| x.sortby_expr(&key).expect("it fits").to_batch(), sorted);
    bench.run_beside("sort, copy 9, by `Expr`", 1.0, by_text, compiled(sort()))
}

/// Megabytes of this process, from a line of Linux's report.
fn memory(line: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once(line)?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1e3)
}

pub fn files(bench: &mut Bench) -> Outcome<()> {
    let [file, sorted, text] = ["text.parquet", "by-id6.parquet", "text.csv"].map(|name| bench.folder.join(name));
    if !text.exists() {
        let (batch, _) = load::<Event>(&bench.folder, "text")?;
        parquet::write(&sorted, batch.par().sortby(pf!($id6)))?;
        csv::write(&text, &batch)?;
    }
    let scan = |path| parquet::scan::<Event>(path).expect("it was just written").par();
    let scan_text = || csv::scan::<Event>(&text).expect("it was just written").par();

    // Writing 5 resets the peak. This comes first, while neither process has memory to reuse.
    if bench.wants("load Parquet, peak MB") && std::fs::write("/proc/self/clear_refs", "5").is_ok() {
        let (before, _) = (memory("VmRSS:"), scan(&file).to_batch()?);
        let mut peaks =
            vec![("pf".to_string(), memory("VmHWM:").zip(before).map_or(f64::NAN, |(peak, before)| peak - before))];
        if let Some(python) = bench.python()? {
            peaks.push(("Polars".into(), python.ask(&["peak"])?[0].parse()?));
        }
        bench.report("load Parquet, peak MB", Some(1.0), peaks);
    }
    bench.run("load Parquet", 1.0, timed(|| scan(&file).to_batch().expect("it fits"), rows))?;
    bench.run("load CSV", 1.0, timed(|| scan_text().to_batch().expect("it fits"), rows))?;
    let two = || scan_text().filterby(pf!($id1 == "id042")).sumby(pf!($v3)).expect("it fits");
    bench.run("2 of 9 CSV columns", None, timed(two, f64::from))?;
    let range = || scan(&sorted).filterby(pf!((50_000..51_000).contains(&$id6))).sumby(pf!($v3)).expect("it fits");
    bench.run("a 1% range, and a sum", 1.0, timed(range, f64::from))?;
    bench.run("count one text", 1.5, timed(|| scan(&file).countby(pf!($id1 == "id042")).expect("it fits"), counted))?;
    let g1 = || scan(&file).aggregateby(pf!($id1), pf!({ v1: sum($v1) })).expect("it fits");
    bench.run("G1", 1.5, timed(g1, groups))
}
