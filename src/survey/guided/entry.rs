//! What is read off the equipment's label and typed, such as an expiry date.

use std::fmt;

pub struct Entry {
    /// Files rely on it.
    pub name: &'static str,
    pub title: &'static str,
    /// What to type, as the end of "Type …".
    pub request: &'static str,
    pub example: &'static str,
    /// The text as it is understood, or why it isn't.
    pub check: fn(&str) -> Result<String, String>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It tells one piece of equipment from another.
    Identity,
    /// Next year's test starts with it.
    Lasting,
    /// It is read anew for each test.
    Passing,
}

impl Entry {
    /// `None` if the text is blank or good.
    pub fn problem(&self, text: &str) -> Option<String> {
        (self.check)(text).err().filter(|_| !text.trim().is_empty())
    }

    /// As it is understood, or else as it was typed.
    pub fn plain(&self, text: &str) -> String {
        (self.check)(text).unwrap_or_else(|_| text.trim().into())
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
