use std::sync::Arc;

use ch70::internal::gui::{App, Capture, Page, Scope};
use ch70::internal::signals::dsc::{Copies, Faults, Spoil};
use ch70::internal::signals::{
    Annotation, Annotations, Content, Message, Row, RowKind, SignalInfo, Style, Symbol, SymbolCopy,
};
use eframe::egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::support::call_audio;
use crate::common::calls::TEST_CALL;
use crate::common::generator::rate;
use crate::common::sound_rig::Rig;
use crate::common::user::{LAPTOP, User, name};

fn looking_at(faults: &Faults) -> User {
    let mut user = User::at(Page::Listen);
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, faults));
    user.sees("Read call.wav");
    user.sees(" Bd");
    user
}

fn samples_in_view(user: &mut User) -> f64 {
    user.sees("Scope, frozen")
        .split(' ')
        .nth(2)
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn the_tones_and_the_baud_are_measured_and_flagged_only_when_out_of_limits() {
    let mut user = looking_at(&Faults {
        y_offset_hz: 120.0,
        b_offset_hz: -150.0,
        ..Faults::default()
    });
    user.sees("Mark 1420.0 Hz, out of limits");
    user.sees("Space 1950.0 Hz, out of limits");
    assert!(!user.sees("1200.00 Bd").contains("out of limits"));

    let mut user = looking_at(&Faults {
        baud_offset_ppm: 2000.0,
        ..Faults::default()
    });
    user.sees("1202.40 Bd, out of limits");
    assert!(!user.sees("Mark 1300.0 Hz").contains("out of limits"));
}

#[test]
fn a_clicked_symbol_shows_its_field_its_two_copies_and_which_supplied_it() {
    let spoils = vec![Spoil {
        symbol: 7,
        bit: None,
        copies: Copies::Dx,
    }];
    let mut user = looking_at(&Faults {
        spoils,
        y_offset_hz: 8.0,
        b_offset_hz: 8.0,
        ..Faults::default()
    });
    user.sees("Good call");
    let offset = user.sees("tone offset");
    let offset_hz: f64 = offset.rsplit(' ').nth(1).unwrap().parse().unwrap();
    assert!((offset_hz - 8.0).abs() < 2.0, "{offset}");
    user.sees("To: 366123450");
    user.sees("Symbol 7 DX: 108, corrupt");

    user.click("Symbol 7 RX: 108");
    user.sees("Symbol 7 = 108");
    user.sees("in Category");
    // 108 is 1101100, sent lowest bit first, and has three zeros.
    user.sees("RX 0011011 011");
    assert!(!user.can_see("DX 0011011 011"));
    user.sees("from the RX copy; DX is corrupt");
}

#[test]
fn the_keys_go_from_the_whole_call_to_a_symbol_to_single_samples_and_back() {
    let mut user = looking_at(&Faults::default());
    let samples_per_bit = f64::from(rate().hz()) / 1200.0;
    let whole = samples_in_view(&mut user);
    assert!((whole / samples_per_bit - 640.0).abs() < 30.0, "{whole}");

    user.click("Symbol 2 DX: 36");
    user.key(Key::ArrowRight);
    user.sees("Symbol 3 = 61");
    user.key(Key::ArrowDown);
    assert!((samples_in_view(&mut user) / samples_per_bit - 13.0).abs() < 0.2);
    assert!(user.can_see("Symbol 3 RX: 61") && !user.can_see("Symbol 3 DX"));

    (0..7).for_each(|_| user.key(Key::Plus));
    assert_eq!(samples_in_view(&mut user), 8.0);
    user.key(Key::Home);
    assert_eq!(samples_in_view(&mut user), whole);
}

#[test]
fn a_damaged_call_says_why() {
    let mut user = looking_at(&Faults {
        has_wrong_error_check: true,
        ..Faults::default()
    });
    user.sees("Damaged call");
    let right = TEST_CALL[1..]
        .iter()
        .fold(0, |check, symbol| check ^ symbol);
    user.sees(&format!(
        "Damaged: wrong error check: {} was sent, but the symbols give {right}",
        right ^ 127
    ));
}

#[test]
fn the_wheel_zooms_about_the_pointer() {
    let mut user = looking_at(&Faults::default());
    let whole = samples_in_view(&mut user);
    user.window.get_by_label("Symbol 10 DX: 65").hover();
    user.window.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: [0.0, 400.0].into(),
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
        source: MouseWheelSource::Wheel,
    });
    user.window.run_steps(10);
    assert!(samples_in_view(&mut user) < whole / 10.0);
    assert!(user.can_see("Symbol 10 DX") && !user.can_see("Symbol 4 DX"));
}

const LETTER_SAMPLES: usize = 100;

/// A made-up signal: letters that are each sent once, in one word, with `*` for an unreadable one.
#[derive(Debug)]
struct Letters(String);

