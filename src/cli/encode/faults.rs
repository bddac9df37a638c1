//! The flags that spoil a call on purpose.

use crate::signals::dsc::{Faults, Spoil};

#[derive(clap::Args)]
#[command(next_help_heading = "Faults, made on purpose")]
pub struct FaultFlags {
    /// Add white noise, at this energy per channel bit over noise density
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    ebn0_db: Option<f64>,
    /// Move both tones
    #[arg(
        long,
        value_name = "HZ",
        default_value_t,
        allow_negative_numbers = true
    )]
    tone_offset_hz: f64,
    /// Move the mark (Y), the lower tone
    #[arg(
        long,
        value_name = "HZ",
        default_value_t,
        allow_negative_numbers = true
    )]
    y_offset_hz: f64,
    /// Move the space (B), the higher tone
    #[arg(
        long,
        value_name = "HZ",
        default_value_t,
        allow_negative_numbers = true
    )]
    b_offset_hz: f64,
    /// Send faster, or slower if negative
    #[arg(
        long,
        value_name = "PPM",
        default_value_t,
        allow_negative_numbers = true
    )]
    baud_offset_ppm: f64,
    /// Twist: make the space this much louder than the mark
    #[arg(
        long,
        value_name = "DB",
        default_value_t,
        allow_negative_numbers = true
    )]
    tilt_db: f64,
    /// Send this many dots, in place of the standard's 20 or 200
    #[arg(long, value_name = "BITS")]
    dot_bits: Option<u16>,
    /// Corrupt a symbol, counted from 0, or one bit of it: 7, 7:dx or 7.3:rx. May be repeated
    #[arg(long, value_name = "SYMBOL[.BIT][:dx|rx|both]")]
    spoil: Vec<Spoil>,
    /// Send a wrong error check (ECC)
    #[arg(long)]
    wrong_ecc: bool,
    /// Raise the level by 6 dB an octave, for an input that has no pre-emphasis of its own
    #[arg(long)]
    pre_emphasis: bool,
    /// The same seed makes the same noise and faults
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
}

impl FaultFlags {
    pub fn faults(&self) -> Faults {
        Faults {
            ebn0_db: self.ebn0_db,
            y_offset_hz: self.y_offset_hz + self.tone_offset_hz,
            b_offset_hz: self.b_offset_hz + self.tone_offset_hz,
            baud_offset_ppm: self.baud_offset_ppm,
            tilt_db: self.tilt_db,
            dot_bits: self.dot_bits,
            spoils: self.spoil.clone(),
            has_wrong_error_check: self.wrong_ecc,
            has_pre_emphasis: self.pre_emphasis,
            seed: self.seed,
        }
    }
}
