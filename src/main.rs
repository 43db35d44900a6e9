//! The `shadelab` command. All of it is in the library; start reading at `cli`, or at `render`.

fn main() -> std::process::ExitCode {
    shadelab::cli::run()
}
