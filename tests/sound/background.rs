//! Background jobs, and the autosave.

use std::panic::resume_unwind;
use std::sync::mpsc::channel;
use std::time::Duration;

use ch70::internal::io::settings::{Settings, Theme};
use ch70::internal::service::{Autosave, BackgroundJob, JobContext, Stop, Supervisor};

use crate::common::wait::wait_for;

#[test]
fn a_job_shows_its_progress_and_is_cancelled_alone_by_a_stop_or_a_drop() {
    let (ended, endings) = channel();
    let [first, second] = ["first", "second"].map(|name| {
        let ended = ended.clone();
        let work = move |job: &JobContext<u8>| {
            job.report(|progress| *progress = 7);
            wait_for(|| job.stop.is_set().then_some(()));
            ended.send(name).unwrap();
            name
        };
        BackgroundJob::with_progress(name, &Supervisor::terminal(), Stop::default(), work)
    });
    wait_for(|| (first.progress() == 7).then_some(()));
    first.stop();
    assert_eq!(first.join(), Some("first"));
    assert!(!second.wait(Duration::from_millis(50)));
    drop((second, ended));
    assert_eq!(endings.iter().collect::<Vec<_>>(), ["first", "second"]);
}

/// It skips the panic hook, which would release the PTT of the tests that run beside it.
#[test]
fn a_panic_is_the_outcome_and_reaches_the_supervisor() {
    let (show, shown) = channel();
    let supervisor = Supervisor::new(|| {}, move |panic| show.send(panic.to_string()).unwrap());
    let job: BackgroundJob<Result<(), String>> =
        BackgroundJob::spawn("the sweep", &supervisor, |_| {
            resume_unwind(Box::new("step 3"))
        });
    let error = wait_for(|| job.outcome()).unwrap_err();
    assert!(error.starts_with("the sweep failed on a bug in ch70 (step 3)"));
    assert_eq!(shown.try_recv(), Ok(error));
}

#[test]
fn an_autosave_that_fails_warns_and_is_tried_again_at_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("home");
    std::fs::write(&home, "in the way").unwrap();
    let mut autosave = Autosave::new(Some(home.clone()), Settings::default());
    let night = Settings {
        theme: Theme::Night,
        ..Settings::default()
    };
    let warning = wait_for(|| autosave.update(&night, &Supervisor::terminal()));
    assert!(warning.contains("settings.toml"), "{warning}");
    std::fs::remove_file(&home).unwrap();
    assert_eq!(autosave.finish(&night), Ok(()));
    assert_eq!(Settings::load(&home).unwrap(), night);
}
