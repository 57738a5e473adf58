//! Imports point down the layers of docs/architecture.md.

use std::{fs, path::Path};

/// From the top. A module may use those in later rows, but none in its own.
const LAYERS: &[&[&str]] = &[
    &["report"],
    &["file", "vectors", "analysis"],
    &["modes", "custom"],
    &["standard", "permutation"],
    &["algebra", "scheme", "adapter"],
    &["primitives"],
    &["backend", "shared", "text"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|row| row.contains(&module))
}

fn first_word(text: &str) -> &str {
    let mut words = text
        .trim_start()
        .split(|c: char| !c.is_alphanumeric() && c != '_');
    words.next().unwrap_or_default()
}

/// The first segment of each path that `text` starts with, which may be a list in braces.
fn first_segments(text: &str) -> Vec<&str> {
    let mut segments = vec![first_word(text)];
    let mut depth = 0;
    for (at, c) in text.char_indices().filter(|_| text.starts_with('{')) {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (depth, c) {
            (0, _) => break,
            (1, '{' | ',') => segments.push(first_word(&text[at + 1..])),
            _ => {}
        }
    }
    segments.retain(|segment| !segment.is_empty());
    segments
}

/// What a file of `module`, `depth` modules below the root, takes from the root and may not.
///
/// A name that the root re-exports is a fault too, as it hides where it comes from.
fn faults(module: &str, depth: usize, source: &str) -> Vec<String> {
    let own_layer = layer(module).unwrap_or_else(|| panic!("`{module}` has no layer"));
    let (mut code, mut depth) = (String::new(), depth);
    // Unit tests may use anything.
    for line in source.lines().take_while(|&line| line != "mod tests {") {
        depth += usize::from(line.starts_with("mod ") && line.ends_with('{'));
        if !line.trim_start().starts_with("//") {
            code += &line.replace(&"super::".repeat(depth), "crate::");
        }
    }
    (code.split("crate::").skip(1).flat_map(first_segments))
        .filter(|&used| used != module && layer(used).is_none_or(|layer| layer <= own_layer))
        .map(String::from)
        .collect()
}

fn check(path: &Path, module: &str, depth: usize) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            check(
                &path,
                module,
                depth + usize::from(!path.ends_with("mod.rs")),
            );
        }
    } else if !path.ends_with("tests.rs") && !path.ends_with("backend/model.rs") {
        let faults = faults(module, depth, &fs::read_to_string(path).unwrap());
        assert!(faults.is_empty(), "{} uses {faults:?}", path.display());
    }
}

#[test]
fn imports_point_down() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if !["bin", "lib", "front_page"].contains(&module) {
            check(&path, module, 1);
        }
    }
}

#[test]
fn imports_that_point_up_or_sideways_are_found() {
    let source = "use crate::{backend::{a, modes}, analysis::B,\n custom::C};
        use super::super::modes::Ctr; // crate::permutation
        fn f() -> crate::LaiMassey128 {}";
    assert_eq!(
        faults("custom", 2, source),
        ["analysis", "modes", "LaiMassey128"]
    );
}
