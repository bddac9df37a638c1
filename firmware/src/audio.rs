//! The call's audio: one timer paces the samples, and each sets the duty of another's PWM.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Modulation, Transmitter};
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

/// The alarm call is the only one that a unit sends.
type Bits = heapless::Vec<bool, 640>;

struct Audio {
    pacer: CounterHz<TIM2>,
    pwm: ErasedChannel<TIM4>,
    samples: Option<Transmitter<<Bits as IntoIterator>::IntoIter>>,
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

pub fn play(frame: &Frame) {
    let modulation = Modulation {
        y_peak: i16::MAX,
        b_peak: i16::MAX,
        ..Modulation::nominal(frame.band)
    };
    let samples = Transmitter::new(frame.bits().collect::<Bits>().into_iter(), modulation, RATE);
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
