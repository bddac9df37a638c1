//! What users read is in US English.

use std::fs;
use std::path::Path;

use crate::common::files_under;

const BRITISH: &str = "acknowledgement acknowledgements aerial afterwards ageing analogue \
    analyse analysed analyser anticlockwise berth berths cancelled cancelling catalogue centre \
    centred centres defence dialled draught fulfil grey judgement labelled labelling learnt \
    licence licences misspelt modelled practise programme programmes signalled signalling spelt \
    spoilt towards travelled whilst";
/// Parts of words, such as the end of "harbour" and of "equaliser".
const BRITISH_PARTS: &str = "arbour avour colour ehaviour eighbour honour metre litre alise \
    alising ecognis emphasise hronis imise isation notaris orise rganis";
/// Scripts and stored files have these, or a user's spreadsheet may.
const FROZEN: [&str; 7] = [
    "centre-hz",
    "-acknowledgement",
    "acknowledgement-requested",
    "\"acknowledgement\"",
    "\"berth\"",
    "details.berth",
    "model-labelled",
];
/// They list the spellings that ch70 reads.
const READERS: [&str; 2] = ["import/columns.rs", "install/values.rs"];

fn british_words(text: &str) -> Vec<String> {
    let thawed = (FROZEN.iter()).fold(text.to_lowercase(), |text, it| text.replace(it, " "));
    let is_british = |word: &&str| {
        word.len() > 3
            && (BRITISH.split(' ').any(|it| it == *word)
                || BRITISH_PARTS.split(' ').any(|it| word.contains(it)))
    };
    let mut words = Vec::from_iter(thawed.split(|c: char| !c.is_alphabetic()));
    words.sort_unstable();
    words.dedup();
    Vec::from_iter(words.into_iter().filter(is_british).map(str::to_owned))
}

/// What lies outside each `open` and its `close`.
fn without(text: &str, open: char, close: char) -> String {
    let mut is_inside = false;
    let is_kept = |&c: &char| {
        is_inside = if is_inside { c != close } else { c == open };
        !is_inside
    };
    text.chars().filter(is_kept).collect()
}

/// The string literals, and with `has_help` the comments that become `--help`.
fn users_text(source: &str, has_help: bool) -> String {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let (comments, lines): (Vec<_>, Vec<_>) =
        (code.lines()).partition(|line| line.trim_start().starts_with("//"));
    let code = ["\\\\", "\\\"", "'\"'"]
        .iter()
        .fold(lines.join("\n"), |code, it| code.replace(it, " "));
    let literals = code.split('"').skip(1).step_by(2);
    let literals = literals.map(|it| format!("\"{}\"", without(it, '{', '}')));
    let help = comments.iter().filter(|it| has_help && it.contains("///"));
    literals.chain(help.map(ToString::to_string)).collect()
}

#[test]
fn only_what_users_read_is_held_to_us_spelling() {
    let source = "// grey\n/// Harbour\nlet centre = f(\"{colour} equaliser\", \"--centre-hz\");";
    assert_eq!(british_words(&users_text(source, false)), ["equaliser"]);
    assert_eq!(
        british_words(&users_text(source, true)),
        ["equaliser", "harbour"]
    );
}

#[test]
fn the_manual_the_papers_and_the_strings_are_in_us_english() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    for (folder, ending) in [("docs", "md"), ("src", "html"), ("src", "rs")] {
        for path in files_under(&root.join(folder), ending) {
            let text = fs::read_to_string(&path).unwrap();
            let text = match ending {
                _ if READERS.iter().any(|it| path.ends_with(it)) => continue,
                "md" => without(&text, '`', '`'),
                "rs" => users_text(&text, path.starts_with(root.join("src/cli"))),
                _ => text,
            };
            let in_file = |word| format!("{}: {word}", path.display());
            found.extend(british_words(&text).into_iter().map(in_file));
        }
    }
    assert_eq!(found, [""; 0]);
}
