//! A call being put together from named fields, as a composer or a JSON file gives them.

use core::fmt;

use super::band::Band;
use super::call::{Call, CallError};
use super::call_type::CallType;
use super::field::notation::{self, FieldError};
use super::field::{self, Key, frequency};
use super::frame::Symbols;
use super::symbol::*;

const UNDESIGNATED: u8 = 107;
const NO_REASON: u8 = 100;
const CHANNEL_16: [u8; 3] = [90, 0, 16];
const CHANNEL_72: [u8; 3] = [90, 0, 72];
const KHZ_2182: [u8; 3] = [2, 18, 20];

/// The fields given so far. Those that a call needs and nobody gave take their usual values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallDraft {
    band: Band,
    /// In the order of [`Key::CALL`]. An empty field is one left out on purpose.
    given: [Option<Symbols>; Key::CALL.len()],
    /// Without its end of sequence.
    expansion: Option<Symbols>,
    expansion_end: Option<u8>,
    is_own_distress: bool,
}

/// Why a draft is not a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DraftError {
    #[error("this call needs \"{}\", like \"{}\"", .0.name(), .0.example())]
    Missing(Key),
    #[error("\"{}\" doesn't fit in this call; leave it out, or check the format and the telecommands", .0.name())]
    Misplaced(Key),
    #[error(transparent)]
    Call(#[from] CallError),
}

impl CallDraft {
    /// A draft with no fields.
    pub fn empty(band: Band) -> Self {
        Self {
            band,
            given: Default::default(),
            expansion: None,
            expansion_end: None,
            is_own_distress: false,
        }
    }

    /// A call of that type, with a starting value in every input but identities, areas and phones.
    pub fn new(call_type: CallType, band: Band) -> Self {
        let recipe = call_type.recipe();
        let mut draft = Self::empty(band);
        draft.is_own_distress = call_type == CallType::DistressCancel;
        draft.put(Key::Format, &[recipe.format; 2]);
        draft.put(Key::End, &[recipe.end]);
        if recipe.format != DISTRESS {
            draft.put(Key::Category, &[recipe.category]);
            let telecommand = recipe.telecommand.unwrap_or(telephony(band));
            draft.put(Key::FirstTelecommand, &[telecommand]);
        }
        if call_type == CallType::UnableToComply {
            draft.put(Key::SecondTelecommand, &[NO_REASON]);
        }
        for key in call_type.inputs(band) {
            match (key, band) {
                (Key::Receive, Band::Vhf) if call_type == CallType::AllShips => {
                    draft.put(key, &CHANNEL_16)
                }
                (Key::Receive, Band::Vhf) => draft.put(key, &CHANNEL_72),
                (Key::Receive | Key::Transmit, Band::Hf) => draft.put(key, &KHZ_2182),
                _ => (),
            }
        }
        draft
    }

    /// The fields of a call, which build that very call again.
    pub fn of(call: &Call) -> Self {
        let mut draft = Self::empty(call.band());
        for field in field::fields(&field::readable(call.symbols())) {
            draft.put(field.key, &call.symbols()[field.range]);
        }
        for key in Key::CALL {
            if draft.given(key).is_none() && draft.needs(key) {
                draft.put(key, &[]);
            }
        }
        if let Some((&end, body)) = call.expansion().and_then(<[u8]>::split_last) {
            draft.expansion = Some(body.iter().copied().collect());
            draft.expansion_end = (end != call.end()).then_some(end);
        }
        draft
    }

    /// A field's value, given or usual, as [`Self::set`] reads it. `None` if it has none yet.
    pub fn text(&self, key: Key) -> Option<impl fmt::Display + use<>> {
        Some(notation::text(key, self.value(key).ok()??))
    }

    /// Gives a field of the call, as a person types it.
    pub fn set(&mut self, key: Key, text: &str) -> Result<(), FieldError> {
        self.put(key, &notation::parse(key, text)?);
        Ok(())
    }

    /// Adds one of [`Key::EXPANSIONS`] to the expansion, or gives that its own [`Key::End`].
    pub fn expand(&mut self, key: Key, text: &str) -> Result<(), FieldError> {
        let symbols = notation::parse(key, text)?;
        let expansion = self.expansion.get_or_insert_default();
        if key == Key::End {
            self.expansion_end = symbols.first().copied();
            return Ok(());
        }
        expansion
            .extend_from_slice(&symbols)
            .map_err(|_| FieldError::NotSymbols)
    }

    pub fn build(&self) -> Result<Call, DraftError> {
        let mut symbols = Symbols::new();
        let mut placed = heapless::Vec::<_, { Key::CALL.len() }>::new();
        for key in Key::CALL {
            let Some(value) = self.value(key)?.filter(|value| !value.is_empty()) else {
                continue;
            };
            placed.extend([(key, symbols.len()..symbols.len() + value.len())]);
            symbols
                .extend_from_slice(&value)
                .map_err(|_| CallError::OutOfRange)?;
        }
        let call = Call::from_symbols(self.band, &symbols)?;

        // A receiver must find each field where it was put.
        let readable = field::readable(&symbols);
        // A saved call may name as frequencies what is an unasked end's duration.
        let has_unnamed_duration = call.end() == NO_ACKNOWLEDGEMENT
            && call.field(Key::Duration).is_some()
            && !self.has(Key::Duration);
        let is_found = |key, range| {
            has_unnamed_duration && matches!(key, Key::Receive | Key::Transmit)
                || field::find(&readable, key).is_some_and(|field| field.range == range)
        };
        let lost = placed
            .iter()
            .filter(|(key, range)| !is_found(*key, range.clone()))
            .map(|&(key, _)| key);
        if let Some(key) = lost.min_by_key(|&key| self.needs(key)) {
            return Err(DraftError::Misplaced(key));
        }

        let Some(mut expansion) = self.expansion.clone() else {
            return Ok(call);
        };
        expansion
            .push(self.expansion_end.unwrap_or(call.end()))
            .map_err(|_| CallError::OutOfRange)?;
        Ok(call.with_expansion(&expansion)?)
    }

