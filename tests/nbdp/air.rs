//! A station and a path of the tests' own, which share nothing with ch70's transmitter, and a scorer.
//!
//! The benchmark uses this file too.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

/// Letter, figure and word. `<` is CR, `[` LTRS, `]` FIGS, `~` blank, `a` α, `b` β and `r` RQ.
const TABLE: &str = "A-BBBYYYB B?YBYYBBB C:BYBBBYY D#BBYYBYB E3YBBYBYB F#BBYBBYY G#BYBYBBY H#BYYBYBB \
    I8BYBBYYB J#BBBYBYY K(YBBBBYY L)BYBYYBB M.BYYBBBY N,BYYBBYB O9BYYYBBB P0BYBBYBY Q1YBBBYBY R4BYBYBYB \
    S'BBYBYYB T5YYBYBBB U7YBBBYYB V=YYBBBBY W2BBBYYBY X/YBYBBBY Y6BBYBYBY Z+BBYYYBB <<YYYBBBB \n\nYYBBYBB \
    [[YBYBBYB ]]YBBYBBY __YYBBBYB ~~YBYBYBB aaBBBBYYY bbBBYYBBY rrYBBYYBB";
const AMPLITUDE: f64 = 0.02;
const WORDS: &str = "GALE WARNING NORTH SOUTHWEST BUOY UNLIT ADRIFT IN POSITION VESSELS KEEP CLEAR OF \
    THE AREA FIRING EXERCISE UNTIL UTC CANCEL THIS MESSAGE WRECK DEPTH METERS QUAY JETTY ZONE VISIBILITY \
    POOR LATER VEERING WIDE BERTH REQUESTED";

fn entries() -> impl Iterator<Item = (char, char, &'static str)> {
    let entry = |it: &'static str| (it.as_bytes()[0].into(), it.as_bytes()[1].into(), &it[2..]);
    TABLE.split(' ').map(entry)
}

/// `true` is Y.
pub fn bits_of(signals: &str) -> Vec<bool> {
    let word = |signal: char| entries().find(|it| it.0 == signal).unwrap().2.bytes();
    signals
        .chars()
        .flat_map(word)
        .map(|it| it == b'Y')
        .collect()
}

/// A text's signals, in the table's notation.
pub fn signals_of(text: &str) -> String {
    let (mut signals, mut shift) = (String::new(), ' ');
    for character in text.replace(' ', "_").replace('\n', "<\n").chars() {
        let (letter, figure, _) = entries()
            .find(|it| it.0 == character || it.1 == character)
            .unwrap();
        let needed = if letter == character { '[' } else { ']' };
        if letter != figure && std::mem::replace(&mut shift, needed) != needed {
            signals.push(needed);
        }
        signals.push(letter);
    }
    signals
}

/// Mode B's bits. The DX signals from `inverted_from` on are inverted, in both copies.
pub fn interleaved(dx: &str, inverted_from: usize) -> Vec<bool> {
    let dx: Vec<char> = dx.chars().collect();
    let slot = |signal: char, index: usize| {
        bits_of(&signal.to_string())
            .into_iter()
            .map(move |it| it ^ (index >= inverted_from))
    };
    let pair = |index: usize| {
        let earlier = index.saturating_sub(2);
        let rx = if index < 2 || dx[earlier] == 'r' {
            'a'
        } else {
            dx[earlier]
        };
        slot(dx[index], index).chain(slot(rx, earlier))
    };
    (0..dx.len()).flat_map(pair).collect()
}

pub fn broadcast(text: &str) -> Vec<bool> {
    interleaved(
        &format!(
            "{}{}aaaaaa",
            "r".repeat(20),
            signals_of(&format!("\n{text}"))
        ),
        usize::MAX,
    )
}

pub fn navtex(id: &str, text: &str) -> Vec<bool> {
    broadcast(&format!("ZCZC {id}\n{text}NNNN\n\n"))
}

/// Lines like a warning's, with positions.
pub fn prose(characters: usize, seed: u64) -> String {
    let (mut random, mut text) = (Pcg64::seed_from_u64(seed), String::new());
    let words: Vec<&str> = WORDS.split(' ').collect();
    while text.len() < characters {
        for _ in 0..6 {
            text += words[random.random_range(0..words.len())];
            text.push(' ');
        }
        let [a, b, c, d] = [90, 600, 180, 600].map(|most| random.random_range(0..most));
        text += &format!(
            "{a:02}-{:04.1}N {c:03}-{:04.1}W\n",
            f64::from(b) / 10.0,
            f64::from(d) / 10.0
        );
    }
    text
}

