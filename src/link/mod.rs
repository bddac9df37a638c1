//! The serial protocol, both ends.
