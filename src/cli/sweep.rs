//! `ch70 sweep`.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::kept_settings;
use super::play::wiring::{PttOptions, Wiring};
use super::status::{Failure, Outcome, print_line, tell};
use super::streams::{claim_output, unsaved};
use crate::dsp::rounded;
use crate::io::files;
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::report::sweep_report;
use crate::service::equipment_tests::ProcedureError;
use crate::service::equipment_tests::sweep::{self, Progress, SweepUi};
use crate::service::sound::{PlayError, Stop};
use crate::signals::dsc::{Band, Mmsi};
use crate::survey::{Answers, Plan, Point, Scale, parse_steps, sensitivity};

/// The plot's width in characters, from 0 to 100 %.
const PLOT_WIDTH: usize = 41;

/// An alias, so that clap takes the whole list as one value.
type Steps = Vec<f64>;

#[derive(clap::Args)]
pub struct Arguments {
    /// Sweep the built-in virtual radio, with no hardware
    #[arg(long = "virtual", conflicts_with_all = ["nmea", "device", "into", "ptt", "input"])]
    is_virtual: bool,
    /// The radio's MMSI
    #[arg(long, value_name = "MMSI", required_unless_present = "is_virtual")]
    to: Option<Mmsi>,
    /// The MMSI that the bench calls from [default: the one that is kept]
    #[arg(long, value_name = "MMSI")]
    from: Option<Mmsi>,
    /// The radio's band
    #[arg(long, default_value = "vhf", value_parser = ["vhf", "hf"], ignore_case = true)]
    band: String,
    /// Add noise at each of these Eb/N0 [default: 16,14,12,11,10,9,8,6]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = parse_steps)]
    ebn0_db: Option<Steps>,
    /// Send clean calls instead, and ask for the signal generator to be set to each of these levels
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = parse_steps, conflicts_with = "ebn0_db")]
    generator_dbm: Option<Steps>,
    /// Calls at each step
    #[arg(long, value_name = "N", default_value_t = Plan::default().calls_per_step)]
    calls: u32,
    /// Add 6 dB an octave, for a generator or a data socket that has none
    #[arg(long)]
    pre_emphasis: bool,
    /// The same seed gives the same noise
    #[arg(long, value_name = "N", default_value_t = Plan::default().seed)]
    seed: u64,
    /// Count the radio's NMEA DSC sentences on this port, in place of its audio
    #[arg(long, value_name = "PORT")]
    nmea: Option<String>,
    /// The speed of the NMEA port
    #[arg(long, value_name = "BAUD", default_value_t = 4800, requires = "nmea", value_parser = clap::value_parser!(u32).range(300..))]
    nmea_baud: u32,
    /// How long to wait for each answer
    #[arg(long, value_name = "S", default_value_t = Plan::default().wait_s)]
    wait_s: f64,
    #[command(flatten)]
    wiring: Wiring,
    #[command(flatten)]
    ptt: PttOptions,
    /// Print one JSON object for each step
    #[arg(long)]
    json: bool,
    /// Write a report, as one HTML file; - is standard output
    #[arg(long, value_name = "F.html")]
    report: Option<PathBuf>,
}

struct Terminal<'a> {
    plan: &'a Plan,
    is_json: bool,
    stop: &'a Stop,
    finished: Vec<Point>,
    printing: Outcome,
}

pub fn run(arguments: Arguments) -> Outcome {
    let plan = arguments.plan()?;
    plan.check().map_err(Failure::bad_input)?;
    let report = arguments.report.as_deref();
    report.map_or(Ok(()), |path| claim_output(path, &[]))?;
    let open_output = || {
        let wired = arguments.wiring.resolve(arguments.ptt.settings())?;
        sweep::check_destination(wired.destination)?;
        wired.open(plan.answers == Answers::Audio)
    };
    let tx_path = (!arguments.is_virtual).then(open_output).transpose()?;
    if arguments.nmea.is_some() {
        tell(OPENING_PULSE_WARNING);
    }
    // Each step is printed as it ends, so Ctrl-C may end the program at once.
    let stop = Stop::default();
    let mut terminal = Terminal {
        plan: &plan,
        is_json: arguments.json,
        stop: &stop,
        finished: Vec::new(),
        printing: Ok(()),
    };
    let outcome = sweep::run(&plan, tx_path.as_ref(), &stop, &mut terminal);
    let failure = outcome.as_ref().err().map(ToString::to_string);
    report.map_or(Ok(()), |path| {
        write_report(path, &plan, &terminal.finished, failure)
    })?;
    terminal.printing?;
    outcome?;
    let verdict = match sensitivity(&terminal.finished) {
        Some(step) => format!(
            "90 % of the calls were acknowledged down to {step} {}.",
            plan.scale.unit()
        ),
        None => "Under 90 % of the calls were acknowledged even at the strongest step.".into(),
    };
    if arguments.json {
        tell(verdict);
        return Ok(());
    }
    print_line(verdict)
}

