//! The view that is running, kept in step with the form.

use std::path::PathBuf;

use eframe::egui::Context;

use super::form::{Form, Origin};
use crate::gui::kit;
use crate::io::iq::Request;
use crate::io::sdr::Sdr;
use crate::service::rf_view::{RfView, View, Wishes};
use crate::service::sound::Sound;
use crate::signals::{ALL, usual_channels};

/// What a view can't change without starting afresh.
#[derive(Clone, PartialEq)]
pub enum Subject {
    File(PathBuf, Wishes),
    Sdr(Sdr),
    /// The SDR is the window's input, whose settings hold.
    Input(Sdr),
}

pub struct Session {
    pub subject: Subject,
    pub job: RfView,
    pub view: View,
}

/// The SDR that is the window's input, if one is.
pub fn input_sdr(sound: &Sound) -> Option<Sdr> {
    Sdr::from_id(sound.status().settings.input.as_deref()?)
}

impl Subject {
    /// `None` while the form is unfinished.
    pub fn of(form: &Form, wishes: &Wishes, sound: &Sound) -> Option<Self> {
        if form.origin == Origin::File {
            return Some(Self::File(form.path.clone()?, wishes.clone()));
        }
        let sdr = form.sdr().ok()?;
        let input = input_sdr(sound).filter(|input| input.source == sdr.source);
        Some(input.map_or(Self::Sdr(sdr), Self::Input))
    }

    /// An SDR stays where it is for as long as its capture holds the channel.
    pub fn serves(&self, wanted: &Self) -> bool {
        let (Self::Sdr(open), Self::Sdr(wanted)) = (self, wanted) else {
            return self == wanted;
        };
        let (mut same, channels) = (wanted.clone(), usual_channels(ALL));
        (same.request.tune_hz, same.request.mode) = (open.request.tune_hz, open.request.mode);
        let holds = || {
            let request = Request {
                center_hz: open.tuning(&channels).ok()?.coverage.center_hz,
                tune_hz: wanted.tuning(&channels).ok()?.frequency_hz(),
                ..wanted.request
            };
            Sdr {
                request,
                ..same.clone()
            }
            .tuning(&channels)
            .ok()
        };
        open == wanted || *open == same && holds().is_some()
    }
}

impl Session {
    pub fn start(ctx: &Context, sound: &Sound, subject: Subject, wishes: Wishes) -> Self {
        let supervisor = kit::supervisor(ctx);
        let job = match subject.clone() {
            Subject::File(path, wishes) => RfView::of_file(&supervisor, path, wishes),
            Subject::Sdr(sdr) | Subject::Input(sdr) => {
                RfView::live(&supervisor, sound, sdr, wishes)
            }
        };
        let view = View::default();
        Self { subject, job, view }
    }

    pub const fn is_live(&self) -> bool {
        !matches!(self.subject, Subject::File(..))
    }
}
