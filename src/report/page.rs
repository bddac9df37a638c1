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
/// [`super::Plot`].
pub fn render(template: &str, values: &impl Serialize) -> Result<String, ReportError> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.add_global("ch70_version", env!("CARGO_PKG_VERSION"));
    environment.add_template("style.css", include_str!("style.css"))?;
    environment.add_template("page.html", include_str!("page.html"))?;
    environment.add_template("plot.html", include_str!("plot.html"))?;
    // The name's ending turns escaping on.
    Ok(environment.render_named_str("report.html", template, Serde(values))?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::plot::{Plot, PlotSeries, Style};

    #[test]
    fn text_stays_text_in_the_page_and_in_its_plots() {
        let name = "<script>&{{ 1 }}";
        let plot = Plot {
            title: name.into(),
            series: vec![PlotSeries {
                style: Style::Line,
                points: vec![[0.0, 1.0], [2.0, 3.0]],
            }],
            ..Plot::default()
        };
        let template = r#"{% extends "page.html" %}{% from "plot.html" import plot %}
            {% block title %}{{ name }}{% endblock %}{% block body %}{{ plot(curve) }}{% endblock %}"#;
        let html = render(template, &serde_json::json!({"name": name, "curve": plot})).unwrap();
        assert!(!html.contains("<script"));
        assert!(html.contains("<title>&lt;script&gt;&amp;{{ 1 }}</title>"));
        assert!(html.contains("<polyline") && html.contains("@page"));
    }
}
