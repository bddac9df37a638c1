//! What every other page must show of the watch.

use super::words;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::shell::Banner;
use crate::gui::theme::Status;
use crate::install::watch::Event;
use crate::service::watch::{Duty, Hearing, SirenState, WatchState};

pub fn show(shared: &mut Shared, state: &WatchState) {
    if shared.page() == Page::Watch {
        return;
    }
    for banner in [
        hearing(state),
        siren(state),
        journal(state),
        answered(state),
    ] {
        banner.map(|banner| shared.banners.show(banner.page(Page::Watch)));
    }
}

fn fault(id: &'static str, icon: Icon, title: &str, why: &str) -> Option<Banner> {
    Some(Banner::new(id, Status::Bad, icon, title).text(format!("{}.", kit::sentence(why))))
}

fn hearing(state: &WatchState) -> Option<Banner> {
    let (title, why) = match &state.duty {
        Duty::Refused(why) => ("THE WATCH ISN'T RUNNING", &**why),
        Duty::On(Hearing::Failed(why)) => ("THE WATCH CAN'T HEAR", &**why),
        Duty::On(Hearing::Lifeless(_)) => ("THE WATCH CAN'T HEAR", "its input gives only zeros"),
        _ => return None,
    };
    fault("watch hearing", Icon::MicOff, title, why)
}

fn siren(state: &WatchState) -> Option<Banner> {
    let (Duty::On(_), SirenState::Mute(why)) = (&state.duty, &state.siren) else {
        return None;
    };
    fault("watch siren", Icon::VolumeX, "THE SIREN CAN'T SOUND", why)
}

fn journal(state: &WatchState) -> Option<Banner> {
    let why = state.unsaved.as_ref()?;
    fault("watch disk", Icon::Save, "ALARMS AREN'T BEING SAVED", why)
}

/// Whoever acknowledged still has to make the phone call.
fn answered(state: &WatchState) -> Option<Banner> {
    let alerts = state.watch.alerts().iter();
    let mut calls = alerts.filter(|alert| !alert.is_deafness());
    let latest = &calls.next_back()?.latest.event;
    let title = match calls.count() {
        0 => format!("Acknowledged: {}", latest.subject()),
        more => format!("Acknowledged: {}, and {more} more", latest.subject()),
    };
    let owner = match latest {
        Event::Alarm { boat, .. } | Event::PossibleAlarm { boat, .. } => {
            words::contact(&boat.owner, &boat.owner_phone)
        }
        _ => None,
    };
    let banner = Banner::new("watch alarm", Status::Warning, Icon::Siren, title);
    Some(banner.text(owner.map_or(String::new(), |it| format!("Owner: {it}"))))
}
