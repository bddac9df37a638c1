//! Decoding a recording in constant memory.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::dsp::Losses;
use crate::io::audio::{AudioError, Reader};
use crate::signals::dsc::{Burst, BurstFinder, Dsc};
use crate::signals::{Decoders, Received};

/// Marks each message that a loss in the recording falls in, and the next of its signal.
#[derive(Default)]
struct LossMarker {
    losses: Losses,
    /// Where each signal's latest message began.
    last_start_s: BTreeMap<&'static str, f64>,
}

impl LossMarker {
    fn marked(&mut self, mut found: Vec<Received>) -> Vec<Received> {
        for Received { message, .. } in &mut found {
            let last_s = (self.last_start_s).insert(message.signal.name, message.start_s());
            let since_s = last_s.unwrap_or_default().min(message.start_s());
            message.samples_lost_before |= self.losses.any_between(since_s, message.end_s());
        }
        found
    }
}

/// Reads a recording to its end. After every block, `each` gets the reader, for its progress and
/// its block, the messages just completed and the bursts that gave none, often none of either.
/// Those before a fault are still given.
pub fn for_each_message<Stop>(
    reader: &mut Reader,
    mut decoders: Decoders,
    mut each: impl FnMut(&Reader, &[Vec<f32>], Vec<Received>, Vec<Burst>) -> ControlFlow<Stop>,
) -> Result<ControlFlow<Stop>, AudioError> {
    // Its notes say how a burst differs from DSC.
    let mut bursts = decoders
        .reads(Dsc::on(None))
        .then(|| BurstFinder::new(reader.rate()));
    let spans = |found: &[Received]| -> Vec<_> {
        found.iter().map(|it| it.message.samples.clone()).collect()
    };
    let mut marker = LossMarker::default();
    let ending = loop {
        let block_start_s = reader.rate().seconds(reader.frames_read());
        match reader.next_block() {
            Ok(Some(_)) => {}
            ending => break ending.map(drop),
        }
        if reader.follows_loss() {
            marker.losses.add(block_start_s);
        }
        let found = marker.marked(decoders.push(reader.samples()));
        let unread = bursts.as_mut().map_or(Vec::new(), |bursts| {
            let mut known = spans(&found);
            known.extend(decoders.arriving().map(|it| it.samples));
            bursts.push(reader.block(), &known)
        });
        if let stop @ ControlFlow::Break(_) = each(reader, reader.block(), found, unread) {
            return Ok(stop);
        }
    };
    let found = marker.marked(decoders.finish());
    let unread = bursts.map_or(Vec::new(), |bursts| bursts.finish(&spans(&found)));
    let flow = each(reader, &[], found, unread);
    ending.map(|()| flow)
}
