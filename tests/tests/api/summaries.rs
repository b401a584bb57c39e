//! Summaries and joins, as the contract spells them.

use pf::agg::*;
use pf::prelude::*;
use pf_tests::panic_message;

#[derive(Record, Clone, Debug, PartialEq)]
struct Flight {
    carrier: String,
    flight: i32,
    tailnum: Option<String>,
    origin: String,
    dest: String,
    hour: i64,
    dep_delay: Option<i64>,
    air_time: Option<f64>,
    distance: i64,
}

#[derive(Record, Clone)]
struct Airline {
    code: String,
    name: String,
}

#[derive(Record, Clone)]
struct Plane {
    tailnum: String,
    seats: i64,
    year: Option<i32>,
    model: String,
}

#[derive(Record, Clone)]
struct Weather {
    origin: String,
    hour: i64,
    temp: f64,
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Route {
    origin: String,
    dest: String,
    n: usize,
    worst: Option<i64>,
}

fn flights() -> Table<Flight> {
    let rows = [
        ("DL", Some("N1"), "JFK", "LAX", 5, Some(10), Some(300.0), 2475),
        ("UA", Some("N9"), "EWR", "IAH", 5, None, None, 1400),
        ("DL", None, "JFK", "LAX", 6, Some(-4), Some(320.0), 2475),
        ("ZZ", Some("N2"), "JFK", "MIA", 7, Some(0), Some(150.0), 1089),
    ];
    let flight = |((carrier, tailnum, origin, dest, hour, dep_delay, air_time, distance), flight): (
        (&str, Option<&str>, &str, &str, _, _, _, _),
        _,
    )| Flight {
        carrier: carrier.into(),
        flight,
        tailnum: tailnum.map(String::from),
        origin: origin.into(),
        dest: dest.into(),
        hour,
        dep_delay,
        air_time,
        distance,
    };
    rows.into_iter().zip(1..).map(flight).collect()
}

fn airlines() -> Table<Airline> {
    [("UA", "United"), ("DL", "Delta Air Lines")]
        .map(|(code, name)| Airline { code: code.into(), name: name.into() })
        .into()
}

fn planes() -> Table<Plane> {
    [("N2", 55, None), ("N1", 182, Some(1999))]
        .map(|(tailnum, seats, year)| Plane { tailnum: tailnum.into(), seats, year, model: format!("M{seats}") })
        .into()
}

#[test]
fn summaries() {
    let flights = flights();
    let all = flights.aggregate(pf!({ n: count(), delay: mean($dep_delay), miles: sum($distance) }));
    let typed: (usize, Option<f64>, i64) = (all.n, all.delay, all.miles);
    assert_eq!(typed, (4, Some(2.0), 7439));
    assert_eq!(flights.aggregate(pf!(median($air_time))), Some(300.0));
    assert_eq!(flights.aggregate(pf!((count_distinct($tailnum), max($dest)))), (3, Some("MIA".to_string())));

    let routes = flights.aggregateby(pf!(($origin, $dest)), pf!({ n: count(), worst: max($dep_delay) }));
    assert_eq!(routes.sortby_rev(pf!($n)).take(5).map(pf!($dest)), ["LAX", "IAH", "MIA"]);
    let listed: Vec<(&str, usize, Option<i64>)> = routes.map(pf!(($origin, $n, $worst)));
    assert_eq!(listed, [("EWR", 1, None), ("JFK", 2, Some(10)), ("JFK", 1, Some(0))]);
    let late = flights.aggregateby(pf!({ late: $dep_delay > Some(0) }), pf!({ n: count() }));
    assert_eq!(late.map(pf!(($late, $n))), [(false, 3), (true, 1)]);
    assert_eq!(flights.distinctby(pf!(($origin, $dest))).indices(), [0, 1, 3]);

    assert!(routes.to_string().contains("worst"));
    let routes = Table::<Route>::from_columns(routes);
    assert_eq!(routes.get(1), Some(Route { origin: "JFK".into(), dest: "LAX".into(), n: 2, worst: Some(10) }));
}

#[test]
fn a_result_owns_its_text_and_names_its_key() {
    let by_tail = flights().aggregateby(pf!($tailnum), pf!({ n: count(), to: first($dest) }));
    assert_eq!(by_tail.map(pf!(($tailnum, $to)))[..2], [(None, Some("LAX")), (Some("N1"), Some("LAX"))]);
    assert_eq!(flights().aggregateby(pf!($hour / 2), pf!(count())).map(pf!(($key, $value))), [(2, 2), (3, 2)]);
    let by_letter = flights().aggregateby(pf!($dest.to_lowercase()), pf!({ n: count() }));
    assert_eq!(by_letter.map(pf!(($key, $n))), [("iah", 1), ("lax", 2), ("mia", 1)]);
    let flights = flights();
    assert_eq!(flights.aggregateby(pf!(&$dest[..1]), pf!({ n: count() })).map(pf!($n)), [1, 2, 1]);
    assert_eq!(flights.aggregateby(pf!(($origin, $hour % 2)), pf!({ n: count() })).map(pf!($n)), [1, 1, 2]);
    assert_eq!(flights.aggregateby(pf!(Reverse($hour)), pf!({ n: count() })).map(pf!($n)), [1, 1, 2]);
    assert_eq!(flights.to_vec().aggregateby(pf!($origin), pf!({ n: count() })).map(pf!($n)), [1, 3]);
    assert_eq!([1, 2, 4].filterby(|n: &i32| *n > 1).aggregate(|n: &i32| sum(n)), 6);
}

#[test]
fn any_ord_type_is_a_key_and_a_sample() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Level {
        Low,
        High,
    }
    #[derive(Record)]
    struct Alarm {
        level: Level,
        before: Option<Level>,
    }
    let alarms: Table<Alarm> = [(Level::High, None), (Level::Low, Some(Level::High)), (Level::High, Some(Level::Low))]
        .map(|(level, before)| Alarm { level, before })
        .into();
    let levels = alarms.aggregateby(pf!($level), pf!({ n: count(), least: min($before) }));
    assert_eq!(levels.map(pf!(($n, $least == Some(Level::Low)))), [(1, false), (2, true)]);
    assert_eq!(alarms.aggregate(pf!((max($level), count_distinct($before)))), (Some(Level::High), 2));
    assert_eq!(alarms.joinby(&alarms, pf!($level), pf!($before)).len(), 3);
    assert_eq!(alarms.joinby(&alarms, pf!($before), pf!($before)).len(), 2);
}

