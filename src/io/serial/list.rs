//! The ports that are plugged in, found without opening any.

use serialport::SerialPortType;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PortInfo {
    /// What [`super::Port::open`] takes, such as `/dev/ttyUSB0` or `COM3`.
    pub name: String,
    /// The adapter's maker, product and serial number, or else the kind of port.
    pub description: String,
}

/// The ports that are plugged in now, sorted by name. None is opened.
pub fn list_ports() -> Vec<PortInfo> {
    // Without sysfs, as in some containers, serialport panics instead of failing.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let mut ports: Vec<PortInfo> = serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .map(|port| PortInfo {
            name: port.port_name,
            description: describe(port.port_type),
        })
        .collect();
    ports.sort();
    ports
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
