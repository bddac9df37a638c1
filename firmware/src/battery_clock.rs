//! The real-time clock, on the 32.768 kHz crystal and the coin cell.
//!
//! The HAL's driver waits for ever on a dead crystal. Here each wait has a bound.

use ch70::internal::unit::logic::DateTime;
use stm32f4xx_hal::pac::{RCC, RTC, rtc};

/// The clock answers within two of its cycles, 61 µs. These take a few milliseconds.
const MAX_POLLS: u32 = 10_000;
const UNLOCK_KEYS: [u32; 2] = [0xCA, 0x53];
const LOCK_KEY: u32 = 0xFF;
/// The day of the week is not used, but must not be 0.
const MONDAY: u32 = 1 << 13;
const DATE_MASK: u32 = 0x00FF_1F3F;
const TIME_MASK: u32 = 0x003F_7F7F;

pub struct BatteryClock {
    clock: RTC,
    /// A time, and when it came, until the crystal has started. That takes about 2 s.
    wanted: Option<(u32, u32)>,
}

impl BatteryClock {
    /// The battery's domain must be unlocked. A clock that is running is left to run.
    pub fn new(clock: RTC, rcc: &RCC) -> Self {
        let source = rcc.bdcr().read().rtcsel();
        if !source.is_lse() && !source.is_no_clock() {
            // Another program's choice, which only a reset of the domain undoes.
            rcc.bdcr().modify(|_, it| it.bdrst().set_bit());
            rcc.bdcr().modify(|_, it| it.bdrst().clear_bit());
        }
        rcc.bdcr()
            .modify(|_, it| it.lseon().set_bit().rtcsel().lse().rtcen().set_bit());
        Self {
            clock,
            wanted: None,
        }
    }

    fn comes_to(&self, holds: fn(rtc::isr::R) -> bool) -> bool {
        is_crystal_running() && (0..MAX_POLLS).any(|_| holds(self.clock.isr().read()))
    }

    pub fn read(&self) -> Option<u32> {
        // A reset clears this flag, and only a clock that runs sets it again.
        self.comes_to(|it| it.rsf().bit_is_set()).then_some(())?;
        // Reading the time freezes the date, until that is read too.
        let time = from_bcd(self.clock.tr().read().bits() & TIME_MASK);
        let date = from_bcd(self.clock.dr().read().bits() & DATE_MASK);
        DateTime { date, time }.unix_s()
    }

    pub fn set(&mut self, unix_s: u32, now_ms: u32) {
        self.wanted = Some((unix_s, now_ms));
    }

    /// Writes the time that waits, if it can yet. It tries once.
    pub fn poll(&mut self, now_ms: u32) {
        if let Some((unix_s, at_ms)) = self.wanted.take_if(|_| is_crystal_running())
            && let Some(now) = DateTime::from_unix_s(unix_s + now_ms.wrapping_sub(at_ms) / 1000)
        {
            self.write(now);
        }
    }

    fn write(&self, now: DateTime) {
        let clock = &self.clock;
        // SAFETY: the keys, and a real date and time, are valid for their registers.
        unsafe {
            for key in UNLOCK_KEYS {
                clock.wpr().write(|it| it.bits(key));
            }
            clock.isr().modify(|_, it| it.init().set_bit());
            if self.comes_to(|it| it.initf().bit_is_set()) {
                // 24 hours, and 128 × 256 cycles to the second. The dividers take two writes.
                clock.cr().reset();
                clock.prer().reset();
                clock.prer().reset();
                clock.tr().write(|it| it.bits(to_bcd(now.time)));
                clock.dr().write(|it| it.bits(to_bcd(now.date) | MONDAY));
            }
            clock.isr().modify(|_, it| it.init().clear_bit());
            clock.wpr().write(|it| it.bits(LOCK_KEY));
        }
    }
}

fn is_crystal_running() -> bool {
    // SAFETY: a read with no side effect.
    unsafe { RCC::steal() }.bdcr().read().lserdy().bit_is_set()
}

fn to_bcd(parts: [u8; 3]) -> u32 {
    let [first, second, third] = parts.map(|it| ((it / 10) << 4) | (it % 10));
    u32::from_be_bytes([0, first, second, third])
}

fn from_bcd(register: u32) -> [u8; 3] {
    let [_, parts @ ..] = register.to_be_bytes();
    parts.map(|it| (it >> 4) * 10 + (it & 0xF))
}
