//! Firmware images, and the STM32F411's ROM loader by its two ways in.
//!
//! An [`Image`] that exists lies wholly in the flash and clear of the unit's memory. A [`Loader`]
//! that exists has found the right chip, and is between commands. It erases only a [`Sector`] and
//! writes only a [`Block`], and both come only from an image, so nothing here can reach that memory.

mod chip;
mod dfu;
mod image;
mod loader;
mod usart;
mod usb;

pub use chip::{FLASH, SMALLEST_FLASH_END, Sector};
pub use dfu::{ControlPipe, DfuLoader};
pub use image::{Block, Image, ImageError};
pub use loader::{Loader, LoaderError};
pub use usart::{ByteLink, UsartLoader};
#[cfg(feature = "gui")]
pub use usb::DRIVER_REMEDY;
pub use usb::open_usb;
