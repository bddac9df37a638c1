//! What opening an output and an input have in common.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, SampleFormat, StreamConfig, SupportedBufferSize};

use super::buffering::Buffering;
use super::card::{Card, DEFAULT_ID, Direction, SoundError};
use crate::dsp::rate::SampleRate;

const LONGEST_CLOSING: Duration = Duration::from_millis(300);
/// Windows' E_ACCESSDENIED, which cpal passes on only as text: as an HRESULT in hexadecimal or in
/// decimal, or as the Win32 error within it. The words before it are in the user's language.
const ACCESS_DENIED: [&str; 3] = ["0x80070005", "(os error -2147024891)", "(os error 5)"];

/// Calls `$build::<T>(…)` with the Rust type of a sample format.
macro_rules! with_sample_type {
    ($format:expr, $build:ident($($argument:expr),*)) => {{
        use cpal::SampleFormat as Format;
        match $format {
            Format::I8 => $build::<i8>($($argument),*),
            Format::I16 => $build::<i16>($($argument),*),
            Format::I24 => $build::<cpal::I24>($($argument),*),
            Format::I32 => $build::<i32>($($argument),*),
            Format::I64 => $build::<i64>($($argument),*),
            Format::U8 => $build::<u8>($($argument),*),
            Format::U16 => $build::<u16>($($argument),*),
            Format::U24 => $build::<cpal::U24>($($argument),*),
            Format::U32 => $build::<u32>($($argument),*),
            Format::U64 => $build::<u64>($($argument),*),
            Format::F32 => $build::<f32>($($argument),*),
            Format::F64 => $build::<f64>($($argument),*),
            _ => Err(cpal::Error::new(cpal::ErrorKind::UnsupportedConfig)),
        }
    }};
}
pub(super) use with_sample_type;

/// A stream that is closed on another thread: with its sound server stopped or gone, closing can hang.
pub struct OpenStream(Option<cpal::Stream>);

impl OpenStream {
    /// Starts a stream that has just been built.
    pub fn start(
        built: Result<cpal::Stream, cpal::Error>,
        card: &Card,
        direction: Direction,
    ) -> Result<Self, SoundError> {
        let started = built.and_then(|stream| stream.play().map(|()| Self(Some(stream))));
        started.map_err(|error| explain(&error, card, direction))
    }
}

impl Drop for OpenStream {
    fn drop(&mut self) {
        let (stream, (closing, closed)) = (self.0.take(), mpsc::channel::<()>());
        thread::spawn(move || {
            hush_alsa();
            drop((stream, closing));
        });
        let _ = closed.recv_timeout(LONGEST_CLOSING);
    }
}

pub struct Setup {
    pub config: StreamConfig,
    pub format: SampleFormat,
    pub rate: SampleRate,
    pub buffering: Buffering,
}

pub fn default_config(
    device: &cpal::Device,
    direction: Direction,
) -> Result<cpal::SupportedStreamConfig, cpal::Error> {
    match direction {
        Direction::Output => device.default_output_config(),
        Direction::Input => device.default_input_config(),
    }
}

/// The card's own preference, with our buffering where it lets us choose.
pub fn setup(
    device: &cpal::Device,
    card: &Card,
    direction: Direction,
) -> Result<Setup, SoundError> {
    let preferred =
        default_config(device, direction).map_err(|error| explain(&error, card, direction))?;
    let rate = SampleRate::new(preferred.sample_rate())
        .map_err(|error| SoundError::Unusable(direction, card.name.clone(), error.to_string()))?;
    let supported = match *preferred.buffer_size() {
        SupportedBufferSize::Range { min, max } => Some(min..=max),
        SupportedBufferSize::Unknown => None,
    };
    let buffering = Buffering::choose(cfg!(windows), direction, rate, supported);
    let buffer_size = match buffering {
        Buffering::Period(frames) | Buffering::Ring(frames) => BufferSize::Fixed(frames),
        Buffering::Default => BufferSize::Default,
    };
    Ok(Setup {
        config: StreamConfig {
            buffer_size,
            ..preferred.config()
        },
        format: preferred.sample_format(),
        rate,
        buffering,
    })
}

/// Whether one of Windows' messages says that the privacy settings forbid the microphone.
pub fn is_access_denied(message: &str) -> bool {
    ACCESS_DENIED.iter().any(|code| message.contains(code))
}

fn explain(error: &cpal::Error, card: &Card, direction: Direction) -> SoundError {
    let name = card.name.clone();
    match error.kind() {
        ErrorKind::DeviceBusy => SoundError::Busy(direction, name),
        ErrorKind::PermissionDenied => SoundError::Denied(direction, name),
        _ if cfg!(windows) && is_access_denied(&error.to_string()) => {
            SoundError::Denied(direction, name)
        }
        ErrorKind::DeviceNotAvailable | ErrorKind::BackendError if card.id == DEFAULT_ID => {
            SoundError::NoCard(direction)
        }
        ErrorKind::DeviceNotAvailable | ErrorKind::HostUnavailable => {
            SoundError::Missing(direction, name)
        }
        _ => SoundError::Unusable(direction, name, error.to_string()),
    }
}

/// Keeps ALSA from printing its own complaints on this thread. Ours name the cause instead.
pub fn hush_alsa() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}
