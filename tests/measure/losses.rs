//! Input that lost samples, and says where.

use ch70::internal::check::{SoundCardClock, Verdict};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::audit::{self, Call};
use ch70::internal::signals::{Analyzer, Measurement, Options};

use super::generate::*;
use super::truth::*;
use crate::common::calls::ALARM;

/// Measures the audio less these stretches, each a start and a length in seconds.
fn measure_without(audio: &Audio, losses_s: &[(f64, f64)]) -> Vec<Measurement> {
    let rate = SampleRate::new(audio.rate_hz).unwrap();
    let options = Options {
        clock: SoundCardClock::new(0.0, 0.0).unwrap(),
        ..Options::default()
    };
    let (mut analyzer, mut found, mut next) = (Analyzer::new(rate, options), Vec::new(), 0);
    for &(start_s, length_s) in losses_s {
        found.extend(analyzer.push(&audio.samples[next..rate.samples(start_s)]));
        analyzer.samples_lost();
        next = rate.samples(start_s + length_s);
    }
    found.extend(analyzer.push(&audio.samples[next..]));
    found.extend(analyzer.finish());
    found
}

fn calls_apart(gaps_s: &[f64]) -> Audio {
    let bits = call_bits(20, &ALARM);
    let first = Audio::new(8_000).silence(1.0).keyed(VHF, &bits);
    let add = |audio: Audio, &gap_s| audio.silence(gap_s).keyed(VHF, &bits);
    gaps_s.iter().fold(first, add).silence(1.0)
}

#[test]
fn only_the_signal_that_spans_a_loss_is_inconclusive_and_it_says_why() {
    let found = measure_without(&calls_apart(&[1.0, 1.0]), &[(2.8, 0.000_25)]);
    let verdicts: Vec<Verdict> = found.iter().map(Measurement::verdict).collect();
    assert_eq!(
        verdicts,
        [Verdict::Pass, Verdict::Inconclusive, Verdict::Pass]
    );
    assert!(with_verdict(&found[1], Verdict::Pass).is_empty());
    assert!(found[1].notes.concat().contains("lost samples"));
}

#[test]
fn an_alarm_shortened_by_a_loss_does_not_fail() {
    let alarm = Audio::new(8_000)
        .silence(0.5)
        .tones(&two_tone(124))
        .silence(2.0);
    for loss_s in [(10.1, 20.0), (5.0, 27.0), (0.2, 25.0)] {
        let found = measure_without(&alarm, &[loss_s]);
        assert_eq!(names(&found), ["two-tone"]);
        assert_eq!(found[0].verdict(), Verdict::Inconclusive, "{loss_s:?}");
    }
}

#[test]
fn an_audit_across_a_loss_is_inconclusive_and_a_fault_elsewhere_still_fails() {
    let judged = |gaps_s: &[f64], loss_s| {
        let found = measure_without(&calls_apart(gaps_s), &[loss_s]);
        let calls: Vec<Call> = found.iter().filter_map(Call::measured).collect();
        audit::judge(&calls, audit::Options::default())
    };
    for lost_s in [0.01, 3.0] {
        let audit = judged(&[5.5], (2.0, lost_s));
        assert_eq!(
            audit.summary(),
            "no failures; wait before the first repeat, breaks in the input not determined"
        );
        assert!(audit.senders[0].notes[0].contains("lost input samples"));
    }
    assert_eq!(judged(&[5.5], (0.2, 0.1)).verdict(), Verdict::Pass);
    assert_eq!(judged(&[2.0, 2.0], (4.5, 0.5)).verdict(), Verdict::Fail);
}
