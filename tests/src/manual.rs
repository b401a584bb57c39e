//! Runs every Rust block of the README and of the manual.

macro_rules! pages {
    ($($(#[$condition:meta])? $name:ident: $path:literal,)*) => {$(
        $(#[$condition])?
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    architecture: "docs/architecture.md",
    coming_from: "docs/coming-from.md",
    #[cfg(feature = "files")]
    csv: "docs/csv.md",
    errors: "docs/errors.md",
    #[cfg(feature = "files")]
    expressions: "docs/expressions.md",
    #[cfg(feature = "files")]
    files: "docs/files.md",
    lambdas: "docs/lambdas.md",
    ordering: "docs/ordering.md",
    performance: "docs/performance.md",
    summaries: "docs/summaries.md",
    tables: "docs/tables.md",
    #[cfg(feature = "files")]
    types: "docs/types.md",
}
