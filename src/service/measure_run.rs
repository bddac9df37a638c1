//! All that was measured of one source, kept in step with the clock and the rules to judge by.

use super::job::Supervisor;
use super::measure_job::{MeasureJob, Piece, Subject};
use super::measured::Measured;
use super::message_log::Source;
use super::sound::SoundEvent;
use crate::signals::{Options, drop_background};

/// Live measuring stops by itself here.
const MAX_LIVE_SIGNALS: usize = 5000;

pub struct MeasureRun {
    pub source: Source,
    pub subject: Subject,
    /// ch70 made its audio, so no radio sent it.
    pub is_generated: bool,
    /// In order of their starts.
    pub found: Vec<Measured>,
    pub fraction: f32,
    pub problem: Option<String>,
    pub has_loss: bool,
    /// What it was last started with.
    options: Option<Options>,
    job: Option<MeasureJob>,
    /// The job's results take the place of `found`.
    is_revising: bool,
}

impl MeasureRun {
    pub fn new(source: Source, subject: Subject, is_generated: bool) -> Self {
        Self {
            source,
            subject,
            is_generated,
            found: Vec::new(),
            fraction: 0.0,
            problem: None,
            has_loss: false,
            options: None,
            job: None,
            is_revising: false,
        }
    }

    pub fn is_live(&self) -> bool {
        self.job.as_ref().is_some_and(MeasureJob::is_live)
    }

    /// Whether a job is at work on it that will end by itself.
    pub fn is_working(&self) -> bool {
        self.job.is_some() && !self.is_live()
    }

    /// Whether it has yet to be started with these options. Live audio must be over first.
    pub fn is_due(&self, options: Options) -> bool {
        self.options != Some(options) && (self.job.is_none() || !self.is_first_hearing())
    }

    fn is_first_hearing(&self) -> bool {
        matches!(self.subject, Subject::Live { .. }) && !self.is_revising
    }

    /// Whether it holds every call of its source, as an audit needs.
    pub fn is_whole(&self) -> bool {
        !matches!(self.subject, Subject::Heard(_))
    }

    /// Adds calls from the log that it doesn't have yet, up to its limit.
    pub fn include(&mut self, calls: impl IntoIterator<Item = Measured>) {
        for call in calls {
            if self.found.len() < MAX_LIVE_SIGNALS && !self.found.iter().any(|it| it.is_same(&call))
            {
                self.found.push(call);
                (self.options, self.job) = (None, None);
            }
        }
        self.sort();
    }

    pub fn start(&mut self, supervisor: &Supervisor, options: Options) {
        self.is_revising = match self.subject {
            Subject::Heard(_) => true,
            Subject::Live { .. } => self.options.is_some(),
            Subject::Clip(_) | Subject::File(_) => false,
        };
        let subject = if self.is_revising {
            Subject::Heard(self.found.clone())
        } else {
            (self.found, self.problem) = (Vec::new(), None);
            self.subject.clone()
        };
        self.job = Some(MeasureJob::start(supervisor, subject, options));
        (self.options, self.fraction) = (Some(options), 0.0);
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        let Some(job) = self.job.as_ref().filter(|job| job.is_live()) else {
            return;
        };
        let is_kept_up = match event {
            SoundEvent::Samples(block) => job.push(Piece::Audio(block.clone())),
            SoundEvent::Sounding(is_on) => job.push(Piece::Sounding(*is_on)),
            SoundEvent::InputLoss { .. } => {
                self.has_loss = true;
                job.push(Piece::Loss)
            }
            SoundEvent::SamplesLost => false,
            _ => true,
        };
        if !is_kept_up {
            self.end_live(Some("Measuring stopped, as this computer fell behind the audio. Record it, and measure the recording."));
        }
    }

    pub fn end_live(&mut self, problem: Option<&str>) {
        if let Some(job) = self.job.as_mut().filter(|job| job.is_live()) {
            job.end_live();
            self.problem = problem.map(Into::into);
        }
    }

    /// Takes in what has been found. Returns whether there was any.
    pub fn poll(&mut self) -> bool {
        let Some((progress, outcome)) = self.job.as_ref().map(MeasureJob::poll) else {
            return false;
        };
        self.fraction = progress.fraction;
        if let Some(result) = outcome {
            (self.job, self.problem) = (None, result.err().or(self.problem.take()));
        }
        if progress.found.is_empty() {
            return false;
        }
        if self.is_revising {
            self.found.clear();
        }
        self.is_generated |= (progress.found.iter()).any(|it| it.measurement.is_generated);
        self.found.extend(progress.found);
        self.sort();
        drop_background(&mut self.found);
        if self.found.len() >= MAX_LIVE_SIGNALS {
            self.end_live(Some("Measuring stopped, as the list is full."));
        }
        true
    }

    /// The log's calls may be from several times of listening, each of which counts from 0.
    fn sort(&mut self) {
        let is_whole = self.is_whole();
        let date = |it: &Measured| it.received_at.filter(|_| !is_whole);
        self.found.sort_by(|one, other| {
            let by_start = one
                .measurement
                .start_s
                .total_cmp(&other.measurement.start_s);
            date(one).cmp(&date(other)).then(by_start)
        });
    }
}
