//! A private sound server whose output loops back to its input.
