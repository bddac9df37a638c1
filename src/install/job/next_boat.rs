//! What one boat's job hands on to the next, and what it must not.

use super::results::Results;
use super::{Detail, Job, JobTuning};
use crate::io::settings::Legacy;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Attested, Keyword};

impl Job {
    pub fn has_demo_identity(&self) -> bool {
        [&self.mmsi, &self.call_to]
            .iter()
            .any(|typed| typed.parse().is_ok_and(Mmsi::is_demo))
    }

    /// The installer and the recipient. The demo's recipient is nobody's.
    pub fn legacy(&self) -> Legacy {
        let call_to = self.call_to.parse().ok().filter(|&it| !Mmsi::is_demo(it));
        Legacy {
            installer: self.detail(Detail::Installer).to_owned(),
            recipient: self.detail(Detail::Recipient).to_owned(),
            call_to: call_to.map(|it| it.to_string()).unwrap_or_default(),
        }
    }

    /// Fills in the installer and the recipient, where the job has none.
    pub fn inherit(&mut self, legacy: &Legacy) {
        if self.detail(Detail::Installer).is_empty() {
            legacy
                .installer
                .clone_into(self.detail_mut(Detail::Installer));
        }
        if self.call_to.is_empty() {
            self.call_to.clone_from(&legacy.call_to);
            if self.detail(Detail::Recipient).is_empty() {
                legacy
                    .recipient
                    .clone_into(self.detail_mut(Detail::Recipient));
            }
        }
    }

    /// Whether `earlier` has been typed over with another boat. One changed field is only a typo.
    pub fn is_other_boat_than(&self, earlier: &Self) -> bool {
        let mmsis = [&self.mmsi, &earlier.mmsi].map(|typed| typed.parse::<Mmsi>());
        matches!(mmsis, [Ok(now), Ok(then)] if now != then && !then.is_demo())
            && !earlier.vessel.is_empty()
            && self.vessel != earlier.vessel
    }

    /// Clears whatever was true only of the `earlier` boat, but not what has been typed since.
    pub fn forget(&mut self, earlier: &Self) {
        for &detail in Detail::ALL {
            let is_handed_on = matches!(detail, Detail::Installer | Detail::Recipient);
            if !is_handed_on && self.detail(detail) == earlier.detail(detail) {
                self.detail_mut(detail).clear();
            }
        }
        (self.attested, self.tuning) = (Attested::default(), JobTuning::default());
        self.results = Results::default();
    }
}
