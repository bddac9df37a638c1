//! The installer's steps.
