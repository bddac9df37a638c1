//! The show, in fast time.

use ch70::internal::gate::{self, Destination, Play};
use ch70::internal::service::demo::{Beat, Office, Scene, Show, Story, Touch, caller, ringer};
use ch70::internal::signals::dsc::{Mmsi, Receiver, alarm};
use ch70::internal::unit::logic::{Alarm, Condition, Keyword};

const STEP_S: f64 = 0.5;

/// Every scene up to the first that `is_last`.
#[track_caller]
fn run_until(show: &mut Show, is_last: impl Fn(&Scene) -> bool) -> Vec<Scene> {
    let mut scenes = vec![show.advance(STEP_S)];
    while !is_last(&scenes[scenes.len() - 1]) {
        assert!(scenes.len() < 1_000, "it never happened");
        scenes.push(show.advance(STEP_S));
    }
    scenes
}

#[track_caller]
fn run_to(show: &mut Show, beat: Beat) -> Scene {
    run_until(show, |scene| scene.moment.beat == beat)
        .pop()
        .unwrap()
}

#[test]
fn left_alone_it_tells_a_whole_lawful_story_and_then_another() {
    use Beat::*;
    let mut scenes = run_until(&mut Show::default(), |scene| scene.story_number == 2);
    assert_eq!(scenes.pop().unwrap().moment.condition, Condition::Flooding);
    let mut beats: Vec<Beat> = scenes.iter().map(|scene| scene.moment.beat).collect();
    beats.dedup();
    assert_eq!(
        beats,
        [
            Calm, Trip, Delay, Call, Ring, Named, Wait, Call, Ring, Rescue, Safe
        ]
    );
    assert!(scenes.len() as f64 * STEP_S < 60.0);

    for moment in scenes.iter().map(|scene| &scene.moment) {
        let has_arrived = moment.calls > u8::from(moment.beat == Call);
        let alert = moment.alert.as_ref();
        assert_eq!(
            alert.map(|it| (it.latest.event.subject(), it.is_acknowledged)),
            has_arrived.then(|| (
                "Sea Otter, slip C-14".into(),
                matches!(moment.beat, Rescue | Safe)
            ))
        );
    }
}

#[test]
fn every_story_ends_with_the_unit_quiet_after_two_lawful_calls() {
    let mut show = Show::default();
    for &condition in Condition::ALL {
        show.touch(Touch::Press(condition));
        let is_over = |it: &Scene| it.moment.beat == Beat::Safe && it.moment.progress == 1.0;
        let last = run_until(&mut show, is_over).pop().unwrap().moment;
        assert_eq!(last.input.unwrap().alarm, Alarm::Quiet, "{condition:?}");
        let [first, second] = &last.history.calls[..] else {
            panic!("{condition:?}: {:?}", last.history.calls);
        };
        assert!(second.seconds.start - first.seconds.end >= 5.0);
        assert!(last.alert.unwrap().latest.text().contains("Call 2 of 5"));
    }
}

#[test]
fn the_watch_names_no_boat_for_a_call_that_ends_before_its_sender() {
    let reception = run_to(&mut Show::default(), Beat::Ring)
        .moment
        .reception
        .unwrap();
    let whole = reception.ours.clone().unwrap();
    let cut = &reception.samples[..((whole.start_sample + whole.end_sample) * 9 / 20) as usize];
    let cut = Receiver::decode(ringer().rate, None, cut).remove(0);
    let mut office = Office::default();
    office.hear(&cut, 0.0);
    assert_eq!(office.alert(), None);
    office.hear(&whole, 5.0);
    assert!(office.alert().is_some());
}

#[test]
fn the_timeline_moves_the_story_both_ways() {
    let mut show = Show::default();
    show.touch(Touch::Press(Condition::Flooding));
    for (at_s, beat, calls) in [
        (200.0, Beat::Rescue, 2),
        (4.0, Beat::Delay, 0),
        (1e9, Beat::Safe, 2),
    ] {
        show.touch(Touch::Seek(at_s));
        let moment = show.advance(0.0).moment;
        assert_eq!(
            (moment.beat, moment.calls, moment.alert.is_some()),
            (beat, calls, calls > 0)
        );
    }
}

