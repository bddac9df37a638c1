//! The technician's bench.
