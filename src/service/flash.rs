//! Putting firmware on a board, in an order that is safe to interrupt.
//!
//! The vector table is erased first and written last, once all else has read back right. So a board
//! whose cable is pulled, or whose flash is bad, never runs half a program beside a radio.

use std::fmt;
use std::path::{Path, PathBuf};

use super::stop::Stop;
use crate::io::flash::{
    Block, FLASH, Image, ImageError, Loader, LoaderError, SMALLEST_FLASH_END, Sector, UsartLoader,
    open_usb,
};
use crate::unit::protocol::FIRMWARE_VERSION;

/// The share of the progress bar that erasing takes. It is about its share of the time.
const ERASE_SHARE: f32 = 0.2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cable {
    Usb,
    /// A serial adapter, by its port.
    Serial(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Connecting,
    Erasing,
    Writing,
    ReadingBack,
    Finishing,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Connecting => "looking for the ROM loader",
            Self::Erasing => "erasing the old firmware",
            Self::Writing => "writing",
            Self::ReadingBack => "reading back",
            Self::Finishing => "writing the vector table",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub stage: Stage,
    /// Of the whole work, from 0 to 1.
    pub fraction: f32,
}

/// Every byte has been written and read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flashed {
    /// Whether the loader agreed to start the firmware. If not, a reset does.
    pub is_started: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FlashFault {
    #[error(transparent)]
    Loader(#[from] LoaderError),
    #[error(
        "the byte at {address:#010X} reads back as {found:#04X}, not {written:#04X}; if that \
        happens again, the flash is worn or write-protected"
    )]
    Mismatch {
        address: u32,
        written: u8,
        found: u8,
    },
    #[error("flashing was stopped")]
    Stopped,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FlashError {
    #[error("{0}. Nothing was erased")]
    NotBegun(FlashFault),
    #[error(
        "{0}. The unit is out of service until you flash it again; its job and call counts are kept"
    )]
    Unfinished(FlashFault),
}

/// The image that came with this program. `home` is where the user may have put it instead.
pub fn packaged_image(home: Option<&Path>) -> Result<PathBuf, ImageError> {
    let name = format!("ch70-firmware-{FIRMWARE_VERSION}.hex");
    // macOS gives the path of a link to the program.
    let program = std::env::current_exe().and_then(|path| match cfg!(unix) {
        true => path.canonicalize(),
        false => Ok(path),
    });
    let program = program.unwrap_or_default();
    let beside = program.parent().unwrap_or(Path::new("."));
    let prefix = beside.parent().unwrap_or(beside);
    let packaged = [
        beside.to_owned(),
        prefix.join("share/ch70"),
        prefix.join("Resources"),
    ];
    let folders = packaged.iter().map(PathBuf::as_path).chain(home);
    let found = folders.map(|it| it.join(&name)).find(|it| it.is_file());
    found.ok_or_else(|| ImageError::NotInstalled {
        name,
        folder: home.unwrap_or(beside).to_owned(),
    })
}

pub fn flash(
    cable: &Cable,
    image: &Image,
    stop: &Stop,
    mut report: impl FnMut(Progress),
) -> Result<Flashed, FlashError> {
    report(Progress::default());
    let (place, result) = match cable {
        Cable::Usb => (
            "USB",
            open_usb().map(|mut it| flash_with(&mut it, image, stop, report)),
        ),
        Cable::Serial(port) => (
            port.as_str(),
            UsartLoader::open(port).map(|mut it| flash_with(&mut it, image, stop, report)),
        ),
    };
    let result = result.unwrap_or_else(|error| Err(FlashError::NotBegun(error.into())));
    match &result {
        Ok(_) => tracing::info!("board on {place}: flashed, {} bytes", image.size_bytes()),
        Err(error) => tracing::error!("board on {place}: not flashed: {error}"),
    }
    result
}

