//! A control under its label, with what is wrong with it shown as one types.

use std::ops::RangeInclusive;

use eframe::egui::emath::Numeric;
use eframe::egui::{
    Align, ComboBox, DragValue, EventFilter, Label, Layout, Response, RichText, Stroke, StrokeKind,
    TextEdit, Ui, vec2,
};

use super::Icon;

use super::layout::top_aligned;
use super::status::{icon, paint_icon, status_icon};
use super::words::sentence;
use crate::gui::theme::{self, Status};
use crate::signals::dsc::{Mmsi, MmsiError};

/// Far more than any field needs; it stops a stray paste of a whole document.
const MAX_TEXT_CHARS: usize = 1024;

#[must_use = "a field appears only once it is given its control"]
pub struct Field {
    label: String,
    name: Option<String>,
    has_label: bool,
    width: f32,
    hint: String,
    error: Option<String>,
    note: Option<String>,
}

impl Field {
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            name: None,
            has_label: true,
            width: 180.0,
            hint: String::new(),
            error: None,
            note: None,
        }
    }

    /// For a table, where the column's heading stands for the label. It still names the control.
    pub fn unlabelled(mut self) -> Self {
        self.has_label = false;
        self
    }

    /// A fuller name than the label, for a field that is repeated in every row of a list.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    fn name(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.label)
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    /// Shown while a text field is empty.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = hint.into();
        self
    }

    pub fn error(mut self, error: Option<impl ToString>) -> Self {
        self.error = error.map(sentence);
        self
    }

    /// Shown under the control while there is no error.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.note = Some(note.into());
        self
    }

    pub fn text(mut self, ui: &mut Ui, text: &mut String) -> Response {
        let (hint, has_error) = (std::mem::take(&mut self.hint), self.error.is_some());
        // By name, so that a message appearing above it doesn't take the focus away.
        let name = self.name().to_owned();
        self.show(ui, |ui| {
            let tokens = theme::tokens(ui.ctx());
            let edit = TextEdit::singleline(text)
                .id_salt(&name)
                .hint_text(RichText::new(hint).italics())
                .char_limit(MAX_TEXT_CHARS);
            let response = ui
                .add(edit.desired_width(f32::INFINITY))
                .accessible_name(name);
            if has_error || response.has_focus() {
                let outline = Stroke::new(1.5, if has_error { tokens.bad } else { tokens.accent });
                ui.painter().rect_stroke(
                    response.rect,
                    theme::CONTROL_RADIUS,
                    outline,
                    StrokeKind::Inside,
                );
            }
            response
        })
    }

    /// For text whose error or note was worked out before this frame's typing.
    pub fn checked_text(self, ui: &mut Ui, text: &mut String) {
        if self.text(ui, text).changed() {
            ui.ctx().request_repaint();
        }
    }

    /// Shows the kind and country of an MMSI, or why the text is not one.
    pub fn mmsi(mut self, ui: &mut Ui, text: &mut String) {
        self.hint = "Nine digits".into();
        match text.parse::<Mmsi>() {
            Ok(mmsi) => self.note = Some(sentence(mmsi.description())),
            Err(MmsiError::Empty) => {}
            Err(error) => self.error = Some(sentence(error)),
        }
        self.checked_text(ui, text);
    }

    pub fn number<N: Numeric>(
        self,
        ui: &mut Ui,
        number: &mut N,
        range: RangeInclusive<N>,
        unit: &str,
    ) -> Response {
        let value = DragValue::new(number)
            .range(range)
            .clamp_existing_to_range(false);
        self.drag(ui, value.min_decimals(0).suffix(unit))
    }

    /// Left to itself, egui would name a number after its unit.
    pub fn drag(self, ui: &mut Ui, value: DragValue) -> Response {
        let name = self.name().to_owned();
        self.show(ui, |ui| {
            let size = vec2(ui.available_width(), theme::CONTROL_HEIGHT);
            ui.add(value.min_size(size)).accessible_name(name)
        })
    }

    /// A drop-down list. Returns whether the value changed.
    pub fn choice<T: PartialEq>(
        self,
        ui: &mut Ui,
        value: &mut T,
        options: impl IntoIterator<Item = (T, impl AsRef<str>)>,
    ) -> bool {
        let options = Vec::from_iter(options);
        let chosen = options.iter().find(|(option, _)| option == value);
        let chosen = chosen.map_or(&*self.hint, |(_, text)| text.as_ref());
        let list = ComboBox::from_id_salt(self.name())
            .selected_text(chosen.to_owned())
            .truncate()
            .icon(|ui, rect, _, _| {
                let at = rect.center() + vec2(3.0, 0.0);
                let colour = theme::tokens(ui.ctx()).text_weak;
                paint_icon(ui.painter(), at, Icon::ChevronDown, 15.0, colour);
            });
        let mut has_changed = false;
        self.show(ui, |ui| {
            ui.spacing_mut().icon_width = 12.0;
            list.width(ui.available_width()).show_ui(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (option, text) in options {
                    if ui
                        .selectable_label(option == *value, text.as_ref())
                        .clicked()
                    {
                        has_changed = option != *value;
                        *value = option;
                        ui.close();
                    }
                }
            })
        });
        has_changed
    }

    /// Any control. It is named after the label unless it has a name of its own.
    pub fn show<R>(self, ui: &mut Ui, control: impl FnOnce(&mut Ui) -> R) -> R {
        let width = self.width.min(ui.max_rect().width());
        // A row that centres its contents must know how tall a bare control is.
        let height = if self.has_label {
            0.0
        } else {
            theme::CONTROL_HEIGHT
        };
        let shown =
            ui.allocate_ui_with_layout(vec2(width, height), Layout::top_down(Align::Min), |ui| {
                ui.set_width(width);
                ui.spacing_mut().item_spacing.y = 3.0;
                if self.has_label {
                    ui.add(Label::new(RichText::new(&self.label).small().weak()).truncate());
                }
                let inner = ui.name_inputs(self.name(), control);
                self.remark(ui);
                inner
            });
        shown.inner
    }

    fn remark(&self, ui: &mut Ui) {
        let tokens = theme::tokens(ui.ctx());
        if let Some(error) = &self.error {
            top_aligned(ui, |ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                icon(ui, status_icon(Status::Bad), 13.0, tokens.bad);
                ui.add(Label::new(RichText::new(error).small().color(tokens.bad)).wrap());
            });
        } else if let Some(note) = &self.note {
            ui.add(Label::new(RichText::new(note).small().weak()).wrap());
        }
    }
}

/// Keeps Left and Right from moving the focus off a painted slider.
pub fn keep_sideways_arrows(ui: &Ui, slider: &Response) {
    let arrows = EventFilter {
        horizontal_arrows: true,
        ..EventFilter::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(slider.id, arrows));
}
