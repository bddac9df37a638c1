//! The alert that a distress or urgency call, or a live beacon, raises on every page, until it is dismissed.

use crate::gui::kit::Icon;
use crate::gui::page::Page;
use crate::gui::shell::{Banner, Banners};
use crate::gui::theme::Status;
use crate::service::message_log::{Entry, Id, Stations};
use crate::signals::{Alert, beacon};

#[derive(Default)]
pub struct CallAlert {
    /// The gravest call since the last dismissal, and of those the latest.
    gravest: Option<Raised>,
    count: usize,
}

struct Raised {
    /// Whether it is live, its kind, and whether it was read whole.
    gravity: (bool, Alert, bool),
    id: Id,
    /// As in "DISTRESS CALL".
    what: String,
    text: String,
}

impl CallAlert {
    pub fn offer(&mut self, id: Id, entry: &Entry, stations: &Stations) {
        let line = &entry.line;
        let Some(alert) = line.alert else { return };
        self.count += 1;
        let gravity = (line.received_at.is_some(), alert, line.good);
        if self.gravest.as_ref().is_some_and(|it| it.gravity > gravity) {
            return;
        }
        let call = entry.message().and_then(|message| message.dsc_call());
        let position = call
            .and_then(|call| call.position())
            .map(|position| format!(" at {position}"));
        let position = position
            .filter(|it| !line.summary.contains(it))
            .unwrap_or_default();
        let heard = match line.received_at {
            Some(_) if line.own => format!("Heard at {} UTC, while ch70 was playing", entry.when()),
            Some(_) => format!("Heard at {} UTC", entry.when()),
            None => format!("In {} at {}", line.source, entry.when()),
        };
        let (what, advice) = match line.signal == beacon::figures::BURST {
            true => ("LIVE BEACON".into(), format!(" {}", beacon::LIVE_ADVICE)),
            false => (
                format!("{} CALL", alert.name().to_uppercase()),
                String::new(),
            ),
        };
        let text = format!(
            "{}{position}. {heard}.{advice}",
            stations.beside_identities(&line.summary)
        );
        self.gravest = Some(Raised {
            gravity,
            id,
            what,
            text,
        });
    }

    /// The call that the alert tells of.
    pub fn call(&self) -> Option<Id> {
        self.gravest.as_ref().map(|raised| raised.id)
    }

    pub fn show(&mut self, banners: &mut Banners) {
        let Some(Raised {
            gravity,
            what,
            text,
            ..
        }) = &self.gravest
        else {
            return;
        };
        let (is_live, alert, is_good) = *gravity;
        let mut title = match (is_live, is_good) {
            (true, true) => what.clone(),
            (true, false) => format!("DAMAGED {what}"),
            (false, _) => format!("RECORDED {what}"),
        };
        if self.count > 1 {
            title += &format!(", and {} more", self.count - 1);
        }
        let status = if is_live && alert == Alert::Distress {
            Status::Bad
        } else {
            Status::Warning
        };
        let banner = Banner::new("call alert", status, Icon::LifeBuoy, title).text(text);
        let banner = banner.page(Page::Listen).button("Dismiss the alert");
        if banners.show(if is_live { banner.urgent() } else { banner }) {
            *self = Self::default();
        }
    }
}
