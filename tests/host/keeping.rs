//! Drafts and backups.

use std::fs;

use ch70::internal::install::{Job, JobDraft, Template, back_up};
use ch70::internal::io::settings::Settings;

use super::{config, other_config};

#[test]
fn the_sample_draft_opens_with_its_unfinished_mmsi() {
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");
    let draft = JobDraft::load(samples.as_ref()).unwrap().unwrap();
    assert_eq!(draft.path, Some("jobs/sea-otter.toml".into()));
    assert_eq!(
        (draft.job.mmsi.as_str(), draft.job.attested.one_watt),
        ("338 76", true)
    );
}

#[test]
fn a_draft_lasts_until_it_is_discarded() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("not made yet");
    assert_eq!(JobDraft::load(&home).unwrap(), None);
    let draft = JobDraft {
        job: Template::ALL[1].job(),
        path: None,
    };
    draft.save(&home).unwrap();
    assert_eq!(JobDraft::load(&home).unwrap(), Some(draft));
    JobDraft::discard(&home);
    assert_eq!(JobDraft::load(&home).unwrap(), None);
}

#[test]
fn a_newer_draft_is_refused_and_never_lost() {
    let home = tempfile::tempdir().unwrap();
    let newer = "format = 2\njobs = []\n";
    fs::write(home.path().join("draft.toml"), newer).unwrap();
    assert!(
        JobDraft::load(home.path())
            .unwrap_err()
            .to_string()
            .contains("newer")
    );
    JobDraft::discard(home.path());
    JobDraft {
        job: Job::demo(),
        path: None,
    }
    .save(home.path())
    .unwrap();
    let mut texts = fs::read_dir(home.path())
        .unwrap()
        .map(|it| fs::read_to_string(it.unwrap().path()));
    assert!(texts.any(|text| text.unwrap() == newer));
}

#[test]
fn backups_are_jobs_and_only_the_latest_fifty_stay() {
    let home = tempfile::tempdir().unwrap();
    let first = back_up(home.path(), "../A/1", &other_config()).unwrap();
    assert_eq!(
        first.parent().unwrap(),
        home.path().join("backups/unit----A-1")
    );
    assert_eq!(Job::open_finished(&first).unwrap().1, other_config());
    for _ in 0..50 {
        back_up(home.path(), "../A/1", &config()).unwrap();
    }
    assert!(!first.exists());
    assert_eq!(fs::read_dir(first.parent().unwrap()).unwrap().count(), 50);
}

#[test]
fn the_sample_of_a_marinas_settings_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let sample = include_str!("../samples/settings-1-marina.toml");
    fs::write(home.path().join("settings.toml"), sample).unwrap();
    let opened = toml::Table::try_from(Settings::load(home.path()).unwrap()).unwrap();
    let stored: toml::Table = sample.parse().unwrap();
    for (key, value) in stored.iter().filter(|(key, _)| *key != "format") {
        match value.as_table() {
            Some(table) => table
                .iter()
                .for_each(|(name, value)| assert_eq!(&opened[key][name], value)),
            None => assert_eq!(&opened[key], value),
        }
    }
}
