//! Floors on what is read. The benchmark gives the full figures.

use ch70::internal::signals::dsc::{Band, ConventionalReceiver, Receiver};

use super::cases::{IMPAIRMENTS, RATE_HZ, Score, score, transmit};
use super::only;

fn in_noise(band: Band, eb_n0_db: f64, count: u64) -> Score {
    score(
        band,
        0..count,
        |s, f, r| s.send(f, RATE_HZ, r).noise(eb_n0_db, r),
        |rate, audio| Receiver::decode(rate, Some(band), audio),
    )
}

#[test]
fn both_bands_read_at_5_db() {
    assert_eq!(
        in_noise(Band::Vhf, 5.0, 40),
        Score {
            sent: 40,
            read: 40,
            wrong: 0,
            damaged: 0
        }
    );
    assert_eq!(
        in_noise(Band::Hf, 5.0, 10),
        Score {
            sent: 10,
            read: 10,
            wrong: 0,
            damaged: 0
        }
    );
}

#[test]
fn most_vhf_calls_read_at_3_db_and_few_at_0_db_but_none_wrongly() {
    let (at_3_db, at_0_db) = (in_noise(Band::Vhf, 3.0, 40), in_noise(Band::Vhf, 0.0, 20));
    assert!(
        at_3_db.read >= 30 && at_0_db.read <= 4,
        "{at_3_db:?} {at_0_db:?}"
    );
    assert_eq!(at_3_db.wrong + at_0_db.wrong, 0);
}

/// An ideal slicer reads 90 % at 11 dB, so this also checks the noise generator's scale.
#[test]
fn the_conventional_decoder_is_a_fair_baseline() {
    let read_at = |db: f64| {
        let decode = |rate, audio: &[f32]| ConventionalReceiver::decode(rate, Band::Vhf, audio);
        score(
            Band::Vhf,
            0..30,
            |s, f, r| s.send(f, RATE_HZ, r).noise(db, r),
            decode,
        )
        .read
    };
    assert!(read_at(12.0) >= 27);
    assert!(read_at(7.0) <= 3);
}

#[test]
fn every_impairment_is_read_through() {
    for &(name, band, path) in IMPAIRMENTS {
        let count = if band == Band::Vhf { 8 } else { 3 };
        let score = score(band, 0..count, path, |rate, audio| {
            Receiver::decode(rate, Some(band), audio)
        });
        assert!(
            score.read + 1 >= score.sent && score.wrong == 0,
            "{band:?}, {name}: {score:?}"
        );
    }
}

#[test]
fn a_clock_1_percent_off_is_read_so_that_it_can_be_reported() {
    for (band, ratio) in [
        (Band::Vhf, 0.99),
        (Band::Vhf, 1.01),
        (Band::Hf, 0.99),
        (Band::Hf, 1.005),
    ] {
        let (frame, air) = transmit(band, 2, |mut sender, frame, random| {
            sender.baud *= ratio;
            sender.send(frame, RATE_HZ, random).noise(20.0, random)
        });
        assert_eq!(
            only(Receiver::decode(air.rate(), Some(band), &air.audio())).frame(),
            Some(frame)
        );
    }
}

#[test]
fn a_call_reports_its_level_pitch_and_clock() {
    for (band, eb_n0_db, offset_hz, is_inverted) in [
        (Band::Vhf, 8.0, -35.0, false),
        (Band::Vhf, 20.0, 12.0, false),
        (Band::Hf, 14.0, -610.0, true),
    ] {
        let (frame, air) = transmit(band, 1, |mut sender, frame, random| {
            let tones_hz = [band.y_tone_hz(), band.b_tone_hz()].map(f64::from);
            (sender.y_hz, sender.b_hz) = (
                tones_hz[usize::from(is_inverted)],
                tones_hz[usize::from(!is_inverted)],
            );
            sender.baud = f64::from(band.baud()) * 1.001;
            sender
                .shifted(offset_hz)
                .send(frame, RATE_HZ, random)
                .noise(eb_n0_db, random)
        });
        let heard = only(Receiver::decode(air.rate(), None, &air.audio()));
        assert_eq!((heard.band, heard.is_inverted), (band, is_inverted));
        assert_eq!(heard.call.values().unwrap(), frame.call.symbols());
        assert!(
            (f64::from(heard.snr_db) - eb_n0_db).abs() < 0.7,
            "{heard:?}"
        );
        assert!(
            (f64::from(heard.tone_offset_hz) - offset_hz).abs() < 3.0,
            "{heard:?}"
        );
        let clock = f64::from(RATE_HZ) / heard.samples_per_bit / f64::from(band.baud());
        assert!((clock - 1.001).abs() < 1e-4, "{clock}");
        assert!(
            (heard.start_sample.abs_diff(air.call.start as u64) as f64)
                < 1.5 * heard.samples_per_bit
        );
    }
}
