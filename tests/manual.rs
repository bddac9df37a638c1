//! The manual points only at things that exist.

use std::fs;
use std::path::Path;

use crate::common::files_under;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

#[test]
fn each_rule_names_real_code_and_a_real_test() {
    let root = Path::new(ROOT);
    let sources = ["src", "tests"]
        .iter()
        .flat_map(|folder| files_under(&root.join(folder), "rs"));
    let code: String = sources
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let page = fs::read_to_string(root.join("docs/rules.md")).unwrap();
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter(|line| line.ends_with("` |"))
        .map(|line| line.split('|').collect())
        .collect();
    assert!(rows.len() > 20);
    for row in rows {
        for file in quoted(row[3]) {
            assert!(root.join("src").join(file).is_file(), "no file {file}");
        }
        for test in quoted(row[4]) {
            assert!(code.contains(&format!("fn {test}()")), "no test {test}");
        }
    }
}

#[test]
fn every_link_and_picture_leads_somewhere() {
    let root = Path::new(ROOT);
    for page in files_under(&root.join("docs"), "md")
        .into_iter()
        .chain([root.join("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                page.with_file_name(target).exists(),
                "{}: no {target}",
                page.display()
            );
        }
    }
}
