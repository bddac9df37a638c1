//! `ch70 test`, and `ch70 tests` for those that are saved.

pub mod history;
mod plan;
mod subject;
mod terminal;

use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::measure::rf;
use super::play::wiring::{PttOptions, Wiring};
use super::sdr;
use super::status::{Failure, Outcome, complain, print_line, tell};
use super::streams::{claim_output, unsaved};
use crate::check::Verdict;
use crate::io::files;
use crate::io::sdr::Sdr;
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::io::settings::Settings;
use crate::io::sound::Direction;
use crate::report::test_sheet;
use crate::service::equipment_tests::{Capturing, LiveBench, SdrBench};
use crate::service::sound::{Hardware, LiveInput, PlayError, Stop, TxPath};
use crate::signals::rf::ATTENUATOR_WARNING;
use crate::survey::History;
use crate::survey::guided::{Bench, Needs, Person, Reach, Step, Test, TestVerdict};
use plan::{Choices, Plan};
use terminal::Terminal;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choices: Choices,
    /// List the steps, the readings and the virtual faults, and run nothing
    #[arg(long)]
    list: bool,
    /// Print one JSON object for each step, and then one with the verdict
    #[arg(long)]
    json: bool,
    /// Write the report, as one HTML file; - is standard output
    #[arg(long, value_name = "F.html")]
    report: Option<PathBuf>,
    #[command(flatten, next_help_heading = "The bench")]
    wiring: Wiring,
    #[command(flatten)]
    ptt: PttOptions,
    #[command(flatten)]
    sdr: sdr::Arguments,
    #[command(flatten)]
    rf: rf::Basis,
}

struct Runner<'a> {
    plan: Plan,
    terminal: Terminal,
    settings: &'a Settings,
    /// `None` where the test can't be saved.
    home: Option<&'a Path>,
    is_json: bool,
    printing: Outcome,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    if arguments.list {
        return arguments.choices.list();
    }
    let home = files::home_folder();
    let home = home.as_deref();
    let settings = home.map(Settings::load).transpose();
    let settings = settings.map_err(Failure::bad_input)?.unwrap_or_default();
    let plan = arguments.choices.plan(home, &settings)?;
    let (kind, first) = (plan.test.equipment(), plan.test.clone());
    if let Some(report) = &arguments.report {
        let own = home.map(|home| Test::path(home, &first.number));
        claim_output(report, own.as_deref().as_slice())?;
    }
    let mut runner = Runner {
        terminal: Terminal::new(first.is_virtual(), plan.readings.clone()),
        plan,
        settings: &settings,
        home,
        is_json: arguments.json,
        printing: Ok(()),
    };
    if first.is_virtual() {
        tell("This is a rehearsal on virtual equipment.");
        runner.run(&mut first.virtual_bench(Timestamp::now(), &|| false));
    } else {
        let wiring = &mut arguments.wiring;
        if kind.reach != Reach::Plays {
            wiring.input = (arguments.sdr).input_id(wiring.input.as_deref(), kind.signals)?;
        }
        let (options, takes_calls) = (arguments.rf.options()?, kind.reach == Reach::Calls);
        let uses_sound = |step: &&Step| !step.is_silent && !runner.lacks_person(step);
        let open = || {
            arguments
                .wiring
                .resolve(arguments.ptt.settings())?
                .open(takes_calls)
        };
        let tx_path = runner.plan.steps.iter().any(uses_sound).then(open);
        let tx_path = tx_path.transpose()?;
        let chosen = (arguments.wiring.input.as_ref()).or(settings.sound.input.as_ref());
        let sdr = sdr_input(chosen.filter(|_| takes_calls), tx_path.as_ref())?;
        let capturing = Capturing {
            hardware: Hardware::system(),
            input: chosen.cloned(),
            calibration: options.calibration,
            settings: settings.clone(),
            test_path: home.map(|home| Test::path(home, &first.number)),
        };
        if first.details.nmea.is_some() {
            tell(OPENING_PULSE_WARNING);
        }
        // A new test warns at its first step.
        if sdr.is_some()
            && first
                .attempts
                .iter()
                .any(|it| it.verdict != Verdict::Skipped)
        {
            tell(ATTENUATOR_WARNING);
        }
        let sdr = sdr.map(|input| SdrBench::new(input, options, settings.clone()));
        // The test is saved as it goes, so Ctrl-C may end the program at once.
        let (tx_path, stop) = (tx_path.as_ref().ok_or(PlayError::Busy), Stop::default());
        let bench = LiveBench::new(kind, tx_path, &stop);
        runner.run(&mut bench.with_sdr(sdr).with_capturing(capturing));
    }
    runner.conclude(arguments.report.as_deref())
}

