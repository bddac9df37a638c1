//! An RTL-SDR on USB, through rtlsdr-nusb.

use rtlsdr_nusb::{
    Device, DirectSampling, Error, ErrorKind, GainConfig, MaybeFuture, RawIq, RxStream,
};

use super::choice::Sdr;
use super::link::{LONGEST_WAIT, Link, Opened};
use crate::dsp::iq::Coverage;

/// The serial number of each dongle that is plugged in, in the order that `usb:N` counts. It opens none.
pub fn dongles() -> Vec<String> {
    let found = Device::list().wait().unwrap_or_default().into_iter();
    found.map(|it| it.serial.unwrap_or_default()).collect()
}

pub fn open(index: usize, sdr: &Sdr, coverage: Coverage) -> Result<Opened, String> {
    if index >= dongles().len() {
        return Err(in_words(Error::DeviceNotFound));
    }
    let device = Device::builder()
        .raw_iq()
        .index(index)
        .frequency_hz(coverage.center_hz.unwrap_or_default() as u64)
        .sample_rate_hz(coverage.rate_hz as u32)
        .gain(GainConfig::Manual(sdr.gain_db() as f32))
        .correction_ppm(sdr.ppm.unwrap_or(0))
        .direct_sampling(DirectSampling::Q)
        .open();
    let device = device.wait().map_err(in_words)?;
    // The stream keeps the device open, and dropping it shuts that down.
    let mut stream = device.rx_stream().map_err(in_words)?;
    stream.start().wait().map_err(in_words)?;
    Ok(Opened {
        link: Box::new(stream),
        coverage: Coverage {
            rate_hz: device.actual_sample_rate_hz().into(),
            center_hz: Some(device.actual_frequency_hz() as f64),
        },
    })
}

impl Link for RxStream<RawIq> {
    fn read(&mut self) -> Result<Vec<u8>, String> {
        let block = self
            .next_block(Some(LONGEST_WAIT))
            .wait()
            .map_err(in_words)?;
        Ok(block.map_or_else(Vec::new, |block| block.raw_bytes().to_vec()))
    }
}

fn in_words(error: Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => {
            "is not there; plug it in (`ch70 devices` lists those that are)".into()
        }
        ErrorKind::DeviceDisconnected => "has stopped; check that it is still plugged in".into(),
        ErrorKind::Busy => "is busy; close the program that is using it".into(),
        ErrorKind::Usb => format!(
            "can't be used ({error}); on Linux allow access to it with a udev rule, and on Windows give it the WinUSB driver"
        ),
        _ => format!("can't be used ({error}); try it through rtl_tcp, with --sdr tcp:HOST:PORT"),
    }
}
