//! Direct printing and NAVTEX.

use clap::Arg;

use super::faults::FaultFlags;
use super::output::Output;
use crate::cli::status::{Failure, Outcome, tell};
use crate::signals::nbdp::{Identity, NavtexId, Sending, Transmission};

#[derive(clap::Args)]
pub struct Navtex {
    /// The station's letter, the subject's letter and two digits, as in XA00
    #[arg(long, value_name = "B1B2B3B4")]
    id: NavtexId,
    /// The lines between the header and NNNN
    #[arg(long, allow_hyphen_values = true)]
    text: String,
    #[command(flatten)]
    sending: SendingFlags,
}

#[derive(clap::Args)]
pub struct Nbdp {
    /// What to send, in mode B
    #[arg(long, allow_hyphen_values = true, required_unless_present = "arq")]
    text: Option<String>,
    /// Send to one station: its MMSI, or its number of 4 or 5 digits
    #[arg(long, value_name = "ID")]
    to: Option<Identity>,
    /// Call that station in mode A, for 11 s, and send no text
    #[arg(long, requires = "to", conflicts_with_all = ["text", "spoil", "spoil_percent"])]
    arq: bool,
    #[command(flatten)]
    sending: SendingFlags,
}

#[derive(clap::Args)]
#[command(mut_args = in_its_own_words)]
struct SendingFlags {
    /// Midway between the two tones, 400 to 3000
    #[arg(long = "centre-hz", visible_alias = "center-hz", value_name = "HZ", default_value_t = Sending::default().center_hz)]
    center_hz: f64,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    faults: FaultFlags,
    /// Corrupt this share of the text's characters, in both copies
    #[arg(
        long,
        value_name = "PERCENT",
        default_value_t,
        help_heading = "Faults, made on purpose"
    )]
    spoil_percent: f64,
}

/// The fault flags are DSC's.
fn in_its_own_words(flag: Arg) -> Arg {
    match flag.get_id().as_str() {
        "dot_bits" | "wrong_ecc" => flag.hide(true),
        "spoil" => flag.value_name("CHARACTER[.BIT][:dx|rx|both]").help(
            "Corrupt a character of the text, counted from 0, or one bit of it: 7, 7:dx or 7.3:rx. May be repeated",
        ),
        _ => flag,
    }
}

impl Navtex {
    pub fn run(self) -> Outcome {
        let Self { id, text, sending } = self;
        let message = Transmission::navtex(id, &text).map_err(Failure::bad_input)?;
        sending.save(&format!("NAVTEX {id}, {}", id.subject_name()), &message)?;
        tell(match id.is_search_and_rescue() {
            true => {
                "This NAVTEX message sounds the alarm in every receiver that hears it. Never play it into a transmitter."
            }
            false => {
                "Ships would take this NAVTEX message for a real one. Never play it into a transmitter."
            }
        });
        Ok(())
    }
}

impl Nbdp {
    pub fn run(self) -> Outcome {
        let (what, transmission) = match (self.to, self.text) {
            (Some(to), None) => (
                format!("mode A's call to {to}"),
                Ok(Transmission::arq_call(to)),
            ),
            (to, text) => (
                format!(
                    "direct printing to {}",
                    to.map_or("all".into(), |to| to.to_string())
                ),
                Transmission::fec(to, &text.unwrap_or_default()),
            ),
        };
        self.sending
            .save(&what, &transmission.map_err(Failure::bad_input)?)
    }
}

impl SendingFlags {
    fn save(&self, what: &str, transmission: &Transmission) -> Outcome {
        let sending = Sending {
            center_hz: self.center_hz,
            spoiled_percent: self.spoil_percent,
            faults: self.faults.faults(),
        };
        let clip = sending
            .render(transmission, self.output.rate)
            .map_err(Failure::bad_input)?;
        let has_faults = sending.faults != Default::default() || self.spoil_percent > 0.0;
        self.output.marked_if(has_faults).write(what, &clip.samples)
    }
}
