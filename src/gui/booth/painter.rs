//! Draws in the units of a 1600 by 900 sheet, whatever the size of the screen.

use eframe::egui::ecolor::HsvaGamma;
use eframe::egui::emath::{GuiRounding, Rot2};
use eframe::egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, TextureHandle,
    Vec2, pos2, vec2,
};

use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Tokens};

pub const SHEET: Vec2 = vec2(1600.0, 900.0);

pub type Point = (f32, f32);
/// Left, top, right, bottom.
pub type Area = [f32; 4];

#[derive(Clone)]
pub struct ScaledPainter {
    painter: Painter,
    origin: Pos2,
    rotation: Rot2,
    pub scale: f32,
    pub tokens: &'static Tokens,
    /// Seconds, for whatever sways or blinks.
    pub time_s: f32,
}

impl ScaledPainter {
    /// Centres the sheet in the painter's area.
    pub fn new(painter: Painter, time_s: f64) -> Self {
        let screen = painter.clip_rect();
        let scale = (screen.size() / SHEET).min_elem().max(0.1);
        Self {
            origin: screen.center() - SHEET * scale / 2.0,
            rotation: Rot2::IDENTITY,
            scale,
            tokens: theme::tokens(painter.ctx()),
            // An f32 of many hours would make motion jerky.
            time_s: (time_s % 3600.0) as f32,
            painter,
        }
    }

    /// A painter whose origin is at `at`, turned clockwise.
    pub fn moved(&self, at: Point, degrees: f32) -> Self {
        let rotation = self.rotation * Rot2::from_angle(degrees.to_radians());
        Self {
            origin: self.at(at),
            rotation,
            ..self.clone()
        }
    }

    /// A painter whose origin is at `at`, and which draws `factor` times as large.
    pub fn zoomed(&self, at: Point, factor: f32) -> Self {
        Self {
            scale: self.scale * factor,
            ..self.moved(at, 0.0)
        }
    }

    pub fn clipped(&self, area: Area) -> Self {
        Self {
            painter: self.painter.with_clip_rect(self.rect(area)),
            ..self.clone()
        }
    }

    pub fn at(&self, (x, y): Point) -> Pos2 {
        self.origin + self.rotation * vec2(x, y) * self.scale
    }

    /// Where a point of `other` lies for this painter.
    pub fn locate(&self, other: &Self, point: Point) -> Point {
        let local = self.rotation.inverse() * (other.at(point) - self.origin) / self.scale;
        (local.x, local.y)
    }

    pub fn rect(&self, [left, top, right, bottom]: Area) -> Rect {
        Rect::from_two_pos(self.at((left, top)), self.at((right, bottom)))
    }

    /// The whole screen, which may reach beyond the sheet.
    pub fn screen(&self) -> Area {
        let screen = self.painter.clip_rect().translate(-self.origin.to_vec2()) / self.scale;
        [screen.left(), screen.top(), screen.right(), screen.bottom()]
    }

    pub fn by_theme<T>(&self, if_dark: T, if_day: T) -> T {
        if self.tokens.is_dark { if_dark } else { if_day }
    }

    /// The theme's palest colour, for paint and lamps.
    pub fn light(&self) -> Color32 {
        self.by_theme(self.tokens.text, self.tokens.card)
    }

    pub fn dark(&self) -> Color32 {
        self.by_theme(self.tokens.background, self.tokens.text)
    }

    pub fn lighten(&self, colour: Color32, share: f32) -> Color32 {
        mix(colour, self.light(), share)
    }

    pub fn darken(&self, colour: Color32, share: f32) -> Color32 {
        mix(colour, self.dark(), share)
    }

    /// Swings between -1 and 1.
    pub fn sway(&self, period_s: f32, phase: f32) -> f32 {
        (self.time_s / period_s * std::f32::consts::TAU + phase).sin()
    }

    /// For each of `count` things that follow one another, how far it has got: 0 to 1.
    pub fn procession(&self, count: u8, period_s: f32) -> impl Iterator<Item = (f32, f32)> + use<> {
        let turn = self.time_s / period_s;
        (0..count)
            .map(f32::from)
            .map(move |index| (index, (turn + index / f32::from(count)).fract()))
    }

