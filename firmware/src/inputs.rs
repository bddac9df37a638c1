//! The eight inputs, the squelch line, the switch and the button.

use ch70::internal::unit::logic::{
    Channel, Circuit, END_OF_LINE_OHMS, GpsReport, INPUT_COUNT, Senses,
};
use stm32f4xx_hal::adc::Adc;
use stm32f4xx_hal::adc::config::SampleTime;
use stm32f4xx_hal::gpio::{Analog, PA0, PA1, PA2, PA4, PA5, PA6, PA7, PB0, PB1, PB13, PB14};
use stm32f4xx_hal::pac::ADC1;

const FULL_SCALE: u32 = 4095;
/// Each line is pulled up to the ADC's own reference, so the supply's voltage drops out.
const PULL_UP_OHMS: u32 = END_OF_LINE_OHMS;
/// Above this, a few counts of the ADC's noise are all that is measured.
const MAX_OHMS: u32 = 200_000;
const SAMPLE_TIME: SampleTime = SampleTime::Cycles_144;

pub type Terminals = (
    PA0<Analog>,
    PA1<Analog>,
    PA2<Analog>,
    PA4<Analog>,
    PA5<Analog>,
    PA6<Analog>,
    PA7<Analog>,
    PB0<Analog>,
);

pub struct Pins {
    pub adc: Adc<ADC1>,
    pub terminals: Terminals,
    pub squelch: PB1<Analog>,
    pub moored_switch: PB13,
    pub reset_button: PB14,
}

impl Pins {
    fn scan(&mut self) -> Scan {
        let (adc, terminals) = (&mut self.adc, &self.terminals);
        let counts = [
            adc.convert(&terminals.0, SAMPLE_TIME),
            adc.convert(&terminals.1, SAMPLE_TIME),
            adc.convert(&terminals.2, SAMPLE_TIME),
            adc.convert(&terminals.3, SAMPLE_TIME),
            adc.convert(&terminals.4, SAMPLE_TIME),
            adc.convert(&terminals.5, SAMPLE_TIME),
            adc.convert(&terminals.6, SAMPLE_TIME),
            adc.convert(&terminals.7, SAMPLE_TIME),
        ];
        Scan {
            circuits: counts.map(circuit),
            ohms: counts.map(ohms),
            // An optocoupler with a resistor across it, so that a missing line shows.
            channel: match circuit(adc.convert(&self.squelch, SAMPLE_TIME)) {
                Circuit::Short => Channel::Busy,
                Circuit::OneResistor => Channel::Free,
                Circuit::TwoResistors | Circuit::Open => Channel::Unknown,
            },
            is_moored: self.moored_switch.is_low(),
            is_reset_pressed: self.reset_button.is_low(),
        }
    }
}

fn ohms(counts: u16) -> Option<u32> {
    let counts = u32::from(counts);
    let ohms = (PULL_UP_OHMS * counts).checked_div(FULL_SCALE.saturating_sub(counts));
    ohms.filter(|&ohms| ohms <= MAX_OHMS)
}

fn circuit(counts: u16) -> Circuit {
    Circuit::from_ohms(ohms(counts).unwrap_or(u32::MAX))
}

#[derive(Clone, Copy)]
struct Scan {
    circuits: [Circuit; INPUT_COUNT],
    ohms: [Option<u32>; INPUT_COUNT],
    channel: Channel,
    is_moored: bool,
    is_reset_pressed: bool,
}

/// A change counts once two scans in a row have it, which hides bounce and spikes.
pub struct Inputs {
    pins: Pins,
    latest: Scan,
    steady: Scan,
}

impl Inputs {
    pub fn new(mut pins: Pins) -> Self {
        let scan = pins.scan();
        Self {
            pins,
            latest: scan,
            steady: scan,
        }
    }

    /// While the unit is keyed the channel is left as it was: many radios show their own carrier.
    pub fn scan(&mut self, is_keyed: bool) {
        let before = core::mem::replace(&mut self.latest, self.pins.scan());
        let (now, steady) = (self.latest, &mut self.steady);
        for (index, circuit) in steady.circuits.iter_mut().enumerate() {
            settle(circuit, before.circuits[index], now.circuits[index]);
        }
        if !is_keyed {
            settle(&mut steady.channel, before.channel, now.channel);
        }
        settle(&mut steady.is_moored, before.is_moored, now.is_moored);
        settle(
            &mut steady.is_reset_pressed,
            before.is_reset_pressed,
            now.is_reset_pressed,
        );
    }

    pub fn senses(&self, gps: GpsReport) -> Senses {
        let Scan {
            circuits,
            channel,
            is_moored,
            is_reset_pressed,
            ..
        } = self.steady;
        Senses {
            circuits,
            channel,
            is_moored,
            is_reset_pressed,
            ohms: self.latest.ohms,
            gps,
        }
    }
}

fn settle<T: PartialEq>(steady: &mut T, before: T, now: T) {
    if before == now {
        *steady = now;
    }
}
