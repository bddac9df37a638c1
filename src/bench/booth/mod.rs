//! The booth's story, driven by the real unit and the real receiver.
