fn main() -> std::process::ExitCode {
    ch70::internal::cli::run()
}
