//! How IQ samples are stored: I and then Q, little-endian.

use num_complex::Complex32;

/// Some programs write floats on the scale of 16-bit integers, so the bound is generous.
const FLOAT_BOUND: f32 = 65_536.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// As an RTL-SDR gives them. Zero is 127.5.
    Cu8,
    Cs8,
    Cs16,
    Cf32,
}

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Raw(Format),
    /// With I on the left.
    Wav,
}

/// Counts of samples that can't be trusted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spoiled {
    pub clipped: u64,
    /// Not numbers, and read as zero.
    pub invalid: u64,
    /// Those of the invalid that are numbers, but far too large, as misread bytes are.
    pub absurd: u64,
}

impl Kind {
    /// By its flag's value, which is also its usual file ending.
    pub fn named(name: &str) -> Option<Self> {
        Some(match &*name.trim().to_lowercase() {
            "cu8" => Self::Raw(Format::Cu8),
            "cs8" => Self::Raw(Format::Cs8),
            "cs16" => Self::Raw(Format::Cs16),
            "cf32" | "cfile" => Self::Raw(Format::Cf32),
            "wav" => Self::Wav,
            _ => return None,
        })
    }
}

impl Format {
    pub const fn sample_bytes(self) -> usize {
        match self {
            Self::Cu8 | Self::Cs8 => 2,
            Self::Cs16 => 4,
            Self::Cf32 => 8,
        }
    }

    /// Replaces `samples` with the whole ones in `bytes`. Floats have no full scale, so never clip.
    pub fn decode(self, bytes: &[u8], samples: &mut Vec<Complex32>) -> Spoiled {
        samples.resize(bytes.len() / self.sample_bytes(), Complex32::ZERO);
        let (mut clipped, mut invalid, mut absurd) = (0, 0, 0);
        match self {
            Self::Cu8 => clipped = decode_bytes(bytes, 0, 127.5, samples),
            Self::Cs8 => clipped = decode_bytes(bytes, 0x80, 128.0, samples),
            Self::Cs16 => {
                for (sample, &[a, b, c, d]) in samples.iter_mut().zip(bytes.as_chunks().0) {
                    let (i, q) = (i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d]));
                    clipped += u64::from(i.unsigned_abs().max(q.unsigned_abs()) >= 32_767);
                    *sample = Complex32::new(f32::from(i) / 32_768.0, f32::from(q) / 32_768.0);
                }
            }
            Self::Cf32 => {
                let pairs = bytes.as_chunks::<4>().0.as_chunks().0;
                for (sample, &[i, q]) in samples.iter_mut().zip(pairs) {
                    let (i, q) = (f32::from_le_bytes(i), f32::from_le_bytes(q));
                    let is_valid = i.abs() <= FLOAT_BOUND && q.abs() <= FLOAT_BOUND;
                    invalid += u64::from(!is_valid);
                    absurd += u64::from(!is_valid && i.is_finite() && q.is_finite());
                    *sample = if is_valid {
                        Complex32::new(i, q)
                    } else {
                        Complex32::ZERO
                    };
                }
            }
        }
        Spoiled {
            clipped,
            invalid,
            absurd,
        }
    }
}

/// The hot path, which vectorizes. `flip` makes a byte unsigned. Returns how many were clipped.
fn decode_bytes(bytes: &[u8], flip: u8, zero: f32, samples: &mut [Complex32]) -> u64 {
    let pairs = &bytes.as_chunks::<2>().0[..samples.len()];
    let (mut clipped, mut index, scale) = (0u32, 0, 1.0 / zero);
    // `while` keeps unoptimized builds quick.
    while index < pairs.len() {
        let pair = u16::from_le_bytes(pairs[index]) as i32 ^ (flip as i32 * 0x101);
        let (i, q) = (pair & 0xff, pair >> 8);
        clipped += (((i + 1) & 0xfe == 0) | ((q + 1) & 0xfe == 0)) as u32;
        samples[index] = Complex32 {
            re: (i as f32 - zero) * scale,
            im: (q as f32 - zero) * scale,
        };
        index += 1;
    }
    clipped.into()
}
