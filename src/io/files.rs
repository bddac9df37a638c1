//! Reading text as people save it, and saving so that a crash loses nothing.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use directories::ProjectDirs;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use same_file::Handle;
use tempfile::TempPath;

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
    match std::env::var_os(HOME_VARIABLE) {
        Some(folder) if !folder.is_empty() => Some(folder.into()),
        _ => Some(ProjectDirs::from("", "", "ch70")?.config_dir().to_owned()),
    }
}

/// Whether this is `-`, the name of standard input and of standard output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file that is read.
pub fn input_name(path: &Path) -> &Path {
    if is_standard_stream(path) {
        Path::new("standard input")
    } else {
        path
    }
}

/// What messages call a file that is written.
pub fn output_name(path: &Path) -> &Path {
    if is_standard_stream(path) {
        Path::new("standard output")
    } else {
        path
    }
}

/// Whether two names lead to one file on disk: by any spelling, link or redirection.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    let open = |path: &Path, stream: fn() -> io::Result<Handle>| {
        let handle = match is_standard_stream(path) {
            true => stream().ok()?,
            // Opening a named pipe would wait for its other end.
            false => path.is_file().then(|| Handle::from_path(path))?.ok()?,
        };
        let is_file = handle.as_file().metadata().ok()?.is_file();
        is_file.then_some(handle)
    };
    open(output, Handle::stdout).is_some_and(|output| Some(output) == open(input, Handle::stdin))
}

/// Reads a text file, or `-`, in any usual encoding, and gives its lines Unix endings.
pub fn read_text(path: &Path, limit_bytes: u64) -> Result<String, FileError> {
    if is_standard_stream(path) {
        return read_text_from(io::stdin(), input_name(path), limit_bytes);
    }
    read_text_from(open(path)?, path, limit_bytes)
}

/// As [`read_text`], for what is already open.
pub fn read_text_from(
    input: impl Read,
    name: &Path,
    limit_bytes: u64,
) -> Result<String, FileError> {
    let bytes = read_bytes_from(input, name, limit_bytes)?;
    decode_text(&bytes).ok_or_else(|| FileError::NotText { path: name.into() })
}

pub fn read_bytes(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, FileError> {
    read_bytes_from(open(path)?, path, limit_bytes)
}

/// Each line with its end, one at a time, so that a long file is never held whole.
pub fn read_lines(
    path: &Path,
    limit_bytes: u64,
) -> Result<impl Iterator<Item = Result<Vec<u8>, FileError>>, FileError> {
    let mut input = BufReader::new(open(path)?).take(limit_bytes + 1);
    Ok(std::iter::from_fn(move || {
        let (path, mut line) = (path.to_owned(), Vec::new());
        match input.read_until(b'\n', &mut line) {
            Ok(0) => None,
            Err(source) => Some(Err(FileError::Read { path, source })),
            Ok(_) if input.limit() == 0 => Some(Err(FileError::TooLarge { path, limit_bytes })),
            Ok(_) => Some(Ok(line)),
        }
    }))
}

fn open(path: &Path) -> Result<File, FileError> {
    File::open(path).map_err(|source| FileError::Read {
        path: path.to_owned(),
        source,
    })
}

fn read_bytes_from(input: impl Read, name: &Path, limit_bytes: u64) -> Result<Vec<u8>, FileError> {
    let (path, mut bytes) = (name.to_owned(), Vec::new());
    match input.take(limit_bytes + 1).read_to_end(&mut bytes) {
        Err(source) => Err(FileError::Read { path, source }),
        Ok(count) if count as u64 > limit_bytes => Err(FileError::TooLarge { path, limit_bytes }),
        Ok(_) => Ok(bytes),
    }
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
/// `-` is standard output.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write_own_file(path, bytes)?;
    if !is_standard_stream(path) {
        tracing::info!("saved: {}, {} bytes", path.display(), bytes.len());
    }
    Ok(())
}

/// As [`write_atomically`], for a file that ch70 saves unasked and often. Only a failure is logged.
pub fn write_own_file(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|source| unsaved(path, source))
}

/// As [`write_own_file`], in a folder that may not exist yet.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.map_err(|source| unsaved(path, source))?;
    write_own_file(path, bytes)
}

/// Logs a failure to save, and gives its error.
pub(super) fn unsaved(path: &Path, source: io::Error) -> FileError {
    let path = output_name(path).to_owned();
    if source.kind() != io::ErrorKind::BrokenPipe {
        tracing::error!("not saved: {}: {source}", path.display());
    }
    FileError::Write { path, source }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_standard_stream(path) {
        let mut output = io::stdout().lock();
        return output.write_all(bytes).and_then(|()| output.flush());
    }
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A pipe or a device, such as /dev/stdout, must not be renamed over.
        return fs::write(path, bytes);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let fill = |mut file: &File| {
        file.write_all(bytes)?;
        if let Some(existing) = &existing {
            file.set_permissions(existing.permissions())?;
        }
        file.sync_all()
    };
    #[cfg(unix)]
    let _held = HeldSignals::new()?;
    let temporary = filled_temporary(folder.unwrap_or(Path::new(".")), fill)?;
    temporary.persist(target).map_err(|failure| failure.error)
}

/// A temporary file that is already whole. Where the file system allows, it has no name till then,
/// so that not even a kill leaves it behind.
fn filled_temporary(folder: &Path, fill: impl Fn(&File) -> io::Result<()>) -> io::Result<TempPath> {
    #[cfg(target_os = "linux")]
    {
        use nix::fcntl::{AT_FDCWD, AtFlags, OFlag};
        use nix::unistd::linkat;
        use std::os::{fd::AsRawFd, unix::fs::OpenOptionsExt};

        let flags = OFlag::O_TMPFILE.bits();
        if let Ok(file) = File::options().write(true).custom_flags(flags).open(folder) {
            fill(&file)?;
            let unnamed = format!("/proc/self/fd/{}", file.as_raw_fd());
            let follow = AtFlags::AT_SYMLINK_FOLLOW;
            let link = |name: &Path| Ok(linkat(AT_FDCWD, &*unnamed, AT_FDCWD, name, follow)?);
            if let Ok(linked) = tempfile::Builder::new().make_in(folder, link) {
                return Ok(linked.into_temp_path());
            }
        }
    }
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    fill(file.as_file())?;
    Ok(file.into_temp_path())
}

/// While it lives, Ctrl-C and its like wait for this thread.
#[cfg(unix)]
struct HeldSignals(nix::sys::signal::SigSet);

#[cfg(unix)]
impl HeldSignals {
    fn new() -> io::Result<Self> {
        use nix::sys::signal::{SigSet, SigmaskHow, Signal};

        let held = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
        Ok(Self(held.thread_swap_mask(SigmaskHow::SIG_BLOCK)?))
    }
}

#[cfg(unix)]
impl Drop for HeldSignals {
    fn drop(&mut self) {
        let _ = self.0.thread_set_mask();
    }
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
