//! After any fault: PTT off, then a restart. The stored counts keep a restart from calling again.

use cortex_m::peripheral::SCB;
use cortex_m_rt::{ExceptionFrame, exception};
use stm32f4xx_hal::pac;

pub fn unkey_and_restart() -> ! {
    cortex_m::interrupt::disable();
    // SAFETY: one atomic write to PB12, whose owner never runs again.
    unsafe { pac::GPIOB::steal() }
        .bsrr()
        .write(|pins| pins.br12().set_bit());
    SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unkey_and_restart()
}

#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    unkey_and_restart()
}

#[exception]
unsafe fn DefaultHandler(_interrupt: i16) -> ! {
    unkey_and_restart()
}
