//! The call log's rows. Only those in view are drawn.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    Color32, FontId, Key, Modifiers, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2,
    vec2,
};

use crate::gui::kit::{self, Icon};
use crate::gui::scope;
use crate::gui::theme::{self, Status};
use crate::service::message_log::{Entry, Id, MessageLog, Stations};
use crate::signals::Alert;

const ROW_HEIGHT: f32 = 22.0;
const ICON_WIDTH: f32 = 24.0;
/// The column with no width takes what the others leave.
const COLUMNS: [(&str, Option<f32>); 6] = [
    ("Status", Some(66.0)),
    ("Time, UTC", Some(90.0)),
    ("Call", None),
    ("", Some(92.0)),
    ("Eb/N0", Some(48.0)),
    ("Source", Some(98.0)),
];

/// Shows the newest call first. Returns the call that the user chose, if any.
pub fn ui(
    ui: &mut Ui,
    log: &MessageLog,
    stations: &Stations,
    selected: Option<Id>,
    height: f32,
) -> Option<Id> {
    ui.spacing_mut().item_spacing.y = 0.0;
    let tokens = theme::tokens(ui.ctx());
    let (_, header) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    cells(
        ui,
        header,
        COLUMNS.map(|(name, _)| (name, tokens.text_weak)),
        &theme::strong(theme::SMALL),
    );
    ui.painter().hline(
        header.x_range(),
        header.bottom() - 1.0,
        (1.0, tokens.border),
    );

    let body = Rect::from_min_size(
        header.left_bottom(),
        vec2(header.width(), height - ROW_HEIGHT),
    );
    let list = ui.interact(
        body,
        ui.make_persistent_id("log"),
        Sense::focusable_noninteractive(),
    );
    list.widget_info(|| WidgetInfo::labeled(Role::List, true, "Call log"));
    let ids = log.rows();
    let id_of_row = |row: usize| ids[ids.len() - 1 - row];
    let selected_row = selected
        .and_then(|id| ids.binary_search(&id).ok())
        .map(|index| ids.len() - 1 - index);
    let stepped_row = step(ui, &list, selected_row).map(|row| row.min(ids.len() - 1));
    let mut chosen = stepped_row.map(id_of_row);

    let area = kit::scroll_area(body.height()).auto_shrink(false);
    area.show_rows(ui, ROW_HEIGHT, ids.len(), |ui, rows| {
        if let Some(row) = stepped_row {
            let top = ui.cursor().top() + (row as f32 - rows.start as f32) * ROW_HEIGHT;
            ui.scroll_to_rect(
                Rect::from_x_y_ranges(body.x_range(), top..=top + ROW_HEIGHT),
                None,
            );
        }
        for id in rows.map(id_of_row) {
            if log
                .entry(id)
                .is_some_and(|entry| row(ui, id, entry, stations, selected == Some(id)).clicked())
            {
                chosen = Some(id);
            }
        }
    });
    scope::keep_focus(ui, &list, chosen.is_some() && stepped_row.is_none());
    chosen
}

/// The row that an arrow key moves to.
fn step(ui: &Ui, list: &Response, from: Option<usize>) -> Option<usize> {
    if !list.has_focus() {
        return None;
    }
    let keys = [
        (Key::ArrowUp, -1),
        (Key::ArrowDown, 1),
        (Key::Home, isize::MIN),
        (Key::End, isize::MAX),
    ];
    let (_, by) = keys
        .into_iter()
        .find(|&(key, _)| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)))?;
    Some(from.map_or(0, |row| row.saturating_add_signed(by)))
}

/// A call that asks for help is never green, and the bench's own proves nothing of a radio.
fn standing(entry: &Entry, tokens: &theme::Tokens) -> (Icon, &'static str, Color32) {
    match (entry.line.good, entry.line.alert) {
        (false, Some(_)) => (Icon::LifeBuoy, "Damaged", tokens.bad),
        (false, None) => (kit::status_icon(Status::Bad), "Damaged", tokens.bad),
        (true, Some(alert @ Alert::Distress)) => (Icon::LifeBuoy, alert.name(), tokens.distress),
        (true, Some(alert)) => (
            kit::status_icon(Status::Warning),
            alert.name(),
            tokens.warning,
        ),
        (true, None) if entry.line.own => (Icon::Volume2, "Own", tokens.text_weak),
        (true, None) => (kit::status_icon(Status::Good), "Good", tokens.good),
    }
}

