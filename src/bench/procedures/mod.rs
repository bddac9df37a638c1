//! The technician's procedures: the decoder sweep and the loopback self-test.
