//! `ch70 unit serve`.

use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use nix::sys::signal::{SigSet, Signal};

use super::events::happening_line;
use crate::cli::status::{Failure, Outcome, complain, print_line};
use crate::cli::streams::claim_output;
use crate::dsp::rate::SampleRate;
use crate::install::parse_action;
use crate::io::audio::write_wav;
use crate::service::unit::{ServeError, Server, audio_with_silence};
use crate::service::{BackgroundJob, Stop, Supervisor};
use crate::unit::simulator::{Action, SentCall};

const TICK: Duration = Duration::from_millis(20);
const MAX_LINE_BYTES: u64 = 256;
const MAX_QUEUED: usize = 1_000;
const MAX_SKIP_S: f64 = 86_400.0;

enum Order {
    Act(Action),
    Skip { ms: u64 },
}

pub fn run(state: Option<&Path>, audio: Option<&Path>, is_json: bool) -> Outcome {
    let mut server = Server::start(state)?;
    if let Some(audio) = audio {
        claim_output(audio, server.memory_path().as_slice())?;
    }
    print_line(server.path())?;
    let (orders, lines) = (read_orders(), start_printer());
    loop {
        let order = orders.try_recv().ok();
        let timeout = order.as_ref().map_or(TICK, |_| Duration::ZERO);
        let mut happenings = server.serve(timeout)?;
        if let Some(order) = order {
            match order {
                Order::Act(action) => server.act(action),
                Order::Skip { ms } => server.skip(ms),
            }
            happenings.extend(server.serve(Duration::ZERO)?);
        }
        for timed in &happenings {
            if let Some((path, call)) = audio.zip(timed.call()) {
                save_audio(path, call);
            }
            // The unit must keep answering even if nobody reads our output.
            let _ = happening_line(timed, is_json).map(|line| lines.try_send(line));
        }
    }
}

impl From<ServeError> for Failure {
    fn from(error: ServeError) -> Self {
        match error {
            ServeError::Pty(_) => Self::failed(error),
            _ => Self::bad_input(error),
        }
    }
}

fn save_audio(path: &Path, call: &SentCall) {
    let rate = SampleRate::DEFAULT;
    if let Err(error) = write_wav(path, rate, &audio_with_silence(call, rate)) {
        complain(error);
    }
}

fn start_printer() -> SyncSender<String> {
    let (lines, received) = sync_channel(MAX_QUEUED);
    let print = move |_: &Stop| received.iter().try_for_each(print_line);
    BackgroundJob::spawn("printing", &Supervisor::terminal(), print).detach();
    lines
}

/// The unit goes on serving when its input ends.
fn read_orders() -> Receiver<Order> {
    let (orders, received) = sync_channel(MAX_QUEUED);
    BackgroundJob::spawn("reading orders", &Supervisor::terminal(), move |_| {
        // Started with `&`, a read from the terminal would stop the whole program. Now it fails.
        let _ = SigSet::from(Signal::SIGTTIN).thread_block();
        while let Some(line) = read_line(&mut io::stdin().lock()) {
            match parse_order(&line).transpose() {
                Some(Ok(order)) => drop(orders.send(order)),
                Some(Err(cause)) => complain(cause),
                None => {}
            }
        }
    })
    .detach();
    received
}

/// The next line, cut to the limit.
fn read_line(input: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    let mut limited = input.take(MAX_LINE_BYTES);
    let count = limited.read_until(b'\n', &mut line).ok()?;
    if count as u64 == MAX_LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n').ok()?;
    }
    (count > 0).then(|| String::from_utf8_lossy(&line).into_owned())
}

/// `None` for a blank line or a comment.
fn parse_order(line: &str) -> Result<Option<Order>, String> {
    let line = line.split_once('#').map_or(line, |(order, _)| order);
    let line = line.trim().to_lowercase();
    let skipped = line.strip_prefix("skip");
    match skipped.map(|seconds| seconds.trim().parse::<f64>()) {
        None if line.is_empty() => Ok(None),
        None => parse_action(&line).map(|action| Some(Order::Act(action))),
        Some(Ok(seconds @ 0.0..=MAX_SKIP_S)) => Ok(Some(Order::Skip {
            ms: (seconds * 1000.0) as u64,
        })),
        Some(_) => Err(format!(
            "`skip` takes 0 to {MAX_SKIP_S} seconds, as in `skip 900`"
        )),
    }
}
