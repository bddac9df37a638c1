//! The two serial ports, each with queues that its interrupt serves: the host's and the GPS's.

use cortex_m::peripheral::NVIC;
use heapless::Deque;
use stm32f4xx_hal::pac::{Interrupt, USART1, USART2, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::serial::{Rx, Tx};

use crate::board;
use crate::shared::Shared;

pub const FIRST_GPS_BAUD: u32 = 4_800;

struct Host {
    tx: Tx<USART1>,
    rx: Rx<USART1>,
    incoming: Deque<u8, 1024>,
    outgoing: Deque<u8, 2048>,
}

struct Gps {
    rx: Rx<USART2>,
    baud: u32,
    incoming: Deque<u8, 512>,
}

static HOST: Shared<Host> = Shared::empty();
static GPS: Shared<Gps> = Shared::empty();

pub fn start((tx, mut rx): (Tx<USART1>, Rx<USART1>), mut gps_rx: Rx<USART2>) {
    rx.listen();
    gps_rx.listen();
    HOST.fill(Host {
        tx,
        rx,
        incoming: Deque::new(),
        outgoing: Deque::new(),
    });
    GPS.fill(Gps {
        rx: gps_rx,
        baud: FIRST_GPS_BAUD,
        incoming: Deque::new(),
    });
    // SAFETY: no critical section here rests on masking.
    unsafe {
        NVIC::unmask(Interrupt::USART1);
        NVIC::unmask(Interrupt::USART2);
    }
}

pub fn read_host() -> Option<u8> {
    HOST.with(|host| host.incoming.pop_front())?
}

pub fn read_gps() -> Option<u8> {
    GPS.with(|gps| gps.incoming.pop_front())?
}

/// The HAL can't change the speed of a port that is in use.
pub fn set_gps_baud(baud: u32) {
    GPS.with(|gps| {
        if core::mem::replace(&mut gps.baud, baud) != baud {
            let divisor = (board::CLOCK_HZ / baud) as u16;
            // SAFETY: the port is ours, and each speed's divisor fits its register.
            unsafe { USART2::steal().brr().write(|it| it.bits(divisor)) };
        }
    });
}

/// Queues the whole line, or none of it. Byte by byte, so that no audio sample is held up.
pub fn write_host(line: &[u8]) {
    let room = HOST.with(|host| host.outgoing.capacity() - host.outgoing.len());
    if room.is_some_and(|room| room >= line.len()) {
        for &byte in line {
            HOST.with(|host| host.outgoing.push_back(byte));
        }
        HOST.with(|host| host.tx.listen());
    }
}

// A byte that is damaged, or finds its queue full, is dropped: the line's checksum then fails.
#[interrupt]
fn USART1() {
    HOST.with(|host| {
        if let Ok(byte) = host.rx.read() {
            _ = host.incoming.push_back(byte);
            if matches!(byte, b'\r' | b'\n') {
                board::wake();
            }
        }
        match host.outgoing.front() {
            Some(&byte) if host.tx.write(byte).is_ok() => _ = host.outgoing.pop_front(),
            Some(_) => {}
            None => host.tx.unlisten(),
        }
    });
}

#[interrupt]
fn USART2() {
    GPS.with(|gps| gps.rx.read().map(|byte| gps.incoming.push_back(byte)));
}
