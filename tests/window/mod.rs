//! The window, driven through its accessible names as a person would drive it.

#[cfg(unix)]
mod board;
mod commissioning;
mod job_files;
mod look;
mod main_job;
mod manual;
mod marina;
mod navigation;
#[cfg(unix)]
mod ports;
mod sound;
mod what_if;
