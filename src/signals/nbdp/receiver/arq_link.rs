//! Follows a mode A link as a monitor: the call, the identities, and both stations' traffic.
//!
//! A monitor can't ask for a repeat, and must not print the ones that the link asks for. The control
//! signal before a block says which it is. Where that wasn't heard, a block like the last is a repeat.

use super::assembler::MAX_CHARACTERS;
use crate::signals::nbdp::code::{Case, Code, UNREAD};
use crate::signals::nbdp::heard::{Character, Heard, Mode, Turn};
use crate::signals::nbdp::identity::Identity;
use crate::signals::nbdp::transmission::BLOCK_WORDS;

/// CS1 and CS2, which ask for the odd and the even blocks.
const REQUESTS: [Code; 2] = [Code::CONTROLS[0], Code::CONTROLS[1]];
const RQ: Option<Code> = Some(Code::RQ);
const ALPHA: Option<Code> = Some(Code::ALPHA);
const BETA: Option<Code> = Some(Code::BETA);

/// A change-over leaves fewer cycles than this without a block.
const UNHEARD_CYCLES: usize = 3;

pub type Block = [Character; BLOCK_WORDS];

#[derive(Default)]
pub struct Link {
    characters: Vec<Character>,
    to: Option<Identity>,
    from: Option<Identity>,
    /// The identification signals so far, and whether they are the caller's own.
    signals: (Vec<Option<Code>>, bool),
    turns: Vec<Turn>,
    turn: String,
    is_slave_sending: bool,
    /// The master's, and the slave's.
    is_in_figures: [bool; 2],
    held: Option<Held>,
    /// The number of the last block that the receiving station was heard to ask for.
    asked: Option<usize>,
    has_block_since_request: bool,
    has_lost_block: bool,
    silent_cycles: usize,
    /// A turn went unheard, and so perhaps did the change-over after it.
    is_sender_unknown: bool,
    /// Which of the called station's check-sum letters don't fit `to`.
    wrong_checks: [bool; 3],
}

/// The last block of traffic, which a repeat may yet mend.
struct Held {
    /// Where it is among the link's characters.
    place: usize,
    number: Option<usize>,
}

impl Link {
    /// Takes a block and the control signal before it. Returns the link, if that ends it.
    pub fn push(&mut self, control: Option<Character>, block: Option<Block>) -> Option<Heard> {
        self.check_identity(control.and_then(|it| it.code));
        let request =
            control.and_then(|it| REQUESTS.iter().position(|&code| it.code == Some(code)));
        if let Some(number) = request {
            // The station has had a block that was not heard here.
            let has_moved_on = self.asked == Some(1 - number) && !self.has_block_since_request;
            let is_two_on = self.held.as_ref().is_some_and(|it| it.number == request);
            if self.has_lost_block && (has_moved_on || is_two_on) {
                self.print_held();
                self.turn.extend([UNREAD; BLOCK_WORDS]);
            }
            (self.asked, self.has_block_since_request) = (request, false);
        }
        self.has_block_since_request |= block.is_some();
        let Some(block) = block else {
            let is_repeat =
                request.is_some() && self.held.as_ref().is_some_and(|it| it.number == request);
            self.has_lost_block |= !is_repeat;
            self.silent_cycles += 1;
            return None;
        };
        self.mark_unheard_turn();
        let unread = |character: Character| Character {
            confidence: 1.0,
            ..character
        };
        self.characters
            .extend(control.into_iter().chain(block).map(unread));
        match block.map(|it| it.code) {
            [ALPHA, ALPHA, ALPHA] => return self.close(true),
            [BETA, ALPHA, BETA] => self.change_over(),
            [RQ, RQ, RQ] => {}
            codes if self.identify(codes) => {}
            _ => self.take_traffic(block, request),
        }
        (self.characters.len() >= MAX_CHARACTERS).then(|| self.close(false))?
    }

    pub fn arriving(&self) -> Option<Heard> {
        let last = Turn {
            from: self.sender(),
            text: self.turn.clone(),
        };
        let mut turns: Vec<Turn> = self.turns.iter().cloned().chain([last]).collect();
        turns.retain(|turn| !turn.text.trim().is_empty());
        let mut text = String::new();
        for turn in &mut turns {
            turn.text = turn.text.trim_start_matches('\n').into();
            if !text.is_empty() && !text.ends_with('\n') {
                text.push('\n');
            }
            text += &turn.text;
        }
        let has_text = self.characters.iter().any(Character::is_legible);
        (has_text || self.to.is_some()).then(|| {
            let heard = Heard::of(self.characters.clone());
            Heard {
                mode: Mode::Arq,
                to: self.called(),
                from: self.from,
                text,
                turns,
                has_start: self.to.is_some(),
                doubt: heard.doubt + f32::from(self.called() != self.to),
                ..heard
            }
        })
    }

    /// A call that led to no traffic is whole without an end signal.
    pub fn close(&mut self, has_end_signal: bool) -> Option<Heard> {
        self.mark_unheard_turn();
        self.print_held();
        let heard = std::mem::take(self).arriving()?;
        Some(Heard {
            is_ended: has_end_signal || heard.text.is_empty(),
            ..heard
        })
    }

    fn called(&self) -> Option<Identity> {
        self.to.filter(|_| !self.wrong_checks.contains(&true))
    }

