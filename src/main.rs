fn main() -> std::process::ExitCode {
    alphasim::run()
}
