//! The technician's views, clicked through as a user would.

mod alerts;
mod call_log;
mod compose;
mod instruments;
mod listen;
mod look;
mod measure;
mod procedures;
mod scope;
mod signals;
mod support;
