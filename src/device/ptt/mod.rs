//! Push-to-talk by a modem line.
