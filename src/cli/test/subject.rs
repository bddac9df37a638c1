//! The options that say what is tested: the ship, the equipment, and what its label says.

use crate::cli::status::{Failure, Outcome};
use crate::signals::dsc::Mmsi;
use crate::survey::guided::{DataPort, Reach, Test};
use crate::survey::{PositionError, parse_position};

const RADIO: &str = "A radio";
const EPIRB: &str = "An EPIRB, as its label says";
const NAVTEX: &str = "A NAVTEX receiver";

#[derive(clap::Args)]
pub struct Subject {
    /// The ship's MMSI, which the equipment should send
    #[arg(long, visible_alias = "mmsi", value_name = "MMSI")]
    pub radio_mmsi: Option<Mmsi>,
    /// The ship's name
    #[arg(long, value_name = "TEXT")]
    ship: Option<String>,
    /// Its call sign
    #[arg(long, value_name = "TEXT")]
    call_sign: Option<String>,
    /// The equipment's make and model
    #[arg(long, value_name = "TEXT")]
    model: Option<String>,
    /// The equipment's serial number
    #[arg(long, value_name = "TEXT")]
    serial_number: Option<String>,
    /// Who makes the test
    #[arg(long, value_name = "TEXT")]
    technician: Option<String>,
    /// The MMSI that the bench calls from; it is kept for next time
    #[arg(long, value_name = "MMSI", help_heading = RADIO)]
    pub bench_mmsi: Option<Mmsi>,
    /// The position that it should send, like "41 30.5 N 70 40.2 W"
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = position, help_heading = RADIO)]
    position: Option<String>,
    /// Add 6 dB an octave, for a generator or a data socket that has none
    #[arg(long, help_heading = RADIO)]
    pre_emphasis: bool,
    /// The 15-hex ID
    #[arg(long, value_name = "ID", help_heading = EPIRB)]
    hex_id: Option<String>,
    /// Its channel, like 406.037 [default: the nearest]
    #[arg(long, value_name = "MHZ", help_heading = EPIRB)]
    channel: Option<String>,
    /// When the battery expires, like 2031-03
    #[arg(long, value_name = "DATE", help_heading = EPIRB)]
    battery_expiry: Option<String>,
    /// When the hydrostatic release expires, or none for a manual bracket
    #[arg(long, value_name = "DATE", help_heading = EPIRB)]
    release_expiry: Option<String>,
    /// Judge by its NRX sentences on this serial port; with none, you are asked what it printed
    #[arg(long, value_name = "PORT", help_heading = NAVTEX)]
    nmea: Option<String>,
    /// The speed of that port
    #[arg(long, value_name = "BAUD", default_value_t = DataPort::BAUDS[0], requires = "nmea", help_heading = NAVTEX,
          value_parser = clap::value_parser!(u32).range(300..))]
    nmea_baud: u32,
}

impl Subject {
    pub fn fill(&self, test: &mut Test) -> Outcome {
        let (kind, details) = (test.equipment(), &mut test.details);
        let mmsi = |mmsi: Option<Mmsi>| mmsi.map(|it| it.to_string());
        for (field, given) in [
            (&mut details.mmsi, &mmsi(self.radio_mmsi)),
            (&mut details.bench_mmsi, &mmsi(self.bench_mmsi)),
            (&mut details.position, &self.position),
            (&mut details.ship, &self.ship),
            (&mut details.call_sign, &self.call_sign),
            (&mut details.model, &self.model),
            (&mut details.serial_number, &self.serial_number),
            (&mut details.technician, &self.technician),
        ] {
            given.iter().for_each(|given| field.clone_from(given));
        }
        details.has_pre_emphasis |= self.pre_emphasis;
        let unfit = |flag: &str| {
            Failure::bad_input(format_args!(
                "--{flag} is not for `ch70 test {}`",
                kind.name
            ))
        };
        for (flag, given) in [
            ("hex-id", &self.hex_id),
            ("channel", &self.channel),
            ("battery-expiry", &self.battery_expiry),
            ("release-expiry", &self.release_expiry),
        ] {
            let Some(given) = given else { continue };
            let name = flag.replace('-', "_");
            let entry = kind.entries.iter().find(|it| it.name == name);
            let understood = (entry.ok_or_else(|| unfit(flag))?.check)(given);
            let misread = |why| Failure::bad_input(format_args!("--{flag}: {why}"));
            details.set_entry(&name, &understood.map_err(misread)?);
        }
        match self.nmea.as_deref().map(str::trim) {
            None => {}
            Some(_) if kind.reach != Reach::Plays => return Err(unfit("nmea")),
            Some(name) if name.eq_ignore_ascii_case("none") => details.nmea = None,
            Some(name) => {
                let (name, baud) = (name.into(), self.nmea_baud);
                details.nmea = Some(DataPort { name, baud });
            }
        }
        Ok(())
    }
}

fn position(text: &str) -> Result<String, PositionError> {
    parse_position(text).map(|_| text.to_owned())
}
