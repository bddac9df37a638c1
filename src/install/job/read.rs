//! Reading a job file.

use std::path::Path;

use super::problems::JobProblem;
use super::{Detail, FORMAT, Job, JobSensor, JobTuning, MAX_JOB_BYTES, results_file};
use crate::install::document::{Entry, Table};
use crate::install::refusal::{FileRefusal, InstallError};
use crate::io::files::{input_name, read_text};
use crate::unit::logic::{
    Attested, Condition, Config, Contact, INPUT_COUNT, Input, Keyword, MIN_REARM_S, Supervision,
};

const JOB_KEYS: [&str; 10] = [
    "format",
    "vessel",
    "mmsi",
    "call_to",
    "rearm_s",
    "attest_one_watt",
    "attest_channel_70",
    "ptt_lead_ms",
    "trim_ppm",
    "sensor",
];
const SENSOR_KEYS: [&str; 9] = [
    "input",
    "name",
    "condition",
    "contact",
    "supervision",
    "set_delay_s",
    "clear_delay_s",
    "latch",
    "gps_radius_m",
];
const CONDITION_SPELLINGS: [(&str, Condition); 2] = [
    ("explosion", Condition::Fire),
    ("flood", Condition::Flooding),
];
const CONTACT_SPELLINGS: [(&str, Contact); 4] = [
    ("no", Contact::NormallyOpen),
    ("n/o", Contact::NormallyOpen),
    ("nc", Contact::NormallyClosed),
    ("n/c", Contact::NormallyClosed),
];
const SUPERVISION_SPELLINGS: [(&str, Supervision); 3] = [
    ("0", Supervision::None),
    ("1", Supervision::OneResistor),
    ("2", Supervision::TwoResistors),
];

impl Job {
    /// Opens a job for editing: its [`problems`](Self::problems) don't stop it.
    pub fn open(path: &Path) -> Result<Self, InstallError> {
        Self::parse(&read_text(path, MAX_JOB_BYTES)?).map_err(|refusal| refusal.in_file(path))
    }

    /// Opens a job for use. Each of its problems is refused with its line.
    pub fn open_finished(path: &Path) -> Result<(Self, Config), InstallError> {
        let (text, path) = (read_text(path, MAX_JOB_BYTES)?, input_name(path));
        let table = parse_table(&text).map_err(|refusal| refusal.in_file(path))?;
        let job = read_job(&table).map_err(|refusal| refusal.in_file(path))?;
        match job.config() {
            Ok(config) => Ok((job, config)),
            Err(problems) => {
                let mut refusals: Vec<FileRefusal> =
                    problems.iter().map(|it| locate(it, &table)).collect();
                refusals.sort_by_key(|refusal| refusal.line);
                let path = path.to_owned();
                Err(InstallError::Refused { path, refusals })
            }
        }
    }

    pub fn parse(text: &str) -> Result<Self, FileRefusal> {
        read_job(&parse_table(text)?)
    }
}

fn parse_table(text: &str) -> Result<Table, FileRefusal> {
    Table::parse(text, FORMAT, &["sensor"])
}

fn read_job(table: &Table) -> Result<Job, FileRefusal> {
    let mut job_keys = JOB_KEYS.to_vec();
    job_keys.extend(Detail::ALL.iter().map(|it| it.keyword()));
    table.expect_keys(&[&job_keys[..], &results_file::HEADINGS].concat())?;
    let attests = |key| table.value_or(key, false, Entry::flag);
    let mut job = Job {
        vessel: table.text_or_blank("vessel")?,
        mmsi: table.text_or_blank("mmsi")?,
        call_to: table.text_or_blank("call_to")?,
        rearm_s: table.value_or("rearm_s", MIN_REARM_S, Entry::whole_seconds)?,
        attested: Attested {
            one_watt: attests("attest_one_watt")?,
            channel_70: attests("attest_channel_70")?,
        },
        tuning: JobTuning {
            ptt_lead_ms: table
                .get("ptt_lead_ms")
                .map(|it| it.integer("ms"))
                .transpose()?,
            trim_ppm: table
                .get("trim_ppm")
                .map(|it| it.integer("ppm"))
                .transpose()?,
        },
        results: results_file::read(table)?,
        ..Job::default()
    };
    for &detail in Detail::ALL {
        *job.detail_mut(detail) = table.text_or_blank(detail.keyword())?;
    }
    let mut first_lines = [None; INPUT_COUNT];
    for sensor in table.tables("sensor")? {
        if let Some(stray) = job_keys.iter().find_map(|key| sensor.get(key)) {
            return Err(stray.refuse("this belongs above the first [[sensor]]; move it up"));
        }
        sensor.expect_keys(&SENSOR_KEYS)?;
        let entry = sensor.require("input", "1")?;
        let input = entry.input()?;
        if let Some(line) = first_lines[input.index()].replace(entry.line) {
            return Err(entry.refuse(format_args!(
                "input {input} is repeated: line {line} already uses it; give each sensor its own"
            )));
        }
        job.sensors[input.index()] = Some(read_sensor(sensor)?);
    }
    Ok(job)
}

fn read_sensor(table: &Table) -> Result<JobSensor, FileRefusal> {
    let condition = read_condition(table.require("condition", "\"flooding\"")?)?;
    let starting = JobSensor::new(&table.text_or_blank("name")?, condition);
    let contact = |it: &Entry| it.keyword(&CONTACT_SPELLINGS);
    let supervision = |it: &Entry| it.keyword(&SUPERVISION_SPELLINGS);
    Ok(JobSensor {
        contact: table.value_or("contact", starting.contact, contact)?,
        supervision: table.value_or("supervision", starting.supervision, supervision)?,
        set_delay_s: table.value_or("set_delay_s", starting.set_delay_s, Entry::seconds)?,
        clear_delay_s: table.value_or("clear_delay_s", starting.clear_delay_s, Entry::seconds)?,
        latch: table.value_or("latch", starting.latch, Entry::flag)?,
        gps_radius_m: table.get("gps_radius_m").map(Entry::meters).transpose()?,
        ..starting
    })
}

fn read_condition(entry: &Entry) -> Result<Condition, FileRefusal> {
    entry
        .keyword(&CONDITION_SPELLINGS)
        .map_err(|refusal| FileRefusal {
            cause: format!(
                "{}. 80.179(e)(2) permits no other condition to start a call: not intrusion, a low \
             battery or shore power",
                refusal.cause
            ),
            breaks_rule: true,
            ..refusal
        })
}

fn locate(problem: &JobProblem, job: &Table) -> FileRefusal {
    let input = problem.field.input();
    let table = input.map_or(Some(job), |it| sensor_table(job, it));
    let entry = table.and_then(|table| table.get(problem.field.key()));
    FileRefusal {
        line: entry.map(|entry| entry.line),
        cause: problem.to_string(),
        breaks_rule: problem.breaks_rule,
    }
}

fn sensor_table(job: &Table, input: Input) -> Option<&Table> {
    job.tables("sensor")
        .ok()?
        .into_iter()
        .find(|sensor| sensor.get("input").map(Entry::input) == Some(Ok(input)))
}
