//! The signals that are not calls: alarms, Morse, procedures and calibration.

use super::output::{OneBand, Output};
use crate::cli::status::{Failure, Outcome, complain, print_line};
use crate::signals::morse::distress_script::{self, Details, Mode, Procedure};
use crate::signals::morse::{self, MorseSpeed};
use crate::signals::tones::{Calibration, alarm};

#[derive(clap::Args)]
pub struct TwoTone {
    /// How long it lasts. The rules ask for 30 to 60
    #[arg(long, value_name = "S", default_value_t = alarm::DEFAULT_LENGTH_S)]
    seconds: f64,
    #[command(flatten)]
    output: Output,
}

impl TwoTone {
    pub fn run(self) -> Outcome {
        let tones = alarm::two_tone(self.seconds).map_err(Failure::bad_input)?;
        if !alarm::LAWFUL_LENGTH_S.contains(&self.seconds) {
            complain("a real alarm lasts 30 to 60 s, so this one fails that check");
        }
        self.output
            .save_with_warning("the radiotelephone alarm", &self.output.render(&tones))
    }
}

#[derive(clap::Args)]
pub struct TelegraphAlarm {
    /// The pitch of the dashes
    #[arg(long, value_name = "HZ", default_value_t = MorseSpeed::default().pitch_hz)]
    pitch_hz: f64,
    #[command(flatten)]
    output: Output,
}

impl TelegraphAlarm {
    pub fn run(self) -> Outcome {
        let tones = alarm::telegraph(self.pitch_hz).map_err(Failure::bad_input)?;
        self.output
            .save("the radiotelegraph alarm", &self.output.render(&tones))
    }
}

#[derive(clap::Args)]
struct KeyingFlags {
    /// Words a minute, 8 to 16
    #[arg(long, default_value_t = MorseSpeed::default().words_per_minute)]
    wpm: f64,
    /// The pitch of the Morse
    #[arg(long, value_name = "HZ", default_value_t = MorseSpeed::default().pitch_hz)]
    pitch_hz: f64,
}

impl KeyingFlags {
    const fn keying(&self) -> MorseSpeed {
        MorseSpeed {
            words_per_minute: self.wpm,
            pitch_hz: self.pitch_hz,
        }
    }
}

#[derive(clap::Args)]
pub struct Morse {
    /// What to send. Letters in angle brackets run together as one sign
    text: String,
    #[command(flatten)]
    keying: KeyingFlags,
    #[command(flatten)]
    output: Output,
}

impl Morse {
    pub fn run(self) -> Outcome {
        let tones = morse::key(&self.text, self.keying.keying()).map_err(Failure::bad_input)?;
        let samples = self.output.render(&tones);
        match morse::alarm_in(tones.spans_s()) {
            Some(what) => self.output.save_with_warning(what, &samples),
            None => self.output.save("Morse code", &samples),
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ProcedureName {
    /// Our own distress call and message (80.319, 80.320)
    Distress,
    /// Receipt of another's, and what help we bring (80.322, 80.323)
    #[value(alias = "acknowledgment")]
    Acknowledgement,
    /// Another's distress message, sent on by us (80.324)
    Relay,
}

#[derive(clap::Args)]
pub struct Steps {
    /// Which procedure. Its steps are printed
    #[arg(value_enum, ignore_case = true)]
    procedure: ProcedureName,
    /// By radiotelephone: the file holds the two-tone alarm, and the words are to be spoken
    #[arg(long)]
    voice: bool,
    #[command(flatten)]
    keying: KeyingFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    details: DetailFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What is said")]
struct DetailFlags {
    /// Our vessel's name
    #[arg(long)]
    vessel: Option<String>,
    /// Our call sign
    #[arg(long)]
    call_sign: Option<String>,
    /// Our MMSI, spoken in a distress message
    #[arg(long)]
    mmsi: Option<crate::signals::dsc::Mmsi>,
    /// Our position, or in a relay the casualty's
    #[arg(long)]
    position: Option<String>,
    /// The nature of the distress
    #[arg(long)]
    nature: Option<String>,
    /// The help that is wanted
    #[arg(long)]
    assistance: Option<String>,
    /// The station in distress, where that isn't us
    #[arg(long)]
    casualty: Option<String>,
    /// Our speed toward it
    #[arg(long)]
    speed: Option<String>,
    /// How long we need to reach it
    #[arg(long)]
    time_to_arrive: Option<String>,
}

impl From<DetailFlags> for Details {
    fn from(flags: DetailFlags) -> Self {
        Self {
            vessel: flags.vessel.unwrap_or_default(),
            call_sign: flags.call_sign.unwrap_or_default(),
            mmsi: flags.mmsi.map(|mmsi| mmsi.to_string()).unwrap_or_default(),
            position: flags.position.unwrap_or_default(),
            nature: flags.nature.unwrap_or_default(),
            assistance: flags.assistance.unwrap_or_default(),
            casualty: flags.casualty.unwrap_or_default(),
            speed: flags.speed.unwrap_or_default(),
            time_to_arrive: flags.time_to_arrive.unwrap_or_default(),
        }
    }
}

impl Steps {
    pub fn run(self) -> Outcome {
        let procedure = match self.procedure {
            ProcedureName::Distress => Procedure::Distress,
            ProcedureName::Acknowledgement => Procedure::Acknowledgement,
            ProcedureName::Relay => Procedure::Relay,
        };
        let mode = if self.voice {
            Mode::Telephone
        } else {
            Mode::Telegraph
        };
        let steps = procedure.steps(mode, &self.details.into());
        let tones =
            distress_script::tones(&steps, self.keying.keying()).map_err(Failure::bad_input)?;
        let samples = self.output.render(&tones);
        if samples.is_empty() {
            complain("this procedure is all spoken, so no file is written");
        } else {
            self.output.save_with_warning(procedure.title(), &samples)?;
        }
        (1..).zip(&steps).try_for_each(|(number, step)| {
            let words = step.action.to_string().replace('\n', "\n   ");
            print_line(format_args!(
                "{number}. {}, {}\n   {words}",
                step.title, step.clause
            ))
        })
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Pattern {
    /// The mark, the lower tone
    Y,
    /// The space, the higher tone
    B,
    /// Mark and space in turn, a bit each
    Dots,
}

#[derive(clap::Args)]
pub struct Steady {
    /// What to send
    #[arg(value_enum, ignore_case = true)]
    pattern: Pattern,
    /// The band, which sets the tones and the rate
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: OneBand,
    /// How long it lasts
    #[arg(long, value_name = "S", default_value_t = 10.0)]
    seconds: f64,
    #[command(flatten)]
    output: Output,
}

impl Steady {
    pub fn run(self) -> Outcome {
        let (calibration, what) = match self.pattern {
            Pattern::Y => (Calibration::Y, "a steady mark (Y)"),
            Pattern::B => (Calibration::B, "a steady space (B)"),
            Pattern::Dots => (Calibration::Dots, "the dot pattern"),
        };
        let samples = calibration.samples(self.band.into(), self.seconds, self.output.rate);
        self.output
            .save(what, &samples.map_err(Failure::bad_input)?)
    }
}
