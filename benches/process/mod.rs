//! CPU time and memory of a real program, as the kernel counts them.

use std::io::Write;
use std::process::{Command, Stdio};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

pub const CH70: &str = env!("CARGO_BIN_EXE_ch70");

/// The least CPU time of five runs, and the lines printed. `None` if the program isn't there.
pub fn cpu_seconds(program: &str, arguments: &[&str]) -> Option<(f64, usize)> {
    let spent = || {
        getrusage(UsageWho::RUSAGE_CHILDREN)
            .map(|usage| usage.user_time() + usage.system_time())
            .ok()
    };
    let run = |_| {
        let before = spent()?;
        let output = Command::new(program).args(arguments).output().ok()?;
        let lines = output.stdout.iter().filter(|&&byte| byte == b'\n').count();
        Some(((spent()? - before).num_microseconds() as f64 / 1e6, lines))
    };
    (0..5)
        .map(run)
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Of `ch70 decode` with these flags, when it is piped the same minute over and over.
pub fn peak_memory(flags: &[&str], minute: &[u8], minutes: usize) -> String {
    let mut decode = Command::new(CH70);
    decode
        .args(["decode", "-", "--json"])
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::null());
    let mut child = decode.spawn().expect("ch70 runs");
    let mut input = child.stdin.take().expect("a pipe was asked for");
    (0..minutes)
        .try_for_each(|_| input.write_all(minute))
        .expect("ch70 reads its input");
    // The kernel's count for a child starts from its parent's, so ask the child while it lives.
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    drop(input);
    assert!(child.wait().is_ok_and(|status| status.success()));
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    peak.map_or("not known here", str::trim).to_owned()
}
