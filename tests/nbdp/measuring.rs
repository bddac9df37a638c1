//! Baud and shift.

use ch70::internal::check::{SoundCardClock, Verdict};
use ch70::internal::signals::{Analyzer, Options};

use super::air::{Air, Phase, navtex};
use super::link::{carry, exchange};
use super::support::{WARNING, rate};

/// Each figure must hold the truth within its uncertainty.
#[track_caller]
fn verdicts(air: Air, samples: &[f32]) -> [Verdict; 2] {
    let options = Options {
        clock: SoundCardClock::new(0.0, 0.0).unwrap(),
        ..Options::default()
    };
    let measured = Analyzer::measure(rate(), options, samples);
    let [measurement] = &measured[..] else {
        panic!(
            "{:?}",
            measured.iter().map(|it| it.signal).collect::<Vec<_>>()
        )
    };
    assert_eq!(measurement.json()["signal"], "nbdp");
    for (name, truth) in [("baud", 1.0 / air.bit_s()), ("shift_hz", air.shift_hz)] {
        let estimate = measurement.reading(name).unwrap().estimate;
        assert!(
            (estimate.value - truth).abs() <= estimate.uncertainty,
            "{name}: {estimate:?} for {truth}"
        );
    }
    [0, 1].map(|index| measurement.checks[index].verdict)
}

#[test]
fn a_right_signal_passes_and_a_wrong_baud_or_shift_fails() {
    use Verdict::{Fail, Pass};
    let air = Air {
        center_hz: 1000.0,
        ..Air::CLEAR
    };
    let judged = |air: Air| verdicts(air, &air.carry(&navtex("KA42", WARNING)));
    assert_eq!(
        judged(Air {
            is_lower_sideband: true,
            ebn0_db: 15.0,
            ..air
        }),
        [Pass, Pass]
    );
    assert_eq!(
        judged(Air {
            clock_ppm: 180.0,
            ..air
        }),
        [Fail, Pass]
    );
    assert_eq!(
        judged(Air {
            shift_hz: 200.0,
            ..air
        })[1],
        Fail
    );
    assert_eq!(
        judged(Air {
            clock_ppm: -9000.0,
            phase: Phase::Random,
            ..air
        })[0],
        Fail
    );
}

#[test]
fn mode_a_is_measured_on_the_sending_stations_blocks() {
    let air = Air {
        clock_ppm: 500.0,
        ..Air::CLEAR
    };
    let samples = carry(air, &exchange(WARNING, "OK"), 0.7);
    let [baud, shift] = verdicts(air, &samples);
    assert!(baud == Verdict::Fail && shift != Verdict::Fail);
    // The tones are measured inside each bit, so the shift needs a strong signal to be sure.
    for (shift_hz, verdict) in [(170.0, Verdict::Pass), (190.0, Verdict::Fail)] {
        let air = Air {
            shift_hz,
            ebn0_db: 40.0,
            ..air
        };
        let samples = carry(air, &exchange(WARNING, "OK"), 0.7);
        assert_eq!(verdicts(air, &samples)[1], verdict);
    }
}
