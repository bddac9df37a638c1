//! The virtual transmitter passes, and each of its faults shows in the figure that it should.

use ch70::internal::check::Verdict::{self, Fail, Inconclusive, Pass};
use ch70::internal::dsp::Losses;
use ch70::internal::dsp::iq::{Coverage, Mode, Tuner};
use ch70::internal::signals::Measurement;
use ch70::internal::signals::rf::{RfMeter, TransmitterFault as Fault, VirtualTransmitter};
use num_complex::Complex32;

use super::air::CHANNEL_70_HZ;
use super::support::*;

fn first_call(fault: Option<Fault>) -> Option<Measurement> {
    let coverage = Coverage {
        rate_hz: 192_000.0,
        center_hz: Some(CHANNEL_70_HZ - 22_000.0),
    };
    let tuning = coverage.tuned_to(CHANNEL_70_HZ, Mode::Fm).unwrap();
    let mut samples = vec![Complex32::ZERO; 200_000];
    VirtualTransmitter::new(coverage, CHANNEL_70_HZ, fault).fill(&mut samples);
    let clipped = samples.iter().filter(|z| z.re.abs() >= 1.0).count();
    let block = Tuner::new(tuning)
        .with_wide()
        .push(&samples, clipped as u64);
    RfMeter::new(tuning, calibrated())
        .take(&block, &Losses::default())
        .pop()
}

#[test]
fn each_fault_shows_in_its_own_figure() {
    let cases: [(Option<Fault>, Verdict, &[&str]); 7] = [
        (None, Pass, &[]),
        (Some(Fault::OffFrequency), Fail, &[FREQUENCY]),
        (Some(Fault::OverDeviation), Fail, &[DEVIATION, INDEX]),
        (Some(Fault::UnderDeviation), Fail, &[DEVIATION, INDEX]),
        (Some(Fault::NoPreEmphasis), Fail, &[DEVIATION, INDEX]),
        (Some(Fault::Spur), Fail, &[MASK]),
        (Some(Fault::Overload), Inconclusive, &[]),
    ];
    for (fault, verdict, failing) in cases {
        let found = first_call(fault).unwrap();
        let failed = found.checks.iter().filter(|check| check.verdict == Fail);
        let failed: Vec<&str> = failed.map(|check| check.figure.name).collect();
        assert_eq!(
            (found.verdict(), &failed[..]),
            (verdict, failing),
            "{fault:?}"
        );
    }
    assert_eq!(first_call(Some(Fault::Weak)), None);
}
