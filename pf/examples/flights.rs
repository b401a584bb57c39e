//! Answers queries from *R for Data Science* (Wickham, Çetinkaya-Rundel and Grolemund) on the CSV
//! files of nycflights13. docs/summaries.md fetches them.
//!
//! `cargo run --release -p pf --features csv --example flights FOLDER`

use pf::{agg::*, prelude::*};
use std::{error::Error, path::PathBuf};

#[derive(Record)]
struct Flight {
    month: i32,
    day: i32,
    dep_delay: Option<i32>,
    arr_delay: Option<i32>,
    carrier: String,
    tailnum: Option<String>,
    origin: String,
    dest: String,
}

#[derive(Record)]
struct Airline {
    carrier: String,
    name: String,
}

#[derive(Record)]
struct Plane {
    tailnum: String,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder: PathBuf = std::env::args_os().nth(1).ok_or("pass the folder that holds flights.csv")?.into();
    let options = pf::csv::Options::new().missing(&["NA"]);
    let flights = options.scan::<Flight>(folder.join("flights.csv"))?.to_batch()?;
    let airlines = options.scan::<Airline>(folder.join("airlines.csv"))?.to_batch()?;
    let planes = options.scan::<Plane>(folder.join("planes.csv"))?.to_batch()?;

    println!("flights: {}", flights.len());
    println!("over two hours late: {}", flights.countby(pf!($dep_delay > Some(120))));
    println!("on 1 January: {}", flights.countby(pf!($month == 1 && $day == 1)));
    println!("\nThe worst delays\n{}", flights.topby(6, pf!($dep_delay)));

    let routes = flights.aggregateby(pf!(($origin, $dest)), pf!({ n: count() }));
    println!("\nThe most common of {} routes\n{}", routes.len(), routes.topby(1, pf!($n)));
    let months = flights.aggregateby(pf!($month), pf!({ delay: mean($dep_delay), n: count() }));
    println!("\nThe mean departure delay\n{:.2}", months.take(3));
    let unknown = flights.anti_joinby(&planes, pf!($tailnum), pf!($tailnum)).distinctby(pf!($tailnum));
    println!("\ntail numbers with no plane: {}", unknown.len());

    let delays = flights
        .joinby(&airlines, pf!($carrier), pf!($carrier))
        .aggregateby(pf!($name), pf!({ delay: mean($arr_delay), n: count() }));
    println!("\nThe mean arrival delay by airline\n{:.1}", delays.sortby_rev(pf!($delay)));
    Ok(())
}