#[test]
fn a_variance_is_stable_and_a_sum_never_wraps() {
    let near = table! { x: (0..200_001).map(|n| 1e9 + f64::from(n % 3 - 1)).collect::<Vec<_>>() }.unwrap();
    let (middle, spread) = near.aggregate(pf!((mean($x), variance($x))));
    assert_eq!(middle, Some(1e9));
    assert!((spread.unwrap() - 133_334.0 / 200_000.0).abs() < 1e-7, "{spread:?}");
    assert_eq!(near.take(3).aggregate(pf!(variance($x))), Some(1.0));

    let large = table! { n: vec![i64::MAX, 1, -2] }.unwrap();
    assert_eq!(large.aggregate(pf!(sum($n))), i64::MAX - 1);
    assert!(panic_message(|| large.take(2).aggregate(pf!(sum($n)))).contains("overflows `i64`"));
    assert!(panic_message(|| large.aggregate(pf!(quantile($n, 1.5)))).contains("between 0 and 1"));
}

#[test]
fn joins() {
    let (flights, airlines, planes) = (flights(), airlines(), planes());
    let weather: Table<Weather> = [("JFK", 6, 3.5), ("EWR", 5, 1.0), ("JFK", 6, 4.0)]
        .map(|(origin, hour, temp)| Weather { origin: origin.into(), hour, temp })
        .into();

    let named = flights.joinby(&airlines, pf!($carrier), pf!($code));
    let delta = named.filterby(pf!($name.starts_with("Delta"))).propsel(pf!({ $flight, $name })).to_table();
    assert_eq!(delta.map(pf!(($flight, $name))), [(1, "Delta Air Lines"), (3, "Delta Air Lines")]);

    let seats: Vec<Option<i64>> = flights.left_joinby(&planes, pf!($tailnum), pf!($tailnum)).map(pf!($seats));
    assert_eq!(seats, [Some(182), None, None, Some(55)]);
    assert_eq!(flights.semi_joinby(&planes, pf!($tailnum), pf!($tailnum)).indices(), [0, 3]);
    assert_eq!(flights.anti_joinby(&planes, pf!($tailnum), pf!($tailnum)).indices(), [1, 2]);
    let measured = flights.joinby(&weather, pf!(($origin, $hour)), pf!(($origin, $hour)));
    assert_eq!(measured.map(pf!(($flight, $temp))), [(2, 1.0), (3, 3.5), (3, 4.0)]);
}

