//! Calls as text, JSON, CSV and NMEA.
