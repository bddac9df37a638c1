//! Printable reports, as self-contained HTML.
