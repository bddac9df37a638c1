//! Simulated loopback cables, to learn the self-test by.

use crate::dsp::Clip;

#[derive(Clone, Copy, PartialEq)]
pub enum VirtualLoop {
    Clean,
    TooLoud,
    TooQuiet,
    /// Automatic gain control, by a peak detector with exponential decay.
    Enhanced,
}

impl VirtualLoop {
    pub const ALL: [Self; 4] = [Self::Clean, Self::TooLoud, Self::TooQuiet, Self::Enhanced];

    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "A good cable",
            Self::TooLoud => "Too much gain",
            Self::TooQuiet => "Too little gain",
            Self::Enhanced => "Audio enhancements on",
        }
    }

    /// What would come back.
    pub fn carry(self, sent: &Clip) -> Clip {
        /// How quickly the simulated automatic gain control follows the level.
        const FOLLOW_S: f64 = 0.1;
        let follow = 1.0 / sent.rate.samples(FOLLOW_S) as f32;
        let mut level = 0f32;
        let heard = sent.samples.iter().map(|&sample| match self {
            Self::Clean => sample,
            Self::TooLoud => sample * 4.0,
            Self::TooQuiet => sample * 0.02,
            Self::Enhanced => {
                level = (level * (1.0 - follow)).max(sample.abs());
                sample * 0.4 / level.max(0.05)
            }
        });
        let run_out = vec![0.0; sent.rate.samples(0.5)];
        Clip::new(
            sent.rate,
            heard
                .map(|sample: f32| sample.clamp(-1.0, 1.0))
                .chain(run_out)
                .collect(),
        )
    }
}
