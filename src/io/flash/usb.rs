//! Finding the ROM loader on USB, and carrying its requests.

use std::time::Duration;

use nusb::descriptors::language_id::US_ENGLISH;
use nusb::transfer::{ControlIn, ControlOut, ControlType, Recipient, TransferError};
use nusb::{DeviceInfo, ErrorKind, Interface, MaybeFuture};

use super::dfu::{ControlPipe, DfuLoader};
use super::loader::LoaderError;

/// The vendor and product of every STM32's ROM loader.
const LOADER_ID: (u16, u16) = (0x0483, 0xDF11);
const INTERFACE: u8 = 0;
const FLASH_SETTING: u8 = 0;
/// The loader may hold an answer back until an erase is over.
const TIMEOUT: Duration = Duration::from_secs(10);

/// What this system needs, once, before a program may open the loader.
pub const DRIVER_REMEDY: Option<&str> = if cfg!(windows) {
    Some(
        "Windows needs the WinUSB driver to flash by USB: with the board in its loader, run Zadig \
        (zadig.akeo.ie), choose \"STM32 BOOTLOADER\" and install WinUSB",
    )
} else if cfg!(target_os = "linux") {
    Some(
        "Linux needs a udev rule to flash by USB. The .deb installs it; otherwise copy \
        70-ch70.rules from ch70's archive to /etc/udev/rules.d, and plug the board in again",
    )
} else {
    None
};

pub struct UsbPipe {
    interface: Interface,
    area_names: Vec<String>,
}

/// Opens the one board that is in its ROM loader. No other device is opened.
pub fn open_usb() -> Result<DfuLoader<UsbPipe>, LoaderError> {
    // A machine with no USB at all can't list it.
    let devices = nusb::list_devices().wait().into_iter().flatten();
    let is_loader = |it: &DeviceInfo| (it.vendor_id(), it.product_id()) == LOADER_ID;
    match &Vec::from_iter(devices.filter(is_loader))[..] {
        [] => Err(LoaderError::NotOnUsb),
        [board] => DfuLoader::connect(UsbPipe::open(board)?),
        boards => Err(LoaderError::SeveralOnUsb(boards.len())),
    }
}

fn unusable(error: nusb::Error) -> LoaderError {
    LoaderError::UsbUnusable(match (error.kind(), DRIVER_REMEDY) {
        (ErrorKind::Disconnected, _) => return LoaderError::NotOnUsb,
        (ErrorKind::Busy, _) => "another program has it open; close that program".into(),
        (_, Some(remedy)) => format!("{error}. {remedy}"),
        (_, None) => format!("{error}; unplug it, and try again"),
    })
}

impl UsbPipe {
    fn open(board: &DeviceInfo) -> Result<Self, LoaderError> {
        let device = board.open().wait().map_err(unusable)?;
        let interface = device.claim_interface(INTERFACE).wait().map_err(unusable)?;
        let setting = interface.set_alt_setting(FLASH_SETTING).wait();
        setting.map_err(unusable)?;
        let name = |index| {
            device
                .get_string_descriptor(index, US_ENGLISH, TIMEOUT)
                .wait()
        };
        let indexes = interface.descriptors().filter_map(|it| it.string_index());
        let names: Result<_, _> = indexes.map(name).collect();
        Ok(Self {
            area_names: names.map_err(|_| LoaderError::Lost)?,
            interface,
        })
    }
}

impl ControlPipe for UsbPipe {
    fn area_names(&self) -> &[String] {
        &self.area_names
    }

    fn send(&mut self, request: u8, value: u16, data: &[u8]) -> Result<(), TransferError> {
        let transfer = ControlOut {
            control_type: ControlType::Class,
            recipient: Recipient::Interface,
            request,
            value,
            index: INTERFACE.into(),
            data,
        };
        self.interface.control_out(transfer, TIMEOUT).wait()
    }

    fn receive(&mut self, request: u8, value: u16, length: u16) -> Result<Vec<u8>, TransferError> {
        let transfer = ControlIn {
            control_type: ControlType::Class,
            recipient: Recipient::Interface,
            request,
            value,
            index: INTERFACE.into(),
            length,
        };
        self.interface.control_in(transfer, TIMEOUT).wait()
    }

    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}