#[test]
fn the_ring_is_no_signal_and_only_a_speaker_may_carry_it() {
    let ring = Play::new(ringer());
    assert!(Receiver::decode(ring.clip.rate, None, &ring.clip.samples).is_empty());
    assert_eq!(gate::speaker_warning(&ring.clip), None);
    assert!(gate::clear(&ring, Some(Destination::Speaker)).is_ok());
    for other in [
        None,
        Some(Destination::DummyLoad),
        Some(Destination::Antenna),
    ] {
        assert!(gate::clear(&ring, other).is_err());
    }
}

#[test]
fn every_press_starts_a_fresh_unit_that_sends_the_routine_call_and_no_other() {
    let mut show = Show::default();
    for &condition in Condition::ALL.iter().chain(&[Condition::Undesignated]) {
        show.touch(Touch::Press(condition));
        let moment = run_to(&mut show, Beat::Ring).moment;
        assert_eq!(
            (moment.condition, moment.input.unwrap().calls_sent),
            (condition, 1)
        );
        let heard = moment.reception.unwrap().ours.clone().unwrap();
        assert_eq!(
            heard.call.values().unwrap(),
            alarm::symbols(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN)
        );
    }
}

#[test]
fn a_busy_channel_holds_the_call_until_it_is_freed() {
    let mut show = Show::default();
    show.touch(Touch::Press(Condition::Fire));
    show.touch(Touch::Busy(true));
    let held = run_until(&mut show, |scene| scene.moment.now_s > 15.0)
        .pop()
        .unwrap()
        .moment;
    assert!(held.is_held_back && held.reception.is_none() && held.history.calls.is_empty());
    show.touch(Touch::Busy(false));
    let called_s = run_to(&mut show, Beat::Call).moment.now_s;
    assert!((0.2..1.0).contains(&(called_s - held.now_s)));
}

#[test]
fn nothing_that_a_visitor_set_outlasts_the_visitor() {
    let mut show = Show::default();
    show.touch(Touch::Press(Condition::Collision));
    show.touch(Touch::Busy(true));
    show.touch(Touch::Mute(true));
    show.touch(Touch::Signal(true));
    let scene = show.advance(STEP_S);
    assert!(scene.is_muted && scene.is_signal_shown);
    let resumed = run_until(&mut show, |scene| scene.is_self_playing)
        .pop()
        .unwrap();
    assert_eq!(
        (resumed.moment.condition, resumed.is_busy),
        (Condition::Fire, false)
    );
    assert!(!resumed.is_muted && !resumed.is_signal_shown);
}

#[test]
fn at_full_noise_the_watch_still_reads_and_the_radio_does_not_ring() {
    let mut show = Show::default();
    for _ in 0..4 {
        show.touch(Touch::Press(Condition::Collision));
        run_to(&mut show, Beat::Ring);
        for (noise, conventional) in [(1.0, None), (0.2, Some(Mmsi::DEMO_OWN))] {
            show.touch(Touch::Noise(noise));
            let moment = show.advance(0.0).moment;
            assert_eq!(moment.is_ringing(), conventional.is_some());
            let reception = moment.reception.unwrap();
            assert_eq!(
                reception.ours.as_ref().and_then(caller),
                Some(Mmsi::DEMO_OWN)
            );
            assert_eq!(reception.radio_caller(), conventional);
        }
    }
}

#[test]
fn if_no_call_can_be_read_the_boat_calls_five_times_and_nobody_comes() {
    let mut story = Story::new(Condition::Fire, Beat::Trip, 1);
    // Twice what the slider reaches.
    story.set_noise(2.0);
    let mut beats = Vec::new();
    while story.stalled_s() == 0.0 {
        story.advance(STEP_S);
        let moment = story.moment();
        assert!(!moment.is_ringing() && moment.alert.is_none() && beats.len() < 1_000);
        beats.push(moment.beat);
    }
    beats.dedup();
    let mut told = vec![Beat::Trip, Beat::Delay];
    told.extend([Beat::Call, Beat::Ring, Beat::Wait].repeat(5));
    *told.last_mut().unwrap() = Beat::Silence;
    assert_eq!(beats, told);
    let last = story.moment();
    assert_eq!(last.history.calls.len(), 5);
    assert_ne!(last.input.unwrap().alarm, Alarm::Quiet);
}
