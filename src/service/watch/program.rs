//! The user's program: run with no shell, for a bounded time, on a thread that nothing waits for.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::messages::Program;
use crate::install::watch::{Event, Record};
use crate::service::job::{BackgroundJob, JobContext, Supervisor};
use crate::service::stop::Stop;

/// A quick program ends before the next run starts, which keeps the events in order.
const HEAD_START: Duration = Duration::from_millis(500);
/// As many as can start within the usual timeout, so that hung ones hold up no other.
const MOST_RUNNING: usize = 48;
const MOST_WAITING: usize = 256;
const POLL: Duration = Duration::from_millis(10);
/// A child of the program may keep its output open.
const LONGEST_DRAIN: Duration = Duration::from_millis(300);
const KEPT_OUTPUT_BYTES: usize = 300;

pub struct Runner {
    queue: mpsc::SyncSender<(Program, Record)>,
    job: BackgroundJob<()>,
}

struct Run {
    program: Program,
    subject: String,
    child: Child,
    started: Instant,
    /// Its progress is the end of what the program has printed.
    output: BackgroundJob<(), Vec<u8>>,
    is_killed: bool,
}

impl Program {
    /// A file of that name, or else for a bare name the first in `PATH`.
    fn locate(&self) -> Option<PathBuf> {
        let is_bare = self.path.components().count() == 1;
        let folders = std::env::var_os("PATH").filter(|_| is_bare);
        let folders = folders.iter().flat_map(std::env::split_paths);
        let mut found = std::iter::once(self.path.clone())
            .chain(folders.map(|folder| folder.join(&self.path)))
            .flat_map(|path| [path.clone(), path.with_added_extension("exe")]);
        std::path::absolute(found.find(|path| path.is_file())?).ok()
    }

    /// What can be known to be wrong before there is an alarm.
    pub fn check(&self) -> Result<PathBuf, String> {
        let name = self.path.display();
        let path = self.locate().ok_or(format!(
            "the program \"{name}\" is missing; give the path of one program, with no arguments"
        ))?;
        #[cfg(unix)]
        nix::unistd::access(&path, nix::unistd::AccessFlags::X_OK).map_err(|_| {
            format!("the program \"{name}\" may not be run; allow it with `chmod +x`")
        })?;
        Ok(path)
    }
}

fn is_for_program(record: &Record) -> bool {
    record.event.alert_id().is_some() || record.event == Event::Hearing
}

impl Runner {
    /// `report` is told how each run ended.
    pub fn start(
        supervisor: &Supervisor,
        report: impl Fn(Result<(), String>) + Send + 'static,
    ) -> Self {
        let (queue, waiting) = mpsc::sync_channel(MOST_WAITING);
        let inner = supervisor.clone();
        let job = BackgroundJob::spawn("running the program", supervisor, move |_| {
            dispatch(&waiting, &inner, report);
        });
        Self { queue, job }
    }

    /// Never waits.
    pub fn offer(&self, program: &Program, record: &Record) -> Result<(), String> {
        if !is_for_program(record) {
            return Ok(());
        }
        let queued = self.queue.try_send((program.clone(), record.clone()));
        queued.map_err(|_| {
            let subject = record.event.subject();
            format!("the program wasn't run for {subject}, as too many runs are waiting")
        })
    }

    /// Waits for room, as a recording can.
    pub fn send(&self, program: &Program, record: &Record) {
        if is_for_program(record) {
            let _ = self.queue.send((program.clone(), record.clone()));
        }
    }

    /// Returns once every run has ended or timed out.
    pub fn finish(self) {
        drop(self.queue);
        self.job.join();
    }
}

