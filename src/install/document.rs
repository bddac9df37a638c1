//! A TOML file as keys with text values, each knowing its line. Jobs and scenarios are read from it.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::refusal::{FileRefusal, excerpt};
use super::typed::{self, canonical};

/// The keys at the top of a file, or under one heading.
pub struct Table {
    pub line: usize,
    entries: Vec<Entry>,
}

pub struct Entry {
    pub key: String,
    pub line: usize,
    value: Value,
}

enum Value {
    /// A string's text, or any other single value as it was typed.
    Text(String),
    Tables(Vec<Table>),
    /// Its strings.
    List(Vec<String>),
}

impl Table {
    /// Reads a file whose `format` is at most `newest_format`. `lists` names its `[[headings]]`.
    pub fn parse(text: &str, newest_format: u32, lists: &[&str]) -> Result<Self, FileRefusal> {
        let mended;
        let (source, root) = match DeTable::parse(text) {
            Ok(root) => (Source::new(text), root),
            Err(_) => {
                mended = typed::mend(text, lists);
                let source = Source::new(&mended);
                let root = DeTable::parse(&mended).map_err(|error| source.syntax_error(&error))?;
                (source, root)
            }
        };
        let mut table = source.table(root.get_ref(), 1);
        for entry in &mut table.entries {
            let singular = entry.key.strip_suffix('s');
            if singular.is_some_and(|it| lists.contains(&it)) {
                entry.key.pop();
            }
        }
        table.check_format(newest_format)?;
        Ok(table)
    }

    fn check_format(&self, newest: u32) -> Result<(), FileRefusal> {
        if self.entries.is_empty() {
            return Err(FileRefusal::whole_file(
                "the file is empty, or holds only comments",
            ));
        }
        let Some(entry) = self.get("format") else {
            return Ok(());
        };
        match entry.whole(1..=u32::MAX)? {
            format if format > newest => Err(entry.refuse(format_args!(
                "{format} is newer than this ch70 reads ({newest}); update ch70"
            ))),
            _ => Ok(()),
        }
    }

    /// Refuses a key that is not among `known`, or that is given twice.
    pub fn expect_keys(&self, known: &[&str]) -> Result<(), FileRefusal> {
        for (index, entry) in self.entries.iter().enumerate() {
            if !known.contains(&entry.key.as_str()) {
                let (key, advice) = (excerpt(&entry.key), advice(&entry.key, known, "keys here"));
                let cause = format!("unknown key `{key}`; {advice}");
                return Err(FileRefusal::at(entry.line, cause));
            }
            let earlier = self.entries[..index].iter().find(|it| it.key == entry.key);
            if let Some(earlier) = earlier.filter(|_| !matches!(entry.value, Value::Tables(_))) {
                let line = earlier.line;
                return Err(entry.refuse(format_args!("already given on line {line}; keep one")));
            }
        }
        Ok(())
    }

    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub fn require(&self, key: &str, example: &str) -> Result<&Entry, FileRefusal> {
        self.get(key).ok_or_else(|| {
            let cause = format!("`{key}` is missing here; add a line like `{key} = {example}`");
            FileRefusal::at(self.line, cause)
        })
    }

    /// Reads a key that may be left out.
    pub fn value_or<T>(
        &self,
        key: &str,
        default: T,
        read: impl FnOnce(&Entry) -> Result<T, FileRefusal>,
    ) -> Result<T, FileRefusal> {
        self.get(key).map_or(Ok(default), read)
    }

    pub fn text_or_blank(&self, key: &str) -> Result<String, FileRefusal> {
        Ok(self.get(key).map_or(Ok(""), Entry::text)?.to_owned())
    }

    /// The tables under every heading of this name, however it was capitalised, in file order.
    pub fn tables(&self, key: &str) -> Result<Vec<&Self>, FileRefusal> {
        let mut found = Vec::new();
        for entry in self.entries.iter().filter(|entry| entry.key == key) {
            let Value::Tables(tables) = &entry.value else {
                return Err(entry.refuse(format_args!("start each with a line `[[{key}]]`")));
            };
            found.extend(tables);
        }
        found.sort_by_key(|table: &&Self| table.line);
        Ok(found)
    }
}

impl Entry {
    pub fn refuse(&self, cause: impl std::fmt::Display) -> FileRefusal {
        FileRefusal::at(self.line, format!("{}: {cause}", self.key))
    }

    /// Empty for anything but a list.
    pub fn list(&self) -> &[String] {
        match &self.value {
            Value::List(texts) => texts,
            _ => &[],
        }
    }

    pub fn text(&self) -> Result<&str, FileRefusal> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.refuse("expected one value, not a list or a heading")),
        }
    }
}

/// What to say of a word that is none of `words`, which are `what`.
pub fn advice(typed: &str, words: &[&str], what: &str) -> String {
    match nearest(typed, words) {
        Some(word) => format!("did you mean `{word}`?"),
        None => format!("the {what} are {}", words.join(", ")),
    }
}

/// The word that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, words: &[&'a str]) -> Option<&'a str> {
    let typed = excerpt(typed);
    words
        .iter()
        .map(|&word| (strsim::jaro_winkler(&typed, word), word))
        .filter(|&(likeness, _)| likeness > 0.85)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, word)| word)
}

struct Source<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str) -> Self {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Self { text, line_ends }
    }

    fn line(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    fn syntax_error(&self, error: &toml::de::Error) -> FileRefusal {
        let Some(line) = error.span().map(|span| self.line(span.start)) else {
            return FileRefusal::whole_file(error.message());
        };
        let typed = excerpt(self.text.lines().nth(line - 1).unwrap_or_default());
        let advice = if error.message().contains("duplicate key") {
            "give each key once, and start each sensor or event with its own [[heading]]"
        } else {
            "each line is `key = value`, a [[heading]] or a # comment"
        };
        let cause = format!("can't read `{typed}`: {}; {advice}", error.message());
        FileRefusal::at(line, cause)
    }

    fn table(&self, table: &DeTable<'_>, line: usize) -> Table {
        let mut entries: Vec<Entry> = table
            .iter()
            .map(|(key, value)| Entry {
                key: canonical(key.get_ref()),
                line: self.line(key.span().start),
                value: self.value(value),
            })
            .collect();
        entries.sort_by_key(|entry| entry.line);
        Table { line, entries }
    }

    fn value(&self, value: &Spanned<DeValue<'_>>) -> Value {
        let as_table = |value: &Spanned<DeValue<'_>>| {
            let line = self.line(value.span().start);
            Some(self.table(value.get_ref().as_table()?, line))
        };
        let strings = |items: &[Spanned<DeValue<'_>>]| {
            let texts = items.iter().filter_map(|it| it.get_ref().as_str());
            Value::List(texts.map(str::to_owned).collect())
        };
        match value.get_ref() {
            DeValue::String(text) => Value::Text(text.trim().to_owned()),
            DeValue::Table(_) => Value::Tables(as_table(value).into_iter().collect()),
            DeValue::Array(items) => (items.iter().map(as_table).collect::<Option<_>>())
                .map_or_else(|| strings(items), Value::Tables),
            _ => Value::Text(self.text[value.span()].to_owned()),
        }
    }
}
