//! The USB-C port, kept from ever holding up the unit.
//!
//! The driver has waits with no bound, and can panic. So it runs only from the main loop, under the
//! watchdog, and leaves a mark in RAM meanwhile. A start that finds the mark goes without USB.

use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, Ordering};

use ch70::internal::unit::protocol::Token;
use ch70::internal::unit::usb::UsbPort;
use cortex_m::peripheral::NVIC;
use cortex_m::singleton;
use stm32f4xx_hal::otg_fs::{USB, UsbBus, UsbBusType};
use stm32f4xx_hal::pac::{Interrupt, interrupt};
use usb_device::bus::UsbBusAllocator;

use crate::board;

const IN_DRIVER: u32 = 0x7005_B0FF;
const MAX_POLLS: u32 = 10_000;

/// A reset leaves this section alone.
#[unsafe(link_section = ".uninit.usb")]
static mut MARK: MaybeUninit<u32> = MaybeUninit::uninit();
static HAS_NEWS: AtomicBool = AtomicBool::new(true);

pub type Port = UsbPort<'static, UsbBusType>;

fn swap_mark(value: u32) -> u32 {
    let mark = (&raw mut MARK).cast::<u32>();
    // SAFETY: only the main loop comes here, and RAM always holds some number.
    unsafe {
        let before = mark.read_volatile();
        mark.write_volatile(value);
        before
    }
}

fn in_driver<T>(action: impl FnOnce() -> T) -> T {
    swap_mark(IN_DRIVER);
    let result = action();
    swap_mark(0);
    result
}

/// The controller's clock must be on. `None` if it doesn't answer, or the last start ended in its driver.
#[inline(never)] // Or its copies of the port would stay on the stack for good.
pub fn start(usb: USB, serial: Token) -> Option<&'static mut Port> {
    if swap_mark(0) == IN_DRIVER {
        return None;
    }
    in_driver(|| {
        let is_idle = |_| usb.usb_global.grstctl().read().ahbidl().bit_is_set();
        (0..MAX_POLLS).any(is_idle).then_some(())?;
        let buffers = singleton!(: [u32; 64] = [0; _])?;
        let bus = singleton!(: UsbBusAllocator<UsbBusType> = UsbBus::new(usb, buffers))?;
        let serial = singleton!(: Token = serial)?;
        singleton!(: Port = Port::new(bus, serial))
    })
}

pub fn poll(port: &mut Port, now_ms: u32) {
    if HAS_NEWS.swap(false, Ordering::Relaxed) || port.is_sending() {
        in_driver(|| port.poll(now_ms));
        // SAFETY: no critical section here rests on masking.
        unsafe { NVIC::unmask(Interrupt::OTG_FS) };
    }
}

/// It comes once for each turn of the main loop at most, however the bus behaves.
#[interrupt]
fn OTG_FS() {
    NVIC::mask(Interrupt::OTG_FS);
    HAS_NEWS.store(true, Ordering::Relaxed);
    board::wake();
}
