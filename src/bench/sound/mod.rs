//! Playing, listening and keying, behind the one gate.
