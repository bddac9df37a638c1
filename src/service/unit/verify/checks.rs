//! What the protocol requires, one function for each requirement.

use super::hardware;
use super::probe::{Fault, Outcome, Probe, commit, crc, expect, unexpected};
use super::subject::Subject;
use crate::check::{Check, Verdict};
use crate::unit::logic::{Event, Status};
use crate::unit::protocol::{
    Capability, EMPTY_CRC, Line, MAX_LINE_BYTES, ParseError, Reason, Reply,
};

const LOG_ENTRIES_CHECKED: usize = 300;

#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Nothing,
    Can(Capability),
    /// That, and no alarm to disturb.
    QuietAnd(Capability),
    Quiet,
    /// Armed and quiet, with no GPS centre to lose.
    Rearming,
    /// It is tried even if the unit has stopped answering, or the run is interrupted.
    LastChance,
}

pub struct Requirement(
    &'static str,
    &'static str,
    Needs,
    fn(&mut Probe, &Subject) -> Outcome,
);

const CONFIG: Needs = Needs::Can(Capability::Config);

#[rustfmt::skip]
pub const REQUIREMENTS: [Requirement; 24] = [
    Requirement("crc", "states the CRC-32 of its settings, also in its status", CONFIG, states_its_crc),
    Requirement("line-ends", "takes CR or LF alone, and a checksum in lower case", Needs::Nothing, takes_any_line_end),
    Requirement("checksum", "ignores a line whose checksum is wrong or missing", Needs::Nothing, ignores_bad_checksums),
    Requirement("noise", "ignores noise and an overlong line", Needs::Nothing, ignores_noise),
    Requirement("unknown-request", "refuses a request that it doesn't know", Needs::Nothing, refuses_unknown_requests),
    Requirement("unknown-field", "ignores a field that it doesn't know", Needs::Nothing, ignores_unknown_fields),
    Requirement("bad-request", "refuses a request with a malformed field", CONFIG, refuses_bad_requests),
    Requirement("bad-setting", "refuses an unknown key, and a forbidden condition", CONFIG, refuses_bad_settings),
    Requirement("staging", "changes nothing before the commit", CONFIG, changes_nothing_before_commit),
    Requirement("wrong-crc", "refuses a commit under the wrong CRC", CONFIG, refuses_a_wrong_crc),
    Requirement("invalid", "refuses a group as the recipient", CONFIG, refuses_a_group),
    Requirement("write", "stores a write, reports it and reads it back", CONFIG, stores_a_write),
    Requirement("repeat", "answers a repeated request alike, and a commit with no begin with a refusal", CONFIG, answers_a_repeat_alike),
    Requirement("telemetry", "gives its telemetry", Needs::Can(Capability::Telemetry), |probe, _| probe.telemetry().map(drop)),
    Requirement("clock", "takes the time, and refuses one that can't be right", Needs::Can(Capability::Clock), hardware::takes_the_time),
    Requirement("tune", "takes a PTT lead and a trim, within their limits", Needs::Can(Capability::Tune), hardware::takes_a_tuning),
    Requirement("tone", "starts and ends a test tone, without keying", Needs::Can(Capability::Tone), hardware::sounds_a_tone),
    Requirement("log", "lists its log in order, with dates if it has a clock", Needs::Can(Capability::Log), lists_its_log),
    Requirement("walk-test", "starts and ends a walk test", Needs::QuietAnd(Capability::Walk), runs_a_walk_test),
    Requirement("reset", "takes a reset", Needs::QuietAnd(Capability::Arm), |probe, _| probe.expect_ok("reset")),
    Requirement("arming", "disarms and arms", Needs::Rearming, disarms_and_arms),
    Requirement("restore", "is again as it was before", Needs::LastChance, is_restored),
    Requirement("silence", "made no call during these checks", Needs::Quiet, made_no_call),
    Requirement("lines", "sent only well-formed lines", Needs::Nothing, |probe, _| probe.malformed.take().map_or(Ok(()), Err)),
];

