//! Eight hours of the booth in fast time, with strangers pressing things. It fails if a press is
//! ignored, a wrong boat is shown, help comes unasked or memory grows.

mod memory;

use std::time::Instant;

use ch70::internal::service::demo::{Beat, Show, Touch};
use ch70::internal::signals::dsc::Mmsi;
use ch70::internal::unit::logic::{Condition, Keyword};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const HOURS: u32 = 8;
const FRAMES_PER_S: u32 = 60;
const ALLOWED_GROWTH_KIB: u64 = 1024;

#[derive(Default)]
struct Tally {
    touches: u32,
    stories: u64,
    calls: u32,
    unread: u32,
    rescues: u32,
}

fn main() {
    let (mut show, mut random) = (Show::default(), Pcg64::seed_from_u64(70));
    let (mut tally, mut first_hour_kib) = (Tally::default(), None);
    let started = Instant::now();
    println!("hour  touches  stories  calls  unread  rescues  resident KiB");
    for hour in 1..=HOURS {
        for _ in 0..20 {
            // Three minutes of an empty stand, a patient visitor or a child.
            let touches_per_s = [0.0, 0.05, 0.2, 3.0][random.random_range(0..4)];
            run_spell(&mut show, &mut random, touches_per_s, &mut tally);
        }
        let Tally {
            touches,
            stories,
            calls,
            unread,
            rescues,
        } = tally;
        let kib = memory::resident_kib();
        let memory = kib.map_or("not measured".into(), |kib| kib.to_string());
        println!(
            "{hour:>4} {touches:>8} {stories:>8} {calls:>6} {unread:>7} {rescues:>8} {memory:>13}"
        );
        first_hour_kib = first_hour_kib.or(kib);
        assert!(
            kib <= first_hour_kib.map(|first| first + ALLOWED_GROWTH_KIB),
            "memory grew"
        );
    }
    println!("run in {:.0} s", started.elapsed().as_secs_f64());
}

fn run_spell(show: &mut Show, random: &mut Pcg64, touches_per_s: f64, tally: &mut Tally) {
    let frame_s = 1.0 / f64::from(FRAMES_PER_S);
    let mut last_beat = Beat::Calm;
    for _ in 0..180 * FRAMES_PER_S {
        let touch = random
            .random_bool(touches_per_s * frame_s)
            .then(|| any_touch(random));
        touch.into_iter().for_each(|touch| show.touch(touch));
        let scene = show.advance(frame_s);
        let moment = &scene.moment;
        if let Some(Touch::Press(condition)) = touch {
            assert_eq!((moment.condition, moment.beat), (condition, Beat::Trip));
        }
        match (std::mem::replace(&mut last_beat, moment.beat), moment.beat) {
            (Beat::Call, Beat::Ring) => {
                tally.calls += 1;
                match moment.reception.as_ref().and_then(|it| it.radio_caller()) {
                    Some(caller) => assert_eq!(caller, Mmsi::DEMO_OWN),
                    None => tally.unread += 1,
                }
            }
            (Beat::Rescue, Beat::Safe) => {
                tally.rescues += 1;
                let alert = moment.alert.as_ref().expect("help came unasked");
                assert!(alert.latest.event.subject().contains("Sea Otter"));
            }
            _ => {}
        }
        tally.touches += u32::from(touch.is_some());
        tally.stories = scene.story_number;
    }
}

fn any_touch(random: &mut Pcg64) -> Touch {
    match random.random_range(0..15) {
        index @ 0..8 => Touch::Press(Condition::ALL[index]),
        8 | 9 => Touch::Busy(random.random_bool(0.4)),
        10 => Touch::Seek(random.random_range(0.0..1000.0)),
        11 => Touch::Mute(random.random_bool(0.5)),
        12 => Touch::Signal(random.random_bool(0.5)),
        _ => Touch::Noise(random.random_range(-0.1..1.1)),
    }
}