#[derive(Clone, Copy, Debug)]
pub enum Phase {
    Continuous,
    /// Each bit starts anywhere.
    Random,
    /// Two free-running oscillators are switched.
    Switched,
}

#[derive(Clone, Copy)]
pub struct Air {
    pub rate_hz: u32,
    pub center_hz: f64,
    pub shift_hz: f64,
    pub drift_hz_per_s: f64,
    pub clock_ppm: f64,
    pub is_lower_sideband: bool,
    pub phase: Phase,
    /// Of one channel bit, over the one-sided density; in a fade, the mean.
    pub ebn0_db: f64,
    /// Rayleigh fading, with this greatest Doppler shift.
    pub fading_hz: f64,
    /// Each tone fades on its own.
    pub is_selective: bool,
    /// Bursts of noise 25 dB up, of 5 to 100 ms.
    pub crashes_per_s: f64,
    pub seed: u64,
}

impl Air {
    pub const CLEAR: Self = Self {
        rate_hz: 8000,
        center_hz: 1700.0,
        shift_hz: 170.0,
        drift_hz_per_s: 0.0,
        clock_ppm: 0.0,
        is_lower_sideband: false,
        phase: Phase::Continuous,
        ebn0_db: 25.0,
        fading_hz: 0.0,
        is_selective: false,
        crashes_per_s: 0.0,
        seed: 1,
    };
    pub const LEAD_S: f64 = 1.0;

    pub fn bit_s(&self) -> f64 {
        0.01 / (1.0 + self.clock_ppm / 1e6)
    }

    /// The bits, with a second of noise before and after.
    pub fn carry(&self, bits: &[bool]) -> Vec<f32> {
        let mut samples = self.noise(bits.len() as f64 * self.bit_s() + 2.0 * Self::LEAD_S);
        self.key(&mut samples, Self::LEAD_S, bits, 1.0);
        samples
    }

    pub fn noise(&self, seconds: f64) -> Vec<f32> {
        let (mut random, rate_hz) = (Pcg64::seed_from_u64(self.seed), f64::from(self.rate_hz));
        let density = AMPLITUDE * AMPLITUDE / 2.0 * 0.01 / 10f64.powf(self.ebn0_db / 10.0);
        let (rms, mut crash_samples) = ((density * rate_hz / 2.0).sqrt(), 0.0);
        let sample = |_| {
            if self.crashes_per_s > 0.0 && random.random_bool(self.crashes_per_s / rate_hz) {
                crash_samples = random.random_range(0.005..0.1) * rate_hz;
            }
            crash_samples -= 1.0;
            let gain = if crash_samples > 0.0 { 17.8 } else { 1.0 };
            (gain * rms * random.sample::<f64, _>(StandardNormal)) as f32
        };
        (0..(seconds * rate_hz) as usize).map(sample).collect()
    }

    /// Adds one burst.
    pub fn key(&self, samples: &mut [f32], start_s: f64, bits: &[bool], gain: f64) {
        let mut random = Pcg64::seed_from_u64(!self.seed ^ start_s.to_bits());
        let rays: [[(f64, f64); 16]; 2] = [(); 2].map(|_| {
            [(); 16].map(|_| {
                (
                    self.fading_hz * (TAU * random.random::<f64>()).cos(),
                    random.random(),
                )
            })
        });
        let (rate_hz, mut turns) = (f64::from(self.rate_hz), random.random::<f64>());
        for (index, &is_y) in bits.iter().enumerate() {
            let [from_s, to_s] = [index, index + 1].map(|it| start_s + it as f64 * self.bit_s());
            let side = if is_y == self.is_lower_sideband {
                0.5
            } else {
                -0.5
            };
            let hz = self.center_hz + side * self.shift_hz + self.drift_hz_per_s * from_s;
            turns = match self.phase {
                Phase::Continuous => turns,
                Phase::Random => random.random(),
                Phase::Switched => hz * from_s,
            };
            let ray = |&(hz, turns): &(f64, f64)| (TAU * (hz * from_s + turns)).sin_cos();
            let rays = rays[usize::from(is_y && self.is_selective)].iter().map(ray);
            let (im, re) = rays.fold((0.0, 0.0), |sum, it| {
                (sum.0 + it.0 / 4.0, sum.1 + it.1 / 4.0)
            });
            let (level, radians) = if self.fading_hz > 0.0 {
                (re.hypot(im), im.atan2(re))
            } else {
                (1.0, 0.0)
            };
            let first = (from_s * rate_hz).ceil() as usize;
            for (at, sample) in (first..).zip(&mut samples[first..(to_s * rate_hz).ceil() as usize])
            {
                let angle = TAU * (turns + hz * (at as f64 / rate_hz - from_s)) + radians;
                *sample += (AMPLITUDE * gain * level * angle.cos()) as f32;
            }
            turns = (turns + hz * self.bit_s()).fract();
        }
    }