    fn points(&self, points: impl IntoIterator<Item = Point>) -> Vec<Pos2> {
        points.into_iter().map(|point| self.at(point)).collect()
    }

    fn stroke(&self, width: f32, colour: Color32) -> Stroke {
        Stroke::new(width * self.scale, colour)
    }

    pub fn line(&self, points: impl IntoIterator<Item = Point>, width: f32, colour: Color32) {
        self.painter
            .line(self.points(points), self.stroke(width, colour));
    }

    /// A convex shape.
    pub fn polygon(&self, points: impl IntoIterator<Item = Point>, fill: Color32) {
        self.painter.add(Shape::convex_polygon(
            self.points(points),
            fill,
            Stroke::NONE,
        ));
    }

    /// Fills between two edges, shading from the first colour to the second.
    pub fn ribbon(&self, rungs: impl IntoIterator<Item = (Point, Point)>, colours: [Color32; 2]) {
        let mut mesh = Mesh::default();
        for (one, other) in rungs {
            let count = mesh.vertices.len() as u32;
            mesh.colored_vertex(self.at(one), colours[0]);
            mesh.colored_vertex(self.at(other), colours[1]);
            if count > 0 {
                mesh.add_triangle(count - 2, count - 1, count);
                mesh.add_triangle(count - 1, count, count + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// Fills between two edges in one colour, and smooths both.
    pub fn blade(&self, rungs: impl Iterator<Item = (Point, Point)> + Clone, colour: Color32) {
        self.ribbon(rungs.clone(), [colour; 2]);
        self.line(rungs.clone().map(|rung| rung.0), 1.5, colour);
        self.line(rungs.map(|rung| rung.1), 1.5, colour);
    }

    /// Fills from a skyline down to `bottom`, with a smooth edge.
    pub fn ground(
        &self,
        skyline: impl Iterator<Item = Point> + Clone,
        bottom: f32,
        colours: [Color32; 2],
    ) {
        self.ribbon(skyline.clone().map(|(x, y)| ((x, y), (x, bottom))), colours);
        self.line(skyline, 1.5, colours[0]);
    }

    pub fn disc(&self, centre: Point, radius: f32, fill: Color32) {
        self.painter
            .circle_filled(self.at(centre), radius * self.scale, fill);
    }

    pub fn ring(&self, centre: Point, radius: f32, width: f32, colour: Color32) {
        self.painter.circle_stroke(
            self.at(centre),
            radius * self.scale,
            self.stroke(width, colour),
        );
    }

    /// Degrees run clockwise from the right.
    pub fn arc(&self, centre: Point, radius: f32, degrees: [f32; 2], width: f32, colour: Color32) {
        self.line(on_circle(centre, radius, degrees), width, colour);
    }

    /// A light that fades from its centre.
    pub fn glow(&self, centre: Point, radius: f32, colour: Color32) {
        let rungs = on_circle(centre, radius, [0.0, 360.0]).map(|rim| (centre, rim));
        self.ribbon(rungs, [colour, Color32::TRANSPARENT]);
    }

    /// A rectangle that turns with the painter.
    pub fn block(&self, [left, top, right, bottom]: Area, fill: Color32) {
        self.polygon(
            [(left, top), (right, top), (right, bottom), (left, bottom)],
            fill,
        );
    }

    /// An upright box with round corners.
    pub fn panel(&self, area: Area, radius: f32, fill: Color32, edge: Color32) {
        let stroke = self.stroke(2.0, edge);
        self.painter.rect(
            self.rect(area),
            radius * self.scale,
            fill,
            stroke,
            StrokeKind::Inside,
        );
    }

    pub fn rounded(&self, area: Area, radius: f32, fill: Color32) {
        self.panel(area, radius, fill, fill);
    }

    pub fn icon(&self, centre: Point, icon: Icon, size: f32, colour: Color32) {
        let (at, size) = (self.at(centre), size * self.scale);
        kit::paint_icon(&self.painter, at, icon, size, colour);
    }

    pub fn picture(&self, rect: Rect, texture: &TextureHandle) {
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        self.painter
            .image(texture.id(), rect, whole, Color32::WHITE);
    }

    /// A square code on white, with a whole number of pixels to each module so that all are alike.
    pub fn modules(&self, area: Area, code: &TextureHandle) {
        self.rounded(area, 8.0, Color32::WHITE);
        let (rect, density) = (self.rect(area), self.painter.pixels_per_point());
        let count = code.resolution_vec2();
        let size = count * (rect.width() * density / count.x).floor().max(1.0) / density;
        let corner = (rect.center() - size / 2.0).round_to_pixels(density);
        self.picture(Rect::from_min_size(corner, size), code);
    }

    pub fn regular(&self, size: f32, colour: Color32) -> Pen<'_> {
        Pen(self, theme::regular(size * self.scale), colour)
    }

    pub fn strong(&self, size: f32, colour: Color32) -> Pen<'_> {
        Pen(self, theme::strong(size * self.scale), colour)
    }

    /// Words in a pill, centred on `at`.
    pub fn tag(&self, at: Point, text: &str, size: f32, fill: Color32) {
        let ink = self.tokens.on_accent;
        let words = self
            .painter
            .layout_no_wrap(text.into(), theme::strong(size * self.scale), ink);
        let pill = Rect::from_center_size(
            self.at(at),
            words.size() + vec2(size, size / 3.0) * self.scale,
        );
        self.painter.rect_filled(pill, pill.height() / 2.0, fill);
        self.painter
            .galley(pill.center() - words.size() / 2.0, words, ink);
    }
}

/// Writes in one font and color, and says where it wrote.
pub struct Pen<'a>(&'a ScaledPainter, FontId, Color32);

impl Pen<'_> {
    /// Smaller, if `text` would be wider than `width`.
    pub fn fit(self, text: &str, width: f32) -> Self {
        let Self(sheet, mut font, colour) = self;
        let words = (sheet.painter).layout_no_wrap(text.into(), font.clone(), colour);
        font.size = (font.size * (width * sheet.scale / words.size().x).min(1.0)).max(1.0);
        Self(sheet, font, colour)
    }

