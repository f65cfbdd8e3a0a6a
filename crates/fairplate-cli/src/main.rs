//! The `fairplate` program.

fn main() -> std::process::ExitCode {
    fairplate_cli::main()
}
