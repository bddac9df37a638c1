//! Finding a sound card's clock error from a reference tone, heard live or recorded.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::measuring;
use crate::check::{Calibrator, SoundCardClock};
use crate::dsp::Clip;
use crate::io::audio::Reader;

/// A clock, and what was wrong with the recording that it was found in.
pub type Found = Result<(SoundCardClock, Option<String>), String>;

/// A tone of known frequency.
#[derive(Clone, Copy)]
pub struct Reference {
    pub hz: f64,
    pub uncertainty_ppm: f64,
}

impl Reference {
    pub fn find(self, blocks: &[Clip]) -> Found {
        let mut calibrator = Calibrator::new(blocks[0].rate, self.hz, self.uncertainty_ppm);
        blocks
            .iter()
            .for_each(|block| calibrator.push(&block.samples));
        calibrator
            .finish()
            .map(|clock| (clock, None))
            .map_err(|error| error.to_string())
    }

    pub fn find_in_file(self, path: PathBuf) -> Found {
        let mut reader = Reader::open(&path).map_err(|error| error.to_string())?;
        measuring::calibrate(&mut reader, self.hz, self.uncertainty_ppm, |_| {
            ControlFlow::Continue(())
        })
        .map(|clock| (clock, reader.warning()))
        .map_err(|error| error.to_string())
    }
}