    fn sender(&self) -> Option<Identity> {
        [self.from, self.called()][usize::from(self.is_slave_sending)]
            .filter(|_| !self.is_sender_unknown)
    }

    /// Each block of the caller's identity is answered with a check-sum letter of the called station's.
    fn check_identity(&mut self, answer: Option<Code>) {
        let (signals, is_own) = &self.signals;
        let block = [2, 4, 7]
            .iter()
            .position(|&it| *is_own && it == signals.len());
        if let Some((block, answer)) = block.zip(answer)
            && let Some(letters) = self.to.and_then(Identity::check_sum)
            && self.silent_cycles == 0
            && !Code::CONTROLS.contains(&answer)
            && !answer.is_service()
        {
            self.wrong_checks[block] = answer != letters[block];
        }
    }

    /// Silence after a change-over is a station that is out of the monitor's range.
    fn mark_unheard_turn(&mut self) {
        let is_unheard = std::mem::take(&mut self.silent_cycles) >= UNHEARD_CYCLES;
        if is_unheard && !self.turns.is_empty() && self.turn.is_empty() && self.held.is_none() {
            self.turn.extend([UNREAD; BLOCK_WORDS]);
            self.change_over();
            self.is_sender_unknown = true;
        }
    }

    /// The block is sent again until it is answered, and only the first counts.
    fn change_over(&mut self) {
        if self.held.is_some() || !self.turn.is_empty() {
            self.print_held();
            let (from, text) = (self.sender(), std::mem::take(&mut self.turn));
            self.turns.push(Turn { from, text });
            self.is_slave_sending ^= true;
            (self.asked, self.has_lost_block) = (None, false);
        }
    }

    /// Returns whether the block is one of a call, or of the caller's identity.
    fn identify(&mut self, codes: [Option<Code>; BLOCK_WORDS]) -> bool {
        let is_opening = self.held.is_none() && self.turns.is_empty() && self.turn.is_empty();
        let (signals, is_own) = &mut self.signals;
        let has_mark = codes.contains(&RQ) || codes.contains(&ALPHA);
        match (codes, signals.len()) {
            ([first, mark @ (RQ | ALPHA), second], _) => {
                (*signals, *is_own) = (vec![first, second], mark == ALPHA)
            }
            ([RQ | ALPHA, third, fourth], 2) => signals.extend([third, fourth]),
            ([third, fourth, RQ], 2) => {
                signals.extend([third, fourth]);
                self.name();
            }
            (_, 4) if !has_mark => {
                signals.extend(codes);
                self.name();
            }
            // The last block of an identity may come again, and a damaged one of a call is no traffic.
            (_, 7) if signals[4..] == codes => {}
            _ => return has_mark || (is_opening && self.asked.is_none() && codes.contains(&None)),
        }
        self.has_lost_block &= !is_opening;
        true
    }

    fn name(&mut self) {
        let (signals, is_own) = &mut self.signals;
        let codes: Option<Vec<Code>> = signals.iter().copied().collect();
        if signals.len() == 4 {
            signals.clear();
        }
        if let Some(identity) = codes.and_then(|codes| Identity::from_codes(&codes)) {
            *(if *is_own {
                &mut self.from
            } else {
                &mut self.to
            }) = Some(identity);
            // Joined at a call's last block, the monitor took that for traffic.
            if self.turn.is_empty() && self.turns.is_empty() {
                (self.held, self.asked) = (None, None);
            }
        }
    }

    fn take_traffic(&mut self, block: Block, request: Option<usize>) {
        self.signals.0.clear();
        let place = self.characters.len() - BLOCK_WORDS;
        let has_lost_block = std::mem::take(&mut self.has_lost_block);
        let mut number = request.or(self.asked.filter(|_| self.held.is_none()));
        if let Some(held) = &self.held {
            let old = &mut self.characters[held.place..][..BLOCK_WORDS];
            let pairs = || {
                old.iter()
                    .zip(block)
                    .filter_map(|(old, new)| old.code.zip(new.code))
            };
            let (is_like, is_unlike) = (pairs().any(|(a, b)| a == b), pairs().any(|(a, b)| a != b));
            let is_asked_again = held.number.zip(request).map(|(held, asked)| held == asked);
            if !is_unlike && is_asked_again.unwrap_or(is_like) {
                for (old, new) in old.iter_mut().zip(block).filter(|it| it.0.code.is_none()) {
                    (old.code, old.confidence) = (new.code, new.confidence);
                }
                return;
            }
            number = number.or(held.number.map(|it| 1 - it).filter(|_| !has_lost_block));
            self.print_held();
            if has_lost_block && is_asked_again.is_none() {
                self.turn.extend([UNREAD; BLOCK_WORDS]);
            }
        }
        self.characters[place..].copy_from_slice(&block);
        self.held = Some(Held { place, number });
    }

    fn print_held(&mut self) {
        let Some(held) = self.held.take() else {
            return;
        };
        let is_in_figures = &mut self.is_in_figures[usize::from(self.is_slave_sending)];
        for character in &mut self.characters[held.place..][..BLOCK_WORDS] {
            if let Some(case) = character.code.and_then(Code::shift) {
                *is_in_figures = case == Case::Figures;
            }
            let case = if *is_in_figures {
                Case::Figures
            } else {
                Case::Letters
            };
            character.printed = character
                .code
                .map_or(Some(UNREAD), |code| code.printed(case));
            self.turn.extend(character.printed);
        }
    }
}
