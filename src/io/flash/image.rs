//! A firmware image, from an ELF or an Intel HEX file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ihex::Record;
use object::LittleEndian;
use object::elf::{ELFMAG, EM_ARM, FileHeader32, PT_LOAD};
use object::read::elf::{FileHeader, ProgramHeader};

use super::chip::{FLASH, Sector, UNIT_MEMORY};
use crate::io::files::{FileError, decode_text, read_bytes};

/// An ELF file with its debug information is many times the size of its program.
const MAX_FILE_BYTES: u64 = 32 << 20;
const ERASED: u8 = 0xFF;
/// A linker pads between sections to this at most. A full line of a HEX file is no shorter.
const MAX_ALIGNMENT_BYTES: u32 = 16;

#[derive(Debug, thiserror::Error)]
pub enum ImageError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("can't flash {}: {flaw}", path.display())]
    Unfit { path: PathBuf, flaw: Flaw },
    #[error(
        "this copy of ch70 came with no firmware image; download {name} from ch70's release or \
        make it with `packaging/firmware`, then put it in {} or name it yourself (--image)",
        folder.display()
    )]
    NotInstalled { name: String, folder: PathBuf },
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error(
        "it is neither ELF nor Intel HEX; use the .hex or .elf file, since a raw .bin has no \
        addresses and would cover the unit's memory"
    )]
    UnknownFormat,
    #[error("it is an ELF file, but no 32-bit Arm program; use the unit's firmware")]
    OtherProcessor,
    #[error("it is damaged or cut short ({0}); get the file again")]
    Damaged(String),
    #[error(
        "it has data at {0:#010X}, outside the STM32F411's flash ({start:#010X} to {last:#010X}); \
        use an image made for this board",
        start = FLASH.start,
        last = FLASH.end - 1
    )]
    OutsideFlash(u64),
    #[error(
        "it has data at {0:#010X}, in the unit's memory ({start:#010X} to {last:#010X}), and would \
        destroy the job and the call counts; use an image that leaves sectors 1 and 2 empty",
        start = UNIT_MEMORY.start,
        last = UNIT_MEMORY.end - 1
    )]
    InUnitMemory(u32),
    #[error("it gives address {0:#010X} twice; get the file again")]
    Overlap(u32),
    #[error(
        "it has no vector table at {:#010X}, so the chip could not start it; use the whole firmware",
        FLASH.start
    )]
    NoVectorTable,
    #[error(
        "it has no data from {first:#010X} to {last:#010X}, so lines have been lost; get the file \
        again, or use the .elf file if the program is meant to have that gap"
    )]
    Gap { first: u32, last: u32 },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    bytes: BTreeMap<u32, u8>,
}

/// What one command writes. It is aligned to its size, so it lies in one sector.
#[derive(Debug)]
pub struct Block {
    address: u32,
    bytes: Vec<u8>,
}

impl Block {
    pub fn address(&self) -> u32 {
        self.address
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn sector(&self) -> Sector {
        Sector::holding(self.address)
    }
}

impl Image {
    /// The file's contents tell its format, whatever its name.
    pub fn open(path: &Path) -> Result<Self, ImageError> {
        let file = read_bytes(path, MAX_FILE_BYTES)?;
        Self::parse(&file).map_err(|flaw| ImageError::Unfit {
            path: path.to_owned(),
            flaw,
        })
    }

    pub fn parse(file: &[u8]) -> Result<Self, Flaw> {
        let mut image = Self {
            bytes: BTreeMap::new(),
        };
        let is_elf = file.starts_with(&ELFMAG);
        if is_elf {
            image.load_elf(file)?;
        } else {
            let text = decode_text(file).filter(|text| text.trim_start().starts_with(':'));
            image.load_hex(&text.ok_or(Flaw::UnknownFormat)?)?;
        }
        if !image.bytes.contains_key(&FLASH.start) {
            return Err(Flaw::NoVectorTable);
        }
        // An ELF file lists its segments, but a HEX file has a checksum only for each line.
        let gap = (!is_elf).then(|| image.unexplained_gap()).flatten();
        gap.map_or(Ok(image), Err)
    }

