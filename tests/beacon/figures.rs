//! A burst's figures against the truths of its formulas. Each check both passes and fails.

use ch70::internal::check::Verdict;
use ch70::internal::dsp::iq::RATE;
use ch70::internal::signals::Measurement;
use ch70::internal::signals::beacon::{Air, BeaconMessage, FrameSync, VirtualBurst};
use ch70::internal::signals::dsc::Mmsi;

use super::sender::{Capture, Edge, SELF_TEST, Sender, discriminator};
use super::support::{
    SHORT, assert_figure, long, measured, measured_if_stated, measured_in_audio, message, only,
    tuned_to, tuning, with_verdict,
};

/// On 406.037 MHz.
fn measure(sender: &Sender, error_hz: f64, cn0_dbhz: f64) -> Measurement {
    let iq = sender.iq(Capture::at(96e3, error_hz - 8e3, cn0_dbhz, 5));
    only(measured(tuned_to(406.037e6, 96e3, 406.045e6), &iq))
}

#[test]
fn a_good_burst_has_its_figures_whatever_the_shape_of_its_edges() {
    for (edge, rise_us) in [
        (Edge::Linear, 220.0),
        (Edge::Tanh, 90.0),
        (Edge::Exponential, 150.0),
    ] {
        let sender = Sender {
            bit_rate: 402.0,
            carrier_s: 0.1608,
            peaks_rad: [1.17, -1.05],
            edge,
            rise_s: rise_us / 1e6,
            stretch_s: 25e-6,
            ramp_s: 0.003,
            ..Sender::new(SELF_TEST, &long())
        };
        let found = measure(&sender, -730.0, 72.0);
        assert_eq!(found.verdict(), Verdict::Pass, "{}", found.summary());
        for (name, truth, doubt) in [
            ("bit_rate", 402.0, 0.2),
            ("carrier_ms", 160.8, 0.5),
            ("burst_ms", 1e3 * sender.length_s(), 0.7),
            ("frequency_error_hz", -730.0, 1.0),
            ("frequency_hz", 406_036_270.0, 1.0),
            ("phase_deviation_rad", 1.11, 0.01),
            ("positive_deviation_rad", 1.17, 0.02),
            ("negative_deviation_rad", 1.05, 0.02),
            ("rise_time_us", rise_us, 30.0),
            ("fall_time_us", rise_us, 30.0),
            ("symmetry", 0.02, 0.025),
            ("cn0_dbhz", 72.0, 2.0),
        ] {
            assert_figure(&found, name, truth, doubt);
        }
    }
}

#[test]
fn the_lengths_of_a_burst_that_is_switched_abruptly_cover_the_truth() {
    let sender = Sender {
        bit_rate: 405.0,
        carrier_s: 0.157,
        ramp_s: 1e-6,
        ..Sender::new(SELF_TEST, SHORT)
    };
    let found = measure(&sender, 0.0, 75.0);
    assert_figure(&found, "carrier_ms", 157.0, 0.5);
    assert_figure(&found, "burst_ms", 1e3 * sender.length_s(), 0.5);
}

#[test]
fn each_fault_fails_its_own_checks_alone() {
    let fails = |error_hz: f64, spoil: fn(&mut Sender)| {
        let mut sender = Sender::new(SELF_TEST, SHORT);
        spoil(&mut sender);
        with_verdict(&measure(&sender, error_hz, 70.0), Verdict::Fail)
    };
    assert_eq!(fails(-2500.0, |_| ()), ["frequency_error_hz"]);
    assert_eq!(fails(0.0, |it| it.bit_rate = 405.0), ["bit_rate"]);
    assert_eq!(
        fails(0.0, |it| it.bit_rate = 386.0),
        ["bit_rate", "burst_ms"]
    );
    assert_eq!(fails(0.0, |it| it.carrier_s = 0.157), ["carrier_ms"]);
    assert_eq!(
        fails(0.0, |it| it.carrier_s = 0.1),
        ["carrier_ms", "burst_ms"]
    );
    assert_eq!(
        fails(0.0, |it| it.rise_s = 330e-6),
        ["rise_time_us", "fall_time_us"]
    );
    assert_eq!(fails(0.0, |it| it.stretch_s = 110e-6), ["symmetry"]);
    assert_eq!(
        fails(0.0, |it| it.peaks_rad[0] = 1.25),
        ["positive_deviation_rad"]
    );
    let all = [
        "phase_deviation_rad",
        "positive_deviation_rad",
        "negative_deviation_rad",
    ];
    assert_eq!(fails(0.0, |it| it.peaks_rad = [1.5, -1.5]), all);
}

#[test]
fn a_carrier_does_not_pass_as_the_next_channels() {
    use Verdict::{Fail, Inconclusive, Pass};
    // Offsets from 406.037 MHz, whose neighbors lie 3 kHz above and 6 kHz below.
    for (offset_hz, by_nearest, by_label) in [
        (1200.0, Inconclusive, Pass),
        (3000.0, Inconclusive, Fail),
        (-6000.0, Inconclusive, Fail),
        (-3000.0, Fail, Fail),
    ] {
        let iq = Sender::new(SELF_TEST, SHORT).iq(Capture::at(48e3, offset_hz - 8e3, 70.0, 5));
        for (is_stated, verdict) in [(false, by_nearest), (true, by_label)] {
            let tuning = tuned_to(406.037e6, 48e3, 406.045e6);
            let found = only(measured_if_stated(is_stated, tuning, &iq));
            assert_eq!(found.verdict(), verdict, "{offset_hz}");
            assert!(with_verdict(&found, verdict).contains(&"frequency_error_hz"));
            let says_so = found.notes.iter().any(|it| it.contains("is assumed"));
            assert_eq!(says_so, !is_stated);
        }
    }
}

