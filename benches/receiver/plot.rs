//! The sensitivity curves as a picture for the manual.

use std::fmt::Write;

use ch70::internal::signals::dsc::Band;

pub struct Line {
    pub band: Band,
    pub is_ours: bool,
    /// Eb/N0 in decibels, and calls read in per cent.
    pub points: Vec<(f64, f64)>,
}

fn x(eb_n0_db: f64) -> f64 {
    60.0 + 44.0 * eb_n0_db
}

fn y(percent: f64) -> f64 {
    290.0 - 2.4 * percent
}

pub fn svg(lines: &[Line]) -> String {
    let mut svg = String::new();
    draw(&mut svg, lines).expect("a string takes any text");
    svg
}

fn draw(svg: &mut String, lines: &[Line]) -> std::fmt::Result {
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 340" font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(svg, r#"<rect width="700" height="340" fill="white"/>"#)?;
    for db in (0..=14).map(f64::from) {
        writeln!(
            svg,
            r#"<path d="M{0} {1}V{2}" stroke="gainsboro"/>"#,
            x(db),
            y(0.0),
            y(100.0)
        )?;
        writeln!(
            svg,
            r#"<text x="{}" y="308" text-anchor="middle">{db}</text>"#,
            x(db)
        )?;
    }
    for percent in [0.0, 50.0, 90.0, 100.0] {
        writeln!(
            svg,
            r#"<path d="M{0} {1}H{2}" stroke="gainsboro"/>"#,
            x(0.0),
            y(percent),
            x(14.0)
        )?;
        writeln!(
            svg,
            r#"<text x="54" y="{}" text-anchor="end">{percent} %</text>"#,
            y(percent) + 4.0
        )?;
    }
    writeln!(
        svg,
        r#"<text x="368" y="330" text-anchor="middle">Calls read against Eb/N0 in dB</text>"#
    )?;
    for (place, line) in (0..).map(f64::from).zip(lines) {
        let (colour, name) = if line.is_ours {
            ("royalblue", "ch70")
        } else {
            ("chocolate", "Conventional")
        };
        let (dashes, band) = if line.band == Band::Vhf {
            ("none", "VHF")
        } else {
            ("6 4", "MF/HF")
        };
        let style = format!(
            r#"fill="none" stroke="{colour}" stroke-width="2.5" stroke-dasharray="{dashes}""#
        );
        let points: Vec<String> = line
            .points
            .iter()
            .map(|&(db, percent)| format!("{:.0},{:.1}", x(db), y(percent)))
            .collect();
        writeln!(svg, r#"<polyline points="{}" {style}/>"#, points.join(" "))?;
        let left = 30.0 + 160.0 * place;
        writeln!(
            svg,
            r#"<path d="M{left} 22h26" {style}/><text x="{}" y="26">{name}, {band}</text>"#,
            left + 32.0
        )?;
    }
    writeln!(svg, "</svg>")
}
