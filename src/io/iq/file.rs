//! One channel of a file of IQ, a block at a time, and what was wrong with the file.

use num_complex::Complex32;

use super::error::Problem;
use super::format::Spoiled;
use super::raw::Raw;
use crate::dsp::iq::{IqBlock, Tuner, Tuning};
use crate::io::audio::{AudioError, ByteSource, StereoWav};
use crate::io::files::FileError;

/// Short enough to place a loss or a clipped sample by its block.
const BLOCK_S: f64 = 0.02;
/// With more absurd floats than this at its start, a file is of another format.
const MOST_ABSURD_SHARE: f64 = 0.05;

pub enum Samples {
    Raw(Raw),
    Wav(Box<StereoWav>),
}

pub struct TunedFile {
    source: Samples,
    tuning: Tuning,
    /// `None` once the file has ended.
    tuner: Option<Tuner>,
    captured: Vec<Complex32>,
    /// What is wrong with `captured`, until it has been tuned.
    untuned: Option<Spoiled>,
    block: IqBlock,
    /// How many more blocks follow a loss. The filters may hold one over to the next.
    blocks_after_loss: u8,
    count: u64,
    spoiled: Spoiled,
    breaks: u64,
}

impl TunedFile {
    pub(super) fn new(source: Samples, tuning: Tuning) -> Result<Self, AudioError> {
        let mut tuner = Tuner::new(tuning);
        let mut file = Self {
            source,
            tuning,
            block: tuner.push(&[], 0),
            tuner: Some(tuner),
            captured: Vec::new(),
            untuned: None,
            blocks_after_loss: 0,
            count: 0,
            spoiled: Spoiled::default(),
            breaks: 0,
        };
        let first = file.read()?;
        file.untuned = Some(first);
        let problem = match file.captured.len() as f64 {
            0.0 => Problem::Empty,
            count if first.absurd as f64 > MOST_ABSURD_SHARE * count => Problem::NotFloats,
            _ => return Ok(file),
        };
        Err(problem.in_file(file.input().name()).into())
    }

    pub const fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// Call before the first block, if it is to be measured.
    pub fn widen(&mut self) {
        self.tuner = self.tuner.take().map(Tuner::with_wide);
    }

    pub fn input(&self) -> &ByteSource {
        match &self.source {
            Samples::Raw(raw) => &raw.input,
            Samples::Wav(wav) => wav.input(),
        }
    }

    /// Goes on to the next block, which may be empty. `false` at the end.
    pub fn advance(&mut self) -> Result<bool, AudioError> {
        if !self.block.audio.is_empty() {
            self.blocks_after_loss = self.blocks_after_loss.saturating_sub(1);
        }
        let spoiled = match self.untuned.take() {
            Some(spoiled) => spoiled,
            None if self.tuner.is_none() => return Ok(false),
            None => self.read()?,
        };
        if let Some(tuner) = self.tuner.take_if(|_| self.captured.is_empty()) {
            self.block = tuner.finish();
        } else if let Some(tuner) = &mut self.tuner {
            self.block = tuner.push(&self.captured, spoiled.clipped);
        }
        Ok(true)
    }

    pub const fn block(&self) -> &IqBlock {
        &self.block
    }

    /// The capture's own samples, of which the block was made.
    pub fn captured(&self) -> &[Complex32] {
        &self.captured
    }

    pub const fn follows_loss(&self) -> bool {
        self.blocks_after_loss > 0
    }

    /// Ask at the end. Worded to follow the file's name.
    pub fn flaws(&self) -> Option<String> {
        let Spoiled {
            clipped, invalid, ..
        } = self.spoiled;
        let percent = 100.0 * clipped as f64 / self.count as f64;
        let breaks = self.breaks;
        let clauses = [
            (clipped > 0).then(|| format!(
                "has {clipped} clipped samples ({percent:.2} %): the gain was too high, or it isn't in the format that --iq or its name says"
            )),
            (invalid > 0).then(|| format!("has {invalid} samples that are not numbers, and were read as zero")),
            (breaks > 0).then(|| format!("has gaps where samples were lost, {breaks} in all")),
            match &self.source {
                Samples::Raw(raw) => raw.flaw.map(String::from),
                Samples::Wav(wav) => wav.flaws(),
            },
        ];
        let clauses: Vec<String> = clauses.into_iter().flatten().collect();
        (!clauses.is_empty()).then(|| clauses.join("; it "))
    }

    fn read(&mut self) -> Result<Spoiled, AudioError> {
        let most = (BLOCK_S * self.tuning.coverage.rate_hz) as usize;
        let (spoiled, is_break) = match &mut self.source {
            Samples::Raw(raw) => raw.read(most, &mut self.captured).map_err(|source| {
                let path = raw.input.name().to_owned();
                FileError::Read { path, source }
            })?,
            Samples::Wav(wav) => {
                let clipped = wav.read(most, &mut self.captured)?;
                (
                    Spoiled {
                        clipped,
                        ..Spoiled::default()
                    },
                    false,
                )
            }
        };
        if is_break || spoiled.invalid > 0 {
            self.blocks_after_loss = 2;
        }
        self.breaks += u64::from(is_break && !self.captured.is_empty());
        self.count += self.captured.len() as u64;
        self.spoiled.clipped += spoiled.clipped;
        self.spoiled.invalid += spoiled.invalid;
        Ok(spoiled)
    }
}
