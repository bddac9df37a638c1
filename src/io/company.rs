//! The user's company, as it heads every printed page.

use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::files::{self, FileError};

const LOGO_LIMIT_BYTES: u64 = 512 * 1024;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Company {
    pub name: String,
    pub address: String,
    pub phone: String,
    pub logo: Option<Logo>,
}

/// A picture as a `data:` URL, so that a page needs no other file and no network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Logo(String);

#[derive(Debug, thiserror::Error)]
pub enum LogoError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{} is not a PNG, JPEG or SVG picture; save the logo as one of those", .0.display())]
    NotAPicture(PathBuf),
}

impl Logo {
    pub const EXTENSIONS: [&str; 4] = ["png", "jpg", "jpeg", "svg"];

    pub fn read(path: &Path) -> Result<Self, LogoError> {
        let bytes = files::read_bytes(path, LOGO_LIMIT_BYTES)?;
        let kind = match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => "png",
            [0xff, 0xd8, 0xff, ..] => "jpeg",
            _ if files::decode_text(&bytes).is_some_and(|text| text.contains("<svg")) => "svg+xml",
            _ => return Err(LogoError::NotAPicture(path.to_owned())),
        };
        let data = BASE64_STANDARD.encode(bytes);
        Ok(Self(format!("data:image/{kind};base64,{data}")))
    }

    /// The file's own bytes.
    pub fn bytes(&self) -> Option<Vec<u8>> {
        BASE64_STANDARD.decode(self.0.split_once(',')?.1).ok()
    }
}

impl TryFrom<String> for Logo {
    type Error = &'static str;

    fn try_from(url: String) -> Result<Self, Self::Error> {
        (url.starts_with("data:image/").then_some(Self(url)))
            .ok_or("`logo` holds the picture itself; delete it, and choose the file in the window")
    }
}
