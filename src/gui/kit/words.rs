//! Messages and times as the window writes them.

pub use crate::install::duration;

/// Starts a message with a capital. Errors are written in lower case, for the command line.
pub fn sentence(message: impl ToString) -> String {
    let mut message = message.to_string();
    // A file's name, or ours, keeps its spelling.
    let starts_with_word = message.split(' ').next().is_some_and(|word| {
        word.trim_end_matches([':', ',', ';'])
            .chars()
            .all(|each| each.is_alphabetic() || "'-".contains(each))
    });
    if let Some(first) = message.get_mut(..1).filter(|_| starts_with_word) {
        first.make_ascii_uppercase();
    }
    message
}

/// A moment, as `4:05` or `1:04:05`.
pub fn clock(seconds: f64) -> String {
    let whole = seconds as u64;
    match (whole / 3600, whole / 60 % 60, whole % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// Reads what [`clock`] writes, or plain seconds.
pub fn parse_clock(text: &str) -> Option<f64> {
    text.split(':').try_fold(0.0, |seconds, part| {
        Some(seconds * 60.0 + f64::from(part.trim().parse::<u32>().ok()?))
    })
}

pub fn file_name(path: &std::path::Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_read_naturally() {
        assert_eq!(
            ["90", " 15:20", "1:02:05", "1:x"].map(parse_clock),
            [Some(90.0), Some(920.0), Some(3725.0), None]
        );
        assert_eq!(
            [5.9, 920.0, 3725.0].map(clock),
            ["0:05", "15:20", "1:02:05"]
        );
        assert_eq!(
            [5.0, 5.3, 60.0, 903.0, 3600.0, 3900.0].map(duration),
            ["5 s", "5.3 s", "60 s", "15 min", "1 h", "1 h 5 min"]
        );
    }

    #[test]
    fn only_a_word_gains_a_capital() {
        assert_eq!(
            ["can't read", "job.toml: line 2", "é", ""].map(sentence),
            ["Can't read", "job.toml: line 2", "é", ""]
        );
    }
}