#[test]
fn a_join_is_a_source() {
    let (flights, airlines, planes) = (flights(), airlines(), planes());
    let both = flights.joinby(&airlines, pf!($carrier), pf!($code)).left_joinby(&planes, pf!($tailnum), pf!($tailnum));
    let expected = [(Some(1999), Some("M182"), Some("N1")), (None, None, Some("N9")), (None, None, None)];
    assert_eq!(both.map(pf!(($year, $model, $tailnum))), expected);
    assert_eq!(both.to_table().map(pf!(($year, $model, $tailnum))), expected);
    assert_eq!(both.aggregateby(pf!($name), pf!({ seats: sum($seats) })).map(pf!($seats)), [182, 0]);
    assert_eq!(both.sortby(pf!($seats)).column(pf!($flight)).to_vec(), [2, 3, 1]);
    assert_eq!(both.to_vec().len(), 3);
    assert!(both.to_string().contains("M182"));

    let renamed = planes.propsel(pf!({ tail: $tailnum, $seats }));
    let kept = flights.left_joinby(&renamed, pf!($tailnum), pf!($tail));
    assert_eq!(kept.map(pf!($tail)), [Some("N1"), None, None, Some("N2")]);
    assert_eq!(planes.joinby(&both, pf!($tailnum), pf!($tailnum)).map(pf!($name)), ["Delta Air Lines"]);

    let miles = flights.aggregateby(pf!($carrier), pf!({ miles: sum($distance), to: last($dest) }));
    let flown = airlines.left_joinby(&miles, pf!($code), pf!($carrier));
    assert_eq!(flown.map(pf!(($miles, $to))), [(Some(1400), Some("IAH")), (Some(4950), Some("LAX"))]);
    assert_eq!(flights.to_vec().joinby(&airlines.to_vec(), pf!($carrier), pf!($code)).len(), 3);
}

#[test]
fn a_join_too_large_to_hold_gives_its_number_of_rows() {
    let same = table! { key: vec![0_u8; 3_000_000] }.unwrap();
    assert!(panic_message(|| same.joinby(&same, pf!($key), pf!($key)).len()).contains("9000000000000 rows"));
}

#[cfg(feature = "files")]
#[test]
fn on_batches_and_scans() -> Result<(), pf::parquet::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flights.parquet");
    pf::parquet::write(&path, flights())?;
    let scan = || pf::parquet::scan::<Flight>(&path);

    let carriers = scan()?.aggregateby(pf!($carrier), pf!({ n: count() }))?;
    assert_eq!(carriers.map(pf!(($carrier, $n))), [("DL", 2), ("UA", 1), ("ZZ", 1)]);
    assert_eq!(scan()?.aggregate(pf!((sum($distance), min($tailnum))))?, (7439, Some("N1".to_string())));
    assert_eq!(scan()?.distinctby(pf!(($origin, $dest))).map(pf!($flight))?, [1, 2, 4]);
    assert_eq!(scan()?.semi_joinby(&planes(), pf!($tailnum), pf!($tailnum)).map(pf!($flight))?, [1, 4]);
    assert_eq!(scan()?.anti_joinby(&planes(), pf!($tailnum), pf!($tailnum)).map(pf!($flight))?, [2, 3]);
    let error = scan()?.aggregate(pf!(sum(i64::MAX - $hour))).unwrap_err();
    assert!(error.to_string().contains("overflows `i64`"), "{error}");

    let (batch, airlines, planes) = (scan()?.to_batch()?, airlines().to_batch(), planes().to_batch());
    let named = batch.joinby(&airlines, pf!($carrier), pf!($code)).left_joinby(&planes, pf!($tailnum), pf!($tailnum));
    let copied = named.sortby_rev(pf!($flight)).propsel(pf!({ $flight, $name, $model })).to_batch();
    assert_eq!(
        copied.map(pf!(($flight, $name, $model)))[1..],
        [(2, "United", None), (1, "Delta Air Lines", Some("M182"))]
    );

    pf::parquet::write(&path, named.aggregateby(pf!(($origin, $dest)), pf!({ n: count(), worst: max($dep_delay) })))?;
    assert_eq!(pf::parquet::scan::<Route>(&path)?.map(pf!(($n, $worst)))?, [(1, None), (2, Some(10))]);
    pf::csv::write(folder.path().join("named.csv"), &named)?;
    Ok(())
}
