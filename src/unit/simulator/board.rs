//! The simulated board, with the boat around it.

use std::collections::VecDeque;

use super::events::{Action, GpsState, Happening, SentCall, Step, Timed};
use super::flash::SimulatedFlash;
use super::setup::Setup;
use crate::signals::dsc::Modulation;
use crate::signals::dsc::frame::Frame;
use crate::unit::logic::{
    CALL_MS, Cause, Channel, Circuit, Config, Contact, END_OF_LINE_OHMS, Event, Fix, GpsReport,
    INPUT_COUNT, Lamp, MAX_RADIUS_M, Position, Report, Senses, Sensor, Supervision, Tone, sped_up,
};
use crate::unit::protocol::Hello;
use crate::unit::runtime::Board;

const GPS_BAUD: u32 = 4_800;
/// Each way. Past it, bytes are lost, as from a UART that nobody reads.
pub(super) const SERIAL_BUFFER_BYTES: usize = 64 * 1024;
const MOORING: Position = Position {
    north_microdegrees: 41_500_000,
    east_microdegrees: -70_500_000,
};
const MILLION: u64 = 1_000_000;

/// The sensor on one input, fitted as the unit's configuration says.
#[derive(Clone, Copy, Debug, Default)]
struct Terminal {
    /// What it measures when clear, and when tripped. `None` with nothing fitted.
    fitted: Option<[Circuit; 2]>,
    is_gps: bool,
    is_tripped: bool,
    forced: Option<Circuit>,
}

#[derive(Clone, Debug)]
pub(super) struct SimulatedBoard {
    pub setup: Setup,
    pub now_ms: u64,
    pub flash: SimulatedFlash,
    pub to_unit: VecDeque<u8>,
    pub to_host: Vec<u8>,
    pub happenings: Vec<Timed>,
    /// The steps still to be taken, in order of time.
    pub steps: VecDeque<Step>,
    pub lamp: Lamp,
    pub tone: Option<Tone>,
    pub is_reset_pressed: bool,
    terminals: [Terminal; INPUT_COUNT],
    channel: Channel,
    /// As the board last read it.
    heard_channel: Channel,
    is_moored: bool,
    gps: GpsState,
    is_keyed: bool,
    /// What the battery clock was set to, and when.
    battery_clock: Option<(u32, u64)>,
    /// Why the unit says that it is about to play.
    cause: Cause,
}

impl SimulatedBoard {
    pub fn new(setup: Setup, mut flash: SimulatedFlash) -> Self {
        flash.erase_ms = setup.erase_ms;
        Self {
            setup,
            now_ms: 0,
            flash,
            to_unit: VecDeque::new(),
            to_host: Vec::new(),
            happenings: Vec::new(),
            steps: VecDeque::new(),
            lamp: Lamp::Off,
            tone: None,
            is_reset_pressed: false,
            terminals: Default::default(),
            channel: Channel::Free,
            heard_channel: Channel::Free,
            is_moored: true,
            gps: GpsState::Good,
            is_keyed: false,
            battery_clock: None,
            cause: Cause::Trial,
        }
    }

    /// Lets the time of an erase go by. The boat and the channel go on meanwhile, unseen.
    pub fn pass_stall(&mut self) {
        let stall_ms = std::mem::take(&mut self.flash.stall_ms);
        let end_ms = self.now_ms + stall_ms;
        let needs_no_unit = |action| {
            !matches!(
                action,
                Action::PowerOff
                    | Action::PowerOn
                    | Action::PowerOffAfterBytes(_)
                    | Action::PressReset
            )
        };
        while let Some(step) = self
            .steps
            .pop_front_if(|it| stall_ms > 0 && it.at_ms < end_ms && needs_no_unit(it.action))
        {
            self.now_ms = self.now_ms.max(step.at_ms);
            self.apply(step.action);
        }
        self.now_ms = end_ms;
    }

    pub fn note(&mut self, what: Happening) {
        self.pass_stall();
        self.happenings.push(Timed {
            at_ms: self.now_ms,
            what,
        });
    }

    pub fn fit_sensors(&mut self, config: Option<&Config>) {
        for (index, terminal) in self.terminals.iter_mut().enumerate() {
            let sensor = config.and_then(|config| config.sensors[index].as_ref());
            terminal.fitted = sensor.map(clear_and_tripped);
            terminal.is_gps = sensor.is_some_and(|sensor| sensor.gps_radius_m.is_some());
        }
    }

    /// The part of an action that the board alone takes care of.
    pub fn apply(&mut self, action: Action) {
        self.note(Happening::Action(action));
        match action {
            Action::Trip(input) => self.terminals[input.index()].is_tripped = true,
            Action::Clear(input) => self.terminals[input.index()].is_tripped = false,
            Action::Wire(input, circuit) => self.terminals[input.index()].forced = circuit,
            Action::Channel(channel) => self.channel = channel,
            Action::Moored(is_moored) => self.is_moored = is_moored,
            Action::PressReset => self.is_reset_pressed = true,
            Action::Gps(state) => self.gps = state,
            Action::PowerOffAfterBytes(bytes) => self.flash.bytes_until_power_fails = Some(bytes),
            Action::PowerOff => self.lose_power(),
            Action::PowerOn => {}
        }
    }

    fn lose_power(&mut self) {
        let mut latest_first = self.happenings.iter_mut().rev();
        if self.is_keyed
            && let Some(Timed {
                what: Happening::Call(call),
                ..
            }) = latest_first.find(|it| it.call().is_some())
        {
            call.end_ms = call.end_ms.min(self.now_ms);
        }
        self.set_ptt(false);
        (self.lamp, self.tone) = (Lamp::Off, None);
        self.to_unit.clear();
        self.flash.bytes_until_power_fails = None;
        self.flash.has_power_failed = false;
    }

