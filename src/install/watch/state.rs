//! The standing alerts and the recent history.

use std::collections::VecDeque;

use super::alert::Alert;
use super::damaged::seeming_caller;
use super::record::{Event, Moment, Record};
use super::roster::{Boat, Roster};
use super::series::{Due, Series};
use crate::signals::dsc::Call;

const MOST_ALERTS: usize = 1000;
const MOST_HISTORY: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Watch {
    /// Oldest first. One stays until it is both acknowledged and over.
    alerts: Vec<Alert>,
    history: VecDeque<Record>,
    last_id: u64,
}

impl Watch {
    pub fn alerts(&self) -> &[Alert] {
        &self.alerts
    }

    /// Those that nobody has acknowledged.
    pub fn waiting(&self) -> impl Iterator<Item = &Alert> {
        self.alerts.iter().filter(|alert| !alert.is_acknowledged)
    }

    /// Oldest first.
    pub fn history(&self) -> &VecDeque<Record> {
        &self.history
    }

    pub fn is_deaf(&self) -> bool {
        self.alerts.iter().any(Alert::is_deafness)
    }

    /// The last that is known of a watch that was cut off, as by a crash or a power cut.
    pub fn cut_off_after(&self) -> Option<Moment> {
        // An alarm can be acknowledged while no watch runs.
        let is_own = |it: &&Record| !matches!(it.event, Event::Acknowledged { .. });
        let last = self.history.iter().rfind(is_own)?;
        (last.event != Event::Stopped).then_some(last.at)
    }

    /// What a good call that ended at this moment means. `None` for other traffic.
    pub fn judge(&self, call: &Call, at: Moment, roster: &Roster) -> Option<Record> {
        let boat = call.from().map(|mmsi| roster.boat(mmsi));
        if call.is_moored_alarm() {
            Some(self.alarm(boat?, call.to()?.to_string(), at))
        } else if call.is_distress_class() {
            Some(self.distress(boat.unwrap_or_default(), call, at))
        } else {
            None
        }
    }

    fn alarm(&self, boat: Boat, to: String, at: Moment) -> Record {
        let at_s = at.seconds();
        let (id, call, missed, is_acknowledged) = match self.repeated(&boat.mmsi, at_s) {
            // After a gap it might as well be a new alarm, so it sounds again.
            Some((alert, due, missed)) => {
                let is_sure = (alert.series()).is_some_and(|it| it.1.is_surely_repeated(due, at_s));
                (alert.id, due.call, missed, alert.is_acknowledged && is_sure)
            }
            None => match self.misjudged(&boat.mmsi, at_s) {
                Some(alert) => (alert.id, 2, 0, alert.is_acknowledged),
                None => (self.next_id(), 1, 0, false),
            },
        };
        let next = Series { call, at_s: 0.0 }.slots().next();
        let event = Event::Alarm {
            boat,
            call,
            missed,
            next_call_in_s: next.map(|due| due.at_s),
            to,
            id,
        };
        Record {
            is_acknowledged,
            ..Record::new(event, at)
        }
    }

    /// Each input has its own series. Of those with a slot here, it is the one that has missed the
    /// fewest calls, and then the nearest.
    fn repeated(&self, mmsi: &str, at_s: f64) -> Option<(&Alert, Due, u8)> {
        let fits = self.alerts.iter().filter_map(|alert| {
            let (_, series) = alert.series().filter(|(boat, _)| boat.mmsi == mmsi)?;
            let due = series.slot_at(at_s)?;
            Some((alert, due, due.call - series.call - 1))
        });
        fits.min_by_key(|(_, due, missed)| (*missed, ((at_s - due.at_s).abs() * 1000.0) as u64))
    }

    /// A call that was taken for a repeat after a gap was a first call, if its own repeat follows.
    fn misjudged(&self, mmsi: &str, at_s: f64) -> Option<&Alert> {
        self.alerts.iter().find(|alert| {
            let follows_gap = matches!(alert.latest.event, Event::Alarm { missed: 1.., .. });
            let own = alert.series().filter(|(boat, _)| boat.mmsi == mmsi);
            follows_gap && own.is_some_and(|(_, series)| series.is_just_before(at_s))
        })
    }

