//! Calls on the air, from formulas, and the bytes of the IQ formats.

use std::f64::consts::TAU;

use ch70::Band;
use num_complex::Complex32;

use super::generator::Generator;

/// Phase modulation with an index of 2, between two silences of `pause_s`.
pub fn vhf_call(symbols: &[u8], rate_hz: u32, offset_hz: f64, pause_s: f64) -> Vec<Complex32> {
    let tones = Generator::new(rate_hz, Band::Vhf).call(symbols);
    let sample = |(index, &tone): (usize, &f32)| {
        let carrier = TAU * offset_hz * index as f64 / f64::from(rate_hz);
        let (sin, cos) = (carrier + 4.0 * f64::from(tone)).sin_cos();
        Complex32::new(0.5 * cos as f32, 0.5 * sin as f32)
    };
    let pause = vec![Complex32::ZERO; (pause_s * f64::from(rate_hz)) as usize];
    let call: Vec<_> = tones.iter().enumerate().map(sample).collect();
    [&pause[..], &call, &pause].concat()
}

/// As `cu8`, `cs8`, `cs16` or `cf32`, with about one step of 8-bit noise.
pub fn bytes(samples: &[Complex32], format: &str) -> Vec<u8> {
    let mut seed = 1u32;
    let mut bytes = Vec::new();
    for part in samples.iter().flat_map(|z| [z.re, z.im]) {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let part = part + ((seed >> 24) as f32 - 127.5) / 8192.0;
        match format {
            "cu8" => bytes.push((127.5 * part + 128.0) as u8),
            "cs8" => bytes.push((128.0 * part).round() as i8 as u8),
            "cs16" => bytes.extend(((32_768.0 * part) as i16).to_le_bytes()),
            _ => bytes.extend(part.to_le_bytes()),
        }
    }
    bytes
}
