//! ch70 only reads beacons.

use std::path::Path;

use ch70::internal::dsp::Clip;
use ch70::internal::dsp::iq::{RATE, Tuner};
use ch70::internal::dsp::{Samples, Stream};
use ch70::internal::gate::{self, Destination, Play};
use ch70::internal::io::audio::Recording;
use ch70::internal::signals::beacon::{Beacon, Homer};
use ch70::internal::signals::{Decoders, Signal, hazard_in};

use super::sender::{Capture, LIVE, SELF_TEST, Sender, discriminator, loudspeaker};
use super::support::{SHORT, only, tuning};
use crate::common::calls::TEST_CALL;
use crate::common::generator::Generator;
use crate::common::{files_under, run, shared};

fn assert_kept_from_radios(clip: Clip) {
    assert!(
        gate::speaker_warning(&clip)
            .unwrap()
            .contains("distress beacon")
    );
    for radio in [
        None,
        Some(Destination::DummyLoad),
        Some(Destination::Antenna),
    ] {
        assert!(gate::inspect(&Play::new(clip.clone()), radio).is_err());
    }
}

#[test]
fn a_received_burst_never_goes_to_a_radio_alone_or_behind_a_call() {
    let iq = |sync| Sender::new(sync, SHORT).iq(Capture::at(48e3, 0.0, 70.0, 1));
    for sync in [LIVE, SELF_TEST] {
        let clip = Clip::new(RATE, discriminator(&iq(sync)));
        assert_eq!(hazard_in(&clip).unwrap().is_distress, sync == LIVE);
        assert_kept_from_radios(clip);
    }
    let call = Generator::new(48_000, ch70::Band::Vhf).call(&TEST_CALL);
    let alone = Play::new(Clip::new(RATE, call.clone()));
    assert_eq!(gate::inspect(&alone, Some(Destination::Antenna)), Ok(()));
    let bits = &loudspeaker(&discriminator(&iq(LIVE)))[13_000..33_100];
    assert_kept_from_radios(Clip::new(RATE, [&call[..], &[0.0; 4800], bits].concat()));

    // What the log keeps of a burst in IQ.
    let tuning = tuning(48e3, 406.025e6);
    let mut decoders = Decoders::new(&[&Beacon], Stream::Iq(tuning)).keeping_audio();
    let found = decoders.push([Samples::Iq(&Tuner::new(tuning).push(&iq(LIVE), 0))]);
    let kept = only([found, decoders.finish()].concat());
    assert_kept_from_radios(Clip::new(RATE, kept.audio.to_vec()));
    assert_kept_from_radios(Homer.example(RATE));
}

#[test]
fn no_real_burst_goes_to_a_radio() {
    let Some(folder) = shared("recordings/beacon") else {
        return;
    };
    for path in files_under(&folder, "wav") {
        let recording = Recording::load(&path).unwrap();
        assert_kept_from_radios(Clip::new(recording.rate, recording.channels[0].to_vec()));
    }
}

/// Only the rehearsal, which has no files and no outputs, may call the generators.
#[test]
fn no_command_or_button_makes_a_burst_or_a_homing_tone() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_allowed = |path: &Path| {
        ["signals/beacon", "survey", "internal.rs"]
            .iter()
            .any(|it| path.starts_with(root.join(it)))
    };
    for path in files_under(&root, "rs")
        .into_iter()
        .filter(|it| !is_allowed(it))
    {
        let code = std::fs::read_to_string(&path)
            .unwrap()
            .replace(".example()", "");
        for maker in ["VirtualBurst", "VirtualHomer", ".example("] {
            assert!(!code.contains(maker), "{path:?} uses {maker}");
        }
    }
    let home = tempfile::tempdir().unwrap();
    for signal in ["beacon", "homer", "epirb"] {
        assert_eq!(
            run(home.path(), &["encode", signal, "-o", "b.wav"]).code,
            Some(2)
        );
    }
    assert_eq!(
        run(home.path(), &["beacon", SHORT, "-o", "b.wav"]).code,
        Some(2)
    );
    assert!(!home.path().join("b.wav").exists());
}
