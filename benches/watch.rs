//! 500 boats and 30 days of the harbor watch in fast time. It fails if a call is missed, a wrong
//! boat is named, an alarm doesn't sound, a restart changes anything, or memory grows.
//!
//! Each call is a simulated unit's own audio, in noise, through the receiver, the desk and the
//! journal on disk. Only the quiet between calls is skipped.

mod memory;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use ch70::internal::dsp::{noise, rate::SampleRate};
use ch70::internal::install::Job;
use ch70::internal::install::watch::{Event, Moment};
use ch70::internal::service::watch::{Boats, Desk, WatchEvent, channel_70};
use ch70::internal::signals::Decoders;
use ch70::internal::unit::logic::{Cause, Channel, Input};
use ch70::internal::unit::simulator::{Action, SentCall, Simulator, Step, Timed};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const BOATS: u32 = 500;
const DAYS: u64 = 30;
const DAY_MS: u64 = 86_400_000;
/// Every boat has an alarm every five days.
const ALARMS_PER_DAY: u64 = 100;
/// Long enough for two sensors' five calls.
const INCIDENT_MS: u64 = 4_500_000;
/// For tones at half of full scale at 12 kHz, an Eb/N0 of 15 dB.
const NOISE_RMS: f64 = 0.14;
const SETTLED_DAY: u64 = 5;
/// Keeping every record would add several times as much.
const ALLOWED_GROWTH_KIB: u64 = 2048;

/// A day's calls by when they start, each with its boat.
type Air = BTreeMap<u64, (u32, SentCall)>;

#[derive(Default)]
struct Tally {
    alarms: u32,
    calls: u32,
    counted_as_sent: u32,
}

struct Office {
    desk: Desk,
    boats: Boats,
    rate: SampleRate,
    decoders: Decoders,
    tally: Tally,
}

fn main() {
    let (home, mut random) = (tempfile::tempdir().unwrap(), Pcg64::seed_from_u64(70));
    let (home, rate) = (home.path(), SampleRate::new(12_000).unwrap());
    for boat in 0..BOATS {
        let path = home.join(format!("{boat}.toml"));
        job(boat).save(&path).unwrap();
    }
    let mut office = Office {
        desk: Desk::default(),
        boats: Boats::default(),
        rate,
        decoders: Decoders::new(&[channel_70()], rate).live_from(0),
        tally: Tally::default(),
    };
    let (started, mut settled_kib) = (Instant::now(), None);
    office.desk = Desk::open(Some(home)).unwrap().0;
    println!("day  alarms  calls  counted as sent  standing  journal KiB  resident KiB");
    for day in 1..=DAYS {
        office.boats = office.boats.reread(home).unwrap();
        office.listen(day, &days_calls(day, &mut random), &mut random);
        let kib = memory::resident_kib();
        office.report(day, home, kib);
        settled_kib = settled_kib.or(kib.filter(|_| day == SETTLED_DAY));
        let most_kib = settled_kib.map_or(u64::MAX, |it| it + ALLOWED_GROWTH_KIB);
        assert!(kib <= Some(most_kib), "memory grew");
        if day % 10 == 0 {
            office.restart(home);
        }
    }
    println!("run in {:.0} s", started.elapsed().as_secs_f64());
}

fn job(boat: u32) -> Job {
    let mut job = Job::demo();
    job.vessel = format!("Boat {boat}");
    job.mmsi = (211_000_000 + boat * 10).to_string();
    job
}

/// One in four alarms spreads to a second sensor, and one in four clears early. Each unit hears the
/// calls of those before it, and holds its own back.
fn days_calls(day: u64, random: &mut Pcg64) -> Air {
    let mut air = Air::new();
    for index in 0..ALARMS_PER_DAY {
        let boat = ((day * ALARMS_PER_DAY + index) % u64::from(BOATS)) as u32;
        let from_ms = random.random_range(0..DAY_MS - INCIDENT_MS);
        let step = |at_ms, action| Step { at_ms, action };
        let mut steps = vec![step(0, Action::Trip(Input::ALL[0]))];
        let later_ms = random.random_range(20_000..1_500_000);
        match index % 4 {
            0 => steps.push(step(later_ms, Action::Trip(Input::ALL[1]))),
            1 => steps.push(step(later_ms, Action::Clear(Input::ALL[0]))),
            _ => {}
        }
        steps.extend(busy_spells(&air, from_ms));
        let mut unit = Simulator::armed(&job(boat).config().unwrap()).unwrap();
        let happenings = unit.play(&steps, INCIDENT_MS);
        for call in happenings.iter().filter_map(Timed::call) {
            let earlier = air.insert(from_ms + call.start_ms, (boat, call.clone()));
            assert!(earlier.is_none());
        }
    }
    air
}

