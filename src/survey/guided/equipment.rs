//! A kind of equipment: its steps, what is typed of it, and how the bench reaches it.

use jiff::{ToSpan, ZonedDateTime};

use super::entry::Entry;
use super::quantity::Quantity;
use super::record::{Details, Test};
use super::rehearsal::VirtualEquipment;
use super::step::Step;
use crate::io::settings::Settings;
use crate::signals::Signal;

pub struct Equipment {
    /// As `ch70 test` takes it. Files and scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    pub steps: &'static [Step],
    /// Those that are typed, and then those that the steps measure.
    pub readings: &'static [Quantity],
    pub other_quantities: &'static [Quantity],
    /// What the bench listens for.
    pub signals: &'static [&'static dyn Signal],
    pub reach: Reach,
    pub entries: &'static [Entry],
    /// What the report must say of the test's extent. It may be empty.
    pub caveat: &'static str,
    pub faults: &'static [Fault],
    /// Fills in what a rehearsal needs and nobody gave.
    pub example: fn(&mut Details),
    pub make_virtual: fn(&Test) -> Box<dyn VirtualEquipment>,
}

/// How the bench reaches the equipment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// It calls under an MMSI of its own, and hears the answers.
    Calls,
    /// It captures what the equipment sends, and uses no output.
    Listens,
    /// It plays into a generator, and reads the equipment's data port or asks.
    Plays,
}

/// Something wrong with the virtual equipment.
pub struct Fault {
    pub name: &'static str,
    pub title: &'static str,
    /// The step that must find it.
    pub step: &'static str,
}

impl Fault {
    pub const fn new(name: &'static str, title: &'static str, step: &'static str) -> Self {
        Self { name, title, step }
    }
}

impl Equipment {
    pub fn step(&self, name: &str) -> Option<&'static Step> {
        self.steps.iter().find(|step| step.name == name)
    }

    /// All whose limits can be edited.
    pub fn quantities(&self) -> impl Iterator<Item = &'static Quantity> + use<> {
        self.readings.iter().chain(self.other_quantities)
    }

    /// A test with the usual steps, and with what the workshop keeps in its settings.
    pub fn new_test(
        &self,
        now: &ZonedDateTime,
        virtual_faults: Option<Vec<String>>,
        settings: &Settings,
    ) -> Test {
        let mut details = Details {
            technician: settings.technician.clone(),
            next_due: now.date().saturating_add(1.year()).to_string(),
            ..Details::default()
        };
        match virtual_faults {
            Some(_) => (self.example)(&mut details),
            None if self.reach == Reach::Calls => {
                details.bench_mmsi.clone_from(&settings.bench_mmsi)
            }
            None => {}
        }
        let mark = virtual_faults.as_ref().map_or("", |_| "V");
        // A rehearsal's fault brings in the step that finds it.
        let is_given = |fault: &&Fault| virtual_faults.iter().flatten().any(|it| it == fault.name);
        let needed: Vec<&str> = self
            .faults
            .iter()
            .filter(is_given)
            .map(|it| it.step)
            .collect();
        let usual =
            (self.steps.iter()).filter(|step| !step.is_optional || needed.contains(&step.name));
        let limits = settings.test_limits.get(self.name);
        Test {
            number: format!("{mark}{}", now.strftime("%Y%m%d-%H%M%S")),
            kind: self.name.into(),
            date: now.date(),
            virtual_faults,
            details,
            steps: usual.map(|step| step.name.into()).collect(),
            limits: limits.cloned().unwrap_or_default(),
            clocks: Default::default(),
            unconfirmed: None,
            attempts: Vec::new(),
        }
    }
}
