//! The `fewadds` command.

fn main() -> std::process::ExitCode {
    fewadds::main()
}
