//! Works through a recording with its progress shown.

use std::ops::ControlFlow;

use crate::cli::progress::Progress;
use crate::cli::status::{Failure, complain};
use crate::io::audio::Reader;
use crate::service::measuring::{self, SourceError};
use crate::signals::{Measurement, Options};

type Watch<'a> = &'a mut dyn FnMut(&Reader) -> ControlFlow<()>;

pub fn measure(reader: &mut Reader, options: Options) -> Result<Vec<Measurement>, Failure> {
    with_progress(reader, |reader, watch| {
        measuring::measure(reader, options, watch)
    })
}

pub fn with_progress<T>(
    reader: &mut Reader,
    work: impl FnOnce(&mut Reader, Watch) -> Result<T, SourceError>,
) -> Result<T, Failure> {
    let mut progress = Progress::new(reader);
    let result = work(reader, &mut |reader| {
        progress.show(reader);
        ControlFlow::Continue(())
    });
    drop(progress);
    if let Some(warning) = reader.warning().filter(|_| result.is_ok()) {
        complain(warning);
    }
    result.map_err(Failure::bad_input)
}
