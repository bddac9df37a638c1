//! The USB class on a model of a full-speed bus, with a host that follows USB 2.0's chapter 9.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

use ch70::internal::unit::protocol::{Client, Command, Line, MAX_LINE_BYTES, Outcome, Request};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};
use ch70::internal::unit::usb::UsbPort;
use usb_device::bus::{PollResult, UsbBus, UsbBusAllocator};
use usb_device::endpoint::{EndpointAddress, EndpointType};
use usb_device::{UsbDirection, UsbError};

use super::boat::{ONE, flooding};

/// Each endpoint holds one packet, which stays until the other side takes it.
#[derive(Default)]
struct Wires {
    sizes: BTreeMap<u8, usize>,
    packets: BTreeMap<u8, Vec<u8>>,
    is_setup: bool,
    taken: u16,
    is_stalled: bool,
    address: u8,
    signals: VecDeque<PollResult>,
}

struct Bus(Arc<Mutex<Wires>>);

impl UsbBus for Bus {
    fn alloc_ep(
        &mut self,
        direction: UsbDirection,
        wanted: Option<EndpointAddress>,
        _: EndpointType,
        size: u16,
        _: u8,
    ) -> usb_device::Result<EndpointAddress> {
        let sizes = &mut self.0.lock().unwrap().sizes;
        // The F411 has three each way, besides the control endpoint.
        let mut all = (1..4).map(|index| EndpointAddress::from_parts(index, direction));
        let free = all.find(|&it| !sizes.contains_key(&it.into()));
        let address = wanted.or(free).ok_or(UsbError::EndpointOverflow)?;
        sizes.insert(address.into(), size.into());
        Ok(address)
    }

    fn set_device_address(&self, address: u8) {
        self.0.lock().unwrap().address = address;
    }

    fn write(&self, address: EndpointAddress, bytes: &[u8]) -> usb_device::Result<usize> {
        let (mut wires, address) = (self.0.lock().unwrap(), u8::from(address));
        assert!(bytes.len() <= wires.sizes[&address]);
        if wires.packets.contains_key(&address) {
            return Err(UsbError::WouldBlock);
        }
        wires.packets.insert(address, bytes.to_vec());
        Ok(bytes.len())
    }

    fn read(&self, address: EndpointAddress, bytes: &mut [u8]) -> usb_device::Result<usize> {
        let packet = self.0.lock().unwrap().packets.remove(&address.into());
        let packet = packet.ok_or(UsbError::WouldBlock)?;
        let room = bytes.get_mut(..packet.len());
        room.ok_or(UsbError::BufferOverflow)?
            .copy_from_slice(&packet);
        Ok(packet.len())
    }

    fn set_stalled(&self, _: EndpointAddress, is_stalled: bool) {
        self.0.lock().unwrap().is_stalled |= is_stalled;
    }

    fn is_stalled(&self, _: EndpointAddress) -> bool {
        self.0.lock().unwrap().is_stalled
    }

    fn poll(&self) -> PollResult {
        let mut wires = self.0.lock().unwrap();
        if let Some(signal) = wires.signals.pop_front() {
            return signal;
        }
        let waiting: u16 = wires
            .packets
            .keys()
            .filter(|&&it| it < 0x80)
            .map(|it| 1 << it)
            .sum();
        let ep_setup = waiting & u16::from(wires.is_setup);
        match (waiting, std::mem::take(&mut wires.taken)) {
            (0, 0) => PollResult::None,
            (_, ep_in_complete) => PollResult::Data {
                ep_out: waiting & !ep_setup,
                ep_in_complete,
                ep_setup,
            },
        }
    }

    fn reset(&self) {
        let mut wires = self.0.lock().unwrap();
        wires.packets.clear();
        wires.address = 0;
    }

    fn enable(&mut self) {}
    fn suspend(&self) {}
    fn resume(&self) {}
}

struct Host {
    wires: Arc<Mutex<Wires>>,
    port: UsbPort<'static, Bus>,
    unit: Simulator,
    /// The bulk endpoints, as the descriptors give them.
    to_unit: u8,
    from_unit: u8,
}

