//! The manual: `docs/` as it was when ch70 was built, turned into pages for a browser.

use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};
use serde_json::{Value, json};

use super::page::{ReportError, render};

static DOCS: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs");

/// Each page's file and its title.
fn contents() -> impl Iterator<Item = (PathBuf, &'static str)> {
    DOCS.files().filter_map(|file| {
        let title = markdown(file)?
            .lines()
            .next()?
            .trim_start_matches(['#', ' ']);
        Some((file.path().with_extension("html"), title))
    })
}

/// Every page, and each picture and example that one links to.
pub fn files() -> Result<Vec<(PathBuf, Vec<u8>)>, ReportError> {
    let contents = contents().map(|(file, title)| json!({"file": file, "title": title}));
    let contents = Value::from_iter(contents);
    let convert = |file: &'static File| {
        let Some(text) = markdown(file) else {
            return Ok((file.path().to_owned(), file.contents().to_vec()));
        };
        let path = file.path().with_extension("html");
        let values = json!({"file": path, "contents": contents, "body": body(text)});
        let page = render(include_str!("manual.html"), &values)?;
        Ok((path, page.into_bytes()))
    };
    let in_folders = DOCS.dirs().flat_map(Dir::files);
    DOCS.files().chain(in_folders).map(convert).collect()
}

fn markdown(file: &'static File) -> Option<&'static str> {
    let is_markdown = file.path().extension()? == "md";
    file.contents_utf8().filter(|_| is_markdown)
}

fn body(markdown: &str) -> String {
    let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    for index in 0..events.len() {
        let (event, rest) = events[index..].split_at_mut(1);
        match &mut event[0] {
            Event::Start(Tag::Heading { id, .. }) => *id = Some(anchor(rest).into()),
            // The source tree isn't there, so a link into it leads nowhere and stays plain text.
            Event::Start(Tag::Link { dest_url, .. }) if dest_url.starts_with("../") => {
                event[0] = Event::InlineHtml("<a>".into());
            }
            Event::Start(Tag::Link { dest_url, .. }) => *dest_url = target(dest_url),
            _ => {}
        }
    }
    let mut body = String::new();
    html::push_html(&mut body, events.into_iter());
    body
}

/// As GitHub makes it, from the events that follow a heading's start.
fn anchor(events: &[Event]) -> String {
    let heading = events
        .iter()
        .take_while(|it| !matches!(it, Event::End(TagEnd::Heading(_))));
    let texts = heading.filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_lowercase()),
        _ => None,
    });
    let mut text = String::from_iter(texts).replace(' ', "-");
    text.retain(|each| each.is_alphanumeric() || "-_".contains(each));
    text
}

fn target(link: &str) -> CowStr<'static> {
    let file = link.split('#').next().unwrap_or_default();
    match DOCS.contains(Path::new(file)) {
        true => link.replacen(".md", ".html", 1).into(),
        false => link.to_owned().into(),
    }
}
