//! Both stations of a mode A link, cycle by cycle, for a monitor to hear.

use super::air::{Air, bits_of, signals_of};

/// What the master and then the slave send in each cycle, in the notation of `air`.
pub type Cycles = Vec<(String, String)>;

const CS: [&str; 2] = ["L", "~"];

/// 364775427 is PEARDBY, with the check-sum ZER. The caller, 338765430, is PPZPEBT.
pub fn opening() -> Cycles {
    let call = [
        ("PrE", ""),
        ("rAR", ""),
        ("DBY", ""),
        ("PrE", ""),
        ("rAR", ""),
        ("DBY", "G"),
    ];
    let identity = [("PaP", "Z"), ("aZP", "E"), ("EBT", "R"), ("rrr", "L")];
    let own = |(master, slave): (&str, &str)| (master.into(), slave.into());
    call.into_iter().chain(identity).map(own).collect()
}

fn blocks(text: &str) -> Vec<String> {
    let signals = signals_of(text) + "bb";
    let blocks = signals.as_bytes().chunks_exact(3);
    blocks
        .map(|it| String::from_utf8_lossy(it).into())
        .collect()
}

/// The master sends, and hands over. The slave asks for every fourth block again, answers, and ends.
pub fn exchange(first: &str, second: &str) -> Cycles {
    let mut cycles = opening();
    for (index, block) in blocks(first).into_iter().enumerate() {
        if index % 4 == 3 {
            cycles.push((block.clone(), CS[index % 2].into()));
        }
        cycles.push((block, CS[(index + 1) % 2].into()));
    }
    cycles.extend([("bbb", "N"), ("bab", "rrr")].map(|it| (it.0.into(), it.1.into())));
    for (index, block) in blocks(second).into_iter().chain(["aaa".into()]).enumerate() {
        cycles.push((CS[index % 2].into(), block));
    }
    cycles
}

/// The slave comes in at `slave_gain`, 23 ms after the master stops, and 6 Hz off.
pub fn carry(air: Air, cycles: &Cycles, slave_gain: f64) -> Vec<f32> {
    let mut samples = air.noise(2.0 + 45.0 * air.bit_s() * cycles.len() as f64);
    let slave_air = Air {
        center_hz: air.center_hz + 6.0,
        ..air
    };
    for (index, (master, slave)) in cycles.iter().enumerate() {
        let (master, start_s) = (bits_of(master), 1.0 + 45.0 * air.bit_s() * index as f64);
        air.key(&mut samples, start_s, &master, 1.0);
        let answer_s = start_s + master.len() as f64 * air.bit_s() + 0.023;
        slave_air.key(&mut samples, answer_s, &bits_of(slave), slave_gain);
    }
    samples
}
