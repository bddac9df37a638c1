//! Peak memory of the real `ch70 decode`, as the kernel counts it.

use ch70::internal::signals::dsc::Band;

use crate::process::peak_memory;
use crate::speed::minute;

pub fn memory() {
    let bytes: Vec<u8> = minute(Band::Vhf, 0, 12.0)
        .into_iter()
        .flat_map(i16::to_le_bytes)
        .collect();
    for minutes in [1, 600] {
        let peak = peak_memory(&["--rate", "48000"], &bytes, minutes);
        println!("Peak memory for {minutes} min, both bands: {peak}");
    }
}
