//! Noise, fading, crashes and slips, in brief. `cargo bench --bench nbdp` has the full figures.

use ch70::internal::signals::nbdp::Receiver;

use super::air::{Air, Phase, dsc_call, errors, navtex, prose, signals_of};
use super::support::{hear, only, rate};

/// The percentages that are wrong at all, and wrong with no `*`.
fn wrong_percent(air: Air) -> [f64; 2] {
    let text = prose(400, air.seed);
    let heard = hear(air, &navtex("KA42", &text));
    assert!(heard.iter().all(|it| !it.is_good() || it.text == text));
    let read: String = heard.iter().map(|it| &*it.text).collect();
    [false, true]
        .map(|is_star_free| 100.0 * errors(&text, &read, is_star_free) as f64 / text.len() as f64)
}

#[test]
fn a_weak_signal_is_read_and_its_errors_are_mostly_stars() {
    let air = Air {
        center_hz: 913.0,
        clock_ppm: 200.0,
        ..Air::CLEAR
    };
    let [wrong, unmarked] = wrong_percent(Air {
        ebn0_db: 4.5,
        ..air
    });
    assert!(wrong < 2.0 && unmarked < 0.5, "{wrong} {unmarked}");
    // Better than this, and the noise is not as stated.
    let [wrong, unmarked] = wrong_percent(Air {
        ebn0_db: 2.0,
        ..air
    });
    assert!(
        (2.0..20.0).contains(&wrong) && unmarked < wrong / 2.0,
        "{wrong} {unmarked}"
    );
}

#[test]
fn a_phase_that_jumps_is_read_at_9_db() {
    for phase in [Phase::Random, Phase::Switched] {
        let [wrong, _] = wrong_percent(Air {
            phase,
            ebn0_db: 9.0,
            ..Air::CLEAR
        });
        assert!(wrong <= 1.0, "{phase:?}: {wrong}");
    }
}

#[test]
fn fading_and_crashes_cost_less_than_they_cost_soft_bits() {
    let air = Air {
        ebn0_db: 10.0,
        ..Air::CLEAR
    };
    for air in [
        Air {
            fading_hz: 0.5,
            ..air
        },
        Air {
            crashes_per_s: 1.0,
            ..air
        },
    ] {
        let text = prose(400, air.seed);
        let bits = navtex("KA42", &text);
        let baseline = air.read_by_soft_bits(&air.carry(&bits), bits.len());
        let baseline = errors(&format!("ZCZC KA42\n{text}NNNN\n\n"), &baseline, false);
        let [wrong, _] = wrong_percent(air);
        assert!(
            wrong < 100.0 * baseline as f64 / text.len() as f64,
            "{wrong} {baseline}"
        );
    }
}

#[test]
fn a_slip_costs_a_few_characters_and_never_passes_unmarked() {
    let (air, text) = (
        Air {
            ebn0_db: 15.0,
            ..Air::CLEAR
        },
        prose(60, 3),
    );
    // Part of a bit, one bit, one slot, a bit short of a character, one character, and many.
    for dropped_s in [0.004, 0.006, 0.01, 0.07, 0.13, 0.14, 0.333] {
        let mut samples = air.carry(&navtex("KA42", &text));
        samples.drain(rate().samples(10.0)..rate().samples(10.0 + dropped_s));
        let heard = only(Receiver::decode(rate(), &samples));
        assert!(
            heard.id().is_some() && heard.is_ended && errors(&text, &heard.text, false) <= 5,
            "{dropped_s}: {}",
            heard.text
        );
        assert!(
            heard.text == text || heard.text.contains('*'),
            "{dropped_s}: {}",
            heard.text
        );
    }
}

#[test]
fn a_slip_between_like_digits_is_never_good() {
    let text = "WRECK AT 30-42.9N 020-05.6W KEEP CLEAR\n";
    let digit_s =
        Air::LEAD_S + 0.14 * (20 + signals_of("\nZCZC KA42\nWRECK AT 30-42.9N 0").len()) as f64;
    for late_s in [-0.1, -0.03, 0.04, 0.11] {
        let mut samples = Air::CLEAR.carry(&navtex("KA42", text));
        samples.drain(rate().samples(digit_s + late_s)..rate().samples(digit_s + late_s + 0.333));
        let heard = only(Receiver::decode(rate(), &samples));
        assert!(heard.text == text || !heard.is_good(), "{}", heard.text);
    }
}

#[test]
fn noise_dsc_and_steady_keying_give_no_text() {
    let air = Air {
        crashes_per_s: 0.5,
        ..Air::CLEAR
    };
    assert_eq!(Receiver::decode(rate(), &air.noise(60.0)), []);
    let calls = [dsc_call(200, 1), dsc_call(20, 2)].concat();
    for bits in [
        calls,
        [true, false].repeat(300),
        vec![true; 400],
        super::air::bits_of(&"a".repeat(60)),
    ] {
        assert_eq!(hear(air, &bits), []);
    }
}
