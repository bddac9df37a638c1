//! The protocol's lines over USB, as a CDC-ACM serial port on any bus. Nothing here waits.

use heapless::Deque;
use usb_device::bus::{UsbBus, UsbBusAllocator};
use usb_device::device::{
    StringDescriptors, UsbDevice, UsbDeviceBuilder, UsbDeviceState, UsbVidPid,
};
use usbd_serial::{CdcAcmClass, USB_CLASS_CDC};

use super::protocol::LineReader;

/// The pair that the V-USB project shares for serial ports.
const IDS: UsbVidPid = UsbVidPid(0x16C0, 0x27DD);
const PACKET_BYTES: usize = 64;
/// A host that takes nothing for this long has closed the port.
const PATIENCE_MS: u32 = 1_000;

pub struct UsbPort<'a, Bus: UsbBus> {
    device: UsbDevice<'a, Bus>,
    class: CdcAcmClass<'a, Bus>,
    reader: LineReader,
    incoming: Deque<u8, 1024>,
    outgoing: Deque<u8, 2048>,
    /// DTR can't tell, since ch70 keeps it low. So a host counts once it has sent something.
    has_listener: bool,
    blocked_since_ms: Option<u32>,
}

impl<'a, Bus: UsbBus> UsbPort<'a, Bus> {
    pub fn new(bus: &'a UsbBusAllocator<Bus>, serial: &'a str) -> Self {
        let class = CdcAcmClass::new(bus, PACKET_BYTES as u16);
        let names = StringDescriptors::default()
            .manufacturer("ch70")
            .product("ch70 unit")
            .serial_number(serial);
        let builder = UsbDeviceBuilder::new(bus, IDS).strings(&[names]);
        let builder = builder.expect("there is one language");
        Self {
            device: builder.device_class(USB_CLASS_CDC).build(),
            class,
            reader: LineReader::default(),
            incoming: Deque::new(),
            outgoing: Deque::new(),
            has_listener: false,
            blocked_since_ms: None,
        }
    }

    /// Serves the bus, and moves a packet each way at most. The time may wrap.
    pub fn poll(&mut self, now_ms: u32) {
        self.device.poll(&mut [&mut self.class]);
        if self.device.state() != UsbDeviceState::Configured {
            self.reader = LineReader::default();
            return self.hang_up();
        }
        self.send(now_ms);
        self.receive();
    }

    fn receive(&mut self) {
        let mut packet = [0; PACKET_BYTES];
        let count = self.class.read_packet(&mut packet).unwrap_or(0);
        self.has_listener |= count > 0;
        for &byte in &packet[..count] {
            if let Some(line) = self.reader.push(byte) {
                // The first line end closes whatever half of a line another port has left.
                queue(&mut self.incoming, &[b"\n", line, b"\n"]);
            }
        }
    }

    fn send(&mut self, now_ms: u32) {
        if self.outgoing.is_empty() {
            return;
        }
        // A packet that isn't full ends the transfer, so the host holds nothing back.
        let waiting = self.outgoing.as_slices().0;
        let packet = &waiting[..waiting.len().min(PACKET_BYTES - 1)];
        if let Ok(count) = self.class.write_packet(packet) {
            self.blocked_since_ms = None;
            (0..count).for_each(|_| _ = self.outgoing.pop_front());
        } else if now_ms.wrapping_sub(*self.blocked_since_ms.get_or_insert(now_ms)) >= PATIENCE_MS {
            self.hang_up();
        }
    }

    /// Events that are kept for the next host would pass for news.
    fn hang_up(&mut self) {
        self.outgoing.clear();
        (self.has_listener, self.blocked_since_ms) = (false, None);
    }

    /// The next byte from the host. Only whole lines come, so a board can read this port first and
    /// another after it.
    pub fn read(&mut self) -> Option<u8> {
        self.incoming.pop_front()
    }

    /// Queues the whole line, or none of it.
    pub fn write(&mut self, line: &[u8]) {
        if self.has_listener {
            queue(&mut self.outgoing, &[line]);
        }
    }

    pub fn is_sending(&self) -> bool {
        !self.outgoing.is_empty()
    }
}

fn queue<const N: usize>(bytes: &mut Deque<u8, N>, parts: &[&[u8]]) {
    let all = parts.iter().copied().flatten();
    if bytes.len() + all.clone().count() <= N {
        bytes.extend(all.copied());
    }
}