impl Host {
    fn plugged_in() -> Self {
        let wires = Arc::<Mutex<Wires>>::default();
        let bus = Box::leak(Box::new(UsbBusAllocator::new(Bus(wires.clone()))));
        let mut host = Self {
            wires,
            port: UsbPort::new(bus, "LOT-1-2-3"),
            unit: Simulator::blank(Setup::default()),
            to_unit: 0,
            from_unit: 0,
        };
        host.enumerate();
        host
    }

    /// One turn of a board's main loop.
    fn turn(&mut self) {
        self.port.poll(self.unit.now_ms() as u32);
        let bytes: Vec<u8> = std::iter::from_fn(|| self.port.read()).collect();
        self.unit.write_serial(&bytes);
        for line in self.unit.read_serial().split_inclusive(|&it| it == b'\n') {
            self.port.write(line);
        }
    }

    fn signal(&mut self, signal: PollResult) {
        self.wires.lock().unwrap().signals.push_back(signal);
        self.turn();
    }

    fn put(&mut self, endpoint: u8, packet: &[u8], is_setup: bool) {
        let mut wires = self.wires.lock().unwrap();
        assert_eq!(wires.packets.insert(endpoint, packet.to_vec()), None);
        wires.is_setup = is_setup;
        drop(wires);
        self.turn();
    }

    fn take(&mut self, endpoint: u8) -> Option<Vec<u8>> {
        self.turn();
        let mut wires = self.wires.lock().unwrap();
        let packet = wires.packets.remove(&endpoint)?;
        wires.taken |= 1 << (endpoint & 0xF);
        drop(wires);
        self.turn();
        Some(packet)
    }

    /// A control transfer with its data and status stages. `None` if the device stalls it.
    fn control(&mut self, setup: [u8; 8], data: &[u8]) -> Option<Vec<u8>> {
        self.wires.lock().unwrap().is_stalled = false;
        self.put(0, &setup, true);
        data.chunks(8).for_each(|packet| self.put(0, packet, false));
        let mut answer = Vec::new();
        loop {
            let packet = self.take(0x80)?;
            answer.extend(&packet);
            if packet.len() < 8 || answer.len() == usize::from(setup[6]) {
                break;
            }
        }
        if setup[0] & 0x80 != 0 {
            self.put(0, &[], false);
        }
        Some(answer)
    }

    fn descriptor(&mut self, kind: u8, index: u8) -> Option<Vec<u8>> {
        self.control([0x80, 6, index, kind, 0x09, 0x04, 255, 0], &[])
    }

    /// Ends as ch70 opens a port: at 115200 Bd, with DTR and RTS low.
    fn enumerate(&mut self) {
        self.signal(PollResult::Reset);
        self.control([0, 5, 9, 0, 0, 0, 0, 0], &[]).unwrap();
        assert_eq!(self.wires.lock().unwrap().address, 9);
        for bulk in self
            .configuration()
            .iter()
            .filter(|it| it[1] == 5 && it[3] == 2)
        {
            *[&mut self.to_unit, &mut self.from_unit][usize::from(bulk[2] >> 7)] = bulk[2];
        }
        self.control([0, 9, 1, 0, 0, 0, 0, 0], &[]).unwrap();
        self.control([0x21, 0x20, 0, 0, 0, 0, 7, 0], &[0, 0xC2, 1, 0, 0, 0, 8])
            .unwrap();
        self.control([0x21, 0x22, 0, 0, 0, 0, 0, 0], &[]).unwrap();
    }

    fn configuration(&mut self) -> Vec<Vec<u8>> {
        let mut bytes = self.descriptor(2, 0).unwrap();
        assert_eq!(bytes.len(), usize::from(bytes[2]));
        std::iter::from_fn(|| {
            let length = usize::from(*bytes.first()?);
            Some(bytes.drain(..length).collect())
        })
        .collect()
    }

    fn send(&mut self, bytes: &[u8]) {
        bytes
            .chunks(64)
            .for_each(|packet| self.put(self.to_unit, packet, false));
    }

