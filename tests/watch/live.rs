//! The live watch on a stand-in sound card.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use ch70::internal::gate::{self, Destination, Play};
use ch70::internal::install::watch::Journal;
use ch70::internal::io::settings::{LeadsTo, SoundSettings};
use ch70::internal::service::Supervisor;
use ch70::internal::service::watch::{
    Duty, HarborWatch, Hearing, Orders, SirenState, WatchCommand, WatchEvent, WatchState,
    acknowledge_all, siren,
};

use super::support::*;
use crate::common::sound_rig::{CARD, Fault, Rig, Step, ptt};
use crate::common::wait::{PATIENCE, wait_for};

struct Office {
    rig: Rig,
    watch: HarborWatch,
}

impl Office {
    fn open(home: &Path, leads_to: Option<LeadsTo>) -> Self {
        let rig = Rig::default();
        let sound = SoundSettings {
            leads_to: leads_to.map(|it| (CARD.into(), it)).into_iter().collect(),
            level_db: -60.0,
            ptt: Some(ptt()),
            ..SoundSettings::default()
        };
        let (sound, supervisor) = (Box::new(move || Ok(sound.clone())), Supervisor::terminal());
        let watch = HarborWatch::start(rig.hardware(), Some(home.into()), sound, &supervisor);
        watch.send(WatchCommand::Orders(Orders {
            is_on: true,
            folder: Some(home.join("jobs")),
            ..Orders::default()
        }));
        Self { rig, watch }
    }

    #[track_caller]
    fn until(&self, holds: impl Fn(&WatchState) -> bool) -> Arc<WatchState> {
        wait_for(|| Some(self.watch.state()).filter(|state| holds(state)))
    }

    /// Returns what the watch makes of a boat's call.
    #[track_caller]
    fn call(&self, from: u32) -> String {
        self.rig.state().air.extend(on_air(&alarm_symbols(from)));
        wait_for(|| {
            let state = self.watch.state();
            let boat = format!("\"mmsi\":\"{from}\"");
            let mut records = state.watch.history().iter();
            Some(records.find(|it| it.json().contains(&boat))?.text())
        })
    }
}

impl Drop for Office {
    fn drop(&mut self) {
        self.watch.finish(PATIENCE);
    }
}

#[test]
fn the_siren_is_no_signal_and_the_gate_keeps_it_from_every_radio() {
    let play = Play::new(siren().resampled(crate::common::generator::rate()));
    assert_eq!(gate::speaker_warning(&play.clip), None);
    assert!(gate::clear(&play, Some(Destination::Speaker)).is_ok());
    for radio in [
        Some(Destination::DummyLoad),
        Some(Destination::Antenna),
        None,
    ] {
        assert!(gate::clear(&play, radio).is_err());
    }
}

#[test]
fn an_alarm_sounds_at_full_level_across_a_restart_until_it_is_acknowledged() {
    let home = harbor();
    let office = Office::open(home.path(), Some(LeadsTo::Speaker));
    office.until(|state| matches!(state.siren, SirenState::Set(_)));
    assert_eq!(office.rig.steps(), []);
    assert!(
        office
            .call(OTTER)
            .starts_with("ALARM: Sea Otter, slip C-14")
    );
    let kept = Journal::read(home.path()).unwrap().watch;
    assert_eq!(kept.waiting().count(), 1);
    wait_for(|| (office.rig.state().played.len() >= 2).then_some(()));
    assert!(office.rig.state().played[0].peak() > 0.8);
    drop(office);

    let office = Office::open(home.path(), Some(LeadsTo::Speaker));
    office.until(|state| matches!(state.siren, SirenState::Sounding(_)));
    let answers = acknowledge_all(home.path()).unwrap();
    assert_eq!(answers[0].text(), "Acknowledged: Sea Otter, slip C-14.");
    office.until(|state| matches!(state.siren, SirenState::Set(_)));
    let played = office.rig.state().played.len();
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(office.rig.state().played.len(), played);
    assert!(!office.rig.steps().contains(&Step::PortOpened));
}

