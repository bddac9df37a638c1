//! The bytes that a file of each format begins with.
//!
//! Each mark fixes 50 bits or more, so one found amid audio is the start of another file.

use memchr::memmem;

/// Enough to hold any mark.
pub(super) const MARK_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Wav,
    Aiff,
    Flac,
    Ogg,
    Matroska,
    Mp4,
    /// The tag that most MP3 files begin with.
    Id3,
}

/// A part of each mark to search for, and how far into the mark it lies.
const KEYS: [(Mark, &[u8], usize); 7] = [
    (Mark::Wav, b"WAVE", 8),
    (Mark::Aiff, b"FORM", 0),
    (Mark::Flac, b"fLaC", 0),
    (Mark::Ogg, b"OggS", 0),
    (Mark::Matroska, b"\x1a\x45\xdf\xa3", 0),
    (Mark::Mp4, b"ftyp", 4),
    (Mark::Id3, b"ID3", 0),
];

impl Mark {
    pub fn at_start(bytes: &[u8]) -> Option<Self> {
        let bytes: &[u8; MARK_BYTES] = bytes.first_chunk()?;
        let (words, _) = bytes.as_chunks::<4>();
        Some(match (&words[0], &words[1], &words[2]) {
            (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", _, b"WAVE") => Self::Wav,
            (b"FORM", _, b"AIFF" | b"AIFC") => Self::Aiff,
            (b"fLaC", [0 | 0x80, 0, 0, 34], _) => Self::Flac,
            (b"OggS", [0, 2, 0, 0], _) => Self::Ogg,
            // The header's length, in one byte or in eight, and the start of its first element.
            (b"\x1a\x45\xdf\xa3", [0x80..=0xff, 0x42, 0x82..=0xf7, 0x81..=0x88], _)
            | (b"\x1a\x45\xdf\xa3", [1, 0, 0, 0], _) => Self::Matroska,
            ([0, 0, _, _], b"ftyp", _) => Self::Mp4,
            ([b'I', b'D', b'3', 2..=4], [0, flags, 0..16, 0..128], [0..128, 0..128, _, _])
                if flags & 0x0f == 0 =>
            {
                Self::Id3
            }
            _ => return None,
        })
    }

    /// Where the first mark begins, of any but the `ignored` kind.
    pub fn find(bytes: &[u8], ignored: Option<Self>) -> Option<usize> {
        let first = |&(mark, key, offset): &(Self, &[u8], usize)| {
            memmem::find_iter(bytes.get(offset..)?, key)
                .find(|&at| Self::at_start(&bytes[at..]) == Some(mark))
        };
        KEYS.iter()
            .filter(|(mark, ..)| Some(*mark) != ignored)
            .filter_map(first)
            .min()
    }

    /// Whether a file begins as audio does, though its mark is cut short or damaged.
    pub fn is_hinted(start: &[u8]) -> bool {
        let is_form = |offset: usize, key: &[u8]| match key {
            b"FORM" => start.starts_with(key) && start.len() < MARK_BYTES,
            _ => start.get(offset..offset + key.len()) == Some(key),
        };
        KEYS.iter().any(|&(_, key, offset)| is_form(offset, key))
            || start.starts_with(b"RIFF") && start.len() < MARK_BYTES
    }
}
