//! Raw symbols as they are typed or pasted.

use crate::signals::dsc::word::SYMBOL_COUNT;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a symbol; symbols are numbers from 0 to 127")]
pub struct SymbolError(String);

/// Takes a list as text, JSON or CSV has it.
pub fn parse_symbols(text: &str) -> Result<Vec<u8>, SymbolError> {
    let words = text.split(|c: char| c.is_whitespace() || ",;[]".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(parse_symbol)
        .collect()
}

pub fn parse_symbol(word: &str) -> Result<u8, SymbolError> {
    word.parse()
        .ok()
        .filter(|&symbol| usize::from(symbol) < SYMBOL_COUNT)
        .ok_or_else(|| SymbolError(word.into()))
}
