//! The two shapes that filters and windows are made of.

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