    /// A driver hands on nothing until a packet comes that isn't full.
    fn receive(&mut self) -> String {
        let packets: Vec<_> = std::iter::from_fn(|| self.take(self.from_unit)).collect();
        assert!(packets.last().is_none_or(|it| it.len() < 64));
        String::from_utf8(packets.concat()).unwrap()
    }

    fn run(&mut self, command: Command) -> Outcome {
        let mut client = Client::new(1);
        client.start(command);
        while let Some(line) = client.transmit(0) {
            self.send(line.as_bytes());
            self.receive()
                .bytes()
                .for_each(|byte| _ = client.receive(byte));
        }
        client.take_outcome().expect("a reply").unwrap()
    }
}

#[test]
fn it_enumerates_as_the_serial_port_that_each_system_has_a_driver_for() {
    let mut host = Host::plugged_in();
    let device = host.descriptor(1, 0).unwrap();
    assert_eq!(
        (device[4], &device[8..12]),
        (2, &[0xC0, 0x16, 0xDD, 0x27][..])
    );
    let serial = host.descriptor(3, device[16]).unwrap();
    assert!(serial[2..].iter().step_by(2).eq(b"LOT-1-2-3"));
    let interfaces = host.configuration().into_iter().filter(|it| it[1] == 4);
    let classes: Vec<_> = interfaces.map(|it| (it[5], it[6])).collect();
    assert_eq!(classes, [(2, 2), (10, 0)]);
    // A full-speed device has no qualifier, and must go on after saying so.
    assert_eq!(host.descriptor(6, 0), None);
    assert!(matches!(host.run(Command::Hello), Outcome::Hello(_)));
}

#[test]
fn a_job_is_written_and_its_alarm_reported_with_dtr_low() {
    let mut host = Host::plugged_in();
    host.run(Command::Write(flooding()));
    assert_eq!(host.unit.config(), Some(&flooding()));
    host.unit.apply(Action::Trip(ONE));
    host.unit.run_until(11_000);
    host.turn();
    assert!(host.receive().contains("!call boot=1 at_ms=10300"));
}

#[test]
fn lines_of_every_length_get_through_and_a_longer_one_does_not() {
    let mut host = Host::plugged_in();
    for length in (20..150).chain([MAX_LINE_BYTES, MAX_LINE_BYTES + 1, 3_000]) {
        let body = format!("{:x<1$}", format!(">{length} status x="), length - 5);
        let checksum = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740).checksum(body.as_bytes());
        host.send(format!("{body}*{checksum:04X}\r\n").as_bytes());
        let is_answered = host.receive().starts_with(&format!("<{length} status"));
        assert_eq!(is_answered, length <= MAX_LINE_BYTES, "{length}");
    }
}

#[test]
fn half_a_line_from_the_other_port_costs_nothing() {
    let mut host = Host::plugged_in();
    let line = Request::Hello.line(1);
    let (first, rest) = line.as_bytes().split_at(4);
    host.send(first);
    host.unit.write_serial(b"\xffnoise");
    host.send(rest);
    assert!(host.receive().starts_with("<1 hello"));
}

#[test]
fn a_host_that_stops_reading_or_goes_away_leaves_no_old_news_for_the_next() {
    let leavings: [fn(&mut Host); 3] = [
        |_| {},
        |host| host.signal(PollResult::Suspend),
        |host| host.signal(PollResult::Reset),
    ];
    for (index, leave) in leavings.into_iter().enumerate() {
        let mut host = Host::plugged_in();
        host.run(Command::Write(flooding()));
        leave(&mut host);
        host.unit.apply(Action::Trip(ONE));
        for second in 1..30 {
            host.unit.run_until(second * 1_000);
            host.turn();
        }
        assert!(!host.port.is_sending());
        match index {
            0 => {}
            1 => host.signal(PollResult::Resume),
            _ => host.enumerate(),
        }
        host.send(Line::seal(">7 status").as_bytes());
        let heard = host.receive();
        // The controller has one packet, which can't be taken back.
        assert!(
            heard.find("<7 status").unwrap() < 64 && !heard.contains("!call"),
            "{heard}"
        );
    }
}
