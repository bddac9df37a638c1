//! ELF and Intel HEX files, sound and unsound.

use ch70::internal::io::flash::Image;
use proptest::prelude::*;

use super::chip::BASE;
use super::{CODE, hex, pattern, program};

const RAM: u32 = 0x2000_0000;

/// Each segment is its type, its address when it runs, its address in flash and its bytes.
pub fn elf(segments: &[(u32, u32, u32, &[u8])]) -> Vec<u8> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|it| it.to_le_bytes()));
    let count = segments.len() as u32;
    let mut file = b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\x28\0".to_vec();
    file.extend(words(&[1, CODE + 1, 52, 0, 0, 32 << 16 | 52, count, 0]));
    let mut offset = 52 + 32 * count;
    for &(kind, runs_at, kept_at, bytes) in segments {
        let size = bytes.len() as u32;
        file.extend(words(&[
            kind,
            offset,
            runs_at,
            kept_at,
            size,
            size + 8,
            5,
            4,
        ]));
        offset += size;
    }
    file.extend(segments.iter().flat_map(|segment| segment.3));
    file
}

fn sample_elf() -> Vec<u8> {
    let [(_, vectors), (_, code)] = &program(100)[..] else {
        unreachable!()
    };
    elf(&[
        (1, BASE, BASE, vectors),
        (1, CODE, CODE, &code[..90]),
        // Initialized data, zeroed data, and a note that is not loaded.
        (1, RAM, CODE + 90, &code[90..]),
        (1, RAM + 16, RAM + 16, &[]),
        (4, 0, 0, b"note"),
    ])
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> String {
    Image::parse(file.as_ref()).unwrap_err().to_string()
}

#[test]
fn an_elf_is_loaded_by_its_physical_addresses() {
    assert_eq!(
        Image::parse(&sample_elf()),
        Image::parse(hex(&program(100)).as_bytes())
    );
}

#[test]
fn a_hex_file_reads_alike_however_it_was_saved() {
    // As objcopy writes it, with a start address.
    let text = ":020000040800F2\n:060000000000022001C017\n:040000050800C0012E\n:00000001FF\n";
    let blocks = Image::parse(text.as_bytes()).unwrap().blocks(8);
    assert_eq!((blocks.len(), blocks[0].address()), (1, BASE));
    assert_eq!(blocks[0].bytes(), [0, 0, 2, 0x20, 1, 0xC0, 0xFF, 0xFF]);
    let utf16 = format!("\u{feff}{text}");
    for saved in [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', " \n\n").to_lowercase().into_bytes(),
        format!("\u{feff}\n{}", text.trim_end()).into_bytes(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        assert_eq!(Image::parse(&saved), Image::parse(text.as_bytes()));
    }
}

#[test]
fn one_byte_out_of_place_is_refused_and_named() {
    for (address, why) in [
        (0x0800_4000, "0x08004000, in the unit's memory"),
        (0x0800_BFFF, "0x0800BFFF, in the unit's memory"),
        (0x07FF_FFFF, "0x07FFFFFF, outside"),
        (0x0808_0000, "0x08080000, outside"),
        (0x1FFF_C000, "0x1FFFC000, outside"),
        (RAM, "0x20000000, outside"),
        (BASE + 7, "0x08000007 twice"),
    ] {
        let as_hex = hex(&[pattern(BASE, 8), (address, vec![0xFF])]);
        let as_elf = elf(&[(1, BASE, BASE, &[0; 8]), (1, CODE, address, &[0xFF])]);
        for refusal in [refusal(as_hex), refusal(as_elf)] {
            assert!(refusal.contains(why), "{refusal}");
        }
    }
    assert!(refusal(hex(&[pattern(BASE, 0x4001)])).contains("in the unit's memory"));
    assert!(refusal(elf(&[(1, 0, u32::MAX, &[0; 2])])).contains("outside"));
}

#[test]
fn what_is_no_whole_image_is_refused_with_its_cause() {
    let text = hex(&program(100));
    let mut for_a_pc = sample_elf();
    for_a_pc[18] = 3;
    for (refusal, why) in [
        (refusal(""), "neither ELF nor Intel HEX"),
        (refusal(pattern(BASE, 999).1), "raw .bin"),
        (refusal(for_a_pc), "no 32-bit Arm program"),
        (refusal(":00000001FF"), "no vector table"),
        (refusal(hex(&[pattern(CODE, 8)])), "no vector table"),
        (refusal(text.replace(":00000001FF", "")), "no end-of-file"),
        (refusal(text.replace(":10001000", ":10002000")), "line 3"),
        (refusal(text.repeat(2)), "after the end-of-file"),
    ] {
        assert!(refusal.contains(why), "{refusal}");
    }
}

#[test]
fn a_file_cut_anywhere_in_its_program_is_refused() {
    let (text, elf) = (hex(&program(20)), sample_elf());
    for whole in [text.trim_end().as_bytes(), &elf[..elf.len() - 4]] {
        assert!(Image::parse(whole).is_ok());
        assert!((0..whole.len()).all(|length| Image::parse(&whole[..length]).is_err()));
    }
}

#[test]
fn a_hex_file_that_has_lost_lines_within_its_program_is_refused_and_padding_is_not() {
    // Two sections, of which the first crosses 64 KiB and ends in a short line.
    let parts = [
        pattern(BASE, 408),
        pattern(CODE, 0x4024),
        pattern(CODE + 0x4024, 100),
    ];
    let text = hex(&parts);
    let lines = Vec::from_iter(text.lines());
    let without = |lost: std::ops::Range<usize>| {
        [&lines[..lost.start], &lines[lost.end..]]
            .concat()
            .join("\n")
    };
    let said = refusal(without(30..33));
    assert!(said.contains("from 0x0800C020 to 0x0800C04F"), "{said}");
    // No address tells of the last line of the vector table, or of the program.
    let middle = (1..26)
        .chain(28..34)
        .chain(lines.len() - 12..lines.len() - 2);
    for lost in middle.filter(|&it| !lines[it].starts_with(":02000004")) {
        let parsed = Image::parse(without(lost..lost + 1).as_bytes());
        assert!(parsed.is_err(), "{}", lines[lost]);
    }
    for (code_bytes, next) in [(98, 100), (100, 104), (100, 112)] {
        let padded = [program(code_bytes), vec![pattern(CODE + next, 8)]].concat();
        assert!(Image::parse(hex(&padded).as_bytes()).is_ok());
    }
    let apart = elf(&[(1, BASE, BASE, &[0; 8]), (1, CODE, CODE + 100, &[0; 8])]);
    assert!(Image::parse(&apart).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_to_an_elf_gets_a_block_into_the_units_memory(at in 0..212usize, byte: u8) {
        let mut file = sample_elf();
        file[at] = byte;
        for block in Image::parse(&file).iter().flat_map(|image| image.blocks(2048)) {
            prop_assert!(![1, 2].contains(&block.sector().number()));
        }
    }
}
