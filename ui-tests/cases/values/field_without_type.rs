// A `char` has no Arrow type. Store the newtype through a conversion.
#[derive(pf::arrow::Value, Clone)]
struct Grade(char);

fn main() {}
