//! The reference unit: ch70's runtime on an STM32F411 Black Pill. docs/firmware.md has the wiring.

#![no_main]
#![no_std]

mod audio;
mod board;
mod fault;
mod inputs;
mod memory;
mod serial;
mod shared;

use ch70::internal::unit::runtime::Runtime;
use stm32f4xx_hal::pac;

use board::BlackPill;

#[cortex_m_rt::entry]
fn main() -> ! {
    let peripherals = pac::Peripherals::take().zip(cortex_m::Peripherals::take());
    let (device, core) = peripherals.expect("nothing has run before");
    let mut board = BlackPill::new(device, core);
    let mut runtime = Runtime::start(&mut board);
    loop {
        board.feed_watchdog();
        if runtime.poll(&mut board) > 0 {
            board::sleep_until_woken();
        }
    }
}
