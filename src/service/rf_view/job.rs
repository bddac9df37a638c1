//! The page's handle on a view, and the view of a file.

use std::error::Error;
use std::mem::take;
use std::path::{Path, PathBuf};

use super::board::{Board, Found, Listeners, View, Wishes};
use super::live::Live;
use crate::dsp::iq::waterfall::Waterfall;
use crate::io::iq::{self, Opened};
use crate::io::sdr::Sdr;
use crate::service::job::{BackgroundJob, JobContext, Supervisor};
use crate::service::sound::Sound;
use crate::service::stop::Stop;
use crate::signals::{ALL, usual_channels};

const FILE_ROW_S: f64 = 0.02;

/// Dropping it stops the work, and completes any recording.
pub struct RfView(BackgroundJob<(), Board>);

impl RfView {
    /// Reads the whole file once.
    pub fn of_file(supervisor: &Supervisor, path: PathBuf, wishes: Wishes) -> Self {
        Self::start(supervisor, move |job| read_file(&path, &wishes, job))
    }

    pub fn live(supervisor: &Supervisor, sound: &Sound, sdr: Sdr, wishes: Wishes) -> Self {
        let input = sound.sdr_input(sdr);
        Self::start(supervisor, move |job| {
            let input = input.recv()??;
            Live::new(wishes, job).follow(input.tap());
            Ok(())
        })
    }

    fn start(
        supervisor: &Supervisor,
        work: impl FnOnce(&JobContext<Board>) -> Result<(), Box<dyn Error>> + Send + 'static,
    ) -> Self {
        let work = |job: &JobContext<Board>| {
            if let Err(error) = work(job) {
                job.report(|board| board.view.problem = Some(error.to_string()));
            }
        };
        let name = "the RF view";
        Self(BackgroundJob::with_progress(
            name,
            supervisor,
            Stop::default(),
            work,
        ))
    }

    pub fn wish(&self, wishes: Wishes) {
        self.0.edit_progress(|board| board.wishes = Some(wishes));
    }

    /// What it has shown stays.
    pub fn stop(&self) {
        self.0.stop();
    }

    pub fn is_running(&self) -> bool {
        self.0.is_running()
    }

    pub fn poll(&self) -> (View, Found) {
        self.0
            .edit_progress(|board| (board.view.clone(), take(&mut board.found)))
    }
}

fn read_file(path: &Path, wishes: &Wishes, job: &JobContext<Board>) -> Result<(), Box<dyn Error>> {
    let Opened::Iq(mut file) = iq::open(path, wishes.request, &usual_channels(ALL))? else {
        return Err(format!("{} isn't named as IQ; choose its format", path.display()).into());
    };
    file.widen();
    let tuning = file.tuning();
    let mut waterfall = Waterfall::new((FILE_ROW_S * tuning.coverage.rate_hz) as usize, true);
    let mut listeners = Listeners::new(tuning, wishes.options);
    while !job.stop.is_set() && file.advance()? {
        let has_row = waterfall.push(file.captured());
        listeners.hear(file.block(), file.follows_loss(), job);
        job.update(|Board { view, .. }| {
            view.take(file.block(), has_row.then_some(&waterfall));
            view.tuning = Some(tuning);
            view.fraction = file.input().progress().unwrap_or(0.0) as f32;
        });
    }
    listeners.finish(job);
    let flaws = file.flaws().map(|it| format!("{} {it}", path.display()));
    flaws.map_or(Ok(()), |flaws| Err(flaws.into()))
}
