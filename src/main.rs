fn main() -> std::process::ExitCode {
    ch70::cli::run()
}
