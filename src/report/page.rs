//! The frame and the style sheet that every printed page shares.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;

#[derive(Debug, thiserror::Error)]
#[error("can't lay out the page: {0}")]
pub struct ReportError(#[from] minijinja::Error);

/// Fills a template, which extends `page.html` and defines the blocks `title` and `body`.
///
/// Every value is escaped. `{% from "plot.html" import plot %}` gives `plot(p)`, which draws a
/// [`plot`](super::plot::plot). `company.html` likewise gives `heading(company)`.
pub fn render(template: &str, values: &impl Serialize) -> Result<String, ReportError> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.add_global("ch70_version", env!("CARGO_PKG_VERSION"));
    environment.add_template("style.css", include_str!("style.css"))?;
    environment.add_template("page.html", include_str!("page.html"))?;
    environment.add_template("company.html", include_str!("company.html"))?;
    environment.add_template("plot.html", include_str!("plot.html"))?;
    // The name's ending turns escaping on.
    Ok(environment.render_named_str("report.html", template, Serde(values))?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::plot::{FULL_WIDTH, Style, plot};

    #[test]
    fn text_stays_text_in_the_page_and_in_its_plots() {
        let name = "<script>&{{ 1 }}";
        let line = (Style::Line, vec![[0.0, 1.0], [2.0, 3.0]]);
        let plot = plot(name, ["", ""], FULL_WIDTH, vec![line]);
        let template = r#"{% extends "page.html" %}{% from "plot.html" import plot %}
            {% block title %}{{ name }}{% endblock %}{% block body %}{{ plot(curve) }}{% endblock %}"#;
        let html = render(template, &serde_json::json!({"name": name, "curve": plot})).unwrap();
        assert!(!html.contains("<script"));
        assert!(html.contains("<title>&lt;script&gt;&amp;{{ 1 }}</title>"));
        assert!(html.contains("<polyline") && html.contains("@page"));
    }
}
