//! Jobs to start from.

use super::job::{Job, JobSensor};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::Condition::{
    self, Adrift, Collision, Fire, Flooding, Grounding, Listing, Sinking,
};
use crate::unit::logic::Contact;

const MOORING_RADIUS_M: u32 = 50;

/// The usual sensors of a kind of boat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Template {
    pub title: &'static str,
    sensors: &'static [(&'static str, Condition)],
}

impl Template {
    pub const ALL: [Self; 4] = [
        Self {
            title: "Small open boat",
            sensors: &[("Bilge float", Flooding), ("High water float", Sinking)],
        },
        Self {
            title: "Sailing yacht on a mooring",
            sensors: &[
                ("Bilge float", Flooding),
                ("High water float", Sinking),
                ("Cabin smoke", Fire),
                ("Mooring circle", Adrift),
            ],
        },
        Self {
            title: "Motor cruiser in a marina",
            sensors: &[
                ("Aft bilge float", Flooding),
                ("Forward bilge float", Flooding),
                ("High water float", Sinking),
                ("Engine room smoke", Fire),
                ("Salon smoke", Fire),
            ],
        },
        Self {
            title: "Workboat or fishing vessel",
            sensors: &[
                ("Engine room float", Flooding),
                ("Hold float", Flooding),
                ("High water float", Sinking),
                ("Engine room heat", Fire),
                ("Tilt switch", Listing),
                ("Hull shock sensor", Collision),
                ("Keel switch", Grounding),
                ("Mooring circle", Adrift),
            ],
        },
    ];

    /// Its sensors' names, for choosing between templates.
    pub fn summary(self) -> String {
        let names: Vec<&str> = self.sensors.iter().map(|&(name, _)| name).collect();
        names.join(", ")
    }

    /// The MMSIs stay blank, so that nobody goes on the air with an example's.
    pub fn job(self) -> Job {
        let mut job = Job::default();
        for (slot, &(name, condition)) in job.sensors.iter_mut().zip(self.sensors) {
            let sensor = slot.insert(JobSensor::new(name, condition));
            match condition {
                Fire => sensor.contact = Contact::NormallyClosed,
                Adrift => sensor.gps_radius_m = Some(MOORING_RADIUS_M),
                _ => {}
            }
        }
        job
    }
}

impl Job {
    /// A finished job with the demo identities, which only a virtual unit will send.
    pub fn demo() -> Self {
        let sensors = &[
            ("Aft bilge float", Flooding),
            ("Engine room smoke", Fire),
            ("Hull shock sensor", Collision),
        ];
        let mut job = Template { title: "", sensors }.job();
        job.vessel = "Sea Otter".into();
        job.mmsi = Mmsi::DEMO_OWN.to_string();
        job.call_to = Mmsi::DEMO_RECIPIENT.to_string();
        job
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::install::job::JobField;

    #[test]
    fn a_template_lacks_only_its_two_identities() {
        for template in Template::ALL {
            let fields: Vec<JobField> = template
                .job()
                .problems()
                .iter()
                .map(|it| it.field)
                .collect();
            assert_eq!(
                fields,
                [JobField::Mmsi, JobField::CallTo],
                "{}",
                template.title
            );
        }
        assert!(Job::demo().config().unwrap().has_demo_identity());
    }
}
