//! A folder of jobs, and a spreadsheet of boats.

use std::fs;

use ch70::internal::install::{Detail, FolderStamp, Import, Job, Marina};
use ch70::internal::io::company::Company;
use ch70::internal::report::commissioning::Paper;
use proptest::prelude::*;
use serde_json::Value;
use tempfile::tempdir;

use super::JOB;
use super::visit::Visit;
use crate::common::run;

const BOATS: &str = include_str!("../samples/boats.csv");

fn parse(text: &str) -> Import {
    Import::parse(text, &Marina::default()).unwrap()
}

#[test]
fn a_folder_lists_every_boat_by_slip_and_names_what_is_wrong() {
    let folder = tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("a.toml", JOB);
    write("b.TOML", &JOB.replace("berth 14", "berth 9"));
    write("blank.toml", "vessel = \"Tern\"");
    write("broken.toml", "vesel = 1");
    write("._a.toml", "\0");
    write("notes.txt", "");
    let marina = Marina::read(folder.path()).unwrap();
    let files = marina.boats.iter().map(|it| it.path.file_name().unwrap());
    assert!(files.eq(["b.TOML", "a.toml", "blank.toml"]));
    assert_eq!(marina.with_mmsi("338765430".parse().unwrap()).count(), 2);
    let [broken, blank, shared] = &marina.warnings()[..] else {
        panic!("{:?}", marina.warnings())
    };
    assert!(broken.contains("broken.toml: line 1") && blank.starts_with("blank.toml has no"));
    assert!(shared.starts_with("b.TOML and a.toml share the MMSI 338765430"));

    let stamp = FolderStamp::of(folder.path()).unwrap();
    assert_eq!(FolderStamp::of(folder.path()).unwrap(), stamp);
    write("blank.toml", "vessel = \"Tern II\"");
    assert_ne!(FolderStamp::of(folder.path()).unwrap(), stamp);
    assert!(Marina::read(&folder.path().join("missing")).is_err());
}

#[test]
fn a_boat_whose_unit_went_to_another_is_no_longer_listed_as_commissioned() {
    let (home, mut visit) = (tempdir().unwrap(), Visit::commissioned());
    let listed = |visit: &Visit, file: &str| {
        visit.job.save(&home.path().join(file)).unwrap();
        let ran = run(home.path(), &["marina", "list", "--jobs", ".", "--json"]);
        let state = |it: &Value| format!("{} {}", it["state"].as_str().unwrap(), it["ready"]);
        Vec::from_iter(ran.json_lines().iter().map(state))
    };
    assert_eq!(listed(&visit, "kittiwake.toml"), ["commissioned true"]);
    (visit.job.vessel, visit.job.mmsi) = ("Tern".into(), "338000011".into());
    visit.wait(400).write().finish();
    assert_eq!(
        listed(&visit, "tern.toml"),
        ["not-complete false", "commissioned true"]
    );
}

