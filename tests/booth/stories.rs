//! The show, in fast time.

use ch70::internal::service::demo::{Beat, Scene, Show, Touch, caller};
use ch70::internal::signals::dsc::{Mmsi, alarm};
use ch70::internal::unit::logic::{Condition, Keyword};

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
    assert_eq!(scenes.pop().unwrap().moment.condition, Condition::Fire);
    let mut beats: Vec<Beat> = scenes.iter().map(|scene| scene.moment.beat).collect();
    beats.dedup();
    let repeats = [Wait, Call, Ring].repeat(4);
    assert_eq!(
        beats,
        [&[Calm, Trip, Delay, Call, Ring], &repeats[..], &[Silence]].concat()
    );
    assert!(scenes.len() as f64 * STEP_S < 60.0);

    let last = &scenes[scenes.len() - 1].moment;
    let calls = &last.history.calls;
    assert!(
        calls.len() == 5 && calls[0].seconds.start >= 10.0 && calls[4].seconds.end < last.now_s
    );
    for (pair, least_s) in calls.windows(2).zip([5.0, 900.0, 900.0, 900.0]) {
        assert!(pair[1].seconds.start - pair[0].seconds.end >= least_s);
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
fn a_visitor_who_leaves_the_channel_busy_does_not_stop_the_show() {
    let mut show = Show::default();
    show.touch(Touch::Press(Condition::Collision));
    show.touch(Touch::Busy(true));
    let resumed = run_until(&mut show, |scene| scene.is_self_playing)
        .pop()
        .unwrap();
    assert_eq!(
        (resumed.moment.condition, resumed.is_busy),
        (Condition::Flooding, false)
    );
}

#[test]
fn at_full_noise_ours_still_reads_and_the_conventional_decoder_does_not() {
    let mut show = Show::default();
    for _ in 0..4 {
        show.touch(Touch::Press(Condition::Collision));
        run_to(&mut show, Beat::Ring);
        for (noise, conventional) in [(1.0, None), (0.2, Some(Mmsi::DEMO_OWN))] {
            show.touch(Touch::Noise(noise));
            let reception = show.advance(0.0).moment.reception.unwrap();
            assert_eq!(reception.caller(), Some(Mmsi::DEMO_OWN));
            assert_eq!(
                reception.conventional.as_ref().and_then(caller),
                conventional
            );
        }
    }
}
