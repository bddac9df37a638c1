//! Where the IQ comes from, and which channel of it is wanted.

use std::path::PathBuf;

use eframe::egui::Ui;

use crate::dsp::iq::Mode;
use crate::gui::kit::{self, Field};
use crate::io::iq::{Format, Kind, Request, in_words, parse_hz};
use crate::io::sdr::{GAIN_RANGE_DB, PPM_RANGE, Sdr, Source};
use crate::signals::rf::TransmitterFault;

const FORMATS: [(Option<Kind>, &str); 6] = [
    (None, "As the file says"),
    (Some(Kind::Raw(Format::Cu8)), "cu8"),
    (Some(Kind::Raw(Format::Cs8)), "cs8"),
    (Some(Kind::Raw(Format::Cs16)), "cs16"),
    (Some(Kind::Raw(Format::Cf32)), "cf32"),
    (Some(Kind::Wav), "WAV"),
];
const MODES: [(Option<Mode>, &str); 5] = [
    (None, "The usual"),
    (Some(Mode::Fm), "FM"),
    (Some(Mode::Am), "AM"),
    (Some(Mode::VOICE), "USB voice"),
    (Some(Mode::DATA), "USB data"),
];
const RATES: [(Option<f64>, &str); 4] = [
    (None, "960 kS/s"),
    (Some(1920e3), "1.92 MS/s"),
    (Some(2400e3), "2.4 MS/s"),
    (Some(3200e3), "3.2 MS/s"),
];
/// Only rtl_tcp has it. It suits a slow network.
const LOW_RATE: (Option<f64>, &str) = (Some(240e3), "240 kS/s");
/// A frequency typed with no unit may be in hertz only from here up.
const LOWEST_BARE_HZ: f64 = 10_000.0;
const MOST_DONGLES: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Origin {
    File,
    Dongle,
    Server,
    #[default]
    Virtual,
}

pub struct Form {
    pub origin: Origin,
    pub path: Option<PathBuf>,
    format: Option<Kind>,
    file_rate: String,
    center: String,
    dongle: usize,
    address: String,
    fault: Option<TransmitterFault>,
    rate_hz: Option<f64>,
    gain_db: f64,
    ppm: i32,
    channel: String,
    mode: Option<Mode>,
}

impl Form {
    /// Filled in from the SDR that is the input, if one is.
    pub fn new(input: Option<Sdr>) -> Self {
        let sdr = input.unwrap_or(Sdr::new(Source::Virtual(None)));
        let (origin, dongle, address) = match &sdr.source {
            Source::Usb(index) => (Origin::Dongle, *index, String::new()),
            Source::Tcp { host, port } => (Origin::Server, 0, format!("{host}:{port}")),
            Source::Virtual(_) => (Origin::Virtual, 0, String::new()),
        };
        Self {
            origin,
            path: None,
            format: None,
            file_rate: String::new(),
            center: String::new(),
            dongle,
            address,
            fault: None,
            rate_hz: sdr.request.rate_hz,
            gain_db: sdr.gain_db(),
            ppm: sdr.ppm.unwrap_or(0),
            channel: sdr.request.tune_hz.map(in_words).unwrap_or_default(),
            mode: None,
        }
    }

    /// What was stated of another file doesn't hold for this one.
    pub fn take_file(&mut self, path: PathBuf) {
        (self.origin, self.path) = (Origin::File, Some(path));
        (self.format, self.mode) = (None, None);
        (self.file_rate, self.center, self.channel) = Default::default();
    }

    pub fn tune(&mut self, hz: f64) {
        self.channel = in_words(hz);
    }

