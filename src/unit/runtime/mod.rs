//! The one loop that joins the unit, the link and the memory, over any [`Board`].

mod board;
mod clock;
mod controller;
mod recorder;
pub mod retention;

use super::logic::Rules;
use super::protocol::{MAX_LINE_BYTES, Request, Responder};
use controller::Controller;

pub use board::Board;

/// Far less than the 49 days in which a board's clock wraps.
const MAX_SLEEP_MS: u64 = 86_400_000;

#[derive(Clone, Debug)]
pub struct Runtime {
    pub(super) controller: Controller,
    responder: Responder,
    board_ms: u32,
    uptime_ms: u64,
}

impl Runtime {
    /// Starts from what the board's memory holds.
    pub fn start(board: &mut impl Board) -> Self {
        Self::start_under(Rules::LAWFUL, board)
    }

    pub fn start_under(rules: Rules, board: &mut impl Board) -> Self {
        board.set_ptt(false);
        Self {
            controller: Controller::start(board, rules),
            responder: Responder::default(),
            board_ms: board.now_ms(),
            uptime_ms: 0,
        }
    }

    /// Does what is due, and answers one request at most. Returns how many milliseconds may pass
    /// before the next poll, unless a byte comes or something that the board senses changes.
    pub fn poll(&mut self, board: &mut impl Board) -> u32 {
        let now_ms = self.read_clock(board);
        let was_keyed = self.controller.unit.is_keyed();
        if self.controller.step(board, now_ms) {
            let now_ms = self.read_clock(board);
            self.controller.unit.confirm_keying(now_ms);
            board.set_ptt(true);
        }
        board.set_lamp(self.controller.unit.lamp());
        // A stall leaves the clock and the senses stale, and keying may have masked the channel.
        let has_unkeyed = was_keyed && !self.controller.unit.is_keyed();
        if has_unkeyed || self.controller.has_stalled() || self.serve(board) {
            return 0;
        }
        let deadline_ms = self.controller.deadline_ms().unwrap_or(u64::MAX);
        deadline_ms.saturating_sub(self.uptime_ms).min(MAX_SLEEP_MS) as u32
    }

    fn read_clock(&mut self, board: &impl Board) -> u64 {
        let before_ms = core::mem::replace(&mut self.board_ms, board.now_ms());
        self.uptime_ms += u64::from(self.board_ms.wrapping_sub(before_ms));
        self.uptime_ms
    }

    /// Returns whether to poll again at once. The bound keeps a flood from holding up PTT.
    fn serve(&mut self, board: &mut impl Board) -> bool {
        for _ in 0..MAX_LINE_BYTES {
            let Some(byte) = board.read_serial() else {
                return false;
            };
            let answer = |request: Request, number| self.controller.answer(board, request, number);
            if let Some(reply) = self.responder.receive(byte, answer) {
                board.write_serial(reply.as_bytes());
                break;
            }
        }
        true
    }
}
