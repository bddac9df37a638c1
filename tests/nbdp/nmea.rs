//! `NRX` sentences.

use ch70::internal::signals::nbdp::{Navtex, Nrx, NrxError, NrxReader, sentences};
use proptest::prelude::*;

fn read(lines: &[String]) -> Result<Vec<Nrx>, NrxError> {
    let mut reader = NrxReader::default();
    lines
        .iter()
        .filter_map(|line| reader.push(line).transpose())
        .collect()
}

fn message(text: &str) -> Navtex {
    Navtex {
        id: "XA00".parse().ok(),
        text: text.into(),
    }
}

#[test]
fn the_published_forms_are_read() {
    let lines = [
        "$GPGLL,4916.45,N,12311.12,W,225444,A*31",
        "$CRNRX,001,001,00,XA00,2,135600,27,06,2001,10,1,A,TE^2AT^2C OK^0D^0A*44\r\n",
        "$NXNRX,TA21,1,2,518,10,01,2005,102000,2.2,GALE, FORCE 8",
        "$NXNRX,TA21,2,2,518,10,01,2005,102000,2.2,L*TER",
    ];
    let [standard, furuno] = &read(&lines.map(String::from)).unwrap()[..] else {
        panic!()
    };
    assert_eq!(
        (&standard.message, standard.stated_error_rate),
        (&message("TE*T, OK\n"), Some(0.1))
    );
    assert_eq!(
        (furuno.message.id, &*furuno.message.text),
        ("TA21".parse().ok(), "GALE, FORCE 8\nL*TER\n")
    );
}

#[test]
fn a_sentence_is_written_as_the_published_one_is() {
    let [sentence] = &sentences(&message("TE*T, OK\n"), 100)[..] else {
        panic!()
    };
    let body = "CRNRX,001,001,00,XA00,,,,,,10,1,A,TE^2AT^2C OK^0D^0A";
    assert_eq!(
        *sentence,
        format!("${body}*{:02X}", body.bytes().fold(0, |sum, it| sum ^ it))
    );
}

#[test]
fn a_changed_or_a_missing_sentence_gives_no_message() {
    let mut lines = sentences(&message(&"GALE WARNING\n".repeat(12)), 7);
    assert_eq!(
        read(&[lines[0].replace("GALE", "PALE")]),
        Err(NrxError::Checksum)
    );
    assert_eq!(read(&lines[..2]), Ok(vec![]));
    lines.remove(1);
    assert_eq!(read(&lines), Err(NrxError::Missing(3)));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn any_text_comes_back_from_sentences_that_fit(text in "[ -~\n]{0,300}") {
        let lines = sentences(&message(&text), 0);
        prop_assert!(lines.iter().all(|line| line.len() <= 80 && line.matches(',').count() == 13));
        prop_assert_eq!(&read(&lines).unwrap()[0].message, &message(&text));
    }

    #[test]
    fn no_line_makes_the_reader_panic(line in r"\$..NRX,([0-9A-Z^é*]{0,3},){0,14}.{0,5}") {
        let _ = NrxReader::default().push(&line);
    }
}
