//! trybuild builds, and does not only check, when one case must pass. So these cases have a package
//! of their own, with few dependencies.

#[test]
fn a_field_whose_size_does_not_divide_its_records_is_refused() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("cases/uneven_field.rs");
    cases.pass("cases/padded_record.rs");
}
