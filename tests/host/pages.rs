//! The commissioning record and the cards.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::install::{Detail, Findings, Job, Template, Trial, UnitFacts};
use ch70::internal::report::commissioning::Commissioning;
use ch70::internal::signals::dsc::{Mmsi, Modulation, Receiver, alarm, modulate};
use ch70::internal::unit::logic::{Attested, Keyword, Kind};
use ch70::internal::unit::simulator::Simulator;

fn finished_job() -> Job {
    let mut job = Template::ALL[3].job();
    job.vessel = "Kittiwake".into();
    (job.mmsi, job.call_to) = ("338000001".into(), "003380002".into());
    job.attested = Attested {
        one_watt: true,
        channel_70: true,
    };
    job
}

fn heard(to: Mmsi, from: Mmsi) -> Trial {
    let (frame, rate) = (alarm::frame(to, from), SampleRate::new(8_000).unwrap());
    let samples = modulate(frame.bits(), Modulation::nominal(frame.band), rate);
    let heard = Receiver::decode(rate, Some(frame.band), &samples);
    Trial::Heard((&heard[0]).into())
}

fn all_well() -> Findings {
    let config = finished_job().config().unwrap();
    Findings {
        seen: [true; 8],
        trial: heard(config.call_to, config.mmsi),
        radio_rang: Some(true),
    }
}

/// The record, the owner's card and the recipient's.
fn pages(job: &Job, findings: &Findings) -> [String; 3] {
    let unit = Simulator::armed(&job.config().unwrap()).unwrap();
    let status = unit.status().unwrap();
    let it = Commissioning {
        job,
        findings,
        unit: Some(UnitFacts {
            kind: Kind::Real,
            status: &status,
            config: unit.config(),
        }),
        unit_name: "model-1 0042",
        date: jiff::civil::date(2026, 5, 1),
    };
    [it.record(), it.owner_card(), it.recipient_card()].map(Result::unwrap)
}

#[test]
fn a_complete_record_holds_the_proof() {
    let job = finished_job();
    let [record, owner, recipient] = pages(&job, &all_well());
    let crc = format!("{:08X}", job.config().unwrap().crc());
    let symbols = "120 120 0 33 80 0 20 100 33 80 0 0 10 126";
    for proof in [
        "Commissioned",
        &crc,
        symbols,
        "from 338000001 to 003380002",
        "Keel switch",
        "2026-05-01",
    ] {
        assert!(record.contains(proof), "{proof}");
    }
    assert!(owner.contains("003380002") && owner.contains("Keel switch"));
    assert!(recipient.contains("338000001") && recipient.contains("go and look"));
}

#[test]
fn a_record_never_claims_what_was_not_seen() {
    let mut one_unseen = all_well();
    one_unseen.seen[2] = false;
    for (findings, words) in [
        (one_unseen, "Input 3 was not seen"),
        (
            Findings {
                trial: Trial::NotMade,
                ..all_well()
            },
            "No trial call",
        ),
        (
            Findings {
                trial: heard(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN),
                ..all_well()
            },
            "not this job",
        ),
        (
            Findings {
                radio_rang: Some(false),
                ..all_well()
            },
            "did not ring",
        ),
        (
            Findings {
                trial: Trial::SentNotHeard,
                radio_rang: None,
                ..all_well()
            },
            "Sent, not heard",
        ),
    ] {
        let [record, ..] = pages(&finished_job(), &findings);
        assert!(
            record.contains(words) && record.contains("Not complete"),
            "{words}"
        );
        assert!(!record.contains("Commissioned"), "{words}");
    }
}

#[test]
fn typed_text_stays_text_and_nothing_is_fetched() {
    let mut job = finished_job();
    job.vessel = "<script>{{ 1 }}".into();
    job.sensors[0].as_mut().unwrap().name = "<script>".into();
    for &detail in Detail::ALL {
        *job.detail_mut(detail) = "<script>".into();
    }
    for page in pages(&job, &all_well()) {
        assert!(page.contains("&lt;script&gt;{{ 1 }}"));
        assert!(
            ["<script", "src=", "href=", "url("]
                .iter()
                .all(|it| !page.contains(it))
        );
    }
}