    pub fn request(&self) -> Result<Request, &'static str> {
        let channel = Request {
            tune_hz: typed_hz(&self.channel)?,
            mode: self.mode,
            ..Request::default()
        };
        Ok(match self.origin {
            Origin::File => Request {
                kind: self.format,
                rate_hz: typed_hz(&self.file_rate)?,
                center_hz: typed_hz(&self.center)?,
                ..channel
            },
            _ => channel,
        })
    }

    /// Tuned to the channel.
    pub fn sdr(&self) -> Result<Sdr, &'static str> {
        let request = self.request()?;
        let source = match self.origin {
            Origin::File => return Err("a file is no SDR"),
            Origin::Dongle => Source::Usb(self.dongle),
            Origin::Server => Source::tcp(&self.address)?,
            Origin::Virtual => {
                let sdr = Sdr::new(Source::Virtual(self.fault));
                return Ok(Sdr { request, ..sdr });
            }
        };
        let rate_hz = self.rate_hz;
        Ok(Sdr {
            source,
            request: Request { rate_hz, ..request },
            gain_db: Some(self.gain_db),
            ppm: (self.ppm != 0).then_some(self.ppm),
        })
    }

    /// Returns whether it changed.
    pub fn origin_ui(&mut self, ui: &mut Ui) -> bool {
        let origins = [
            (Origin::File, "IQ file"),
            (Origin::Dongle, "RTL-SDR on USB"),
            (Origin::Server, "rtl_tcp"),
            (Origin::Virtual, "Virtual transmitter"),
        ];
        let has_changed = kit::segmented(ui, &mut self.origin, origins);
        if has_changed {
            self.channel.clear();
            self.rate_hz.take_if(|&mut hz| Some(hz) == LOW_RATE.0);
        }
        has_changed
    }

    /// The channel that is heard stands in for one that isn't typed.
    pub fn channel_ui(&mut self, ui: &mut Ui, heard_hz: Option<f64>) {
        let hint = heard_hz.map_or("The usual".into(), in_words);
        frequency(ui, "Channel", &hint, &mut self.channel);
        Field::new("Mode")
            .width(120.0)
            .choice(ui, &mut self.mode, MODES);
    }

    pub fn source_ui(&mut self, ui: &mut Ui) {
        match self.origin {
            Origin::File => {
                Field::new("Format")
                    .width(150.0)
                    .choice(ui, &mut self.format, FORMATS);
                frequency(ui, "Sample rate", "As the file says", &mut self.file_rate);
                frequency(ui, "Center", "As the file says", &mut self.center);
            }
            Origin::Dongle => {
                let field = Field::new("Dongle number").width(110.0);
                field.number(ui, &mut self.dongle, 0..=MOST_DONGLES - 1, "");
                self.receiver_ui(ui, None);
            }
            Origin::Server => {
                let error = Source::tcp(&self.address)
                    .err()
                    .filter(|_| !self.address.is_empty());
                let field = Field::new("Server").width(190.0).hint("Host and port");
                field
                    .error(error.map(kit::sentence))
                    .checked_text(ui, &mut self.address);
                self.receiver_ui(ui, Some(LOW_RATE));
            }
            Origin::Virtual => {
                let faults = TransmitterFault::ALL.map(|fault| (Some(fault), fault.title()));
                let faults = [(None, "None: a good radio")].into_iter().chain(faults);
                Field::new("Fault")
                    .width(280.0)
                    .choice(ui, &mut self.fault, faults);
            }
        }
    }

    fn receiver_ui(&mut self, ui: &mut Ui, low_rate: Option<(Option<f64>, &str)>) {
        let rates = low_rate.into_iter().chain(RATES);
        Field::new("Sample rate")
            .width(120.0)
            .choice(ui, &mut self.rate_hz, rates);
        Field::new("Gain")
            .width(80.0)
            .number(ui, &mut self.gain_db, GAIN_RANGE_DB, " dB");
        let crystal = Field::new("Correct in the SDR").width(130.0);
        crystal.number(ui, &mut self.ppm, PPM_RANGE, " ppm").on_hover_text(
            "For a crystal so far out that signals miss their channel. Positive if it runs fast.",
        );
    }
}

fn frequency(ui: &mut Ui, label: &str, hint: &str, text: &mut String) {
    let field = Field::new(label).width(140.0).hint(hint);
    field.error(typed_hz(text).err()).checked_text(ui, text);
}

fn typed_hz(text: &str) -> Result<Option<f64>, &'static str> {
    match text.trim() {
        "" => Ok(None),
        bare if bare.parse().is_ok_and(|hz: f64| hz.abs() < LOWEST_BARE_HZ) => {
            Err("Add MHz or kHz.")
        }
        text => parse_hz(text)
            .map(Some)
            .map_err(|_| "Type it like 156.8 MHz."),
    }
}

/// A message that names a command's flags, with this form's fields in their place.
pub fn naming_fields(message: &str) -> String {
    let fields = [
        ("--rate", "Sample rate"),
        ("--centre-hz", "Center"),
        ("--tune-hz", "Channel"),
        ("--iq", "Format"),
    ];
    let replace = |text: String, (flag, field)| text.replace(flag, field);
    kit::sentence(fields.into_iter().fold(message.to_owned(), replace))
}