/// Today's calls need no date, nor recent ones a year, and the tooltip has the rest.
fn brief_time(entry: &Entry) -> String {
    let day = |at: jiff::Timestamp| at.as_second().div_euclid(86_400);
    match entry.line.received_at {
        Some(at) if day(at) == day(jiff::Timestamp::now()) => at.strftime("%H:%M:%S").to_string(),
        Some(at) if day(jiff::Timestamp::now()) - day(at) < 300 => {
            at.strftime("%b %-d %H:%M").to_string()
        }
        Some(at) => at.strftime("%Y-%m-%d").to_string(),
        None => entry.when(),
    }
}

/// Its links to other calls, in brief and in full.
fn remarks(entry: &Entry) -> [String; 2] {
    let repeated = (entry.count > 1).then(|| {
        [
            format!("×{}", entry.count),
            format!(", heard {} times", entry.count),
        ]
    });
    let acknowledged = entry.acknowledged_after_s.map(|delay_s| {
        let delay = kit::duration(delay_s);
        [
            format!("ack {delay}"),
            format!(", acknowledged after {delay}"),
        ]
    });
    let answer = entry
        .line
        .acknowledges
        .map(|_| ["reply".into(), ", in reply to an earlier call".into()]);
    let all: Vec<[String; 2]> = [repeated, acknowledged, answer]
        .into_iter()
        .flatten()
        .collect();
    [(0, " "), (1, "")]
        .map(|(form, gap)| Vec::from_iter(all.iter().map(|it| it[form].as_str())).join(gap))
}

fn row(ui: &mut Ui, id: Id, entry: &Entry, stations: &Stations, is_selected: bool) -> Response {
    let (tokens, line) = (theme::tokens(ui.ctx()), &entry.line);
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    let response = ui.interact(rect, ui.make_persistent_id(id), Sense::CLICK);
    let (icon, status, colour) = standing(entry, tokens);
    let [brief_remark, remark] = remarks(entry);
    let name = || {
        format!(
            "{status}, {}: {}{remark}",
            entry.when(),
            stations.beside_identities(&line.summary)
        )
    };
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, name()));
    if is_selected {
        ui.painter().rect(
            rect,
            3.0,
            tokens.accent_soft,
            (1.0, tokens.accent),
            StrokeKind::Inside,
        );
    } else if response.hovered() {
        ui.painter().rect_filled(rect, 3.0, tokens.control);
    }
    kit::paint_icon(
        ui.painter(),
        rect.left_center() + vec2(ICON_WIDTH / 2.0, 0.0),
        icon,
        14.0,
        colour,
    );
    let snr = line
        .snr_db
        .map_or_else(String::new, |db| format!("{db:.0} dB"));
    let texts = [
        (status, colour),
        (&brief_time(entry), tokens.text_weak),
        (&stations.in_place_of_identities(&line.summary), tokens.text),
        (&brief_remark, tokens.accent),
        (&snr, tokens.text_weak),
        (&line.source, tokens.text_weak),
    ];
    cells(ui, rect, texts, &theme::regular(theme::SMALL + 0.5));
    response.on_hover_ui(|ui| {
        let own = if line.own {
            ", while ch70 was playing"
        } else {
            ""
        };
        ui.label(format!("{}\nFrom {}{own}", name(), line.source));
    })
}

fn cells(ui: &Ui, rect: Rect, texts: [(&str, Color32); COLUMNS.len()], font: &FontId) {
    let fixed: f32 = COLUMNS.iter().filter_map(|&(_, width)| width).sum();
    let mut left = rect.left() + ICON_WIDTH;
    for ((text, colour), (_, width)) in texts.into_iter().zip(COLUMNS) {
        let width = width.unwrap_or(rect.width() - ICON_WIDTH - fixed);
        let mut job = LayoutJob::simple_singleline(text.into(), font.clone(), colour);
        job.wrap = TextWrapping::truncate_at_width(width - 8.0);
        let galley = ui.painter().layout_job(job);
        ui.painter().galley(
            pos2(left, rect.center().y - galley.size().y / 2.0),
            galley,
            colour,
        );
        left += width;
    }
}
