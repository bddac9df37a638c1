//! The Black Pill as the runtime's [`Board`].

use core::fmt::Write;
use core::sync::atomic::{AtomicBool, Ordering};

use ch70::internal::signals::dsc::Modulation;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::unit::logic::{Gps, Kind, Lamp, Senses, Tone};
use ch70::internal::unit::protocol::{BAUD, FIRMWARE_MODEL, Hello, Token};
use ch70::internal::unit::runtime::Board;
use cortex_m_rt::exception;
use stm32f4xx_hal::adc::Adc;
use stm32f4xx_hal::adc::config::{AdcConfig, Clock};
use stm32f4xx_hal::gpio::{Output, PB12, PB15};
use stm32f4xx_hal::otg_fs::USB;
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Enable;
use stm32f4xx_hal::signature::Uid;
use stm32f4xx_hal::timer::{CounterMs, SysEvent};
use stm32f4xx_hal::watchdog::IndependentWatchdog;
use stm32f4xx_hal::{pac, rcc};

use crate::battery_clock::BatteryClock;
use crate::inputs::{Inputs, Pins};
use crate::memory::Memory;
use crate::supply::Supply;
use crate::{audio, crystal, fault, serial, usb};

/// Of the processor, of both its buses, and of USB.
pub const CLOCK_HZ: u32 = 48_000_000;
const SCANS_PER_S: u32 = 100;
/// Its oscillator makes this 2.7 to 7.5 s, which is longer than a call, or an erase and its copy.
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

/// Until the next scan, a line from the host, or anything on USB.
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
    supply: Supply,
    battery_clock: BatteryClock,
    usb: Option<&'static mut usb::Port>,
}

impl BlackPill {
    pub fn new(device: pac::Peripherals, core: cortex_m::Peripherals) -> (Self, USB) {
        // First, since waiting for a dead crystal would hang.
        let mut watchdog = IndependentWatchdog::new(device.IWDG);
        watchdog.start(WATCHDOG_MS.millis());
        let supply = Supply::new(device.PWR, &device.RCC);
        let battery_clock = BatteryClock::new(device.RTC, &device.RCC);
        let clocks = rcc::Config::hse(crystal::frequency(&device.RCC, device.TIM11));
        while supply.is_low() {
            watchdog.feed();
        }
        let clocks = clocks.sysclk(CLOCK_HZ.Hz()).require_pll48clk();
        let rcc = &mut device.RCC.freeze(clocks);
        let memory = Memory::new(device.FLASH);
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
            serial::FIRST_GPS_BAUD.bps(),
            rcc,
        );
        serial::start(
            host.expect("the clock can make the rate").split(),
            gps.expect("the clock can make the rate"),
        );

        let (_, (pwm, ..)) = device.TIM4.pwm_hz(audio::CARRIER_HZ.Hz(), rcc);
        audio::start(device.TIM2.counter_hz(rcc), pwm.with(b.pb6).erase());

        let otg = (
            device.OTG_FS_GLOBAL,
            device.OTG_FS_DEVICE,
            device.OTG_FS_PWRCLK,
        );
        let usb = USB::new(otg, (a.pa11, a.pa12), &rcc.clocks);

        // 12 MHz, which the ADC allows at any supply voltage.
        let adc_config = AdcConfig::default().clock(Clock::Pclk2_div_4);
        let pins = Pins {
            adc: Adc::new(device.ADC1, true, adc_config, rcc),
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
        cortex_m::asm::delay(CLOCK_HZ / SCANS_PER_S);
        pac::OTG_FS_GLOBAL::enable(rcc);
        let board = Self {
            watchdog,
            clock,
            ptt,
            lamp: b.pb15.into_push_pull_output(),
            inputs: Inputs::new(pins),
            gps: Gps::default(),
            memory,
            supply,
            battery_clock,
            usb: None,
        };
        (board, usb)
    }

    pub fn connect(&mut self, usb: USB) {
        self.watchdog.feed();
        self.usb = usb::start(usb, serial_number());
    }

    /// The board's own work, for each turn of the main loop.
    pub fn tend(&mut self) {
        if self.supply.is_low() {
            fault::unkey_and_restart();
        }
        // Unfed, the watchdog also ends a PTT that the loop fails to release. And USB's driver
        // masks interrupts, which would jolt the audio.
        if self.ptt.is_set_high() {
            return;
        }
        self.watchdog.feed();
        let now_ms = self.now_ms();
        self.battery_clock.poll(now_ms);
        if let Some(port) = &mut self.usb {
            usb::poll(port, now_ms);
        }
    }
}

fn serial_number() -> Token {
    let (chip, mut serial) = (Uid::get(), Token::new());
    let (lot, wafer) = (chip.lot_num().trim(), chip.waf_num());
    _ = write!(serial, "{lot}-{wafer}-{}-{}", chip.x(), chip.y());
    serial
}

impl Board for BlackPill {
    type Memory = Memory;

    fn hello(&self) -> Hello {
        Hello::new(FIRMWARE_MODEL, &serial_number(), Kind::Real)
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
        serial::set_gps_baud(self.gps.baud_to_try(now_ms));
        self.inputs.senses(self.gps.report(now_ms))
    }

    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn read_serial(&mut self) -> Option<u8> {
        let from_usb = self.usb.as_mut().and_then(|port| port.read());
        from_usb.or_else(serial::read_host)
    }

    fn write_serial(&mut self, line: &[u8]) {
        serial::write_host(line);
        if let Some(port) = &mut self.usb {
            port.write(line);
        }
    }

    fn set_ptt(&mut self, is_keyed: bool) {
        self.ptt.set_state(is_keyed.into());
        if !is_keyed {
            // An erase may follow at once.
            self.watchdog.feed();
        }
    }

    fn play(&mut self, frame: Frame, modulation: Modulation) {
        audio::play(&frame, modulation);
    }

    fn set_tone(&mut self, tone: Option<Tone>, modulation: Modulation) {
        audio::set_tone(tone, modulation);
    }

    fn battery_clock(&mut self) -> Option<u32> {
        self.battery_clock.read()
    }

    fn set_battery_clock(&mut self, unix_s: u32) {
        self.battery_clock.set(unix_s, self.now_ms());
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
