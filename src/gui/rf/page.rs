//! The page's controls, and what it says of the capture.

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui::{Context, ProgressBar, Ui};

use super::form::{Form, Origin, naming_fields};
use super::measurements::RfPanel;
use super::panorama::Panorama;
use super::session::{Session, Subject, input_sdr};
use crate::gui::kit::{self, FileChooser, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::io::iq::{self, SigmfRecorder, in_words};
use crate::io::sdr::Sdr;
use crate::service::rf_view::{View, Wishes};
use crate::service::sound::{Sound, SoundCommand};
use crate::signals::rf::ATTENUATOR_WARNING;
use crate::signals::{ALL, Message, Options, usual_channels};

const REDRAW_EVERY: Duration = Duration::from_millis(50);
/// Clipping is shown as going on for so long after the last clipped sample.
const CLIPPING_HOLD_S: f64 = 3.0;

#[derive(Default)]
pub struct RfPage {
    /// Made when the page is first shown.
    form: Option<Form>,
    session: Option<Session>,
    /// A live source has been started, and not stopped.
    is_on: bool,
    recording: Option<PathBuf>,
    /// The sound input from before an SDR took its place.
    sound_input: Option<String>,
    last_message: Option<Message>,
    message_count: usize,
    panorama: Panorama,
    panel: RfPanel,
    opener: FileChooser,
    saver: FileChooser,
}

impl RfPage {
    pub fn open(&mut self, path: PathBuf, sound: &Sound) {
        let form = self.form.get_or_insert_with(|| Form::new(input_sdr(sound)));
        form.take_file(path);
        self.close();
    }

    /// Runs every frame, whichever page shows.
    pub fn logic(&mut self, shared: &mut Shared) {
        let Some(session) = &mut self.session else {
            return;
        };
        let (view, found) = session.job.poll();
        let before = std::mem::replace(&mut session.view, view).tuning;
        let is_retuned = before.is_some() && before != session.view.tuning;
        self.panel.add(found.measurements);
        self.message_count += found.messages.len();
        self.last_message = found
            .messages
            .into_iter()
            .last()
            .or(self.last_message.take());
        if is_retuned {
            self.forget_channel();
        }
        match found.recorded {
            Some(Ok(path)) => shared.alerts.good(format!("Saved {}", path.display())),
            Some(Err(why)) => {
                self.recording = None;
                shared
                    .alerts
                    .error(format!("The recording has ended: {why}"));
            }
            None => {}
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let form = self.form.take();
        let mut form = form.unwrap_or_else(|| Form::new(input_sdr(&shared.sound)));
        kit::card(ui, "", |ui| {
            self.controls(ui, &mut form, &shared.sound);
            self.capture(ui, &mut form);
        });
        let dongle = self.session.as_ref().and_then(|it| it.view.dongle.clone());
        // Until an SDR has named itself, a calibration would be kept for the wrong one.
        if form.origin == Origin::File && form.path.is_some() || dongle.is_some() {
            self.panel.ui(ui, shared, dongle.as_deref());
        }
        let ctx = ui.ctx();
        if !ctx.text_edit_focused() && !ctx.egui_is_using_pointer() {
            let options = self.panel.options(shared, dongle.as_deref());
            self.follow(ctx, &form, options, &shared.sound);
        }
        self.form = Some(form);
        if let Some(path) = self.opener.ui(ctx) {
            self.open(path, &shared.sound);
            ctx.request_repaint();
        }
        if let Some(path) = self.saver.ui(ctx).filter(|_| self.is_on) {
            self.recording = Some(SigmfRecorder::data_path(&path));
        }
        if self.session.as_ref().is_some_and(|it| it.job.is_running()) {
            ctx.request_repaint_after(REDRAW_EVERY);
        }
    }

    fn close(&mut self) {
        (self.session, self.is_on, self.recording) = (None, false, None);
        self.forget_channel();
    }

    fn forget_channel(&mut self) {
        (self.last_message, self.message_count) = (None, 0);
        self.panel.clear();
    }

    /// Starts, retunes or restarts the view, so that it is of what the form says.
    fn follow(&mut self, ctx: &Context, form: &Form, options: Options, sound: &Sound) {
        let Ok(request) = form.request() else { return };
        let recording = self.recording.clone();
        let wishes = Wishes {
            request,
            options,
            recording,
        };
        let wanted = Subject::of(form, &wishes, sound);
        let Some(wanted) = wanted.filter(|_| self.is_on || form.origin == Origin::File) else {
            return;
        };
        match &self.session {
            Some(open) if open.subject.serves(&wanted) || self.recording.is_some() => {
                open.job.wish(wishes);
            }
            _ => {
                let is_on = self.is_on;
                self.close();
                self.session = Some(Session::start(ctx, sound, wanted, wishes));
                self.is_on = is_on;
            }
        }
    }

    fn controls(&mut self, ui: &mut Ui, form: &mut Form, sound: &Sound) {
        let is_free = self.recording.is_none();
        ui.horizontal_wrapped(|ui| {
            if ui.add_enabled_ui(is_free, |ui| form.origin_ui(ui)).inner {
                self.close();
            }
            if form.origin == Origin::File {
                if kit::button(Icon::FolderOpen, "Open an IQ file")
                    .primary()
                    .clicked(ui)
                {
                    let endings = [&iq::EXTENSIONS[..], &["wav"]].concat();
                    self.opener.open(ui.ctx(), "Open an IQ file", &endings);
                }
                ui.label(form.path.as_deref().map(kit::file_name).unwrap_or_default());
            } else {
                self.live_buttons(ui, form, sound);
            }
        });
        let subject = self.session.as_ref().map(|it| &it.subject);
        let tuning = self.session.as_ref().and_then(|it| it.view.tuning);
        kit::row(ui, |ui| {
            form.channel_ui(ui, tuning.and_then(|it| it.frequency_hz()));
            if !is_free {
                ui.disable();
            }
            form.source_ui(ui);
        });
        if let Some(Subject::Input(input)) = subject {
            kit::note(ui, shared_note(input));
        }
        if matches!(form.origin, Origin::Dongle | Origin::Server) {
            kit::status_line(ui, Status::Warning, ATTENUATOR_WARNING);
        }
    }

    fn live_buttons(&mut self, ui: &mut Ui, form: &Form, sound: &Sound) {
        let sdr = form.sdr();
        let start = kit::button(Icon::Play, "Start").primary();
        if !self.is_on
            && start
                .blocked(sdr.as_ref().err().map(kit::sentence))
                .clicked(ui)
        {
            self.close();
            self.is_on = true;
        } else if self.is_on && kit::stop_button("Stop").named("Stop receiving").clicked(ui) {
            self.session.iter().for_each(|session| session.job.stop());
            (self.is_on, self.recording) = (false, None);
        }
        if let Some(path) = &self.recording {
            if kit::stop_button("Stop recording")
                .hint(path.display())
                .clicked(ui)
            {
                self.recording = None;
            }
        } else if kit::button(Icon::CircleDot, "Record")
            .blocked((!self.is_on).then_some("Start first."))
            .clicked(ui)
        {
            let name = jiff::Timestamp::now().strftime("ch70-%Y%m%d-%H%M%S.sigmf-data");
            self.saver
                .save(ui.ctx(), "Record the IQ to", &name.to_string());
        }
        // A watch must never be left on a transmitter that isn't there.
        if let (Ok(sdr), false) = (sdr, form.origin == Origin::Virtual) {
            ui.add_enabled_ui(self.recording.is_none(), |ui| {
                self.input_buttons(ui, &sdr, sound)
            });
        }
    }

    fn input_buttons(&mut self, ui: &mut Ui, sdr: &Sdr, sound: &Sound) {
        let input = input_sdr(sound);
        let take = kit::button(Icon::Antenna, "Use as the input")
            .hint("Listen, Measure, the watch and the tests then hear this channel, in place of the sound card.");
        let refusal = sdr.tuning(&usual_channels(ALL)).err();
        let refusal = refusal.map(|why| naming_fields(&why.to_string()));
        if input.as_ref() != Some(sdr) && take.blocked(refusal).clicked(ui) {
            if input.is_none() {
                self.sound_input = sound.status().settings.input.clone();
            }
            sound.send(SoundCommand::ChooseInput(Some(sdr.id())));
        }
        if input.is_some() && kit::button(Icon::Mic, "Use the sound card again").clicked(ui) {
            sound.send(SoundCommand::ChooseInput(self.sound_input.take()));
        }
    }

    fn capture(&mut self, ui: &mut Ui, form: &mut Form) {
        let Some(session) = &self.session else {
            let what_next = match form.origin {
                Origin::File => "Open a file of IQ, or drop one here.",
                _ => "Press Start, and then click a signal to tune to it.",
            };
            return kit::empty_state(ui, Icon::RadioTower, "No signal yet", what_next);
        };
        let view = &session.view;
        if let Some(problem) = &view.problem {
            kit::notice(ui, Status::Warning, naming_fields(problem));
        }
        if let Some(tuning) = view.tuning
            && let Some(hz) = self.panorama.ui(ui, view, tuning, session.is_live())
        {
            form.tune(hz);
        }
        ui.horizontal_wrapped(|ui| {
            match (session.job.is_running(), session.is_live()) {
                (true, false) => {
                    let bar = ProgressBar::new(view.fraction).desired_width(120.0);
                    ui.add(bar.desired_height(8.0))
                        .accessible_name("Reading the file");
                }
                (true, true) if view.tuning.is_none() && view.problem.is_none() => {
                    kit::badge(ui, Status::Idle, "Opening the SDR");
                }
                (false, true) => drop(kit::badge(ui, Status::Idle, "Stopped")),
                _ => {}
            }
            if view.tuning.is_some() {
                counts(ui, view, session.is_live());
            }
            if let Some(message) = &self.last_message {
                let count = self.message_count;
                ui.label(format!("Heard: {count}. The last: {}", message.summary()));
            }
        });
    }
}

fn counts(ui: &mut Ui, view: &View, is_live: bool) {
    let is_recent = |at_s: f64| view.seconds < at_s + CLIPPING_HOLD_S;
    if is_live && view.last_clipped_s.is_some_and(is_recent) {
        kit::badge(ui, Status::Bad, "Clipping: lower the gain, or add loss");
    }
    if view.is_recording {
        kit::badge(ui, Status::Info, "Recording");
    }
    ui.weak(format!("Clipped samples: {}.", view.clipped));
    if is_live {
        ui.weak(format!(
            "Losses: {}, of {:.1} s in all.",
            view.losses, view.lost_s
        ));
    }
}

fn shared_note(input: &Sdr) -> String {
    let tuning = input.tuning(&usual_channels(ALL)).ok();
    let channel = tuning
        .and_then(|it| it.frequency_hz())
        .map(in_words)
        .unwrap_or_default();
    format!(
        "This SDR is the input, and the other pages hear {channel}. Its settings and that channel change only with Use as the input."
    )
}