    /// The baseline: square-law soft bits, the two copies added, and the best of the 35 words. It is
    /// told the center, the clock and where each slot lies.
    pub fn read_by_soft_bits(&self, samples: &[f32], bit_count: usize) -> String {
        let rate_hz = f64::from(self.rate_hz);
        let soft = |bit: usize| {
            let [first, end] = [bit, bit + 1]
                .map(|it| ((Self::LEAD_S + it as f64 * self.bit_s()) * rate_hz) as usize);
            let [y, b] = [-0.5, 0.5].map(|side| {
                let side = if self.is_lower_sideband { -side } else { side };
                let radians = TAU * (self.center_hz + side * self.shift_hz) / rate_hz;
                let (sin, cos) = radians.sin_cos();
                let turn = |(re, im): (f64, f64), &x: &f32| {
                    (re * cos - im * sin + f64::from(x), re * sin + im * cos)
                };
                let (re, im) = samples[first..end].iter().fold((0.0, 0.0), turn);
                re * re + im * im
            });
            y - b
        };
        let soft: Vec<f64> = (0..bit_count).map(soft).collect();
        let (mut text, mut is_in_figures) = (String::new(), false);
        for slots in soft.windows(42).step_by(14) {
            let score = |(letter, _, word): &(char, char, &str)| {
                let rx = if *letter == 'r' { "BBBBYYY" } else { word };
                let bits = word.bytes().zip(slots).chain(rx.bytes().zip(&slots[35..]));
                bits.filter(|it| it.0 == b'Y').map(|it| it.1).sum::<f64>()
            };
            match entries()
                .max_by(|a, b| score(a).total_cmp(&score(b)))
                .unwrap()
            {
                (shift @ ('[' | ']'), ..) => is_in_figures = shift == ']',
                ('<' | '~' | 'a' | 'b' | 'r', ..) => {}
                (letter, figure, _) => text.push(if is_in_figures { figure } else { letter }),
            }
        }
        text.replace('_', " ").trim_start().into()
    }
}

/// Levenshtein's distance. With `is_star_free`, a `*` costs nothing, so only what misleads counts.
pub fn errors(sent: &str, read: &str, is_star_free: bool) -> usize {
    let mut row: Vec<usize> = (0..=sent.len()).collect();
    for got in read.bytes() {
        let cost = usize::from(!is_star_free || got != b'*');
        let mut diagonal = row[0];
        row[0] += cost;
        for (at, wanted) in sent.bytes().enumerate() {
            let swapped = diagonal + if got == wanted { 0 } else { cost };
            diagonal = row[at + 1];
            row[at + 1] = swapped.min(diagonal + cost).min(row[at] + 1);
        }
    }
    row[sent.len()]
}

/// A DSC call of random symbols, with its dots and its phasing (ITU-R M.493).
pub fn dsc_call(dots: usize, seed: u64) -> Vec<bool> {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut symbols: Vec<u8> = vec![120, 120];
    // Real calls have long runs of one symbol, where a field is empty.
    while symbols.len() < 21 {
        let symbol = [random.random_range(0..100), 0, 99, 126]
            [random.random_range(0..8usize).saturating_sub(4)];
        symbols.extend(vec![
            symbol;
            if symbol % 99 == 0 || symbol == 126 {
                4
            } else {
                1
            }
        ]);
    }
    symbols.extend([117, random.random_range(0..128)]);
    let dx = [&[125; 6], &symbols[..], &[117; 2]].concat();
    let rx = (104..=111).rev().chain(symbols);
    let word = |symbol: u8| {
        let zeros = symbol.count_zeros() as u8 - 1;
        (0..7)
            .map(move |bit| symbol >> bit & 1 == 1)
            .chain((0..3).rev().map(move |bit| zeros >> bit & 1 == 1))
    };
    let words = dx
        .into_iter()
        .zip(rx)
        .flat_map(|(dx, rx)| word(dx).chain(word(rx)));
    (0..dots).map(|bit| bit % 2 == 1).chain(words).collect()
}