fn dispatch(
    waiting: &mpsc::Receiver<(Program, Record)>,
    supervisor: &Supervisor,
    report: impl Fn(Result<(), String>),
) {
    let mut running: Vec<Run> = Vec::new();
    loop {
        running.retain_mut(|run| run.poll(&report));
        let is_fresh = |run: &Run| run.started.elapsed() < HEAD_START;
        let next = match running.last() {
            None => waiting.recv().map_err(RecvTimeoutError::from),
            Some(run) if is_fresh(run) || running.len() == MOST_RUNNING => {
                Err(RecvTimeoutError::Timeout)
            }
            Some(_) => waiting.recv_timeout(Duration::ZERO),
        };
        match next {
            Ok((program, record)) => match Run::start(program, &record, supervisor) {
                Ok(run) => running.push(run),
                Err(cause) => report(Err(cause)),
            },
            Err(RecvTimeoutError::Disconnected) if running.iter().all(|run| run.is_killed) => {
                return;
            }
            Err(_) => thread::sleep(POLL),
        }
    }
}

impl Run {
    fn start(program: Program, record: &Record, supervisor: &Supervisor) -> Result<Self, String> {
        let (child, printed) = spawn(program.check()?, record).map_err(|error| {
            let name = program.path.display();
            format!("the program \"{name}\" can't be started ({error}); if it is a script, check its first line and its line endings")
        })?;
        let drain = move |job: &JobContext<Vec<u8>>| keep_end(printed, job);
        let name = "reading the program's output";
        Ok(Self {
            program,
            subject: record.event.subject(),
            child,
            started: Instant::now(),
            output: BackgroundJob::with_progress(name, supervisor, Stop::default(), drain),
            is_killed: false,
        })
    }

    /// Returns whether it is still there.
    fn poll(&mut self, report: &impl Fn(Result<(), String>)) -> bool {
        match self.child.try_wait() {
            Ok(None) if self.is_killed || self.started.elapsed() < self.program.timeout => {
                return true;
            }
            Ok(None) => {
                self.kill();
                let seconds = self.program.timeout.as_secs();
                report(Err(self.failure(format!("was stopped after {seconds} s"))));
                return true;
            }
            _ if self.is_killed => {}
            Ok(Some(status)) if status.success() => report(Ok(())),
            Ok(Some(status)) => report(Err(self.failure(format!("failed ({status})")))),
            Err(error) => report(Err(self.failure(format!("was lost ({error})")))),
        }
        false
    }

    /// With whatever it has started, where the system has process groups.
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use nix::sys::signal::{Signal, killpg};

            let group = nix::unistd::Pid::from_raw(self.child.id().cast_signed());
            let _ = killpg(group, Signal::SIGKILL);
        }
        let _ = self.child.kill();
        self.is_killed = true;
    }

    fn failure(&self, what: String) -> String {
        self.output.wait(LONGEST_DRAIN);
        let printed = self.output.progress();
        let printed = String::from_utf8_lossy(&printed).replace(char::is_control, " ");
        let (name, subject) = (self.program.path.display(), &self.subject);
        match printed.trim() {
            "" => format!("the program \"{name}\" {what} for {subject}"),
            printed => format!("the program \"{name}\" {what} for {subject}: {printed}"),
        }
    }
}

fn spawn(path: PathBuf, record: &Record) -> io::Result<(Child, io::PipeReader)> {
    let (printed, output) = io::pipe()?;
    let mut command = Command::new(path);
    command.stdin(Stdio::piped());
    command.stdout(output.try_clone()?).stderr(output);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    if let Some(mut input) = child.stdin.take() {
        // A record is smaller than a pipe, so this never waits. The program need not read it.
        let _ = input.write_all((record.json() + "\n").as_bytes());
    }
    Ok((child, printed))
}

/// Reads all that is printed, so that the program never waits on us.
fn keep_end(mut printed: impl Read, job: &JobContext<Vec<u8>>) {
    let mut buffer = vec![0; 1 << 16];
    while let Ok(count @ 1..) = printed.read(&mut buffer) {
        job.update(|kept| {
            kept.extend(&buffer[count.saturating_sub(KEPT_OUTPUT_BYTES)..count]);
            kept.drain(..kept.len().saturating_sub(KEPT_OUTPUT_BYTES));
        });
    }
}