    /// The first gap that is neither padding nor the step over the unit's memory.
    fn unexplained_gap(&self) -> Option<Flaw> {
        let addresses = || self.bytes.keys().copied();
        addresses()
            .zip(addresses().skip(1))
            .find_map(|(before, next)| {
                let first = match before < UNIT_MEMORY.start && next >= UNIT_MEMORY.end {
                    true => Sector::holding(next).address(),
                    false => before + 1,
                };
                let alignment_bytes = MAX_ALIGNMENT_BYTES.min(1 << next.trailing_zeros());
                let last = next - 1;
                (next - first >= alignment_bytes).then_some(Flaw::Gap { first, last })
            })
    }

    pub fn size_bytes(&self) -> usize {
        self.bytes.len()
    }

    /// In order of address, with the gaps in each left as if erased. `block_bytes` must divide 16 KiB.
    pub fn blocks(&self, block_bytes: usize) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for (&at, &byte) in &self.bytes {
            let offset = at % block_bytes as u32;
            let address = at - offset;
            let mut block = (blocks.pop_if(|last| last.address == address)).unwrap_or_else(|| {
                let bytes = vec![ERASED; block_bytes];
                Block { address, bytes }
            });
            block.bytes[offset as usize] = byte;
            blocks.push(block);
        }
        blocks
    }

    /// Segments go to their physical addresses: that of initialized data is in flash, not in RAM.
    fn load_elf(&mut self, file: &[u8]) -> Result<(), Flaw> {
        let header = FileHeader32::<LittleEndian>::parse(file).ok();
        let header =
            header.filter(|it| it.endian().is_ok() && it.e_machine(LittleEndian) == EM_ARM);
        let segments = (header.ok_or(Flaw::OtherProcessor)?)
            .program_headers(LittleEndian, file)
            .map_err(|error| Flaw::Damaged(error.to_string()))?;
        for segment in segments {
            if segment.p_type(LittleEndian) != PT_LOAD || segment.p_filesz(LittleEndian) == 0 {
                continue;
            }
            let data = (segment.data(LittleEndian, file))
                .map_err(|()| Flaw::Damaged("a segment runs past the end".into()))?;
            self.place(segment.p_paddr(LittleEndian).into(), data)?;
        }
        Ok(())
    }

    fn load_hex(&mut self, text: &str) -> Result<(), Flaw> {
        let damaged = |number, cause: String| Flaw::Damaged(format!("line {number}: {cause}"));
        let mut lines = (1..).zip(text.lines().map(str::trim));
        let mut next_line = || lines.find(|(_, line)| !line.is_empty());
        let mut base = 0;
        while let Some((number, line)) = next_line() {
            match Record::from_record_string(line).map_err(|it| damaged(number, it.to_string()))? {
                Record::Data { offset, value } => self.place(base + u64::from(offset), &value)?,
                Record::ExtendedLinearAddress(upper) => base = u64::from(upper) << 16,
                Record::ExtendedSegmentAddress(segment) => base = u64::from(segment) << 4,
                Record::StartLinearAddress(_) | Record::StartSegmentAddress { .. } => {}
                Record::EndOfFile => {
                    return next_line().map_or(Ok(()), |(number, _)| {
                        Err(damaged(number, "text after the end-of-file record".into()))
                    });
                }
            }
        }
        Err(Flaw::Damaged("it has no end-of-file record".into()))
    }

    fn place(&mut self, start: u64, data: &[u8]) -> Result<(), Flaw> {
        for (at, &byte) in (start..).zip(data) {
            let in_flash = u32::try_from(at).ok().filter(|at| FLASH.contains(at));
            let at = in_flash.ok_or(Flaw::OutsideFlash(at))?;
            if UNIT_MEMORY.contains(&at) {
                return Err(Flaw::InUnitMemory(at));
            }
            if self.bytes.insert(at, byte).is_some() {
                return Err(Flaw::Overlap(at));
            }
        }
        Ok(())
    }
}
