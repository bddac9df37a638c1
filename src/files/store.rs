//! Reading text as people save it, and saving so that a crash loses nothing.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Names a folder to hold the settings, drafts and backups in place of the user's usual one.
pub const HOME_VARIABLE: &str = "CH70_HOME";

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("can't read {}: {}", path.display(), cause(source))]
    Read { path: PathBuf, source: io::Error },
    #[error("can't save {}: {}", path.display(), cause(source))]
    Write { path: PathBuf, source: io::Error },
    #[error("{} is over the limit of {} KiB; check that it is the right file", path.display(), limit_bytes / 1024)]
    TooLarge { path: PathBuf, limit_bytes: u64 },
    #[error("{} is not a text file; check that it is the right file", path.display())]
    NotText { path: PathBuf },
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder; check the path".into(),
        io::ErrorKind::PermissionDenied => {
            "permission denied; check its permissions, or use another folder".into()
        }
        io::ErrorKind::IsADirectory => "it is a folder; name a file".into(),
        io::ErrorKind::StorageFull => {
            "the disk is full; free some space, or use another disk".into()
        }
        _ => error.to_string(),
    }
}

/// The folder for settings, drafts and backups. It may not exist yet.
pub fn home_folder() -> Option<PathBuf> {
    std::env::var_os(HOME_VARIABLE)
        .map(PathBuf::from)
        .or_else(|| {
            Some(
                directories::ProjectDirs::from("", "", "ch70")?
                    .config_dir()
                    .to_owned(),
            )
        })
}

/// Reads a text file in any usual encoding, and gives its lines Unix endings.
pub fn read_text(path: &Path, limit_bytes: u64) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit_bytes + 1).read_to_end(&mut bytes))
        .map_err(|source| FileError::Read {
            path: path.to_owned(),
            source,
        })?;
    if bytes.len() as u64 > limit_bytes {
        return Err(FileError::TooLarge {
            path: path.to_owned(),
            limit_bytes,
        });
    }
    decode_text(&bytes).ok_or_else(|| FileError::NotText {
        path: path.to_owned(),
    })
}

/// UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252. `None` if binary.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    let unmarked: &Encoding = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, _, _) = unmarked.decode(bytes);
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Replaces a file in one step: after a crash it holds all of the old or all of the new.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|source| FileError::Write {
        path: path.to_owned(),
        source,
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        // A pipe or a device, such as /dev/stdout, must not be renamed over.
        return fs::write(path, bytes);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let mut file = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), |path| {
        File::create_new(path)
    })?;
    file.write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(target)
        .map(drop)
        .map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_reads_alike() {
        let text = "name = \"Søren\"\r\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"name = \"S\xf8ren\"\r".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode_text(&bytes).as_deref(), Some("name = \"Søren\"\n"));
        }
        assert_eq!(decode_text(b"RIFF\x24\0\0\0WAVE"), None);
    }

    #[test]
    fn a_save_replaces_the_file_and_a_read_keeps_to_its_limit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("job.toml");
        write_atomically(&path, b"old").unwrap();
        write_atomically(&path, b"newer").unwrap();
        assert_eq!(read_text(&path, 5).unwrap(), "newer");
        assert!(matches!(
            read_text(&path, 4),
            Err(FileError::TooLarge { .. })
        ));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
