//! Keeping the computer from sleeping while it listens, watches or puts on a show.

use std::sync::mpsc::{Sender, channel};
use std::thread;

/// Holds off idle sleep until it is dropped. Closing a laptop's lid still sends it to sleep.
#[must_use = "dropping it lets the computer sleep"]
pub struct KeepAwake {
    _held: Sender<()>,
}

/// What one request asks the system to keep on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wish {
    pub screen: bool,
    pub system: bool,
}

impl KeepAwake {
    /// `reason` is shown by desktops that list who keeps them awake.
    pub fn system(reason: &'static str) -> Self {
        Self::start(reason, false)
    }

    /// Keeps the screen on too.
    pub fn screen(reason: &'static str) -> Self {
        Self::start(reason, true)
    }

    /// Asking a desktop can block, and Windows ties a grant to its thread. So each has its own.
    fn start(reason: &'static str, screen: bool) -> Self {
        let (held, released) = channel();
        thread::spawn(move || {
            let _grants = grants(screen, |wish| ask(reason, wish));
            let _ = released.recv();
        });
        Self { _held: held }
    }
}

/// On Windows a thread's second request cancels its first, so all is asked for at once. A Linux
/// desktop may offer only one of the two, so after a refusal each is asked for alone.
pub fn grants<Grant>(screen: bool, mut ask: impl FnMut(Wish) -> Option<Grant>) -> Vec<Grant> {
    let mut ask = |(screen, system)| ask(Wish { screen, system });
    match ask((screen, true)) {
        None if screen => [(true, false), (false, true)]
            .into_iter()
            .filter_map(ask)
            .collect(),
        grant => Vec::from_iter(grant),
    }
}

#[cfg(feature = "cli")]
fn ask(reason: &str, wish: Wish) -> Option<keepawake::KeepAwake> {
    let mut request = keepawake::Builder::default();
    request.reason(reason).app_name("ch70");
    request.display(wish.screen).idle(wish.system).create().ok()
}

/// The library alone leaves sleep to the program that uses it.
#[cfg(not(feature = "cli"))]
fn ask(_: &str, _: Wish) -> Option<()> {
    None
}
