//! The waveform, with bits, symbols and fields in rows under it.
