//! Alarm signals, Morse, calibration tones, and faults added on purpose.
