//! A private PulseAudio whose default output loops back to its default input.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::wait::wait_for;

/// Keeps a test away from the machine's own cards, one of which could lead to a radio.
const ALSA_CONFIGURATION: &str = "pcm.default { type pulse }\nctl.default { type pulse }\n";

pub struct SoundServer {
    folder: TempDir,
    server: Option<Child>,
}

impl SoundServer {
    pub fn start() -> Self {
        let mut this = Self::absent();
        this.launch();
        this
    }

    /// Starts the server, or starts it again where the last one was.
    pub fn launch(&mut self) {
        let _ = fs::remove_file(self.socket());
        let mut command = Command::new("pulseaudio");
        command.args([
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--disable-shm",
            "--realtime=no",
            "--use-pid-file=no",
        ]);
        command.args(["-L", "module-native-protocol-unix auth-anonymous=1"]);
        // With no rewinds the sink keeps only 50 ms ahead, so a new stream starts promptly.
        command.args(["-L", "module-null-sink rate=48000 norewinds=1"]);
        let server = self.connect(&mut command).stderr(Stdio::null()).spawn();
        self.server = Some(server.expect("the sound tests need pulseaudio and libasound2-plugins"));
        wait_for(|| self.socket().exists().then_some(()));
    }

    /// A machine with no sound card.
    pub fn absent() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("alsa.conf"), ALSA_CONFIGURATION).unwrap();
        fs::write(folder.path().join("client.conf"), "autospawn = no\n").unwrap();
        Self {
            folder,
            server: None,
        }
    }

    /// Makes this server the only sound device that a command can reach.
    pub fn connect<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let folder = self.folder.path();
        command
            .env("HOME", folder)
            .env("XDG_CONFIG_HOME", folder)
            .env("XDG_RUNTIME_DIR", folder)
            .env("ALSA_CONFIG_PATH", folder.join("alsa.conf"))
            .env("PULSE_CLIENTCONFIG", folder.join("client.conf"))
            .env("PULSE_SERVER", format!("unix:{}", self.socket().display()))
            .env_remove("PULSE_RUNTIME_PATH")
    }

    /// As if the card were pulled out.
    pub fn kill(&mut self) {
        if let Some(mut server) = self.server.take() {
            server.kill().unwrap();
            server.wait().unwrap();
        }
    }

    /// Sends the server a signal, by its name for `kill`.
    pub fn signal(&self, name: &str) {
        let id = self.server.as_ref().unwrap().id();
        let kill = Command::new("sh")
            .args(["-c", &format!("kill -{name} {id}")])
            .status();
        assert!(kill.unwrap().success());
    }

    /// Ends the server in order, as logging out does.
    pub fn end(&mut self) {
        self.signal("TERM");
        self.server.take().unwrap().wait().unwrap();
    }

    /// Runs one of PulseAudio's own tools against this server.
    pub fn tool(&self, name: &str, arguments: &[&str]) {
        let status = self.connect(Command::new(name).args(arguments)).status();
        assert!(
            status
                .expect("the sound tests need pulseaudio-utils")
                .success()
        );
    }

    fn socket(&self) -> PathBuf {
        self.folder.path().join("pulse/native")
    }
}

impl Drop for SoundServer {
    fn drop(&mut self) {
        self.kill();
    }
}
