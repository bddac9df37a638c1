//! The homer's figures against the truths of its formulas.

use std::f64::consts::TAU;

use ch70::internal::check::Verdict;
use ch70::internal::dsp::iq::{RATE, Tuner};
use ch70::internal::signals::beacon::{Air, VirtualHomer};
use ch70::internal::signals::dsc::{Band, Dsc};
use ch70::internal::signals::{Analyzer, Measurement, Options};

use super::sender::{Capture, Sweeper};
use super::support::{assert_figure, measured, measured_in_audio, only, tuning, with_verdict};

fn measure(sweeper: Sweeper, error_hz: f64) -> Measurement {
    let iq = sweeper.iq(Capture::at(96e3, error_hz - 20e3, 68.0, 1));
    only(measured(tuning(96e3, 121.52e6), &iq))
}

#[test]
fn three_sweeps_give_every_figure_either_way() {
    for (ends_hz, slope) in [([1500.0, 500.0], -3000.0), ([500.0, 1500.0], 3000.0)] {
        let found = measure(
            Sweeper {
                ends_hz,
                ..Sweeper::USUAL
            },
            4100.0,
        );
        assert_eq!(
            (found.signal.name, found.verdict()),
            ("homer", Verdict::Pass)
        );
        for (name, truth, doubt) in [
            ("sweep_rate_hz", 3.0, 0.05),
            ("sweep_range_hz", 1000.0, 50.0),
            ("sweep_slope_hz_per_s", slope, 150.0),
            ("frequency_error_hz", 4100.0, 3.0),
            ("modulation_factor", 0.95, 0.03),
            ("duty_percent", 40.0, 2.0),
            // The mean of the envelope, squared, over the mean of its square.
            ("carrier_percent", 43.1, 5.0),
        ] {
            assert_figure(&found, name, truth, doubt);
        }
    }
}

#[test]
fn each_fault_fails_by_name_and_an_unverified_limit_fails_nothing() {
    let spoiled = |error_hz: f64, spoil: fn(&mut Sweeper)| {
        let mut sweeper = Sweeper::USUAL;
        spoil(&mut sweeper);
        measure(sweeper, error_hz)
    };
    let fails = |error_hz, spoil| with_verdict(&spoiled(error_hz, spoil), Verdict::Fail);
    assert_eq!(fails(-6500.0, |_| ()), ["frequency_error_hz"]);
    assert_eq!(fails(0.0, |it| it.sweeps_per_s = 5.0), ["sweep_rate_hz"]);
    assert_eq!(fails(0.0, |it| it.ends_hz[0] = 1000.0), ["sweep_range_hz"]);
    assert_eq!(fails(0.0, |it| it.ends_hz[0] = 1800.0), ["sweep_top_hz"]);
    assert_eq!(fails(0.0, |it| it.ends_hz[1] = 240.0), ["sweep_bottom_hz"]);
    assert_eq!(
        fails(0.0, |it| it.duty = Some(0.2)),
        ["carrier_percent", "duty_percent"]
    );

    let open = spoiled(0.0, |it| (it.factor, it.duty) = (0.6, Some(0.65)));
    assert_eq!(open.verdict(), Verdict::Inconclusive);
    assert_eq!(
        with_verdict(&open, Verdict::Inconclusive),
        ["modulation_factor", "duty_percent"]
    );
    let mut marked = open
        .checks
        .iter()
        .filter(|it| it.verdict == Verdict::Inconclusive);
    assert!(marked.all(|it| it.clause.contains("unverified")));
}

#[test]
fn an_am_receivers_audio_gives_the_sweep_and_a_steady_tone_is_no_homer() {
    let audio = |sweeper: Sweeper| {
        let iq = sweeper.iq(Capture::at(48e3, 0.0, 56.0, 2));
        Tuner::new(tuning(48e3, 121.5e6)).push(&iq, 0).audio
    };
    let sine = Sweeper {
        duty: None,
        sweeps_per_s: 2.2,
        length_s: 2.0,
        ..Sweeper::USUAL
    };
    let found = only(measured_in_audio(RATE, &audio(sine)));
    assert_figure(&found, "sweep_rate_hz", 2.2, 0.05);
    assert_figure(&found, "sweep_range_hz", 1000.0, 50.0);
    assert!(found.reading("frequency_error_hz").is_none());
    let steady = Sweeper {
        ends_hz: [1000.0; 2],
        ..sine
    };
    assert_eq!(measured_in_audio(RATE, &audio(steady)), []);
}

#[test]
fn five_sweeps_a_second_are_no_damaged_call_and_one_after_them_still_is() {
    let mut cycles = 0.0;
    let square = |index: usize| {
        cycles += (1200.0 - 900.0 * (5.0 * index as f64 / 48e3).fract()) / 48e3;
        0.3 * (TAU * cycles).cos().signum() as f32
    };
    let mut audio: Vec<f32> = (0..RATE.samples(3.0)).map(square).collect();
    let names = |audio: &[f32]| -> Vec<_> {
        let found = Analyzer::measure(RATE, Options::default(), audio);
        found.iter().map(|it| it.signal.name).collect()
    };
    assert_eq!(names(&audio), ["homer"]);

    let call = Dsc::on(Some(Band::Hf)).example(RATE).samples;
    audio.extend(vec![0.0; RATE.samples(1.0)]);
    audio.extend(&call[..call.len() * 4 / 5]);
    assert_eq!(names(&audio), ["homer", "dsc"]);
}

#[test]
fn the_virtual_homer_meets_every_limit() {
    let iq = VirtualHomer::default().iq(Air::strong(48e3));
    assert_eq!(
        only(measured(tuning(48e3, 121.5e6), &iq)).verdict(),
        Verdict::Pass
    );
}
