//! Finds the name under which the user's crate depends on `pf`. A derive has no `$crate`.
//!
//! It reads the manifest line by line. A wrong answer can only fail to compile, and
//! `#[pf(crate = ..)]` overrides it.

use proc_macro2::{Ident, Span};
use std::path::{Path, PathBuf};

struct Dependency {
    name: String,
    /// It says `package = "pf"`.
    is_renamed_pf: bool,
}

pub fn crate_name() -> Ident {
    let read = |folder: &Path| -> Option<String> { std::fs::read_to_string(folder.join("Cargo.toml")).ok() };
    std::env::var_os("CARGO_MANIFEST_DIR")
        .map(PathBuf::from)
        .and_then(|folder| new_name(folder.ancestors().filter_map(read)))
        .and_then(|name| syn::parse_str::<Ident>(&name.replace('-', "_")).ok())
        .unwrap_or_else(|| Ident::new("pf", Span::call_site()))
}

/// Takes the crate's manifest and then those above it, since a workspace may do the renaming.
fn new_name(mut manifests: impl Iterator<Item = String>) -> Option<String> {
    let own: Vec<Dependency> = dependencies(&manifests.next()?);
    let is_own = |name: &str| own.iter().any(|dependency| dependency.name == name);
    if is_own("pf") {
        return None;
    }
    let renamed = own.iter().find(|dependency| dependency.is_renamed_pf);
    renamed.map(|dependency| dependency.name.clone()).or_else(|| {
        manifests
            .flat_map(|manifest| dependencies(&manifest))
            .find(|shared| shared.is_renamed_pf && is_own(&shared.name))
            .map(|shared| shared.name)
    })
}

fn dependencies(manifest: &str) -> Vec<Dependency> {
    let mut found: Vec<Dependency> = Vec::new();
    let (mut in_list, mut in_entry, mut braces): (bool, bool, usize) = (false, false, 0);
    for line in manifest.lines() {
        let line = line.split('#').next().unwrap_or(line).replace([' ', '\t', '"', '\''], "");
        let mut name: Option<&str> = None;
        if let Some(table) = line.strip_prefix('[') {
            let (parent, last) = table.rsplit_once('.').unwrap_or(("", table));
            (in_list, in_entry) = (last.ends_with("dependencies]"), parent.ends_with("dependencies"));
            name = last.strip_suffix(']').filter(|_| in_entry);
        } else if in_list && braces == 0 && line.contains('=') {
            name = line.split(['.', '=']).next();
        }
        found.extend(name.map(|name| Dependency { name: name.to_owned(), is_renamed_pf: false }));
        if let Some(last) = found.last_mut().filter(|_| in_list || in_entry) {
            last.is_renamed_pf |= line.split(['{', '}', ',', '.']).any(|pair| pair == "package=pf");
            braces = (braces + line.matches('{').count()).saturating_sub(line.matches('}').count());
        }
    }
    found
}

#[cfg(test)]
mod tests {
    fn name(manifests: &[&str]) -> Option<String> {
        super::new_name(manifests.iter().map(|text| text.to_string()))
    }

    #[test]
    fn every_spelling_of_a_renamed_dependency_is_found() {
        for manifest in [
            "[dependencies]\nlog = '1'\nprop = { version = '0.1', package = 'pf' } # comment\nz = '1'",
            "[dependencies]\r\nprop = {\r\n  version = \"0.1\",\r\n  package = \"pf\",\r\n}",
            "[dev-dependencies]\nprop.version = \"0.1\"\nprop.package = \"pf\"",
            "[target.'cfg(unix)'.dependencies.prop]\nversion = \"0.1\"\npackage = \"pf\"",
        ] {
            assert_eq!(name(&[manifest]).as_deref(), Some("prop"), "{manifest}");
        }
        let workspace = "[workspace.dependencies]\nold = { package = 'pf' }\nprop = { package = 'pf' }";
        assert_eq!(name(&["[dependencies]\nprop.workspace = true", workspace]).as_deref(), Some("prop"));
    }

    #[test]
    fn anything_else_keeps_the_name() {
        for manifest in [
            "",
            "[package]\nname = 'pf'",
            "[dependencies]\npf = '0.2'\nold = { package = 'pf' }",
            "[dependencies]\nx = { package = 'pf-macros' }\n# y = { package = 'pf' }",
            "[dependencies]\nx = '1'\n[package.metadata]\npackage = 'pf'",
        ] {
            assert_eq!(name(&[manifest, "[dependencies]\nprop = { package = 'pf' }"]), None, "{manifest}");
        }
    }
}
