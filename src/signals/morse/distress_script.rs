//! The distress procedures of 47 CFR 80.319 to 80.324, as steps to sound or to say.

use std::fmt;

use super::code::{self, MorseError, MorseSpeed};
use crate::signals::tones::{Tones, alarm};

const WAIT_S: f64 = 120.0;
/// The middle of the 10 to 15 s of 80.319(a)(5).
const BEARING_DASH_S: f64 = 12.5;
/// Longer than a space between words at the slowest speed.
const BETWEEN_STEPS_S: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedure {
    /// Our own distress call and message.
    Distress,
    /// Receipt of another's, and then what help we bring.
    Acknowledgement,
    /// Another's distress message, sent on by us.
    Relay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Telegraph,
    Telephone,
}

/// What a procedure says. A blank is a gap to fill on a card, and an error in Morse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details {
    pub vessel: String,
    pub call_sign: String,
    /// Spoken in the distress message, if given.
    pub mmsi: String,
    /// Ours, but the casualty's in a relay.
    pub position: String,
    pub nature: String,
    /// The help that is wanted.
    pub assistance: String,
    /// The call sign or name of the station in distress, where that isn't us.
    pub casualty: String,
    pub speed: String,
    pub time_to_arrive: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ScriptStep {
    pub title: &'static str,
    pub clause: &'static str,
    pub action: ScriptAction,
    /// It may be left out when time is short.
    pub is_optional: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ScriptAction {
    TwoToneAlarm,
    TelegraphAlarm,
    Wait,
    /// Two long dashes for direction finders.
    BearingDashes,
    /// Words to key or to say, a line at a time. `blank` names the first detail that is missing.
    Words {
        mode: Mode,
        lines: Vec<String>,
        blank: Option<&'static str>,
    },
}

impl Procedure {
    pub const ALL: [Self; 3] = [Self::Distress, Self::Acknowledgement, Self::Relay];

    pub const fn title(self) -> &'static str {
        match self {
            Self::Distress => "Distress call and message",
            Self::Acknowledgement => "Acknowledgment",
            Self::Relay => "Relay for another station",
        }
    }

    /// When the rules call for it.
    pub const fn when(self) -> &'static str {
        match self {
            Self::Distress => {
                "When the vessel is in grave and imminent danger. Repeat the call and the message until answered."
            }
            Self::Acknowledgement => {
                "At once if the casualty is near, after a short pause for any coast station. If it is far off, let nearer stations go first (80.321)."
            }
            Self::Relay => {
                "When the casualty can't send, when more help is needed, or when nobody has acknowledged it (80.324(a))."
            }
        }
    }

    pub fn steps(self, mode: Mode, details: &Details) -> Vec<ScriptStep> {
        let script = Script { mode, details };
        match (self, mode) {
            (Self::Distress, Mode::Telegraph) => script.telegraph_distress(),
            (Self::Distress, Mode::Telephone) => script.telephone_distress(),
            (Self::Acknowledgement, _) => script.acknowledgement(),
            (Self::Relay, _) => script.relay(),
        }
    }
}

impl ScriptStep {
    /// The step's sound. A spoken step has none.
    pub fn tones(&self, keying: MorseSpeed) -> Result<Option<Tones>, MorseError> {
        let mut tones = Tones::default();
        match &self.action {
            ScriptAction::Words { mode, lines, blank } => match (mode, blank) {
                (Mode::Telephone, _) => return Ok(None),
                (_, Some(detail)) => return Err(MorseError::Blank(detail)),
                _ => tones = code::key(&lines.join(" "), keying)?,
            },
            ScriptAction::TwoToneAlarm => tones = alarm::two_tone(alarm::DEFAULT_LENGTH_S)?,
            ScriptAction::TelegraphAlarm => tones = alarm::telegraph(keying.pitch_hz)?,
            ScriptAction::Wait => tones.pause(WAIT_S),
            ScriptAction::BearingDashes => {
                tones.tone(keying.pitch_hz, BEARING_DASH_S);
                tones.pause(alarm::DASH_GAP_S);
                tones.tone(keying.pitch_hz, BEARING_DASH_S);
            }
        }
        Ok(Some(tones))
    }

    fn new(title: &'static str, clause: &'static str, action: ScriptAction) -> Self {
        Self {
            title,
            clause,
            action,
            is_optional: false,
        }
    }

    fn optional(self) -> Self {
        Self {
            is_optional: true,
            ..self
        }
    }
}

/// The sound of all these steps in turn.
pub fn tones(steps: &[ScriptStep], keying: MorseSpeed) -> Result<Tones, MorseError> {
    let mut all = Tones::default();
    let mut needs_pause = false;
    for step in steps {
        let Some(tones) = step.tones(keying)? else {
            continue;
        };
        let is_wait = step.action == ScriptAction::Wait;
        if needs_pause && !is_wait {
            all.pause(BETWEEN_STEPS_S);
        }
        all.append(&tones);
        needs_pause = !is_wait;
    }
    Ok(all)
}