    pub(super) fn put(&mut self, key: Key, symbols: &[u8]) {
        if let Some(given) = self.given.get_mut(key as usize) {
            *given = Some(symbols.iter().copied().collect());
        }
    }

    fn given(&self, key: Key) -> Option<&Symbols> {
        self.given.get(key as usize)?.as_ref()
    }

    fn command(&self, key: Key) -> Option<u8> {
        self.given(key)?.last().copied()
    }

    fn has(&self, key: Key) -> bool {
        self.command(key).is_some()
    }

    /// `None` if the call has no such field.
    fn value(&self, key: Key) -> Result<Option<Symbols>, DraftError> {
        let is_alert = self
            .given(Key::Format)
            .is_some_and(|format| *format == [DISTRESS; 2]);
        let mut value = match self.given(key) {
            // An alert's category goes without saying, and is not sent.
            Some(given) if is_alert && key == Key::Category && *given == [DISTRESS] => {
                return Ok(None);
            }
            Some(given) => given.clone(),
            None if self.needs(key) => self.usual(key).ok_or(DraftError::Missing(key))?,
            None => return Ok(None),
        };
        if key == Key::Transmit && value == [NO_INFORMATION; 3] {
            let first = self
                .given(Key::Receive)
                .and_then(|receive| receive.first().copied());
            value = core::iter::repeat_n(NO_INFORMATION, frequency::width(first)).collect();
        }
        Ok(Some(value))
    }

    /// Whether the standard's table for this call has that field.
    fn needs(&self, key: Key) -> bool {
        use Key::*;
        let (format, telecommand) = (self.command(Format), self.command(FirstTelecommand));
        let is_reply = self.command(End) == Some(ACKNOWLEDGEMENT);
        let gives_duration = is_reply || self.has(Duration);
        match (format, key) {
            (_, Format | End) => true,
            (Some(DISTRESS), _) => matches!(key, From | Nature | Position | Time | Mode),
            (Some(AREA), Area) | (Some(GROUP | INDIVIDUAL | AUTOMATIC), To) => true,
            (Some(AREA | GROUP | ALL_SHIPS | INDIVIDUAL | AUTOMATIC), _) => match key {
                Category | From | FirstTelecommand => true,
                _ if self.is_distress_traffic() => {
                    matches!(key, Casualty | Nature | Position | Time | Mode)
                }
                SecondTelecommand => true,
                Phone => format == Some(AUTOMATIC),
                _ if self.has(ShipPosition) => false,
                _ if format == Some(AUTOMATIC)
                    && telecommand == Some(END_OF_CALL)
                    && gives_duration =>
                {
                    key == Duration
                }
                _ if format == Some(AUTOMATIC) && self.band == Band::Vhf => key == Receive,
                _ if telecommand == Some(POSITION)
                    && !self.has(Receive)
                    && (is_reply || self.has(Position)) =>
                {
                    matches!(key, Position | Filler | Time)
                }
                _ => matches!(key, Receive | Transmit),
            },
            _ => false,
        }
    }

    fn is_distress_traffic(&self) -> bool {
        matches!(
            self.command(Key::FirstTelecommand),
            Some(DISTRESS_ACKNOWLEDGEMENT | DISTRESS_RELAY)
        ) && !self.has(Key::SecondTelecommand)
    }

    fn usual(&self, key: Key) -> Option<Symbols> {
        let is_addressed = matches!(self.command(Key::Format), Some(INDIVIDUAL | AUTOMATIC));
        let asks_nothing = matches!(
            self.command(Key::FirstTelecommand),
            None | Some(NO_INFORMATION)
        );
        let (symbol, count) = match key {
            Key::Casualty if self.is_own_distress => return self.given(Key::From).cloned(),
            Key::Category if self.is_distress_traffic() => (DISTRESS, 1),
            Key::FirstTelecommand | Key::SecondTelecommand | Key::Filler => (NO_INFORMATION, 1),
            Key::Receive | Key::Transmit | Key::Duration => (NO_INFORMATION, 3),
            Key::Casualty => (NO_INFORMATION, 5),
            Key::Nature => (UNDESIGNATED, 1),
            Key::Position => (99, 5),
            Key::Time => (88, 2),
            Key::Mode => (telephony(self.band), 1),
            Key::End if is_addressed && !asks_nothing => (ACKNOWLEDGEMENT_REQUESTED, 1),
            Key::End => (NO_ACKNOWLEDGEMENT, 1),
            _ => return None,
        };
        Some(core::iter::repeat_n(symbol, count).collect())
    }
}

const fn telephony(band: Band) -> u8 {
    match band {
        Band::Vhf => FM,
        Band::Hf => J3E,
    }
}