#[test]
fn nothing_goes_to_a_radio_or_an_undeclared_output_and_the_watch_says_so() {
    for (leads_to, why) in [
        (Some(LeadsTo::Radio), "leads to a radio"),
        (None, "nobody has said"),
    ] {
        let home = harbor();
        let office = Office::open(home.path(), leads_to);
        office.call(OTTER);
        office.watch.send(WatchCommand::TestSiren);
        office.until(|state| matches!(&state.siren, SirenState::Mute(it) if it.contains(why)));
        std::thread::sleep(Duration::from_millis(500));
        assert_eq!(office.rig.steps(), []);
    }
}

#[test]
fn a_speaker_that_fails_is_not_trusted_until_it_has_played() {
    let home = harbor();
    let office = Office::open(home.path(), Some(LeadsTo::Speaker));
    office.rig.state().fault = Fault::CardVanishes;
    office.call(OTTER);
    office.until(|state| matches!(state.siren, SirenState::Mute(_)));
    office.watch.send(WatchCommand::AcknowledgeAll);
    office.until(|state| state.waiting().is_empty());
    std::thread::sleep(Duration::from_millis(500));
    office.until(|state| matches!(state.siren, SirenState::Mute(_)));
    office.rig.state().fault = Fault::None;
    office.watch.send(WatchCommand::TestSiren);
    office.until(|state| matches!(state.siren, SirenState::Set(_)));
}

#[test]
fn a_muted_input_never_counts_as_hearing_and_raises_the_watchs_own_alarm() {
    let home = harbor();
    let office = Office::open(home.path(), Some(LeadsTo::Speaker));
    let state = office.until(|state| {
        assert!(!matches!(state.duty, Duty::On(Hearing::Listening(_))));
        !state.waiting().is_empty()
    });
    assert!(state.waiting()[0].latest.text().contains("only zeros"));
    office.rig.wait_for(Step::SoundStarted);
    office.call(OTTER);
    assert!(!office.watch.state().watch.is_deaf());
}

#[test]
fn a_changed_folder_is_reread_and_a_boat_whose_job_breaks_keeps_its_name() {
    let home = harbor();
    let office = Office::open(home.path(), None);
    office.until(|state| state.boats.roster.count() == 2);
    save_job(home.path(), "new", &job("Newcomer", STRANGER, "Mooring 7"));
    save_job(home.path(), "otter", "format = 1\nvesel = \"Typo\"");
    fs::remove_file(home.path().join("jobs/heron.toml")).unwrap();
    let names = |state: &WatchState| Vec::from_iter(state.boats.roster.names().map(|it| it.1));
    office.until(|state| {
        names(state) == ["Newcomer", "Sea Otter"]
            && state.boats.warnings.concat().contains("otter.toml: line 2")
    });
    assert!(office.call(STRANGER).contains("Newcomer, Mooring 7"));
    assert!(office.call(HERON).contains("Unknown boat"));

    fs::remove_dir_all(home.path().join("jobs")).unwrap();
    office.until(|state| state.boats.warnings.concat().contains("kept as they last"));
    assert!(office.call(OTTER).contains("Sea Otter"));
}

#[test]
fn a_watch_that_was_cut_off_owns_up_to_the_gap_and_one_that_was_stopped_does_not() {
    let home = harbor();
    let killed =
        "{\"format\":1}\n{\"event\":\"started\",\"received_at\":\"2026-12-25T03:04:05Z\"}\n";
    fs::write(home.path().join("watch.jsonl"), killed).unwrap();
    let owns_up = || {
        let office = Office::open(home.path(), None);
        office.until(|state| matches!(state.duty, Duty::On(_)));
        let is_of_gap = |it: &_| matches!(it, WatchEvent::Warning(it) if it.contains("cut off"));
        office.watch.events().iter().any(is_of_gap)
    };
    assert_eq!([owns_up(), owns_up()], [true, false]);
}

#[test]
fn a_request_left_lying_acknowledges_nothing() {
    let home = harbor();
    Office::open(home.path(), None).call(OTTER);
    fs::write(home.path().join("watch.acknowledge"), "").unwrap();
    let office = Office::open(home.path(), None);
    office.call(HERON);
    assert_eq!(office.watch.state().waiting().len(), 2);
}
