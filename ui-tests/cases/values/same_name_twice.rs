// Two variants have one name in files. Rename one.
#[derive(pf::arrow::Value, Clone)]
#[pf(rename_all = "lowercase")]
enum Unit {
    Mb,
    MB,
}

fn main() {}
