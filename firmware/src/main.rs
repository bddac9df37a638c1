//! The reference unit: ch70's runtime on an STM32F411 Black Pill. docs/firmware.md has the wiring.

#![no_main]
#![no_std]

mod audio;
mod battery_clock;
mod board;
mod crystal;
mod fault;
mod inputs;
mod memory;
mod serial;
mod shared;
mod supply;
mod usb;

use ch70::internal::unit::runtime::Runtime;
use stm32f4xx_hal::pac;

use board::BlackPill;

#[cortex_m_rt::entry]
fn main() -> ! {
    let peripherals = pac::Peripherals::take().zip(cortex_m::Peripherals::take());
    let (device, core) = peripherals.expect("nothing has run before");
    // The ROM loader starts a program with no reset, and may leave the chip as it used it.
    if device.RCC.cr().read().pllon().bit_is_set() {
        fault::unkey_and_restart();
    }
    // SAFETY: no critical section is open.
    unsafe { cortex_m::interrupt::enable() };
    let (mut board, usb) = BlackPill::new(device, core);
    let mut runtime = start(&mut board);
    // The first poll may erase, and a host gives up on a device that is silent when it appears.
    runtime.poll(&mut board);
    board.connect(usb);
    loop {
        board.tend();
        if runtime.poll(&mut board) > 0 {
            board::sleep_until_woken();
        }
    }
}

/// Inlined, the copies that reading the memory makes would stay on the stack for good.
#[inline(never)]
fn start(board: &mut BlackPill) -> Runtime {
    Runtime::start(board)
}