#[test]
fn a_job_opened_alone_is_in_doubt_once_this_computer_has_written_to_its_unit() {
    let (home, mut visit) = (tempdir().unwrap(), Visit::commissioned());
    let record = |job: &mut Job| {
        job.catch_up(&[], Some(home.path()));
        let today = jiff::civil::date(2030, 1, 1);
        Paper::Record.html(job, &Company::default(), today).unwrap()
    };
    let back_up = |serial: &str, time: &str| {
        let folder = home.path().join(format!("backups/unit-{serial}"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{time}T120000.000000Z.toml")), JOB).unwrap();
    };
    // Before the visit, to another unit, and by a clock that was wrong.
    for (serial, day) in [
        ("0042", "20260420"),
        ("0043", "20260510"),
        ("0042", "29990101"),
    ] {
        back_up(serial, day);
    }
    assert!(record(&mut visit.job).contains("was ready to call on 1 May 2026"));

    back_up("0042", "20260510");
    let page = record(&mut visit.job);
    assert!(page.contains("written to again on 1") && !page.contains("Commissioned"));
    visit.job.save(&home.path().join("boat.toml")).unwrap();
    let listed = run(home.path(), &["marina", "list", "--jobs", ".", "--json"]).json_lines();
    assert_eq!(listed[0]["ready"], false);

    assert!(record(&mut visit.wait(20 * 86_400).job).contains("Commissioned"));
}

#[test]
fn a_phone_column_belongs_to_the_person_before_it() {
    let text =
        "Boat,MMSI,Owner,Phone,Emergency contact,Phone\nTern,338000011,Ann,555-0101,Bo,555-0102";
    let boat = &parse(text).boats[0];
    let phones = [Detail::OwnerPhone, Detail::SecondPhone].map(|it| boat.detail(it));
    assert_eq!(phones, ["555-0101", "555-0102"]);
    let only = parse("Boat,MMSI,Owner,Emergency contact,Phone\nTern,338000011,Ann,Bo,555-0101");
    assert_eq!(only.boats[0].detail(Detail::OwnerPhone), "555-0101");
}

#[test]
fn a_list_reads_alike_however_the_spreadsheet_saved_it() {
    let clean = parse(BOATS);
    assert_eq!((clean.boats.len(), clean.notes.len()), (3, 0));
    assert_eq!(clean.boats[0].detail(Detail::Owner), "Example, Ann");
    assert_eq!(
        clean.boats[1].detail(Detail::Description),
        "Blue trawler, 42 ft"
    );
    let (header, rows) = BOATS.split_once('\n').unwrap();
    let separated = |by: &str| {
        BOATS
            .replace(", ", "\u{1}")
            .replace(',', by)
            .replace('\u{1}', ", ")
    };
    let titles = "SLIP #,Vessel name,MMSI No.,Owner's Name,Phone (cell),Emergency contact,Emergency phone,Make/Model";
    for text in [
        separated(";"),
        separated("\t"),
        separated(", "),
        format!("sep=;\n{}", separated(";")),
        format!("Boats of the example marina,,,\n,,,\n\n{BOATS},,,,\nTotal,3,,\n"),
        format!("{header}\n{rows}{header}\n"),
        format!("{titles}\n{rows}"),
        BOATS.replace("338000011", "\"338,000,011\""),
        BOATS.replace("338000011", "338000011.0"),
        BOATS.replace("338000011", "３３８００００１１"),
        BOATS.replace("338000011", "3.38000011E+08"),
        BOATS.replace("338000011", "=\"338000011\""),
        BOATS.replace("338000011", "'338 000 011"),
        BOATS.replace("White sloop", "\"White\nsloop\u{a0}\""),
        BOATS.replace(",,,\n", ",N/A\n"),
    ] {
        assert_eq!(parse(&text).boats, clean.boats, "{text}");
    }
}

#[test]
fn nothing_is_guessed_or_dropped_without_a_word() {
    for (row, boats, note) in [
        (
            "Tern,3.38E+08,",
            1,
            "line 3: the sheet has rounded `3.38E+08`",
        ),
        ("Tern,33800001.0,", 1, "line 3: check the MMSI of Tern"),
        ("Tern,338000011,3380002", 1, "is read as 003380002"),
        (
            "Tern,338000011,\nTern II,338 000 011,",
            1,
            "line 4: Tern II is left out",
        ),
        ("Tern,the,second,338000011", 0, "more cells than headings"),
        ("Updated in May,,", 0, "names no boat"),
    ] {
        let import = parse(&format!("Boat,MMSI,Call to\n\n{row}\n"));
        assert_eq!(import.boats.len(), boats, "{row}");
        assert!(
            import.notes.join("\n").contains(note),
            "{row}: {:?}",
            import.notes
        );
    }
    assert_eq!(
        parse("Boat,MMSI,Fee\n").notes,
        ["a job has no place for `Fee`"]
    );
    let too_many: String = (0..5_001)
        .map(|it| format!("{}\n", 338_000_000 + it))
        .collect();
    for (text, cause) in [
        ("Tern,338000011\n".to_owned(), "no row of headings"),
        ("Boat,MMSI,Vessel MMSI\n".to_owned(), "mean the same"),
        (
            BOATS.replace("A-1,", "A-1,\"") + "B,Tern,1,2,3,4,5,6\n",
            "line 4: a quote opens",
        ),
        (format!("MMSI\n{too_many}"), "5000 boats at most"),
    ] {
        let refusal = Import::parse(&text, &Marina::default()).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

#[test]
fn importing_twice_adds_no_boat_twice_replaces_no_file_and_copies_no_result() {
    let home = tempdir().unwrap();
    let (jobs, mut like) = (home.path().join("jobs"), Visit::commissioned().job);
    *like.detail_mut(Detail::Notes) = "Key under the mat".into();
    fs::create_dir(&jobs).unwrap();
    like.save(&jobs.join("kittiwake.toml")).unwrap();
    fs::write(home.path().join("boats.csv"), BOATS).unwrap();
    let import = [
        "marina",
        "import",
        "boats.csv",
        "--jobs",
        "jobs",
        "--like",
        "jobs/kittiwake.toml",
    ];
    let printed = [(); 2].map(|()| run(home.path(), &import).stdout.lines().count());
    assert_eq!(printed, [3, 0]);
    assert_eq!(Job::open(&jobs.join("kittiwake.toml")).unwrap(), like);
    let namesake = Job::open(&jobs.join("kittiwake-2.toml")).unwrap();
    assert_eq!(
        (&namesake.sensors, &namesake.call_to),
        (&like.sensors, &like.call_to)
    );
    assert!(!namesake.attested.one_watt && !namesake.to_string().contains("Key under"));

    let listed = run(home.path(), &["marina", "list", "--jobs", "jobs", "--json"]).json_lines();
    let states = listed
        .iter()
        .map(|it| format!("{} {}", it["berth"], it["state"]));
    let expected = ["A-1", "C-9", "C-10"].map(|slip| format!("\"{slip}\" \"not-started\""));
    assert!(states.eq(expected.into_iter().chain(["\"\" \"commissioned\"".into()])));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(70), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_is_imported_makes_a_job_that_opens(rows in "[a-cé0-9Ee+.,;'\"= \n\\\\/]{0,120}") {
        let text = format!("Boat,MMSI,Phone\n{rows}");
        for boat in Import::parse(&text, &Marina::default()).unwrap_or_default().boats {
            prop_assert!(!boat.file_stem().contains(['/', '\\', '.']));
            prop_assert_eq!(Job::parse(&boat.to_string()).unwrap().file_stem(), boat.file_stem());
        }
    }
}
