//! Every test, as one program, so that it is linked once.

mod beacon;
mod booth;
mod calls;
mod common;
mod company;
#[cfg(unix)]
mod firmware;
#[cfg(unix)]
mod flash;
mod guided;
mod host;
mod layers;
mod manual;
mod measure;
mod nbdp;
mod promised;
mod receiver;
mod rf;
mod sdr;
mod sound;
mod spelling;
mod technician;
mod unit;
mod watch;
mod window;
