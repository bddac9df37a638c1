//! Recordings that lost or repeated a few samples, and don't say so.

use ch70::internal::check::Verdict;

use super::generate::*;
use super::truth::*;

/// Drops `count` samples at a share of the audio, or repeats them if it is positive.
fn slipped(mut audio: Audio, share: f64, count: isize) -> Audio {
    let at = (share * audio.samples.len() as f64) as usize;
    let rest = audio.samples.split_off(at);
    audio.samples.extend(&rest[..count.max(0) as usize]);
    audio.samples.extend(&rest[(-count).max(0) as usize..]);
    audio
}

#[track_caller]
fn assert_left_open(rate_hz: u32, fsk: Fsk, slips: &[(f64, isize)]) {
    for &(share, count) in slips {
        let dots = if fsk.baud < 200.0 { 200 } else { 20 };
        let audio = slipped(call(rate_hz, fsk, dots), share, count);
        let measured = audio.noisy(fsk.baud * ratio(30.0), 1).measure_one("dsc");
        let case = format!(
            "{count} at {share}, {rate_hz} Hz, {fsk:?}: {}",
            measured.summary()
        );
        assert_eq!(measured.verdict(), Verdict::Inconclusive, "{case}");
        assert!(
            with_verdict(&measured, Verdict::Inconclusive).contains(&"baud"),
            "{case}"
        );
        assert!(
            measured.notes.concat().contains("drops or repeats"),
            "{case}"
        );
    }
}

#[test]
fn a_slip_in_a_vhf_call_leaves_its_baud_open() {
    assert_left_open(48_000, VHF, &[(0.3, -8), (0.5, -1), (0.6, 8), (0.7, -28)]);
    assert_left_open(8_000, VHF, &[(0.3, 1), (0.5, -8), (0.6, -2), (0.7, 5)]);
    for modem in [Modem::RoundedEdges, Modem::Switched, Modem::Restarted] {
        assert_left_open(44_100, Fsk { modem, ..VHF }, &[(0.5, -8)]);
    }
}

#[test]
fn a_slip_in_an_mf_hf_call_leaves_its_baud_open() {
    // Five samples are nearly a whole cycle of both tones.
    assert_left_open(8_000, HF, &[(0.4, -8), (0.6, 1), (0.8, -5)]);
}

#[test]
fn a_slip_in_steady_dots_leaves_their_baud_open() {
    let audio = Audio::new(48_000)
        .silence(0.1)
        .keyed(VHF, &dots(800))
        .silence(0.1);
    let measured = slipped(audio, 0.5, -8).measure_one("dots");
    assert_eq!(with_verdict(&measured, Verdict::Inconclusive), ["baud"]);
}

#[test]
fn a_wrong_baud_fails_with_a_slip_or_without() {
    for count in [0, -8] {
        let audio = call(
            48_000,
            Fsk {
                baud: 1200.24,
                ..VHF
            },
            20,
        );
        let measured = slipped(audio, 0.4, count).measure_one("dsc");
        assert_eq!(with_verdict(&measured, Verdict::Fail), ["baud"]);
        assert_reads(&measured, "baud", 1200.24, 0.012, count);
    }
}