    /// What a damaged call means, if it seems to be a known boat's alarm and no repeat of it is due.
    /// A boat at the edge of range may have no better call in all five.
    pub fn judge_damaged(
        &self,
        symbols: &[Option<u8>],
        at: Moment,
        roster: &Roster,
    ) -> Option<Record> {
        let boat = roster.boat(seeming_caller(symbols)?);
        if boat.vessel.is_none() || self.repeated(&boat.mmsi, at.seconds()).is_some() {
            return None;
        }
        let is_own = |it: &&Alert| it.is_possible_alarm_of(&boat.mmsi) && !it.is_over(at.seconds());
        let repeated = self.alerts.iter().find(is_own);
        let id = repeated.map_or(self.next_id(), |alert| alert.id);
        Some(Record {
            is_acknowledged: repeated.is_some_and(|alert| alert.is_acknowledged),
            ..Record::new(Event::PossibleAlarm { boat, id }, at)
        })
    }

    fn distress(&self, boat: Boat, call: &Call, at: Moment) -> Record {
        let what = call.to_string();
        let repeated = self.alerts.iter().find(|alert| {
            matches!(&alert.latest.event, Event::Distress { what: same, .. } if *same == what)
                && !alert.is_over(at.seconds())
        });
        let event = Event::Distress {
            boat,
            what,
            position: call.position().map(|position| position.to_string()),
            id: repeated.map_or(self.next_id(), |alert| alert.id),
        };
        Record {
            is_acknowledged: repeated.is_some_and(|alert| alert.is_acknowledged),
            ..Record::new(event, at)
        }
    }

    /// The record of the input's failing for this cause, or with `None` of its working, if that is news.
    pub fn judge_hearing(&self, cause: Option<String>, at: Moment) -> Option<Record> {
        let id = self.next_id();
        let event = cause.map_or(Event::Hearing, |cause| Event::Deaf { cause, id });
        (event.alert_id().is_some() != self.is_deaf()).then(|| Record::new(event, at))
    }

    /// `None` unless that alert is waiting.
    pub fn acknowledgement(&self, id: u64, at: Moment) -> Option<Record> {
        let alert = self.waiting().find(|alert| alert.id == id)?;
        let what = alert.latest.event.subject();
        Some(Record::new(Event::Acknowledged { what, id }, at))
    }

    fn next_id(&self) -> u64 {
        self.last_id.wrapping_add(1)
    }

    pub fn apply(&mut self, record: Record) {
        match (&record.event, record.event.alert_id()) {
            (_, Some(id)) => self.raise(Alert {
                id,
                is_acknowledged: record.is_acknowledged,
                latest: record.clone(),
            }),
            (Event::Acknowledged { id, .. }, _) => {
                for alert in &mut self.alerts {
                    alert.is_acknowledged |= alert.id == *id;
                }
            }
            (Event::Hearing, _) => self.alerts.retain(|alert| !alert.is_deafness()),
            _ => {}
        }
        self.retire(record.at.seconds());
        if self.history.len() == MOST_HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(record);
    }

    fn raise(&mut self, alert: Alert) {
        if let Some(known) = self.alerts.iter_mut().find(|known| known.id == alert.id) {
            *known = alert;
            return;
        }
        self.last_id = self.last_id.max(alert.id);
        // Where nobody acknowledges, a boat's new alarm stands for its finished ones too.
        if let Some((boat, Series { at_s, .. })) = alert.series() {
            self.alerts
                .retain(|old| !old.is_possible_alarm_of(&boat.mmsi));
            self.alerts.retain(|old| {
                !(old.is_over(at_s) && old.series().is_some_and(|it| it.0.mmsi == boat.mmsi))
            });
        }
        if self.alerts.len() == MOST_ALERTS {
            self.drop_least_needed();
        }
        self.alerts.push(alert);
    }

    /// Acknowledged alerts give way first, then strangers', and of each the oldest.
    fn drop_least_needed(&mut self) {
        let need = |(_, alert): &(usize, &Alert)| {
            let is_stranger = match &alert.latest.event {
                Event::Alarm { boat, .. } | Event::Distress { boat, .. } => boat.vessel.is_none(),
                _ => false,
            };
            (!alert.is_acknowledged, !is_stranger)
        };
        if let Some((index, _)) = self.alerts.iter().enumerate().min_by_key(need) {
            self.alerts.remove(index);
        }
    }

    /// Drops the alerts that need nothing more.
    pub fn retire(&mut self, now_s: f64) {
        self.alerts
            .retain(|alert| !(alert.is_acknowledged && alert.is_over(now_s)));
    }

    /// The fewest records that give this watch again.
    pub(super) fn snapshot(&self) -> impl Iterator<Item = Record> {
        let older = self.alerts.iter();
        let older = older.filter(|alert| !self.history.contains(&alert.latest));
        let older = older.map(|alert| Record {
            is_acknowledged: alert.is_acknowledged,
            ..alert.latest.clone()
        });
        older.chain(self.history.iter().cloned())
    }
}
