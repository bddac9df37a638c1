//! The boat unit: configuration, sensors and the repeat schedule.
