//! Decoding a recording in constant memory.

use std::ops::ControlFlow;

use crate::io::audio::{AudioError, Reader};
use crate::signals::dsc::{Burst, BurstFinder};
use crate::signals::{Decoders, Received};

/// Reads a recording to its end. After every block, `each` gets the reader, for its progress and
/// its block, the messages just completed and the bursts that gave none, often none of either.
/// Those before a fault are still given.
pub fn for_each_message<Stop>(
    reader: &mut Reader,
    mut decoders: Decoders,
    mut each: impl FnMut(&Reader, &[Vec<f32>], Vec<Received>, Vec<Burst>) -> ControlFlow<Stop>,
) -> Result<ControlFlow<Stop>, AudioError> {
    let mut bursts = BurstFinder::new(reader.rate());
    let spans = |found: &[Received]| -> Vec<_> {
        found.iter().map(|it| it.message.samples.clone()).collect()
    };
    let ending = loop {
        match reader.next_block() {
            Ok(Some(_)) => {}
            ending => break ending.map(drop),
        }
        let found = decoders.push(reader.samples());
        let unread = bursts.push(reader.block(), &spans(&found));
        if let stop @ ControlFlow::Break(_) = each(reader, reader.block(), found, unread) {
            return Ok(stop);
        }
    };
    let found = decoders.finish();
    let unread = bursts.finish(&spans(&found));
    let flow = each(reader, &[], found, unread);
    ending.map(|()| flow)
}