impl Content for Letters {
    fn annotations(&self) -> Annotations {
        let at = |index: usize| (index * LETTER_SAMPLES) as f64;
        let cell = |(index, letter): (usize, char)| {
            let style = if letter == '*' {
                Style::Bad
            } else {
                Style::Data
            };
            Annotation {
                label: Some(format!("Letter {index}: {letter}")),
                symbols: index..index + 1,
                ..Annotation::new(at(index)..at(index + 1), style, &[&letter.to_string()])
            }
        };
        let symbol = |(index, letter)| Symbol {
            title: format!("Number {index} is {letter}"),
            field: None,
            copies: vec![SymbolCopy {
                row: 1,
                samples: at(index)..at(index + 1),
                bits: vec![(' ', false), ('1', false), ('0', true)],
                help: "",
            }],
            remark: "sent once".into(),
        };
        let word = Annotation {
            label: Some("The word".into()),
            symbols: 0..self.0.len(),
            ..Annotation::new(0.0..at(self.0.len()), Style::AlternateData, &["Word"])
        };
        Annotations {
            rows: vec![
                (Row::new("Words", RowKind::Cells), vec![word]),
                (
                    Row::new("Letters", RowKind::Cells),
                    self.0.char_indices().map(cell).collect(),
                ),
            ],
            symbols: self.0.char_indices().map(symbol).collect(),
            noun: "telegram",
            hint: "Click a letter.",
            ..Annotations::default()
        }
    }

    fn is_good(&self) -> bool {
        !self.0.contains('*')
    }

    fn summary(&self) -> String {
        self.0.clone()
    }

    fn text(&self) -> String {
        self.0.clone()
    }

    fn fields(&self) -> serde_json::Value {
        serde_json::json!({"text": self.0})
    }

    fn csv_row(&self) -> String {
        self.0.clone()
    }

    fn is_same_transmission(&self, _: &Message) -> bool {
        false
    }
}

/// The scope alone, frozen on some letters.
fn scope_of(letters: &str) -> Harness<'static, Option<Scope>> {
    let length = letters.len() * LETTER_SAMPLES;
    let message = Message {
        signal: &SignalInfo {
            name: "letters",
            noun: "message",
            longest_s: 600.0,
            csv_header: "text",
        },
        stream: rate().into(),
        samples: 0..length as u64,
        samples_lost_before: false,
        content: Arc::new(Letters(letters.into())),
    };
    let mut scope = Scope::new("", &[]);
    scope.show(Arc::new(Capture::new(
        rate(),
        0,
        vec![0.1; length].into(),
        Some(message),
    )));
    let mut window = Harness::builder().with_size(LAPTOP).build_ui_state(
        |ui, scope: &mut Option<Scope>| scope.iter_mut().for_each(|scope| scope.ui(ui, 400.0)),
        None,
    );
    // The application loads the fonts.
    App::with_hardware(&window.ctx, None, None, Rig::bare().hardware());
    *window.state_mut() = Some(scope);
    window.run_steps(2);
    window
}

#[test]
fn another_signal_is_drawn_in_its_own_rows_and_words() {
    let mut window = scope_of("SOUND");
    window.get_by_label("Good telegram");
    window.get_by_label("Click a letter.");
    let [whole, word, first, last] = ["Scope, frozen", "The word", "Letter 0: S", "Letter 4: D"]
        .map(|label| window.get_by_label_contains(label).rect());
    assert!(word.bottom() < first.top() && last.bottom() > whole.bottom() - 5.0);
    assert_eq!(word.x_range(), first.union(last).x_range());

    window.get_by_label("Letter 2: U").click();
    window.run_steps(3);
    window.get_by_label("Number 2 is U");
    window.get_by_label("Letters 10");
    window.get_by_label("Zoom to Letters");
    for key in [Key::ArrowRight, Key::ArrowDown] {
        window.key_press(key);
        window.run_steps(2);
    }
    window.get_by_label("Number 3 is N");
    window.get_by_label("Scope, frozen, 130 samples in view");
    assert!(window.query_by_label("Letter 0: S").is_none());
    assert!(window.query_by_label_contains("DX").is_none());
}

#[test]
fn a_long_message_is_drawn_in_few_cells_and_its_one_bad_letter_still_shows() {
    let window = scope_of(&format!("{0}*{0}", "E".repeat(2500)));
    window.get_by_label("Damaged telegram");
    assert!(window.query_by_label("Good telegram").is_none());
    let cells = window.query_all_by_label_contains("Letter ");
    let cells: Vec<String> = cells.map(|cell| name(&cell)).collect();
    assert!((100..500).contains(&cells.len()), "{}", cells.len());
    assert!(cells.contains(&"Letter 2500: *".into()));
}