/// What a prompt card shows for the step.
impl fmt::Display for ScriptAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TwoToneAlarm => f.write_str("2200 and 1300 Hz in turn, for 30 to 60 s"),
            Self::TelegraphAlarm => f.write_str("Twelve dashes of 4 s, 1 s apart"),
            Self::Wait => f.write_str("Two minutes of silence"),
            Self::BearingDashes => f.write_str("Two dashes of 10 to 15 s"),
            Self::Words { lines, .. } => f.write_str(&lines.join("\n")),
        }
    }
}

struct Script<'a> {
    mode: Mode,
    details: &'a Details,
}

/// Fixed words, or a detail with its name.
#[derive(Clone, Copy)]
enum Phrase<'a> {
    Fixed(&'a str),
    Detail(&'static str, &'a str),
}

use Phrase::{Detail, Fixed};

impl<'a> Script<'a> {
    fn telegraph_distress(&self) -> Vec<ScriptStep> {
        vec![
            self.alarm("80.319(a)(1)"),
            ScriptStep::new("Distress call", "80.319(a)(2)", self.call()).optional(),
            ScriptStep::new("Wait", "80.319(a)(2)", ScriptAction::Wait).optional(),
            ScriptStep::new("Distress call", "80.319(a)(3)", self.call()),
            ScriptStep::new("Distress message", "80.319(a)(4)", self.own_message()),
            ScriptStep::new(
                "Dashes for bearings",
                "80.319(a)(5)",
                ScriptAction::BearingDashes,
            ),
            ScriptStep::new("Call sign", "80.319(a)(6)", self.words(&[&[self.us()]])),
        ]
    }

    fn telephone_distress(&self) -> Vec<ScriptStep> {
        vec![
            self.alarm("80.320"),
            ScriptStep::new("Distress call", "80.320", self.call()),
            ScriptStep::new("Distress message", "80.320", self.own_message()),
        ]
    }

    fn acknowledgement(&self) -> Vec<ScriptStep> {
        let receipt = self.words(&[
            &[self.distress_signal()],
            &[self.casualty(); 3],
            &[self.either("DE", "THIS IS")],
            &[self.us(); 3],
            &[self.either("RRR", "RECEIVED"), self.distress_signal()],
        ]);
        let help = self.words(&[
            &[self.us()],
            &self.position(),
            &[Fixed("SPEED"), Detail("speed", &self.details.speed)],
            &[
                Fixed("ARRIVING IN"),
                Detail("time to arrive", &self.details.time_to_arrive),
            ],
        ]);
        vec![
            ScriptStep::new("Acknowledgment", "80.322", receipt),
            ScriptStep::new("Our help", "80.323(a)", help),
        ]
    }

    fn relay(&self) -> Vec<ScriptStep> {
        let opening = self.either(
            "<DDD> <SOS> <SOS> <SOS> <DDD>",
            "MAYDAY RELAY MAYDAY RELAY MAYDAY RELAY",
        );
        let call = self.words(&[&[opening], &[self.either("DE", "THIS IS")], &[self.us(); 3]]);
        let mut steps = vec![self.alarm("80.324(c)")];
        if self.mode == Mode::Telegraph {
            steps.push(ScriptStep::new("Wait", "80.324(d)", ScriptAction::Wait).optional());
        }
        steps.push(ScriptStep::new("Relay call", "80.324(c)", call));
        let message = self.message(&[self.casualty()]);
        steps.push(ScriptStep::new("Distress message", "80.324(a)", message));
        steps
    }

    fn alarm(&self, clause: &'static str) -> ScriptStep {
        let action = match self.mode {
            Mode::Telegraph => ScriptAction::TelegraphAlarm,
            Mode::Telephone => ScriptAction::TwoToneAlarm,
        };
        ScriptStep::new("Alarm signal", clause, action).optional()
    }

    fn call(&self) -> ScriptAction {
        self.words(&[
            &[self.distress_signal(); 3],
            &[self.either("DE", "THIS IS")],
            &[self.us(); 3],
        ])
    }

    fn own_message(&self) -> ScriptAction {
        let (vessel, call_sign) = (&self.details.vessel, &self.details.call_sign);
        let is_given = |text: &str| !text.trim().is_empty();
        let mut identity = vec![if is_given(vessel) {
            Fixed(vessel)
        } else {
            self.us()
        }];
        if self.mode == Mode::Telephone {
            if is_given(vessel) && is_given(call_sign) {
                identity.extend([Fixed("CALL SIGN"), Fixed(call_sign)]);
            }
            if is_given(&self.details.mmsi) {
                identity.extend([Fixed("MMSI"), Fixed(&self.details.mmsi)]);
            }
        }
        self.message(&identity)
    }

    fn message(&self, identity: &[Phrase]) -> ScriptAction {
        self.words(&[
            &[self.distress_signal()],
            identity,
            &self.position(),
            &[Detail("nature of distress", &self.details.nature)],
            &[Detail("help wanted", &self.details.assistance)],
            &[self.either("K", "OVER")],
        ])
    }

