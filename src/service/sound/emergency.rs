//! Releasing PTT when the program panics or is told to end.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Once, Weak};

use crate::service::lock;

/// A PTT line that any thread can drop.
pub trait Release: Send + Sync {
    fn release_from_outside(self: Arc<Self>);
}

static SWITCHES: Mutex<Vec<Weak<dyn Release>>> = Mutex::new(Vec::new());
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// From now on a panic on any thread, SIGINT, SIGTERM or SIGHUP releases this switch, and
/// Ctrl-Z does nothing.
pub fn guard(switch: Weak<dyn Release>) {
    static HOOKS: Once = Once::new();
    HOOKS.call_once(|| {
        ignore_suspension();
        let earlier_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            release_all();
            earlier_hook(panic);
        }));
    });
    #[cfg(feature = "cli")]
    signals::catch();
    let mut switches = lock(&SWITCHES);
    switches.retain(|switch| switch.strong_count() > 0);
    switches.push(switch);
}

/// Ctrl-Z would freeze the watchdog with PTT held. A handler covers every thread, as a mask doesn't.
fn ignore_suspension() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGTSTP, Arc::default());
}

/// After a signal nothing may key again.
pub fn is_ending() -> bool {
    IS_ENDING.load(SeqCst)
}

fn release_all() {
    let switches: Vec<_> = lock(&SWITCHES).iter().filter_map(Weak::upgrade).collect();
    for switch in switches {
        switch.release_from_outside();
    }
}

#[cfg(feature = "cli")]
pub use signals::stop_on_signal;

#[cfg(feature = "cli")]
mod signals {
    use super::*;
    use crate::service::stop::Stop;

    /// What a shell reports for a program ended by Ctrl-C.
    const INTERRUPTED: i32 = 130;

    static ORDERLY_STOP: Mutex<Option<Stop>> = Mutex::new(None);

    /// A flag that the first signal sets, so that a command can end in order. A second ends it at once.
    pub fn stop_on_signal() -> Stop {
        catch();
        lock(&ORDERLY_STOP).get_or_insert_default().clone()
    }

    pub fn catch() {
        static HANDLER: Once = Once::new();
        // It fails only where another handler is set, and no command that keys sets one.
        HANDLER.call_once(|| drop(ctrlc::set_handler(on_signal)));
    }

    fn on_signal() {
        let is_first = !IS_ENDING.swap(true, SeqCst);
        let orderly_stop = lock(&ORDERLY_STOP).clone().filter(|_| is_first);
        orderly_stop.iter().for_each(Stop::set);
        release_all();
        if orderly_stop.is_none() {
            crate::service::log::flush();
            std::process::exit(INTERRUPTED);
        }
    }
}
