//! Enums that have a fixed word in files and on the serial line, and a sentence for people.

use core::fmt;
use core::marker::PhantomData;

/// A value with a fixed word. `Display` gives the words for people.
pub trait Keyword: Copy + PartialEq + fmt::Display + 'static {
    const ALL: &'static [Self];

    fn keyword(self) -> &'static str;

    fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|value| value.keyword() == word)
    }

    /// Where it stands in [`Self::ALL`].
    fn index(self) -> usize;
}

macro_rules! keywords {
    (
        $(#[$meta:meta])*
        pub enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $keyword:literal, $words:literal;)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $crate::unit::logic::Keyword for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn keyword(self) -> &'static str {
                match self {
                    $(Self::$variant => $keyword,)+
                }
            }

            fn index(self) -> usize {
                self as usize
            }
        }

        impl core::fmt::Display for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $words,)+
                })
            }
        }
    };
}
pub(crate) use keywords;

/// Some of an enum's values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Set<K>(u32, PhantomData<K>);

impl<K: Keyword> Set<K> {
    pub const EMPTY: Self = Self(0, PhantomData);

    pub fn contains(self, value: K) -> bool {
        self.0 & (1 << value.index()) != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = K> + Clone {
        K::ALL
            .iter()
            .copied()
            .filter(move |&value| self.contains(value))
    }

    /// This set, and `value` too if it `applies`.
    #[must_use]
    pub fn with_if(self, applies: bool, value: K) -> Self {
        Self(self.0 | (u32::from(applies) << value.index()), PhantomData)
    }
}

impl<K: Keyword> Default for Set<K> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<K: Keyword> FromIterator<K> for Set<K> {
    fn from_iter<Values: IntoIterator<Item = K>>(values: Values) -> Self {
        values
            .into_iter()
            .fold(Self::EMPTY, |set, value| set.with_if(true, value))
    }
}

impl<K: Keyword + fmt::Debug> fmt::Debug for Set<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
