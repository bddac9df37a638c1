//! Measurements, verdicts and the repeat audit.