impl Requirement {
    pub fn check(&self, probe: &mut Probe, subject: &Subject, is_interrupted: bool) -> Check {
        let Self(name, title, needs, test) = *self;
        let unmet = match is_interrupted && needs != Needs::LastChance {
            true => Some("the run was interrupted".to_owned()),
            false => needs.unmet(probe, subject),
        };
        match unmet {
            Some(reason) => finding(name, title, Verdict::Skipped, reason),
            None => judge(name, title, test(probe, subject).err()),
        }
    }
}

pub fn judge(name: &'static str, title: &'static str, fault: Option<Fault>) -> Check {
    let verdict = Verdict::pass_if(fault.is_none());
    finding(name, title, verdict, fault.unwrap_or_default())
}

fn finding(name: &'static str, title: &'static str, verdict: Verdict, detail: String) -> Check {
    let mut check = Check::finding(title, verdict, detail);
    check.figure.name = name;
    check
}

impl Needs {
    fn unmet(self, probe: &mut Probe, subject: &Subject) -> Option<String> {
        let (capability, needs_quiet) = match self {
            Self::Nothing => (None, false),
            Self::Quiet => (None, true),
            Self::Can(capability) => (Some(capability), false),
            Self::QuietAnd(capability) => (Some(capability), true),
            Self::Rearming => (Some(Capability::Arm), true),
            Self::LastChance => {
                probe.lost = None;
                (None, false)
            }
        };
        if let Some(lacking) = capability.filter(|&it| !subject.hello.can(it)) {
            return Some(format!("its hello doesn't offer {lacking}"));
        }
        let reason = match self {
            _ if probe.lost.is_some() => "the unit has stopped answering",
            _ if needs_quiet && !subject.is_quiet() => "an alarm or a walk test is under way",
            Self::Rearming if subject.has_gps_radius() => "it would lose its GPS center",
            Self::Rearming if probe.status().is_ok_and(|it| !it.armed) => {
                "a disarmed unit is never armed for a test"
            }
            _ => return None,
        };
        Some(reason.to_owned())
    }
}

fn expect_crc(place: &str, claimed: u32, settings: &[String]) -> Outcome {
    match crc(settings) {
        computed if computed == claimed => Ok(()),
        computed => Err(format!(
            "{place} gives {claimed:08X}, but the settings give {computed:08X}"
        )),
    }
}

fn states_its_crc(_: &mut Probe, subject: &Subject) -> Outcome {
    expect_crc("settings-end", subject.claimed_crc, &subject.settings)?;
    let claimed = subject.status.config_crc.unwrap_or(EMPTY_CRC);
    expect_crc("status", claimed, &subject.settings)
}

fn hello_line(probe: &mut Probe) -> (u16, String) {
    let number = probe.next_number();
    let line = Line::seal(format_args!(">{number} hello"));
    (number, line.text().to_owned())
}

fn takes_any_line_end(probe: &mut Probe, _: &Subject) -> Outcome {
    for end in ["\r", "\n"] {
        let (number, line) = hello_line(probe);
        probe.exchange((line.to_lowercase() + end).as_bytes(), number)?;
    }
    Ok(())
}

/// A unit answers in order, so the reply to a later request shows that none is coming.
fn expect_ignored(probe: &mut Probe, number: u16, line: &str, what: &str) -> Outcome {
    probe.send(format!("{line}\r\n").as_bytes())?;
    probe.ask("hello")?;
    if probe.answered.contains(&number) {
        Err(format!("it answered {what}"))
    } else {
        Ok(())
    }
}

fn ignores_bad_checksums(probe: &mut Probe, _: &Subject) -> Outcome {
    let (number, mut line) = hello_line(probe);
    let wrong_digit = if line.pop() == Some('0') { '1' } else { '0' };
    line.push(wrong_digit);
    expect_ignored(probe, number, &line, "a line with a wrong checksum")?;
    let number = probe.next_number();
    let line = format!(">{number} hello");
    expect_ignored(probe, number, &line, "a line with no checksum")
}

