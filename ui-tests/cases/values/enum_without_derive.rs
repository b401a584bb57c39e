// The enum has no Arrow type. Derive `Value` for it.
use pf::prelude::*;

#[derive(Clone, Copy)]
enum Level {
    Low,
}

#[derive(Record)]
struct Event {
    level: Level,
}

fn run(batch: pf::arrow::RecordBatch) {
    let _ = pf::arrow::Batch::<Event>::try_new(batch);
}

fn main() {}
