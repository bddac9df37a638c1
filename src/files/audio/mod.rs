//! Recordings: reading every common format, and writing WAV.