fn ignores_noise(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.send(b"\x00\xff\xfe*\x1b[2J\r\n*\r\n>\r\n")?;
    let (number, tail) = hello_line(probe);
    let line = "x".repeat(MAX_LINE_BYTES + 1) + &tail;
    expect_ignored(probe, number, &line, "the tail of an overlong line")
}

fn refuses_unknown_requests(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.expect_refusal("no-such-request", Reason::UnknownRequest)
}

fn ignores_unknown_fields(probe: &mut Probe, _: &Subject) -> Outcome {
    let request = "hello no_such_field=1";
    let reply = probe.ask(request)?;
    let is_hello = matches!(Reply::parse(&reply), Ok(Reply::Hello(_)));
    expect(is_hello, request, &reply, "its hello")
}

fn refuses_bad_requests(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.expect_refusal("get index=first", Reason::BadRequest)
}

fn refuses_bad_settings(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.expect_ok("begin")?;
    probe.expect_refusal("set no_such_key=1", Reason::UnknownKey)?;
    probe.expect_refusal("set input.1.condition=intrusion", Reason::BadValue)
}

fn changes_nothing_before_commit(probe: &mut Probe, subject: &Subject) -> Outcome {
    probe.stage(&subject.renamed())?;
    probe.expect_settings(&subject.settings)
}

/// Whatever a faulty unit has taken is put right at once, so that later checks stand alone.
fn expect_commit_refused(
    probe: &mut Probe,
    subject: &Subject,
    crc: u32,
    reason: Reason,
) -> Outcome {
    probe.changes.has_other_settings = true;
    let refused = probe.expect_refusal(&commit(crc), reason);
    let unchanged = probe.expect_settings(&subject.settings);
    if unchanged.is_err() {
        probe.write(&subject.settings)?;
    }
    probe.changes.has_other_settings = false;
    refused.and(unchanged)
}

fn refuses_a_wrong_crc(probe: &mut Probe, subject: &Subject) -> Outcome {
    let settings = subject.renamed();
    probe.stage(&settings)?;
    expect_commit_refused(probe, subject, crc(&settings) ^ 1, Reason::WrongCrc)
}

fn refuses_a_group(probe: &mut Probe, subject: &Subject) -> Outcome {
    let settings = subject.settings_with("call_to", "036612345");
    probe.stage(&settings)?;
    expect_commit_refused(probe, subject, crc(&settings), Reason::Invalid)
}

fn expect_event(probe: &Probe, event: Event) -> Outcome {
    let heard = probe.events.contains(&event).then_some(());
    heard.ok_or_else(|| format!("no `{}` event came", event.name()))
}

fn stores_a_write(probe: &mut Probe, subject: &Subject) -> Outcome {
    let mut settings = subject.renamed();
    if settings == subject.settings {
        // An earlier run was cut short.
        settings = subject.settings_with("vessel", "ch70 verify");
    }
    probe.changes.has_other_settings = true;
    probe.write(&settings)?;
    let claimed = probe.status()?.config_crc.unwrap_or(EMPTY_CRC);
    expect_crc("status", claimed, &settings)?;
    expect_event(probe, Event::Configured { crc: claimed })
}

fn answers_a_repeat_alike(probe: &mut Probe, subject: &Subject) -> Outcome {
    let settings = subject.renamed();
    let request = commit(crc(&settings));
    probe.stage(&settings)?;
    let number = probe.next_number();
    let line = Line::seal(format_args!(">{number} {request}"));
    let first = probe.exchange(line.as_bytes(), number)?;
    let second = probe.exchange(line.as_bytes(), number)?;
    let wanted = format!("{first:?} again");
    expect(second == first, &request, &second, &wanted)?;
    if Reply::parse(&first) != Ok(Reply::Ok) {
        probe.expect_ok(&request)?;
    }
    probe.expect_refusal(&request, Reason::NotBegun)
}

