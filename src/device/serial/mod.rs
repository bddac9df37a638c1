//! Serial ports and ptys.
