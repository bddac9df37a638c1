//! The run of stories: a visitor's when there is one, and else its own.

use super::script::{Beat, Moment, Story};
use crate::unit::logic::Condition;

/// With no touch for this long, the visitor has gone.
const VISITOR_GONE_S: f64 = 25.0;
/// How long the show's own stories linger on their ending, or on a busy channel.
const LINGER_S: f64 = 3.5;

/// The show's own stories: the trouble, whether the channel starts busy, and the noise.
const PROGRAMME: [(Condition, bool, f32); 8] = [
    (Condition::Fire, false, 0.0),
    (Condition::Flooding, false, 0.0),
    (Condition::Collision, true, 0.0),
    (Condition::Adrift, false, 0.0),
    (Condition::Sinking, false, 0.9),
    (Condition::Grounding, false, 0.3),
    (Condition::Listing, false, 0.0),
    (Condition::Undesignated, false, 0.0),
];

/// What a visitor can do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Touch {
    Press(Condition),
    Busy(bool),
    /// From 0, which is none, to 1.
    Noise(f32),
    Mute(bool),
    /// Shows or hides the waveform, the symbols and the timeline.
    Signal(bool),
    /// To this many seconds on the unit's clock.
    Seek(f64),
}

/// All that the screen shows.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Counts from 1.
    pub story_number: u64,
    pub moment: Moment,
    pub is_busy: bool,
    pub noise: f32,
    pub is_muted: bool,
    pub is_signal_shown: bool,
    pub is_self_playing: bool,
}

/// It has no clock of its own, so eight hours can be run in a minute.
pub struct Show {
    story: Story,
    story_number: u64,
    is_busy: bool,
    noise: f32,
    is_muted: bool,
    is_signal_shown: bool,
    /// Only the last of a drag's many places is sought.
    sought_s: Option<f64>,
    /// Since the last touch. `None` while the show plays by itself.
    untouched_s: Option<f64>,
    programme_index: usize,
}

impl Default for Show {
    fn default() -> Self {
        let (condition, is_busy, noise) = PROGRAMME[0];
        let story = Story::new(condition, Beat::Calm, 1);
        Self {
            story,
            story_number: 1,
            is_busy,
            noise,
            is_muted: false,
            is_signal_shown: false,
            sought_s: None,
            untouched_s: None,
            programme_index: 0,
        }
    }
}

impl Show {
    pub fn touch(&mut self, touch: Touch) {
        if self.untouched_s.replace(0.0).is_none() && matches!(touch, Touch::Press(_)) {
            // A busy channel or noise that the visitor didn't ask for would only puzzle them.
            (self.is_busy, self.noise) = (false, 0.0);
        }
        match touch {
            Touch::Press(condition) => self.start(condition, Beat::Trip),
            Touch::Busy(is_busy) => self.is_busy = is_busy,
            Touch::Noise(noise) => self.noise = if noise > 0.0 { noise.min(1.0) } else { 0.0 },
            Touch::Mute(is_muted) => self.is_muted = is_muted,
            Touch::Signal(is_shown) => self.is_signal_shown = is_shown,
            Touch::Seek(at_s) => self.sought_s = Some(at_s),
        }
    }

    fn start(&mut self, condition: Condition, first: Beat) {
        self.story_number += 1;
        self.sought_s = None;
        self.story = Story::new(condition, first, self.story_number);
    }

    pub fn advance(&mut self, real_s: f64) -> Scene {
        self.untouched_s = self.untouched_s.map(|untouched_s| untouched_s + real_s);
        let is_alone = self.untouched_s.is_none_or(|it| it > VISITOR_GONE_S);
        if is_alone && self.story.stalled_s() > LINGER_S {
            self.move_on();
        }
        if let Some(at_s) = self.sought_s.take() {
            self.story.seek(at_s);
        }
        self.story.set_busy(self.is_busy);
        self.story.set_noise(self.noise);
        self.story.advance(real_s);
        Scene {
            story_number: self.story_number,
            moment: self.story.moment(),
            is_busy: self.is_busy,
            noise: self.noise,
            is_muted: self.is_muted,
            is_signal_shown: self.is_signal_shown,
            is_self_playing: self.untouched_s.is_none(),
        }
    }

    fn move_on(&mut self) {
        if self.story.moment().is_held_back {
            self.is_busy = false;
            return;
        }
        self.programme_index = match self.untouched_s.take() {
            Some(_) => 0,
            None => (self.programme_index + 1) % PROGRAMME.len(),
        };
        (self.is_muted, self.is_signal_shown) = (false, false);
        let condition;
        (condition, self.is_busy, self.noise) = PROGRAMME[self.programme_index];
        self.start(condition, Beat::Calm);
    }
}
