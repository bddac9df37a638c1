//! Random calls of every common shape, for the tests and the benchmark.

use ch70::internal::signals::dsc::Band;
use ch70::internal::signals::dsc::frame::{Block, Frame};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

pub type Random = Pcg64Mcg;

fn digits(count: usize, random: &mut Random) -> Vec<u8> {
    (0..count).map(|_| random.random_range(0..100)).collect()
}

fn identity(random: &mut Random) -> Vec<u8> {
    [digits(4, random), vec![random.random_range(0..10) * 10]].concat()
}

fn one_of(symbols: &[u8], random: &mut Random) -> Vec<u8> {
    symbols.choose(random).into_iter().copied().collect()
}

fn distress(random: &mut Random) -> Vec<u8> {
    [
        vec![random.random_range(100..=110)],
        digits(7, random),
        one_of(&[100, 109], random),
    ]
    .concat()
}

fn channel(band: Band, random: &mut Random) -> Vec<u8> {
    match band {
        Band::Vhf => vec![100, 126, 90, 0, random.random_range(1..89), 126, 126, 126],
        _ => [vec![109, 126], digits(6, random)].concat(),
    }
}

/// One call in ten is an individual call whose fields hold any symbols, so that leaning on the
/// standard's tables is paid for.
pub fn random_call(band: Band, random: &mut Random) -> Frame {
    let r = random;
    let parts = match r.random_range(0..10) {
        0 | 1 => vec![
            vec![120, 120],
            identity(r),
            vec![100],
            identity(r),
            vec![126; 8],
            vec![127],
        ],
        2 => vec![
            vec![120, 120],
            identity(r),
            vec![108],
            identity(r),
            vec![118],
            vec![126; 7],
            one_of(&[117, 122], r),
        ],
        3 | 4 => vec![
            vec![120, 120],
            identity(r),
            one_of(&[100, 108, 110], r),
            identity(r),
            channel(band, r),
            one_of(&[117, 122], r),
        ],
        5 => vec![vec![112, 112], identity(r), distress(r), vec![127]],
        6 => vec![
            vec![116, 116],
            one_of(&[108, 110], r),
            identity(r),
            channel(band, r),
            vec![127],
        ],
        7 => vec![
            vec![116, 116, 112],
            identity(r),
            one_of(&[110, 112], r),
            identity(r),
            distress(r),
            vec![127],
        ],
        8 => vec![
            vec![120, 120],
            identity(r),
            vec![112],
            identity(r),
            vec![112],
            identity(r),
            distress(r),
            vec![117],
        ],
        _ => vec![
            vec![120, 120],
            digits(5, r),
            vec![100],
            digits(5, r),
            (0..8).map(|_| r.random_range(0..117)).collect(),
            vec![127],
        ],
    };
    Frame::new(band, &parts.concat()).unwrap()
}

/// An M.821 position expansion for a call.
pub fn random_expansion(call: &Frame, random: &mut Random) -> Block {
    let end = call.call.symbols().last().copied();
    Block::expansion(&[vec![100], digits(4, random), end.into_iter().collect()].concat()).unwrap()
}

/// Also the rarer shapes: other lengths, a telephone number of any length, and expansions.
pub fn any_call(band: Band, random: &mut Random) -> Frame {
    let r = random;
    let opening = |format: u8, category: u8, r: &mut Random| {
        [vec![format; 2], identity(r), vec![category], identity(r)].concat()
    };
    let parts = match r.random_range(0..10) {
        0 => vec![
            opening(123, 100, r),
            vec![101, 126, 90, 0, r.random_range(1..89), 106],
            digits(r.random_range(2..=8), r),
            vec![117],
        ],
        1 => vec![
            opening(120, 108, r),
            vec![121, 126, r.random_range(0..39)],
            digits(4, r),
            vec![126],
            digits(2, r),
            vec![122],
        ],
        2 => vec![opening(114, 100, r), channel(band, r), vec![127]],
        3 => {
            let mut frame = random_call(band, r);
            frame.expansion = Some(random_expansion(&frame, r));
            return frame;
        }
        _ => return random_call(band, r),
    };
    Frame::new(band, &parts.concat()).unwrap()
}