    fn us(&self) -> Phrase<'a> {
        let (vessel, call_sign) = (&self.details.vessel, &self.details.call_sign);
        if self.mode == Mode::Telephone && !vessel.trim().is_empty() {
            Fixed(vessel)
        } else {
            Detail("call sign", call_sign)
        }
    }

    fn position(&self) -> [Phrase<'a>; 2] {
        let position = &self.details.position;
        [Fixed("POSITION"), Detail("position", position)]
    }

    fn casualty(&self) -> Phrase<'a> {
        Detail("station in distress", &self.details.casualty)
    }

    fn distress_signal(&self) -> Phrase<'a> {
        self.either("<SOS>", "MAYDAY")
    }

    fn either(&self, keyed: &'static str, spoken: &'static str) -> Phrase<'a> {
        match self.mode {
            Mode::Telegraph => Fixed(keyed),
            Mode::Telephone => Fixed(spoken),
        }
    }

    fn words(&self, lines: &[&[Phrase]]) -> ScriptAction {
        let mut blank = None;
        let mut write = |phrase: &Phrase| match *phrase {
            Detail(name, text) if text.trim().is_empty() => {
                blank.get_or_insert(name);
                format!("[{name}]")
            }
            Fixed(text) | Detail(_, text) => text.trim().to_uppercase(),
        };
        let lines = lines
            .iter()
            .map(|line| line.iter().map(&mut write).collect::<Vec<_>>().join(" "))
            .collect();
        ScriptAction::Words {
            mode: self.mode,
            lines,
            blank,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn details() -> Details {
        Details {
            vessel: "Sea Otter".into(),
            call_sign: "wxy1234".into(),
            mmsi: "338765430".into(),
            position: "41°30'N 70°40'W".into(),
            nature: "flooding".into(),
            assistance: "need pumps".into(),
            casualty: "KZZ99".into(),
            ..Details::default()
        }
    }

    fn said(procedure: Procedure, mode: Mode, step: usize) -> String {
        procedure.steps(mode, &details())[step]
            .action
            .to_string()
            .replace('\n', " ")
    }

    #[test]
    fn acknowledgements_have_the_form_of_80_322() {
        assert_eq!(
            said(Procedure::Acknowledgement, Mode::Telegraph, 0),
            "<SOS> KZZ99 KZZ99 KZZ99 DE WXY1234 WXY1234 WXY1234 RRR <SOS>"
        );
        assert_eq!(
            said(Procedure::Acknowledgement, Mode::Telephone, 0),
            "MAYDAY KZZ99 KZZ99 KZZ99 THIS IS SEA OTTER SEA OTTER SEA OTTER RECEIVED MAYDAY"
        );
    }

    #[test]
    fn a_relay_has_the_call_of_80_324_and_names_the_casualty() {
        assert_eq!(
            said(Procedure::Relay, Mode::Telegraph, 2),
            "<DDD> <SOS> <SOS> <SOS> <DDD> DE WXY1234 WXY1234 WXY1234"
        );
        assert!(said(Procedure::Relay, Mode::Telephone, 2).starts_with("MAYDAY KZZ99 POSITION"));
    }

    #[test]
    fn the_spoken_message_is_filled_in_from_the_vessel() {
        assert_eq!(
            said(Procedure::Distress, Mode::Telephone, 2),
            "MAYDAY SEA OTTER CALL SIGN WXY1234 MMSI 338765430 POSITION 41°30'N 70°40'W FLOODING NEED PUMPS OVER"
        );
    }

    #[test]
    fn the_telegraph_procedure_sounds_in_the_order_of_80_319() {
        let steps = Procedure::Distress.steps(Mode::Telegraph, &details());
        let spans: Vec<_> = tones(&steps, MorseSpeed::default())
            .unwrap()
            .spans_s()
            .collect();
        let long: Vec<f64> = spans
            .iter()
            .map(|(start, end)| (end - start).round())
            .filter(|&length_s| length_s > 1.0)
            .collect();
        assert_eq!(long[..12], [4.0; 12]);
        assert!(long.len() == 14 && long[12..].iter().all(|dash| (10.0..=15.0).contains(dash)));
        let longest_gap_s = spans
            .windows(2)
            .map(|pair| pair[1].0 - pair[0].1)
            .fold(0.0, f64::max);
        assert!((longest_gap_s - 120.0).abs() < 0.001);
    }

    #[test]
    fn a_blank_is_a_gap_on_a_card_and_an_error_in_morse() {
        assert!(said(Procedure::Acknowledgement, Mode::Telephone, 1).contains("SPEED [speed]"));
        let steps = Procedure::Acknowledgement.steps(Mode::Telegraph, &details());
        assert_eq!(
            tones(&steps, MorseSpeed::default()),
            Err(MorseError::Blank("speed"))
        );
    }
}
