//! The technician's views, clicked through as a user would.

mod compose;
mod listen;
mod look;
mod measure;
mod procedures;
mod scope;
mod signals;
mod support;
