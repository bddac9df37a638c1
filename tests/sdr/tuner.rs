//! The downconverter and the demodulators, against formulas.

use std::f64::consts::TAU;

use ch70::internal::dsp::iq::{
    Coverage, Downconverter, IqBlock, Mode, PASS_HZ, RATE, Tuner, Tuning, WIDE_PASS_HZ,
    WIDE_RATE_HZ,
};
use ch70::internal::signals::{ALL, usual_channels};
use num_complex::{Complex32, Complex64};

fn sampled(rate_hz: f64, seconds: f64, signal: impl Fn(f64) -> Complex64) -> Vec<Complex32> {
    let each = (0..(rate_hz * seconds) as usize).map(|index| signal(index as f64 / rate_hz));
    each.map(|z| Complex32::new(z.re as f32, z.im as f32))
        .collect()
}

fn carrier(hz: f64) -> impl Fn(f64) -> Complex64 {
    move |t| Complex64::cis(TAU * hz * t)
}

/// The largest error in the middle third, where no filter meets an end.
fn error(made: &[Complex32], rate_hz: f64, wanted: impl Fn(f64) -> Complex64) -> f64 {
    let at = |index: usize| {
        let made = Complex64::new(made[index].re.into(), made[index].im.into());
        (made - wanted(index as f64 / rate_hz)).norm()
    };
    assert!(made.len() > 100);
    (made.len() / 3..2 * made.len() / 3)
        .map(at)
        .fold(0.0, f64::max)
}

fn converted(
    from_hz: f64,
    offset_hz: f64,
    (to_hz, pass_hz): (f64, f64),
    hz: f64,
) -> Vec<Complex32> {
    let (mut converter, mut out) = (
        Downconverter::new(from_hz, offset_hz, to_hz, pass_hz),
        vec![],
    );
    converter.push(&sampled(from_hz, 0.01, carrier(offset_hz + hz)), &mut out);
    converter.finish(&mut out);
    assert!((out.len() as f64 - 0.01 * to_hz).abs() <= 1.0);
    out
}

const NARROW: (f64, f64) = (RATE.hz() as f64, PASS_HZ);
const WIDE: (f64, f64) = (WIDE_RATE_HZ, WIDE_PASS_HZ);

#[test]
fn the_pass_band_is_flat_and_has_no_delay_from_any_rate() {
    for from_hz in [48e3, 250e3, 1_024e3, 1_000_001.5, 2.4e6, 3.2e6] {
        for to in [NARROW, WIDE] {
            for share in [-1.0, 0.03, 0.6] {
                let hz = share * to.1.min(0.45 * from_hz);
                let out = converted(from_hz, 0.02 * from_hz, to, hz);
                let error = error(&out, to.0, carrier(hz));
                assert!(error < 5e-4, "{hz} Hz from {from_hz} to {to:?}: {error}");
            }
        }
    }
}

#[test]
fn what_would_alias_into_the_pass_band_is_80_db_down_and_beside_it_60() {
    for (from_hz, to) in [(250e3, NARROW), (2.4e6, NARROW), (2_048e3, WIDE)] {
        let first_hz = to.0 - to.1;
        for step in 0..100 {
            let hz = first_hz + (from_hz / 2.0 - first_hz) * (f64::from(step) / 100.0).powi(2);
            let out = converted(from_hz, -1234.0, to, hz);
            let leak = error(&out, to.0, |_| Complex64::ZERO);
            let alias_hz = hz - to.0 * (hz / to.0).round();
            let most = if alias_hz.abs() <= to.1 { 1e-4 } else { 1e-3 };
            assert!(leak < most, "{hz} Hz from {from_hz}: {leak}");
        }
    }
}