#[test]
fn in_audio_a_lawful_ramp_of_the_power_fails_no_length() {
    for (carrier_s, verdict) in [(0.16, Verdict::Inconclusive), (0.175, Verdict::Fail)] {
        let sender = Sender {
            carrier_s,
            ramp_s: 0.0045,
            ..Sender::new(SELF_TEST, SHORT)
        };
        let audio = discriminator(&sender.iq(Capture::at(48e3, 500.0, 75.0, 1)));
        let found = only(measured_in_audio(RATE, &audio));
        assert_eq!(with_verdict(&found, verdict), ["carrier_ms", "burst_ms"]);
    }
}

#[test]
fn a_return_link_beacon_has_a_tighter_bit_rate() {
    let hex = message(&[(2, 0b10), (10, 338), (4, 0b1101), (45, 77), (26, 0)]);
    let sender = Sender {
        bit_rate: 401.0,
        ..Sender::new(SELF_TEST, &hex)
    };
    assert_eq!(
        with_verdict(&measure(&sender, 0.0, 70.0), Verdict::Fail),
        ["bit_rate"]
    );
}

#[test]
fn what_noise_hides_or_the_capture_lacks_neither_passes_nor_fails() {
    let sender = Sender::new(SELF_TEST, &long());
    let weak = measure(&sender, 0.0, 37.0);
    assert_eq!(weak.verdict(), Verdict::Inconclusive);
    assert!(with_verdict(&weak, Verdict::Inconclusive).contains(&"rise_time_us"));

    let iq = sender.iq(Capture::at(96e3, -8e3, 70.0, 5));
    let late = only(measured(
        tuned_to(406.037e6, 96e3, 406.045e6),
        &iq[28_000..],
    ));
    assert_eq!(
        with_verdict(&late, Verdict::Inconclusive),
        ["carrier_ms", "burst_ms"]
    );
    assert_eq!(late.verdict(), Verdict::Inconclusive);

    let mirrored: Vec<_> = iq.iter().map(|z| z.conj()).collect();
    let mirrored = only(measured(tuned_to(406.037e6, 96e3, 406.029e6), &mirrored));
    assert_eq!(
        with_verdict(&mirrored, Verdict::Inconclusive),
        ["phase sense"]
    );

    // The capture's own filter makes any edge look about as slow as T.001 wants it.
    let sharp = Sender {
        rise_s: 10e-6,
        ..sender
    };
    let narrow = only(measured(
        tuning(12e3, 406.025e6),
        &sharp.iq(Capture::at(12e3, 300.0, 70.0, 5)),
    ));
    assert!(!with_verdict(&narrow, Verdict::Pass).contains(&"rise_time_us"));
}

#[test]
fn audio_gives_the_timing_by_the_hiss_and_a_squelch_leaves_it_open() {
    let audio = |carrier_s| {
        let sender = Sender {
            carrier_s,
            bit_rate: 398.5,
            ..Sender::new(SELF_TEST, SHORT)
        };
        discriminator(&sender.iq(Capture::at(48e3, 900.0, 62.0, 1)))
    };
    let good = only(measured_in_audio(RATE, &audio(0.16)));
    assert_eq!(good.verdict(), Verdict::Pass);
    assert_figure(&good, "bit_rate", 398.5, 0.4);
    assert_figure(&good, "carrier_ms", 160.0, 1.2);
    assert_figure(&good, "burst_ms", 441.05, 1.5);
    assert!(good.reading("phase_deviation_rad").is_none());
    let short = only(measured_in_audio(RATE, &audio(0.15)));
    assert_eq!(
        with_verdict(&short, Verdict::Fail),
        ["carrier_ms", "burst_ms"]
    );

    let mut squelched = audio(0.16);
    squelched[..14_400].fill(0.0);
    let squelched = only(measured_in_audio(RATE, &squelched));
    assert_eq!(
        with_verdict(&squelched, Verdict::Inconclusive),
        ["carrier_ms", "burst_ms"]
    );
}

#[test]
fn the_virtual_beacon_is_what_its_fields_say() {
    let message = BeaconMessage::maritime_user(Mmsi::DEMO_OWN, true);
    let mut burst = VirtualBurst::new(&message, FrameSync::SelfTest);
    let measure =
        |it: &VirtualBurst| only(measured(tuning(96e3, 406.025e6), &it.iq(Air::strong(96e3))));
    assert_eq!(measure(&burst).verdict(), Verdict::Pass);
    (burst.deviation_rad, burst.rise_time_s, burst.asymmetry) = (0.8, 300e-6, 0.08);
    let found = measure(&burst);
    assert_figure(&found, "phase_deviation_rad", 0.8, 0.01);
    assert_figure(&found, "rise_time_us", 300.0, 30.0);
    assert_figure(&found, "symmetry", 0.08, 0.025);
}
