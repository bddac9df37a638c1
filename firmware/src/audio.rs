//! The audio: one timer paces the samples, and each sets the duty of another's PWM.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Modulation, Transmitter};
use ch70::internal::unit::logic::Tone;
use cortex_m::peripheral::NVIC;
use stm32f4xx_hal::pac::{Interrupt, TIM2, TIM4, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::timer::{CounterHz, ErasedChannel, Event, Flag};

use crate::shared::Shared;

/// It divides the timers' 48 MHz, so the tones and the baud rate are as exact as the crystal.
const RATE: SampleRate = match SampleRate::new(19_200) {
    Ok(rate) => rate,
    Err(_) => unreachable!(),
};
/// A whole number of carrier cycles to each sample.
pub const CARRIER_HZ: u32 = 5 * RATE.hz();

/// The filter on the board, and holding each sample, pass 0.924 as much of 2100 Hz as of 1300 Hz.
const Y_PEAK: i16 = (i16::MAX as i32 * 924 / 1000) as i16;

/// The alarm call is the only one that a unit sends.
type CallBits = heapless::Vec<bool, 640>;

/// A call's, or one without end.
struct Bits {
    call: <CallBits as IntoIterator>::IntoIter,
    steady: Option<bool>,
}

impl Iterator for Bits {
    type Item = bool;

    fn next(&mut self) -> Option<bool> {
        self.call.next().or(self.steady)
    }
}

struct Audio {
    pacer: CounterHz<TIM2>,
    pwm: ErasedChannel<TIM4>,
    samples: Option<Transmitter<Bits>>,
}

static AUDIO: Shared<Audio> = Shared::empty();

pub fn start(mut pacer: CounterHz<TIM2>, pwm: ErasedChannel<TIM4>) {
    pacer.listen(Event::Update);
    let mut audio = Audio {
        pacer,
        pwm,
        samples: None,
    };
    audio.output(0);
    audio.pwm.enable();
    AUDIO.fill(audio);
    // SAFETY: no critical section here rests on masking.
    unsafe { NVIC::unmask(Interrupt::TIM2) };
}

pub fn play(frame: &Frame, modulation: Modulation) {
    send(frame.bits().collect(), None, modulation);
}

pub fn set_tone(tone: Option<Tone>, modulation: Modulation) {
    send(CallBits::new(), tone.map(|it| it == Tone::Y), modulation);
}

fn send(call: CallBits, steady: Option<bool>, modulation: Modulation) {
    let modulation = Modulation {
        y_peak: Y_PEAK,
        b_peak: i16::MAX,
        ..modulation
    };
    let call = call.into_iter();
    let samples = Transmitter::new(Bits { call, steady }, modulation, RATE);
    AUDIO.with(|audio| {
        audio.samples = Some(samples);
        audio
            .pacer
            .start(RATE.hz().Hz())
            .expect("the rate is within the timer's range");
    });
}

impl Audio {
    /// Silence is half duty, so that the coupling capacitor stays charged and nothing thumps.
    fn output(&mut self, sample: i16) {
        let level = (i32::from(sample) - i32::from(i16::MIN)) as u32;
        self.pwm
            .set_duty(((level * u32::from(self.pwm.get_max_duty())) >> 16) as u16);
    }
}

#[interrupt]
fn TIM2() {
    AUDIO.with(|audio| {
        audio.pacer.clear_flags(Flag::Update);
        let sample = audio.samples.as_mut().and_then(Iterator::next);
        audio.output(sample.unwrap_or(0));
        if sample.is_none() {
            _ = audio.pacer.cancel();
        }
    });
}