fn tuned(mode: Mode, piece: usize, signal: impl Fn(f64) -> Complex64) -> IqBlock {
    let coverage = Coverage {
        rate_hz: 250e3,
        center_hz: None,
    };
    let tuning = Tuning {
        coverage,
        offset_hz: -40e3,
        mode,
    };
    let mut tuner = Tuner::new(tuning).with_wide();
    let samples = sampled(250e3, 0.06, |t| signal(t) * carrier(-40e3)(t));
    let mut blocks: Vec<_> = samples.chunks(piece).map(|it| tuner.push(it, 1)).collect();
    blocks.push(tuner.finish());
    let join = |mut all: IqBlock, block: IqBlock| {
        assert_eq!(block.narrow.len(), block.audio.len());
        assert_eq!(block.wide.len(), 4 * block.audio.len());
        all.audio.extend(block.audio);
        all.narrow.extend(block.narrow);
        all.wide.extend(block.wide);
        all.clipped += block.clipped;
        all
    };
    blocks.into_iter().reduce(join).unwrap()
}

/// The amplitude and phase of a cosine in the middle third.
fn tone(audio: &[f32], hz: f64) -> (f64, f64) {
    let term = |index: usize| f64::from(audio[index]) * carrier(-hz)(index as f64 / 48e3);
    ((960..1920).map(term).sum::<Complex64>() / 480.0).to_polar()
}

#[test]
fn fm_is_de_emphasized_so_that_one_index_gives_one_level_even_off_tune() {
    for hz in [1300.0, 2100.0] {
        let pm = |t: f64| Complex64::cis(TAU * 2000.0 * t + 2.0 * (TAU * hz * t).cos());
        let audio = tuned(Mode::Fm, 4096, pm).audio;
        let (level, radians) = tone(&audio, hz);
        assert!((level / 0.1 - 1.0).abs() < 0.04, "{level}");
        assert!(radians.abs() < 0.25, "{radians}");
        assert!(tone(&audio, 0.0).0 < 1e-3);
        assert!(tone(&audio, 2.0 * hz).0 + tone(&audio, 3.0 * hz).0 < 5e-4);
    }
}

#[test]
fn am_gives_its_envelope_and_usb_only_its_own_sideband() {
    let am = |t: f64| carrier(5000.0)(t) * 0.4 * (1.0 + 0.5 * (TAU * 1000.0 * t).cos());
    assert!((tone(&tuned(Mode::Am, 4096, am).audio, 1000.0).0 - 0.2).abs() < 0.006);

    let both = |t: f64| 0.3 * carrier(1000.0)(t) + 0.5 * carrier(-600.0)(t);
    let audio = tuned(Mode::VOICE, 4096, both).audio;
    let (level, radians) = tone(&audio, 1000.0);
    assert!((level - 0.3).abs() < 1e-3 && radians.abs() < 1e-3);
    assert!(tone(&audio, 600.0).0 < 1e-3);
    let audio = tuned(Mode::DATA, 4096, carrier(-100.0)).audio;
    assert!((tone(&audio, 1600.0).0 - 1.0).abs() < 1e-3);
}

#[test]
fn the_cut_into_blocks_changes_nothing() {
    for mode in [Mode::Fm, Mode::Am, Mode::DATA] {
        let chirp = |t: f64| Complex64::cis(1e5 * t * t);
        let (whole, cut) = (tuned(mode, 15_000, chirp), tuned(mode, 7, chirp));
        assert_eq!(whole.audio.len(), 2880);
        assert!(whole.audio == cut.audio && whole.narrow == cut.narrow && whole.wide == cut.wide);
        assert_eq!(cut.clipped, 15_000u64.div_ceil(7));
    }
}

#[test]
fn the_usual_channel_is_tuned_if_the_capture_holds_it_and_else_the_center() {
    let channels = usual_channels(ALL);
    let usual = |rate_hz, center_hz| {
        let center_hz = Some(center_hz);
        let tuning = Coverage { rate_hz, center_hz }.usual_tuning(&channels);
        (tuning.frequency_hz().unwrap(), tuning.mode)
    };
    assert_eq!(usual(2.4e6, 157e6), (156.525e6, Mode::Fm));
    assert_eq!(usual(250e3, 156.645e6), (156.645e6, Mode::Fm));
    assert_eq!(usual(48e3, 8.41e6), (8414.5e3, Mode::DATA));
    assert_eq!(usual(48e3, 2182e3), (2182e3, Mode::VOICE));
    assert_eq!(usual(250e3, 123.1e6), (123.1e6, Mode::Am));
    assert_eq!(Mode::usual_at(2185.8e3, &channels), Mode::VOICE);
}