    pub fn write(self, at: Point, anchor: Align2, text: &str) -> Rect {
        let Self(sheet, font, colour) = self;
        sheet.painter.text(sheet.at(at), anchor, text, font, colour)
    }

    pub fn left(self, at: Point, text: &str) -> Rect {
        self.write(at, Align2::LEFT_CENTER, text)
    }

    pub fn centered(self, at: Point, text: &str) -> Rect {
        self.write(at, Align2::CENTER_CENTER, text)
    }
}

fn on_circle((x, y): Point, radius: f32, [from, to]: [f32; 2]) -> impl Iterator<Item = Point> {
    let angles = steps(32).map(move |share| (from + (to - from) * share).to_radians());
    angles.map(move |angle| (x + radius * angle.cos(), y + radius * angle.sin()))
}

pub fn middle_of([left, top, right, bottom]: Area) -> Point {
    (left.midpoint(right), top.midpoint(bottom))
}

/// A point on the parabola that hangs `sag` under the straight line, `share` of the way along.
pub fn hanging(from: Point, to: Point, sag: f32, share: f32) -> Point {
    let x = from.0 + (to.0 - from.0) * share;
    let y = from.1 + (to.1 - from.1) * share;
    (x, y + 4.0 * sag * share * (1.0 - share))
}

/// From 0 to 1, both included.
pub fn steps(count: u16) -> impl Iterator<Item = f32> + Clone {
    (0..=count).map(move |index| f32::from(index) / f32::from(count))
}

/// From 0 to 1, starting and ending gently.
pub fn ease(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A number from 0 to 1 that looks random, and is always the same for one `index`.
pub fn scatter(index: f32) -> f32 {
    ((index * 12.9898).sin() * 43_758.547).rem_euclid(1.0)
}

/// The colour at full brightness. The day theme's colours are dark inks, which make dull flames.
pub fn vivid(colour: Color32) -> Color32 {
    HsvaGamma {
        v: 1.0,
        ..colour.into()
    }
    .into()
}

pub fn mix(from: Color32, to: Color32, share: f32) -> Color32 {
    from.lerp_to_gamma(to, share)
}