/// The input, if it is an SDR. One that the output's path holds already is shared.
fn sdr_input(id: Option<&String>, tx_path: Option<&TxPath>) -> Result<Option<LiveInput>, Failure> {
    let Some(id) = id.filter(|id| Sdr::is_id(id)) else {
        return Ok(None);
    };
    if let Some(tx_path) = tx_path {
        return Ok(tx_path.input.clone());
    }
    let hardware = Hardware::system();
    let card = hardware.find(Direction::Input, Some(id))?;
    Ok(Some(LiveInput::new(&hardware, card)))
}

impl Runner<'_> {
    fn run(&mut self, bench: &mut dyn Bench) {
        self.save();
        self.settle();
        for step in self.plan.test.equipment().steps {
            if self.plan.steps.iter().any(|it| it.name == step.name) {
                self.work_through(step, bench);
            }
            if self.plan.test.includes(step.name) {
                self.print(step);
            }
        }
    }

    /// A script stands in for the hands only in a step that it has named.
    fn lacks_person(&self, step: &Step) -> bool {
        let can_be_scripted = step.needs == Needs::Hands && self.plan.are_steps_named;
        step.needs != Needs::Nobody && !can_be_scripted && !self.terminal.is_present()
    }

    fn work_through(&mut self, step: &'static Step, bench: &mut dyn Bench) {
        if self.plan.test.why_no_step().is_some() {
            return;
        }
        let skipped = match self.lacks_person(step) {
            true => Some("it needs a person"),
            false => self.terminal.introduce(step, &self.plan.test),
        };
        if let Some(why) = skipped {
            step.skip(&mut self.plan.test, bench.now(), why);
            return self.save();
        }
        while step.begin(&mut self.plan.test).is_ok() {
            self.save();
            let run = step.attempt(&self.plan.test, bench, &mut self.terminal);
            self.plan.test.record(run);
            self.save();
            self.settle();
            let outcome = step.outcome(&self.plan.test);
            if outcome.verdict == Verdict::Pass || !self.terminal.wants_retry(&outcome) {
                return;
            }
        }
    }

    /// Has the technician confirm that a danger is over.
    fn settle(&mut self) {
        let open = self.plan.test.unconfirmed.as_ref();
        if open.is_some_and(|it| self.terminal.confirms(&it.statement)) {
            self.plan.test.confirm();
            self.save();
        }
    }

    fn save(&mut self) {
        self.plan.test.calibrate(&self.settings.clocks);
        if let Some(Err(error)) = self.home.map(|home| self.plan.test.save(home)) {
            complain(format_args!("this test isn't being kept: {error}"));
            self.home = None;
        }
    }

    fn print(&mut self, step: &'static Step) {
        let outcome = step.outcome(&self.plan.test);
        let (verdict, detail) = (outcome.verdict.name(), outcome.detail());
        self.print_line(match self.is_json {
            true => outcome.json().to_string(),
            false => format!("{verdict:<12}  {}: {detail}", step.title),
        });
    }

    fn print_line(&mut self, line: String) {
        if self.printing.is_ok() {
            self.printing = print_line(line);
        }
    }

    fn conclude(mut self, report: Option<&Path>) -> Outcome {
        let test = self.plan.test.clone();
        let outcome = test.outcome();
        let (verdict, summary) = (outcome.verdict, outcome.summary());
        if self.is_json {
            self.print_line(outcome.json(&test).to_string());
        } else {
            let mut line = format!("Verdict: {} ({summary})", verdict.name());
            if let open @ [_, ..] = &outcome.not_checked()[..] {
                line += &format!(". Not checked: {}", open.join(", "));
            }
            self.print_line(line + ".");
        }
        if let Some(why) = test.why_no_step() {
            complain(format_args!("the test can't go on: {why}"));
        }
        if self.home.is_some() {
            let (kind, number) = (&test.kind, &test.number);
            tell(format_args!(
                "Saved; `ch70 test {kind} --resume {number}` opens it again."
            ));
        }
        let written = report.map_or(Ok(()), |path| self.write_report(path));
        match (verdict, written) {
            (TestVerdict::Pass, written) | (_, written @ Err(Failure::BadInput(_))) => {
                written.and(self.printing)
            }
            (TestVerdict::Fail, _) => Err(Failure::failed(format_args!("the test {summary}"))),
            _ => Err(Failure::failed(format_args!(
                "the test is incomplete ({summary})"
            ))),
        }
    }

    fn write_report(&self, path: &Path) -> Outcome {
        let (test, history) = (
            &self.plan.test,
            self.home
                .map(|home| History::load(home, &self.settings.clocks)),
        );
        let before = history.as_ref().and_then(|it| it.before(test));
        let html = test_sheet(test, before, &self.settings.company).map_err(Failure::bad_input)?;
        files::write_atomically(path, html.as_bytes()).map_err(unsaved)?;
        let name = files::output_name(path).display();
        tell(format_args!("Wrote {name}."));
        Ok(())
    }
}