fn lists_its_log(probe: &mut Probe, subject: &Subject) -> Outcome {
    let mut after = 0;
    for _ in 0..LOG_ENTRIES_CHECKED {
        let request = format!("log after={after}");
        let reply = probe.ask(&request)?;
        let id = reply
            .split(' ')
            .find_map(|field| field.strip_prefix("id=")?.parse().ok());
        match (Reply::parse(&reply), id) {
            (Ok(Reply::LogEnd), _) if after > 0 => break,
            (Ok(Reply::Entry(it)), _)
                if probe.has_time
                    && it.report.boot == subject.status.boot
                    && it.unix_s.is_none() =>
            {
                return Err(unexpected(&request, &reply, "an entry with its time"));
            }
            (Ok(Reply::Entry(_)) | Err(ParseError::Unknown), Some(id)) if id > after => after = id,
            _ => return Err(unexpected(&request, &reply, "a later entry")),
        }
    }
    Ok(())
}

/// Sends `request`, and expects its `event` and a status that `shows` it.
fn expect_effect(
    probe: &mut Probe,
    request: &str,
    event: Event,
    shows: fn(&Status) -> bool,
) -> Outcome {
    probe.events.retain(|&earlier| earlier != event);
    probe.expect_ok(request)?;
    if !shows(&probe.status()?) {
        return Err(format!(
            "`{request}` got ok, but the status doesn't show it"
        ));
    }
    expect_event(probe, event)
}

fn runs_a_walk_test(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.changes.is_in_walk_test = true;
    let started = expect_effect(probe, "walk-start", Event::WalkTestStarted, |it| {
        it.walk_test_ms.is_some()
    });
    let ended = expect_effect(probe, "walk-end", Event::WalkTestEnded, |it| {
        it.walk_test_ms.is_none()
    });
    probe.changes.is_in_walk_test = ended.is_err();
    started.and(ended)
}

fn disarms_and_arms(probe: &mut Probe, _: &Subject) -> Outcome {
    probe.changes.is_disarmed = true;
    let disarmed = expect_effect(probe, "disarm", Event::Disarmed, |it| !it.armed);
    let armed = expect_effect(probe, "arm", Event::Armed, |it| it.armed);
    probe.changes.is_disarmed = armed.is_err();
    disarmed.and(armed)
}

/// What silences the unit is undone first, and one failure doesn't keep the rest from being tried.
fn is_restored(probe: &mut Probe, subject: &Subject) -> Outcome {
    let mut outcome = Ok(());
    if probe.changes.is_disarmed {
        outcome = outcome.and(probe.expect_ok("arm"));
    }
    if probe.changes.is_in_walk_test {
        outcome = outcome.and(probe.expect_ok("walk-end"));
    }
    outcome = outcome.and(hardware::restore_tuning(probe));
    if subject.hello.can(Capability::Config) {
        let written = probe.write(&subject.settings);
        probe.changes.has_other_settings &= written.is_err();
        outcome = outcome.and(written);
    }
    let status = probe.status()?;
    probe.changes.is_disarmed &= !status.armed;
    probe.changes.is_in_walk_test &= status.walk_test_ms.is_some();
    outcome?;
    match (subject.status.armed, status.armed) {
        _ if probe.changes.is_in_walk_test => Err("it is still in the walk test".into()),
        (true, false) => Err("it was armed, and now is not".into()),
        (false, true) => probe.expect_ok("disarm").and(Err("it armed itself".into())),
        _ => Ok(()),
    }
}

fn made_no_call(probe: &mut Probe, _: &Subject) -> Outcome {
    let call = probe.events.iter().find(|it| matches!(it, Event::Call(_)));
    call.map_or(Ok(()), |call| Err(format!("it reported: {call}")))
}
