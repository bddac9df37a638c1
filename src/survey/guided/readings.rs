//! A step that takes readings from the technician's own instruments.

use super::bench::{Answer, Form, Halt};
use super::figure::{Measured, Source, in_sentence};
use super::quantity::Quantity;
use super::session::{Finding, Session};
use crate::dsp::Estimate;

/// Asks for each of `quantities` that isn't among those `known` already.
pub fn take(
    session: &mut Session,
    text: &str,
    quantities: &'static [Quantity],
    known: Vec<Measured>,
) -> Result<Finding, Halt> {
    let is_unknown = |quantity: &&Quantity| known.iter().all(|it| it.name != quantity.name);
    let wanted: Vec<&Quantity> = quantities.iter().filter(is_unknown).collect();
    let form = Form::Readings(wanted.clone());
    let typed = match session.ask("readings", text, form) {
        Ok(Answer::Readings(typed)) => typed,
        Err(halt) if known.is_empty() || halt == Halt::Stopped => return Err(halt),
        _ => Default::default(),
    };
    let (mut figures, mut missing) = (known, Vec::new());
    // One that was given unasked counts beside the known one.
    for quantity in quantities {
        match typed.get(quantity.name) {
            Some(&value) => figures.push(quantity.measured(Estimate::exact(value), Source::Typed)),
            None if quantity.is_required && wanted.contains(&quantity) => {
                missing.push(in_sentence(quantity.title))
            }
            None => {}
        }
    }
    let finding = match missing[..] {
        _ if figures.is_empty() => return Err(Halt::Skipped("no readings were typed".into())),
        [] => Finding::pass(""),
        _ => Finding::inconclusive(format!("no reading of {}", missing.join(" or "))),
    };
    Ok(Finding { figures, ..finding })
}