fn write_report(path: &Path, plan: &Plan, points: &[Point], failure: Option<String>) -> Outcome {
    let today = jiff::ZonedDateTime::now().date();
    let html = sweep_report(plan, points, failure, today, &kept_settings()?);
    files::write_atomically(path, html.map_err(Failure::bad_input)?.as_bytes()).map_err(unsaved)?;
    tell(format_args!(
        "Wrote {}.",
        files::output_name(path).display()
    ));
    Ok(())
}

impl Arguments {
    fn plan(&self) -> Result<Plan, Failure> {
        let usual = Plan::default();
        let from = match self.from {
            Some(from) => from,
            None if self.is_virtual => usual.from,
            None => kept_settings()?.bench_mmsi.parse().map_err(|_| {
                Failure::bad_input(
                    "the bench needs an MMSI of its own, and none is kept; give --from",
                )
            })?,
        };
        let steps = self.generator_dbm.as_ref().or(self.ebn0_db.as_ref());
        Ok(Plan {
            band: if self.band.eq_ignore_ascii_case("hf") {
                Band::Hf
            } else {
                Band::Vhf
            },
            to: self.to.unwrap_or(usual.to),
            from,
            scale: if self.generator_dbm.is_some() {
                Scale::GeneratorLevel
            } else {
                Scale::Noise
            },
            steps: steps.cloned().unwrap_or(usual.steps),
            calls_per_step: self.calls,
            has_pre_emphasis: self.pre_emphasis,
            seed: self.seed,
            answers: match self.nmea.clone() {
                _ if self.is_virtual => Answers::VirtualRadio,
                Some(port) => Answers::Nmea {
                    port,
                    baud: self.nmea_baud,
                },
                None => Answers::Audio,
            },
            wait_s: self.wait_s,
        })
    }
}

impl SweepUi for Terminal<'_> {
    fn show(&mut self, progress: &Progress) {
        match progress.points.last() {
            None => tell("A clean test call was acknowledged."),
            Some(point) if point.sent == self.plan.calls_per_step => {
                self.printing = self.print(point).inspect_err(|_| self.stop.set());
                self.finished.push(*point);
            }
            Some(_) => {}
        }
    }

    fn set_generator(&mut self, level_dbm: f64) -> Result<(), ProcedureError> {
        tell(format_args!(
            "Set the generator to {level_dbm} dBm, then press Enter."
        ));
        match io::stdin().lines().next() {
            Some(Ok(_)) => Ok(()),
            _ => Err(PlayError::Stopped.into()),
        }
    }
}

impl Terminal<'_> {
    fn print(&self, point: &Point) -> Outcome {
        let (step, sent, acknowledged) = (point.step, point.sent, point.acknowledged);
        let ((low, high), scale) = (point.interval(), self.plan.scale);
        if self.is_json {
            let key = match scale {
                Scale::Noise => "ebn0_db",
                Scale::GeneratorLevel => "generator_dbm",
            };
            return print_line(json!({
                key: step, "sent": sent, "acknowledged": acknowledged,
                "interval": {"min": rounded(low, 4), "max": rounded(high, 4)},
            }));
        }
        if self.finished.is_empty() {
            let axis = format!("0 %{:>width$}", "100 %", width = PLOT_WIDTH - 1);
            print_line(format_args!(
                "{:>15}  {:>9}  {:>13}  {axis}",
                scale.name(),
                "Success",
                "95 % interval"
            ))?;
        }
        let step = format!("{step} {}", scale.unit());
        let count = format!("{acknowledged}/{sent}");
        let interval = format!("{:.0} to {:.0} %", 100.0 * low, 100.0 * high);
        print_line(format_args!(
            "{step:>15}  {count:>9}  {interval:>13}  |{}|",
            plot(point)
        ))
    }
}

/// The share as `o`, on a line that spans its interval.
fn plot(point: &Point) -> String {
    let column = |share: f64| (share * (PLOT_WIDTH - 1) as f64).round() as usize;
    let (low, high) = point.interval();
    let mark = |at: usize| match at {
        _ if at == column(point.share()) => 'o',
        _ if (column(low)..=column(high)).contains(&at) => '-',
        _ => ' ',
    };
    (0..PLOT_WIDTH).map(mark).collect()
}

impl From<ProcedureError> for Failure {
    fn from(error: ProcedureError) -> Self {
        match error {
            ProcedureError::Play(error) => error.into(),
            ProcedureError::BadPlan(_) | ProcedureError::Port(_) => Self::bad_input(error),
            ProcedureError::WrongOutput(_) => {
                Self::failed(format_args!("refused: {error} (see --into)"))
            }
            _ => Self::failed(error),
        }
    }
}
