//! Brown-out, by the chip's voltage detector. Its own brown-out reset needs option bytes set.

use stm32f4xx_hal::pac::{PWR, RCC};

/// About 2.7 V.
const THRESHOLD: u8 = 0b101;

pub struct Supply(PWR);

impl Supply {
    /// It also unlocks the battery's domain, for the clock there.
    pub fn new(power: PWR, rcc: &RCC) -> Self {
        rcc.apb1enr().modify(|_, it| it.pwren().set_bit());
        // The clock reaches a peripheral two bus cycles late.
        cortex_m::asm::dsb();
        power.cr().modify(|_, it| {
            // SAFETY: all eight levels are valid.
            unsafe { it.pls().bits(THRESHOLD) };
            it.pvde().set_bit().dbp().set_bit()
        });
        Self(power)
    }

    pub fn is_low(&self) -> bool {
        self.0.csr().read().pvdo().bit_is_set()
    }
}
