//! 406 MHz beacons and their homers.
