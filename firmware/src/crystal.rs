//! Which crystal the board has: most have 25 MHz, and some newer ones 8 MHz.

use core::ops::RangeInclusive;

use stm32f4xx_hal::pac::{RCC, TIM11};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::time::Hertz;

/// With the timer's own divider of 8, a capture comes each 248 cycles of the crystal.
const DIVIDER: u8 = 31;
/// Those last 496 ticks of the internal 16 MHz, which may be 8 % off. At 25 MHz they last 159.
const TICKS_AT_8_MHZ: RangeInclusive<u16> = 440..=560;
const MAX_POLLS: u32 = 2_000;

/// Times the crystal by input capture, while the processor still runs on its internal oscillator.
/// If that fails it says 25 MHz, which can't make the processor run too fast.
pub fn frequency(rcc: &RCC, timer: TIM11) -> Hertz {
    rcc.cr().modify(|_, it| it.hseon().set_bit());
    while rcc.cr().read().hserdy().bit_is_clear() {}
    rcc.apb2enr().modify(|_, it| it.tim11en().set_bit());
    // SAFETY: each value is one that the reference manual gives for its field.
    unsafe {
        const FROM_CRYSTAL: u32 = 0b10;
        const CAPTURE_EACH_EIGHTH: u32 = 0b1101;
        rcc.cfgr().modify(|_, it| it.rtcpre().bits(DIVIDER));
        timer.or().write(|it| it.bits(FROM_CRYSTAL));
        timer.ccmr1_input().write(|it| it.bits(CAPTURE_EACH_EIGHTH));
    }
    timer.ccer().write(|it| it.cc1e().set_bit());
    timer.cr1().write(|it| it.cen().set_bit());
    let capture = || {
        (0..MAX_POLLS)
            .any(|_| timer.sr().read().cc1if().bit_is_set())
            .then(|| timer.ccr1().read().bits() as u16)
    };
    // The first may have waited for us.
    let (_, before, after) = (capture(), capture(), capture());
    rcc.apb2enr().modify(|_, it| it.tim11en().clear_bit());
    match before.zip(after) {
        Some((before, after)) if TICKS_AT_8_MHZ.contains(&after.wrapping_sub(before)) => 8.MHz(),
        _ => 25.MHz(),
    }
}