    /// The board's milliseconds in a million true ones.
    fn clock_rate(&self) -> u128 {
        MILLION
            .saturating_add_signed(self.setup.clock_error_ppm.into())
            .into()
    }

    fn clock_ms(&self) -> u128 {
        u128::from(self.now_ms + self.flash.stall_ms) * self.clock_rate() / u128::from(MILLION)
    }

    /// The true time at which the board's clock will have gained `board_ms`.
    pub fn time_after(&self, board_ms: u32) -> u64 {
        let clock_ms = self.clock_ms() + u128::from(board_ms);
        ((clock_ms * u128::from(MILLION)).div_ceil(self.clock_rate()) as u64).max(self.now_ms)
    }
}

fn clear_and_tripped(sensor: &Sensor) -> [Circuit; 2] {
    let [open, closed] = match (sensor.supervision, sensor.contact) {
        (Supervision::None, _) => [Circuit::Open, Circuit::Short],
        (Supervision::OneResistor, Contact::NormallyOpen) => [Circuit::OneResistor, Circuit::Short],
        (Supervision::OneResistor, Contact::NormallyClosed) => {
            [Circuit::Open, Circuit::OneResistor]
        }
        (Supervision::TwoResistors, _) => [Circuit::TwoResistors, Circuit::OneResistor],
    };
    match sensor.contact {
        Contact::NormallyOpen => [open, closed],
        Contact::NormallyClosed => [closed, open],
    }
}

impl Board for SimulatedBoard {
    type Memory = SimulatedFlash;

    fn hello(&self) -> Hello {
        self.setup.hello()
    }

    fn now_ms(&self) -> u32 {
        (self.clock_ms() as u32).wrapping_add(self.setup.clock_start_ms)
    }

    fn sense(&mut self) -> Senses {
        let is_adrift = self.terminals.iter().any(|it| it.is_gps && it.is_tripped);
        let drift_m = if is_adrift {
            1.1 * MAX_RADIUS_M as f32
        } else {
            0.0
        };
        let position = MOORING.moved_north(drift_m);
        if !(self.is_keyed && self.setup.is_deaf_while_keyed) {
            self.heard_channel = self.channel;
        }
        let circuits = self.terminals.map(|terminal| {
            let fitted = terminal
                .fitted
                .map(|it| it[usize::from(terminal.is_tripped)]);
            terminal.forced.or(fitted).unwrap_or(Circuit::Open)
        });
        Senses {
            circuits,
            ohms: circuits.map(|circuit| match circuit {
                Circuit::Short => Some(0),
                Circuit::OneResistor => Some(END_OF_LINE_OHMS),
                Circuit::TwoResistors => Some(2 * END_OF_LINE_OHMS),
                Circuit::Open => None,
            }),
            channel: self.heard_channel,
            is_moored: self.is_moored,
            is_reset_pressed: self.is_reset_pressed,
            gps: GpsReport {
                fix: match self.gps {
                    GpsState::Good => Fix::At(position),
                    GpsState::Lost => Fix::Lost,
                    GpsState::Jumping => Fix::Jumping,
                },
                steady_position: (self.gps == GpsState::Good).then_some(position),
                unix_s: None,
                baud: Some(GPS_BAUD),
            },
        }
    }

    fn memory(&mut self) -> &mut SimulatedFlash {
        &mut self.flash
    }

    fn read_serial(&mut self) -> Option<u8> {
        self.to_unit.pop_front()
    }

    // Once the power has failed, the rest of that poll never happened.
    fn write_serial(&mut self, line: &[u8]) {
        if !self.flash.has_power_failed && self.to_host.len() + line.len() <= SERIAL_BUFFER_BYTES {
            self.to_host.extend(line);
        }
    }

    fn set_ptt(&mut self, is_keyed: bool) {
        if std::mem::replace(&mut self.is_keyed, is_keyed) != is_keyed {
            self.note(Happening::Ptt(is_keyed));
        }
    }

    fn play(&mut self, frame: Frame, modulation: Modulation) {
        if !self.flash.has_power_failed {
            let (start_ms, end_ms) = (self.now_ms, self.now_ms + u64::from(CALL_MS));
            let call = SentCall {
                cause: self.cause,
                start_ms,
                end_ms,
                frame,
                modulation: sped_up(modulation, self.setup.clock_error_ppm),
            };
            self.note(Happening::Call(Box::new(call)));
        }
    }

    fn set_tone(&mut self, tone: Option<Tone>, _: Modulation) {
        self.tone = tone;
    }

    fn battery_clock(&mut self) -> Option<u32> {
        let (unix_s, at_ms) = self.battery_clock?;
        let elapsed_s = ((self.now_ms - at_ms) / 1000) as u32;
        unix_s.checked_add(elapsed_s.checked_mul(self.setup.battery_clock_rate?)?)
    }

    fn set_battery_clock(&mut self, unix_s: u32) {
        self.battery_clock = Some((unix_s, self.now_ms));
    }

    fn set_lamp(&mut self, lamp: Lamp) {
        self.lamp = lamp;
    }

    fn notice(&mut self, report: &Report) {
        match report.event {
            _ if self.flash.has_power_failed => {}
            Event::Call(cause) => self.cause = cause,
            event => self.note(Happening::Unit(event)),
        }
    }
}
