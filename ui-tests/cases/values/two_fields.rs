// A newtype has one field. Derive `Record` for more.
#[derive(pf::arrow::Value, Clone)]
struct Span(i64, i64);

fn main() {}
