//! The layout that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::common::files_under;

const LAYERS: [&str; 12] = [
    "dsp", "check", "signals", "gate", "unit", "io", "install", "survey", "report", "service",
    "gui", "cli",
];

type Module = Vec<String>;

/// Each module's code, without its comments, its tests, or what it only passes on.
fn sources() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: &Path| {
        let name = path.strip_prefix(&root).ok()?.with_extension("");
        let parts = name.iter().map(|part| part.to_string_lossy().into_owned());
        let module: Module = parts.filter(|part| part != "mod").collect();
        let text = std::fs::read_to_string(path).unwrap();
        let lines = text.split("#[cfg(test)]").next()?.lines().map(str::trim);
        let code: Vec<&str> = lines.filter(|line| !line.starts_with("//")).collect();
        let code = code.join(" ");
        let is_passed_on = |part: &&str| part.contains("pub use ") || part.contains(") use ");
        let own = code.split(';').filter(|part| !is_passed_on(part)).collect();
        LAYERS.contains(&&*module[0]).then_some((module, own))
    };
    let paths = files_under(&root, "rs");
    paths.iter().filter_map(|path| read(path)).collect()
}

/// The modules that the paths in a module's code lead to.
fn imports(module: &Module, sources: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let is_in_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let target = |path: &str| {
        let mut at = module.clone();
        for name in path.rsplit_once("::").map(|_| path)?.split("::") {
            match name {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                _ if sources.contains_key(&[&at[..], &[name.into()]].concat()) => {
                    at.push(name.into())
                }
                _ => break,
            }
        }
        (at != *module && !at.is_empty()).then_some(at)
    };
    let code = expand_braces(&sources[module]);
    code.split(|c| !is_in_path(c)).filter_map(target).collect()
}

/// Turns `a::{b, c}` into `a::b a::c`. The code nests no such braces.
fn expand_braces(code: &str) -> String {
    let Some((before, rest)) = code.split_once("::{") else {
        return code.into();
    };
    let (before, prefix) = before.rsplit_once(' ').unwrap_or(("", before));
    let (names, after) = rest.split_once('}').unwrap();
    let names = names
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let paths: Vec<String> = names.map(|name| format!("{prefix}::{name}")).collect();
    format!("{before} {} {}", paths.join(" "), expand_braces(after))
}

#[test]
fn a_module_imports_only_from_the_layers_before_it() {
    let sources = sources();
    let layer = |module: &Module| LAYERS.iter().position(|name| *name == module[0]);
    assert!(
        imports(&vec!["gate".into()], &sources)
            .iter()
            .any(|used| used[0] == "signals")
    );
    for module in sources.keys() {
        for used in imports(module, &sources) {
            assert!(layer(&used) <= layer(module), "{module:?} imports {used:?}");
        }
    }
}

#[test]
fn no_two_files_import_each_other() {
    let sources = &sources();
    let pairs = sources.keys().flat_map(|module| {
        let used = imports(module, sources).into_iter();
        used.filter(move |used| module < used && imports(used, sources).contains(module))
            .map(move |used| (module.join("/"), used.join("/")))
    });
    assert_eq!(pairs.collect::<Vec<_>>(), []);
}

#[test]
fn the_core_has_no_files_threads_or_clocks() {
    for (module, code) in sources()
        .iter()
        .filter(|(module, _)| LAYERS[..5].contains(&&*module[0]))
    {
        for door in ["std::fs", "std::thread", "std::net", "std::env", "::now()"] {
            assert!(!code.contains(door), "{module:?} uses {door}");
        }
    }
}
