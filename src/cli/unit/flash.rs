//! `ch70 unit flash`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::status::{Failure, Outcome, print_line, tell};
use crate::io::files::home_folder;
use crate::io::flash::{Image, LoaderError};
use crate::io::serial::PortError;
use crate::service::flash::{Cable, FlashError, FlashFault, Progress, flash, packaged_image};
use crate::service::sound::stop_on_signal;

const PERCENT: u64 = 100;
/// Where standard error is a file, it gets a line for each stage and each step of this size.
const LINE_STEP_PERCENT: u64 = 20;

#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("cable").required(true),
    after_help = "First put the board in its ROM loader: hold BOOT0, tap NRST, and let go of BOOT0. \
        The unit keeps its job, call counts and log. After a pulled cable, run the command again."
)]
pub struct Arguments {
    /// The serial adapter on PA9 and PA10, such as /dev/ttyUSB0 or COM3
    #[arg(long, group = "cable")]
    port: Option<String>,
    /// Use the board's own USB-C
    #[arg(long, group = "cable")]
    usb: bool,
    /// An ELF or Intel HEX file, in place of the firmware that came with ch70
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let path = match arguments.image {
        Some(path) => path,
        None => packaged_image(home_folder().as_deref()).map_err(Failure::bad_input)?,
    };
    let image = Image::open(&path).map_err(Failure::bad_input)?;
    let cable = arguments.port.map_or(Cable::Usb, Cable::Serial);
    let flashed = flash(&cable, &image, &stop_on_signal(), progress_display())?;
    if !flashed.is_started {
        tell("warning: the ROM loader didn't confirm that it started the firmware; tap NRST");
    }
    print_line(format_args!(
        "flashed, read back and verified: {} bytes from {}",
        image.size_bytes(),
        path.display()
    ))
}

/// The bar clears itself when it is dropped.
fn progress_display() -> impl FnMut(Progress) {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg:26}");
    let bar = ProgressBar::new(PERCENT).with_style(style.expect("the template is valid"));
    let mut told = None;
    move |Progress { stage, fraction }| {
        let percent = (fraction * PERCENT as f32) as u64;
        let step = Some((stage, percent / LINE_STEP_PERCENT));
        if !bar.is_hidden() {
            bar.set_position(percent);
            bar.set_message(stage.to_string());
        } else if std::mem::replace(&mut told, step) != step {
            tell(format_args!("{percent:>3} % {stage}"));
        }
    }
}

/// As for the other commands, a port that can't be used or has nothing on it is bad input.
impl From<FlashError> for Failure {
    fn from(error: FlashError) -> Self {
        match &error {
            FlashError::NotBegun(FlashFault::Loader(cause)) => match cause {
                LoaderError::Port(PortError::Gone(_)) => Self::failed(error),
                LoaderError::Port(_)
                | LoaderError::NotOnPort(_)
                | LoaderError::NotOnUsb
                | LoaderError::SeveralOnUsb(_)
                | LoaderError::UsbUnusable(_) => Self::bad_input(error),
                _ => Self::failed(error),
            },
            _ => Self::failed(error),
        }
    }
}