pub fn flash_with(
    loader: &mut dyn Loader,
    image: &Image,
    stop: &Stop,
    mut report: impl FnMut(Progress),
) -> Result<Flashed, FlashError> {
    let mut blocks = image.blocks(loader.block_bytes());
    let mut sectors = Vec::from_iter(blocks.iter().map(Block::sector));
    sectors.dedup();
    let mut run = Run {
        loader,
        stop,
        report: &mut report,
        fraction: 0.0,
    };
    run.check_size(&blocks).map_err(FlashError::NotBegun)?;
    run.erase(&sectors)?;
    blocks.sort_by_key(|it| (it.sector() == sectors[0], it.address() == FLASH.start));
    run.program(&blocks).map_err(FlashError::Unfinished)?;
    Ok(Flashed {
        is_started: run.loader.start_program().is_ok(),
    })
}

struct Run<'a> {
    loader: &'a mut dyn Loader,
    stop: &'a Stop,
    report: &'a mut dyn FnMut(Progress),
    fraction: f32,
}

impl Run<'_> {
    /// Announces a step that is `share` of the work. It stops only here, between commands.
    fn begin(&mut self, stage: Stage, share: f32) -> Result<(), FlashFault> {
        let fraction = self.fraction;
        (self.report)(Progress { stage, fraction });
        self.fraction += share;
        match self.stop.is_set() {
            true => Err(FlashFault::Stopped),
            false => Ok(()),
        }
    }

    /// A chip with less flash refuses to read where it has none.
    fn check_size(&mut self, blocks: &[Block]) -> Result<(), FlashFault> {
        let last = blocks
            .last()
            .filter(|it| it.address() >= SMALLEST_FLASH_END);
        match last.map(|block| self.loader.read(block)) {
            Some(Err(LoaderError::Refused { address, .. })) => {
                Err(LoaderError::WrongChip(format!("it has no flash at {address:#010X}")).into())
            }
            Some(Err(error)) => Err(error.into()),
            Some(Ok(_)) | None => Ok(()),
        }
    }

    fn erase(&mut self, sectors: &[Sector]) -> Result<(), FlashError> {
        for (index, &sector) in sectors.iter().enumerate() {
            let begun = self.begin(Stage::Erasing, ERASE_SHARE / sectors.len() as f32);
            let erased = begun.and_then(|()| Ok(self.loader.erase(sector)?));
            erased.map_err(|fault| match fault {
                FlashFault::Stopped | FlashFault::Loader(LoaderError::Protected) if index == 0 => {
                    FlashError::NotBegun(fault)
                }
                _ => FlashError::Unfinished(fault),
            })?;
        }
        Ok(())
    }

    /// The last block holds the vector table.
    fn program(&mut self, blocks: &[Block]) -> Result<(), FlashFault> {
        let (vectors, rest) = blocks.split_last().expect("an image has a vector table");
        let share = (1.0 - ERASE_SHARE) / (2 * blocks.len()) as f32;
        for block in rest {
            self.begin(Stage::Writing, share)?;
            self.loader.write(block)?;
        }
        for block in rest {
            self.begin(Stage::ReadingBack, share)?;
            self.verify(block)?;
        }
        self.begin(Stage::Finishing, 2.0 * share)?;
        self.loader.write(vectors)?;
        let verified = self.verify(vectors);
        if let Err(FlashFault::Mismatch { .. }) = verified {
            // A wrong vector must not run. The mismatch is the news, whatever comes of this.
            let _ = self.loader.erase(vectors.sector());
        }
        verified
    }

    fn verify(&mut self, block: &Block) -> Result<(), FlashFault> {
        let held = self.loader.read(block)?;
        let mut bytes = (block.address()..).zip(block.bytes().iter().copied().zip(held));
        match bytes.find(|(_, (written, found))| written != found) {
            Some((address, (written, found))) => Err(FlashFault::Mismatch {
                address,
                written,
                found,
            }),
            None => Ok(()),
        }
    }
}
