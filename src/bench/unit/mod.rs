//! The link to a unit, and the virtual unit.