/// From a second before each call, so that a unit that keys first has finished by then.
fn busy_spells(air: &Air, from_ms: u64) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for (start_ms, _) in air.range(from_ms + 1000..from_ms + INCIDENT_MS) {
        let step = |after_ms, channel| Step {
            at_ms: start_ms - from_ms - 1000 + after_ms,
            action: Action::Channel(channel),
        };
        let busy = step(0, Channel::Busy);
        if steps.pop_if(|free| free.at_ms >= busy.at_ms).is_none() {
            steps.push(busy);
        }
        steps.push(step(1700, Channel::Free));
    }
    steps
}

impl Office {
    /// By night nobody acknowledges, and by day somebody does at once.
    fn listen(&mut self, day: u64, air: &Air, random: &mut Pcg64) {
        let mut sounded: BTreeMap<u32, i32> = BTreeMap::new();
        for (start_ms, (boat, call)) in air {
            let Cause::Alarm { number, .. } = call.cause else {
                unreachable!()
            };
            let at_ms = day * DAY_MS + start_ms + call.end_ms - call.start_ms;
            let at = Moment::recorded(at_ms as f64 / 1000.0);
            let (counted, is_sounding) = self.hear(*boat, call, at, random.random());
            let unsounded = sounded.entry(*boat).or_default();
            *unsounded += i32::from(is_sounding) - i32::from(number == 2);
            assert!(*unsounded >= 0, "an alarm of boat {boat} didn't sound");
            self.tally.alarms += u32::from(number == 1);
            self.tally.calls += 1;
            self.tally.counted_as_sent += u32::from(counted == number);
            if *start_ms > DAY_MS / 3 {
                self.desk.acknowledge_all(at);
            }
        }
    }

    /// Which call it was taken for, and whether it sounds.
    fn hear(&mut self, boat: u32, call: &SentCall, at: Moment, seed: u64) -> (u8, bool) {
        let quiet = vec![0.0; self.rate.samples(0.4)];
        let mut audio = [&quiet[..], &call.audio(self.rate), &quiet].concat();
        noise::add(&mut audio, NOISE_RMS, seed);
        let [heard] = &self.decoders.push([&audio])[..] else {
            panic!("a call of boat {boat} was missed");
        };
        let event = self.desk.hear(&heard.message, at, &self.boats.roster);
        assert_eq!(self.desk.unsaved(), None);
        if let Some(WatchEvent::Record(record)) = &event
            && let Event::Alarm {
                boat: named, call, ..
            } = &record.event
        {
            assert_eq!(named.name(), format!("Boat {boat}"));
            return (*call, !record.is_acknowledged);
        }
        panic!("a call of boat {boat} gave {event:?}");
    }

    fn restart(&mut self, home: &Path) {
        let before = std::mem::take(&mut self.desk).watch().clone();
        self.desk = Desk::open(Some(home)).unwrap().0;
        assert!(before == *self.desk.watch(), "a restart changed the watch");
    }

    fn report(&self, day: u64, home: &Path, kib: Option<u64>) {
        let Tally {
            alarms,
            calls,
            counted_as_sent,
        } = self.tally;
        let standing = self.desk.watch().alerts().len();
        let journal = home.join("watch.jsonl").metadata().unwrap().len() / 1024;
        let memory = kib.map_or("not measured".into(), |kib| kib.to_string());
        println!(
            "{day:>3} {alarms:>7} {calls:>6} {counted_as_sent:>16} {standing:>9} {journal:>12} {memory:>13}"
        );
    }
}
