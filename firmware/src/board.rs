//! The Black Pill as the runtime's [`Board`].

use core::fmt::Write;
use core::sync::atomic::{AtomicBool, Ordering};

use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::unit::logic::{Gps, Kind, Lamp, Senses};
use ch70::internal::unit::protocol::{BAUD, Hello, Token};
use ch70::internal::unit::runtime::Board;
use cortex_m_rt::exception;
use stm32f4xx_hal::adc::Adc;
use stm32f4xx_hal::gpio::{Output, PB12, PB15};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::signature::Uid;
use stm32f4xx_hal::timer::{CounterMs, SysEvent};
use stm32f4xx_hal::watchdog::IndependentWatchdog;
use stm32f4xx_hal::{pac, rcc};

use crate::inputs::{Inputs, Pins};
use crate::memory::Memory;
use crate::{audio, serial};

const MODEL: &str = "ch70-f411";
/// As NMEA 0183 has it.
const GPS_BAUD: u32 = 4_800;
const SCANS_PER_S: u32 = 100;
/// Longer than an erase and a call together, even with the watchdog's oscillator at its fastest.
const WATCHDOG_MS: u32 = 4_000;
const LAMP_STEP_MS: u32 = 125;

static IS_SCAN_DUE: AtomicBool = AtomicBool::new(false);
static IS_WOKEN: AtomicBool = AtomicBool::new(false);

#[exception]
fn SysTick() {
    IS_SCAN_DUE.store(true, Ordering::Relaxed);
    wake();
}

pub fn wake() {
    IS_WOKEN.store(true, Ordering::Relaxed);
}

/// Until the next scan, or a line from the host.
pub fn sleep_until_woken() {
    while !IS_WOKEN.swap(false, Ordering::Relaxed) {
        cortex_m::asm::wfi();
    }
}

pub struct BlackPill {
    watchdog: IndependentWatchdog,
    /// A counter, since an erase holds up every interrupt.
    clock: CounterMs<pac::TIM5>,
    ptt: PB12<Output>,
    lamp: PB15<Output>,
    inputs: Inputs,
    gps: Gps,
    memory: Memory,
}

impl BlackPill {
    pub fn new(device: pac::Peripherals, core: cortex_m::Peripherals) -> Self {
        // First, since waiting for a dead crystal would hang.
        let mut watchdog = IndependentWatchdog::new(device.IWDG);
        watchdog.start(WATCHDOG_MS.millis());
        let rcc = &mut device
            .RCC
            .freeze(rcc::Config::hse(25.MHz()).sysclk(48.MHz()));
        let (a, b) = (device.GPIOA.split(rcc), device.GPIOB.split(rcc));
        let ptt = b.pb12.into_push_pull_output();

        let mut clock = device.TIM5.counter_ms(rcc);
        clock.start(u32::MAX.millis()).expect("TIM5 has 32 bits");
        let mut scan_timer = core.SYST.counter_hz(&rcc.clocks);
        scan_timer
            .start(SCANS_PER_S.Hz())
            .expect("the rate is within SysTick's range");
        scan_timer.listen(SysEvent::Update);

        let host = device.USART1.serial(
            (a.pa9, a.pa10.into_alternate().internal_pull_up(true)),
            BAUD.bps(),
            rcc,
        );
        let gps = device.USART2.rx(
            a.pa3.into_alternate().internal_pull_up(true),
            GPS_BAUD.bps(),
            rcc,
        );
        serial::start(
            host.expect("the clock can make the rate").split(),
            gps.expect("the clock can make the rate"),
        );

        let (_, (pwm, ..)) = device.TIM4.pwm_hz(audio::CARRIER_HZ.Hz(), rcc);
        audio::start(device.TIM2.counter_hz(rcc), pwm.with(b.pb6).erase());

        let pins = Pins {
            adc: Adc::new(device.ADC1, true, Default::default(), rcc),
            terminals: (
                a.pa0.into_analog(),
                a.pa1.into_analog(),
                a.pa2.into_analog(),
                a.pa4.into_analog(),
                a.pa5.into_analog(),
                a.pa6.into_analog(),
                a.pa7.into_analog(),
                b.pb0.into_analog(),
            ),
            squelch: b.pb1.into_analog(),
            moored_switch: b.pb13.into_pull_up_input(),
            reset_button: b.pb14.into_pull_up_input(),
        };
        // The first scan is taken as it is, so the pull-ups must have charged the wires.
        cortex_m::asm::delay(rcc.clocks.sysclk().raw() / SCANS_PER_S);
        Self {
            watchdog,
            clock,
            ptt,
            lamp: b.pb15.into_push_pull_output(),
            inputs: Inputs::new(pins),
            gps: Gps::default(),
            memory: Memory::new(device.FLASH),
        }
    }

    /// Never while keyed, so that the watchdog also ends a PTT that the loop fails to release.
    pub fn feed_watchdog(&mut self) {
        if self.ptt.is_set_low() {
            self.watchdog.feed();
        }
    }
}

impl Board for BlackPill {
    type Memory = Memory;

    fn hello(&self) -> Hello {
        let (chip, mut serial) = (Uid::get(), Token::new());
        _ = write!(
            serial,
            "{}-{}-{}-{}",
            chip.lot_num().trim(),
            chip.waf_num(),
            chip.x(),
            chip.y()
        );
        Hello::new(MODEL, &serial, Kind::Real)
    }

    fn now_ms(&self) -> u32 {
        self.clock.now().ticks()
    }

    fn sense(&mut self) -> Senses {
        if IS_SCAN_DUE.swap(false, Ordering::Relaxed) {
            self.inputs.scan(self.ptt.is_set_high());
        }
        let now_ms = self.now_ms();
        while let Some(byte) = serial::read_gps() {
            self.gps.receive(byte, now_ms);
        }
        self.inputs
            .senses(self.gps.fix(now_ms), self.gps.steady_position(now_ms))
    }

    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn read_serial(&mut self) -> Option<u8> {
        serial::read_host()
    }

    fn write_serial(&mut self, line: &[u8]) {
        serial::write_host(line);
    }

    fn set_ptt(&mut self, is_keyed: bool) {
        self.ptt.set_state(is_keyed.into());
    }

    fn play(&mut self, frame: Frame) {
        audio::play(&frame);
    }

    fn set_lamp(&mut self, lamp: Lamp) {
        let pattern: u16 = match lamp {
            Lamp::Off => 0,
            Lamp::Armed => 0b0000_0000_0000_0001,
            Lamp::Fault => 0b0000_0000_0001_0101,
            Lamp::WalkTest => 0b0000_0000_1111_1111,
            Lamp::Alarm => 0b0101_0101_0101_0101,
        };
        let step = self.now_ms() / LAMP_STEP_MS % u16::BITS;
        self.lamp.set_state((pattern >> step & 1 == 1).into());
    }
}
