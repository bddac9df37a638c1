//! The ports that are plugged in, found without opening any.

use serialport::SerialPortType;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PortInfo {
    /// What [`super::Port::open`] takes, such as `/dev/ttyUSB0` or `COM3`.
    pub name: String,
    /// The adapter's maker, product and serial number, or else the kind of port.
    pub description: String,
}

/// A port as the system lists it.
#[derive(Clone, Debug)]
pub struct Found {
    pub port: PortInfo,
    pub is_usb: bool,
    /// Linux's `/sys/class/tty/NAME/type`, where there is one.
    pub uart_type: Option<String>,
}

/// The ports that are plugged in now, USB adapters first. None is opened.
pub fn list_ports() -> Vec<PortInfo> {
    // Without sysfs, as in some containers, serialport panics instead of failing.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let found = |port: serialport::SerialPortInfo| Found {
        is_usb: matches!(port.port_type, SerialPortType::UsbPort(_)),
        uart_type: uart_type(&port.port_name),
        port: PortInfo {
            name: port.port_name,
            description: describe(port.port_type),
        },
    };
    let ports = serialport::available_ports().unwrap_or_default();
    worth_listing(ports.into_iter().map(found).collect())
}

fn uart_type(port: &str) -> Option<String> {
    let name = port.strip_prefix("/dev/")?;
    std::fs::read_to_string(format!("/sys/class/tty/{name}/type")).ok()
}

/// Linux registers up to 32 ports that have no UART, whose type is 0. macOS lists each port as
/// `cu.` and as `tty.`, which waits for a carrier. COM3 comes before COM10.
pub fn worth_listing(mut found: Vec<Found>) -> Vec<PortInfo> {
    found.retain(|it| {
        it.uart_type.as_deref().map(str::trim) != Some("0")
            && !it.port.name.starts_with("/dev/tty.")
    });
    found.sort_by_cached_key(|it| {
        let name = &it.port.name;
        let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
        (!it.is_usb, stem.to_owned(), name.len(), name.clone())
    });
    found.into_iter().map(|it| it.port).collect()
}

fn describe(kind: SerialPortType) -> String {
    match kind {
        SerialPortType::UsbPort(usb) => {
            let names: Vec<String> = [usb.manufacturer, usb.product, usb.serial_number]
                .into_iter()
                .flatten()
                .collect();
            if names.is_empty() {
                format!("USB adapter {:04x}:{:04x}", usb.vid, usb.pid)
            } else {
                names.join(" ")
            }
        }
        SerialPortType::BluetoothPort => "Bluetooth port".into(),
        SerialPortType::PciPort | SerialPortType::Unknown => "Serial port".into(),
    }
}
