//! Flashing, against models of the chip's ROM loader that share no code with ch70.

pub mod chip;
mod command;
pub mod dfu_rom;
mod images;
mod loaders;
pub mod usart_rom;

use ch70::internal::io::flash::{DfuLoader, Image, UsartLoader};
use ch70::internal::service::Stop;
use ch70::internal::service::flash::{FlashError, Flashed, flash_with};

use chip::BASE;
use dfu_rom::DfuRom;
use usart_rom::UsartRom;

pub const CODE: u32 = BASE + 0xC000;

/// A program's bytes, by the address of each part.
pub type Parts = Vec<(u32, Vec<u8>)>;

/// Bytes of every value, the protocol's own among them, in no short cycle.
pub fn pattern(address: u32, length: u32) -> (u32, Vec<u8>) {
    let byte = |at: u32| (at.wrapping_mul(0x9E37_79B1) >> 21) as u8;
    (address, (address..address + length).map(byte).collect())
}

/// Laid out as the firmware is.
pub fn program(code_bytes: u32) -> Parts {
    vec![pattern(BASE, 408), pattern(CODE, code_bytes)]
}

pub fn hex(parts: &[(u32, Vec<u8>)]) -> String {
    let record = |offset: u16, kind: u8, data: &[u8]| {
        let bytes = [
            &[data.len() as u8],
            &offset.to_be_bytes()[..],
            &[kind],
            data,
        ]
        .concat();
        let sum = bytes.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte));
        let digits = bytes.iter().chain([&sum]).map(|byte| format!("{byte:02X}"));
        format!(":{}\n", digits.collect::<String>())
    };
    let mut text = String::new();
    for (address, bytes) in parts {
        for (at, line) in (*address..).step_by(16).zip(bytes.chunks(16)) {
            if at == *address || at as u16 == 0 {
                text += &record(0, 4, &at.to_be_bytes()[..2]);
            }
            text += &record(at as u16, 0, line);
        }
    }
    text + ":00000001FF\n"
}

pub fn image(parts: &[(u32, Vec<u8>)]) -> Image {
    let segments = parts.iter().map(|(at, bytes)| (1, *at, *at, &bytes[..]));
    Image::parse(&images::elf(&Vec::from_iter(segments))).unwrap()
}

pub fn by_serial(rom: &mut UsartRom, image: &Image) -> Result<Flashed, FlashError> {
    let mut loader = UsartLoader::connect(rom).map_err(|it| FlashError::NotBegun(it.into()))?;
    flash_with(&mut loader, image, &Stop::default(), drop)
}

pub fn by_usb(rom: &mut DfuRom, image: &Image) -> Result<Flashed, FlashError> {
    let mut loader = DfuLoader::connect(rom).map_err(|it| FlashError::NotBegun(it.into()))?;
    flash_with(&mut loader, image, &Stop::default(), drop)
}
