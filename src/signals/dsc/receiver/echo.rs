//! Decision-directed echo cancellation: estimates a room's sparse impulse response from a first
//! guess at what was sent, and subtracts the late paths.

use num_complex::Complex32;
use rustfft::FftPlanner;

/// Echoes are looked for up to 80 ms late on VHF.
const LONGEST_DELAY_BITS: usize = 96;
/// Anything sooner than this shapes the direct sound. Taking it out would only confirm the guess.
const SHORTEST_DELAY_BITS: f32 = 1.25;
const MOST_ECHOES: usize = 160;
/// An echo must explain this many bits' worth of the unexplained power, which noise doesn't.
const LEAST_GAIN_BITS: f32 = 7.0;

/// `heard` less the echoes of `guessed`, or `None` if it has none.
///
/// This is matching pursuit: the delay that explains most is taken, until none explains much.
pub fn remove(
    heard: &[Complex32],
    guessed: &[Complex32],
    samples_per_bit: usize,
) -> Option<Vec<Complex32>> {
    let is_guessed = |sample: &Complex32| *sample != Complex32::ZERO;
    let span = guessed.iter().position(is_guessed)?..guessed.iter().rposition(is_guessed)?;
    let residual: Vec<Complex32> = span
        .clone()
        .map(|index| heard[index] - guessed[index])
        .collect();
    let (delays, bit_count) = (
        LONGEST_DELAY_BITS * samples_per_bit,
        span.len() / samples_per_bit,
    );
    let [mut matches, likeness] = correlate(&residual, &guessed[span], delays);
    let energy = likeness[0].re;
    let mut left: f32 = residual.iter().map(Complex32::norm_sqr).sum();

    let mut gains = vec![Complex32::ZERO; delays];
    for _ in 0..MOST_ECHOES {
        let (delay, best) = matches
            .iter()
            .copied()
            .enumerate()
            .max_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr()))?;
        let explained = best.norm_sqr() / energy;
        if !explained.is_normal() || explained < LEAST_GAIN_BITS * left / bit_count as f32 {
            break;
        }
        left -= explained;
        gains[delay] += best / energy;
        for (other, value) in matches.iter_mut().enumerate() {
            let alike = if other >= delay {
                likeness[other - delay]
            } else {
                likeness[delay - other].conj()
            };
            *value -= best / energy * alike;
        }
    }

    let shortest = (SHORTEST_DELAY_BITS * samples_per_bit as f32) as usize;
    let mut echoes = gains
        .iter()
        .enumerate()
        .skip(shortest)
        .filter(|(_, gain)| **gain != Complex32::ZERO)
        .peekable();
    echoes.peek()?;
    let mut cleaned = heard.to_vec();
    for (delay, gain) in echoes {
        cleaned
            .iter_mut()
            .skip(delay)
            .zip(guessed)
            .for_each(|(sample, earlier)| *sample -= gain * earlier);
    }
    Some(cleaned)
}

/// The correlations of `residual` and of `guessed` with `guessed`, at each of the first `delays` delays.
fn correlate(residual: &[Complex32], guessed: &[Complex32], delays: usize) -> [Vec<Complex32>; 2] {
    let length = (guessed.len() + delays).next_multiple_of(1024);
    let fft = FftPlanner::new().plan_fft_forward(length);
    let [residual, guessed] = [residual, guessed].map(|samples| {
        let mut spectrum = samples.to_vec();
        spectrum.resize(length, Complex32::ZERO);
        fft.process(&mut spectrum);
        spectrum
    });
    // Conjugating on the way in and out turns the forward transform into the inverse.
    [&residual, &guessed].map(|spectrum| {
        let mut product: Vec<Complex32> = spectrum
            .iter()
            .zip(&guessed)
            .map(|(bin, pattern)| bin.conj() * pattern)
            .collect();
        fft.process(&mut product);
        product[..delays]
            .iter()
            .map(|value| value.conj() / length as f32)
            .collect()
    })
}
