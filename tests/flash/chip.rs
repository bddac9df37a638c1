//! An STM32F411's flash as its reference manual has it, which notes each misuse.

pub const BASE: u32 = 0x0800_0000;
pub const MEMORY: std::ops::Range<usize> = 0x4000..0xC000;
/// As firmware 0.1.0 left it in the emulator: armed, with two calls made of a fire on input 2.
const STORED: &[u8] = include_bytes!("../samples/unit-memory-1-board.bin");
const SECTOR_KIB: [usize; 8] = [16, 16, 16, 16, 64, 128, 128, 128];

#[derive(Clone)]
pub struct Chip {
    pub flash: Vec<u8>,
    pub is_read_protected: bool,
    /// Erasing and writing then do nothing, and give no error.
    pub is_write_protected: bool,
    /// Its lowest bit takes the wrong value.
    pub bad_byte: Option<u32>,
    pub erased: Vec<usize>,
    pub written: Vec<u32>,
    pub started_at: Option<u32>,
    pub misuses: Vec<String>,
}

impl Chip {
    /// With an old program all through it, and a memory that the first release wrote.
    pub fn in_service() -> Self {
        let mut flash = vec![0x5A; 512 * 1024];
        flash[MEMORY].copy_from_slice(STORED);
        Self {
            flash,
            is_read_protected: false,
            is_write_protected: false,
            bad_byte: None,
            erased: Vec::new(),
            written: Vec::new(),
            started_at: None,
            misuses: Vec::new(),
        }
    }

    pub fn read(&self, address: u32, length: usize) -> Option<&[u8]> {
        let start = address.checked_sub(BASE)? as usize;
        self.flash.get(start..start + length)
    }

    fn sector(&self, number: usize) -> Option<std::ops::Range<usize>> {
        let start = 1024 * SECTOR_KIB.get(..number)?.iter().sum::<usize>();
        Some(start..start + 1024 * SECTOR_KIB.get(number)?).filter(|it| it.end <= self.flash.len())
    }

    pub fn sector_at(&self, address: u32) -> Option<usize> {
        let offset = address.checked_sub(BASE)? as usize;
        (0..8).find(|&number| self.sector(number).is_some_and(|it| it.contains(&offset)))
    }

    /// Returns whether there is such a sector.
    pub fn erase(&mut self, number: usize) -> bool {
        let Some(range) = self.sector(number) else {
            return false;
        };
        if MEMORY.contains(&range.start) {
            self.misuses.push(format!("erased sector {number}"));
        }
        if !self.is_write_protected {
            self.flash[range].fill(0xFF);
        }
        self.erased.push(number);
        true
    }

    pub fn erase_all(&mut self) {
        (0..8).for_each(|number| _ = self.erase(number));
    }

    /// Returns whether the place exists. Programming can only clear bits.
    pub fn program(&mut self, address: u32, bytes: &[u8]) -> bool {
        let Some(held) = self.read(address, bytes.len()) else {
            return false;
        };
        if self.is_write_protected {
            return true;
        }
        if held.iter().any(|&byte| byte != 0xFF) {
            self.misuses.push(format!("wrote unerased {address:#X}"));
        }
        for (at, byte) in (address..).zip(bytes) {
            let offset = (at - BASE) as usize;
            if MEMORY.contains(&offset) {
                self.misuses.push(format!("wrote the memory at {at:#X}"));
            }
            self.flash[offset] &= byte ^ u8::from(self.bad_byte == Some(at));
        }
        self.written.push(address);
        true
    }

    /// Whether a reset would find a vector to run.
    pub fn would_start(&self) -> bool {
        self.flash[..8] != [0xFF; 8]
    }

    #[track_caller]
    pub fn assert_unharmed(&self) {
        assert_eq!(self.misuses, [""; 0]);
        assert!(self.flash[MEMORY] == *STORED);
    }

    #[track_caller]
    pub fn assert_untouched(&self) {
        assert_eq!((self.erased.len(), self.written.len()), (0, 0));
    }

    #[track_caller]
    pub fn assert_holds(&self, parts: &[(u32, Vec<u8>)]) {
        self.assert_unharmed();
        for (address, bytes) in parts {
            let held = self.read(*address, bytes.len());
            assert!(held == Some(bytes), "wrong bytes at {address:#X}");
        }
    }
}
