//! Tests that need something from outside show as ignored unless a variable names it.

fn main() {
    for (variable, flag) in [("PARQUET_TEST_DATA", "has_test_data"), ("PF_PYTHON", "has_python")] {
        println!("cargo::rerun-if-env-changed={variable}");
        println!("cargo::rustc-check-cfg=cfg({flag})");
        if std::env::var_os(variable).is_some_and(|value| !value.is_empty()) {
            println!("cargo::rustc-cfg={flag}");
        }
    }
}
