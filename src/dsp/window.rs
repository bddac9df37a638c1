//! The shapes that filters and windows are made of.

use rustfft::num_traits::{Float, FloatConst};

/// The Hann window, sin²(πx), for x from 0 to 1. Its first half is a raised-cosine edge.
pub fn hann<T: Float + FloatConst>(x: T) -> T {
    (T::PI() * x).sin().powi(2)
}

/// The normalized sinc, sin(πx) / πx.
pub fn sinc<T: Float + FloatConst>(x: T) -> T {
    if x.is_zero() {
        T::one()
    } else {
        (T::PI() * x).sin() / (T::PI() * x)
    }
}

/// Kaiser's window for a stop band over 50 dB down, for x from -1 to 1.
pub fn kaiser(x: f64, stop_band_db: f64) -> f64 {
    let beta = 0.1102 * (stop_band_db - 8.7);
    bessel_i0(beta * (1.0 - x * x).max(0.0).sqrt()) / bessel_i0(beta)
}

/// The modified Bessel function, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut order) = (1.0, 1.0, 0.0);
    while term > 1e-10 * sum {
        order += 1.0;
        term *= x * x / (4.0 * order * order);
        sum += term;
    }
    sum
}
