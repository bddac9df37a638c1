//! The log's NAVTEX messages, by station and subject.

use std::cmp::Reverse;
use std::ops::Range;

use super::entry::Id;
use super::list::MessageLog;
use crate::signals::nbdp::{self, NavtexId};

/// Only the newest are listed. A receiver keeps 200 for each frequency.
const MOST_ROWS: usize = 500;

#[derive(Default)]
pub struct NavtexList {
    /// Those of the log when it was last looked at.
    ids: Range<Id>,
    rows: Vec<NavtexRow>,
}

pub struct NavtexRow {
    pub entry: Id,
    /// `None` if the header had an error, or was missed.
    pub id: Option<NavtexId>,
    pub error_rate: f64,
}

impl NavtexList {
    /// Those with no identity come last. Of one station's subject, the newest is first.
    pub fn rows(&mut self, log: &MessageLog) -> &[NavtexRow] {
        if self.ids != log.ids() {
            self.ids = log.ids();
            let row = |entry: Id| {
                let message = log
                    .entry(entry)
                    .filter(|it| it.line.signal == nbdp::NAME)?
                    .message()?;
                let navtex = message.nbdp()?.navtex()?;
                Some(NavtexRow {
                    entry,
                    id: navtex.id,
                    error_rate: navtex.error_rate(),
                })
            };
            self.rows = log.ids().rev().filter_map(row).take(MOST_ROWS).collect();
            self.rows.sort_by_key(|row| {
                (
                    row.id.is_none(),
                    row.id.map(|id| (id.station, id.subject)),
                    Reverse(row.entry),
                )
            });
        }
        &self.rows
    }
}
